"""The cards, the set-up, the running page, the languages, the keyboard and a small monitor."""

import ast
import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QAbstractButton, QApplication, QScrollArea, QWidget
from typer.main import get_command

import speller.console
from acquisition.quality import ADVICE
from configs.settings import Settings
from configs.translations import languages, screen_text
from speller.activity import Finish, Selected, Signal, Tick
from speller.cli import app
from speller.console import theme
from speller.console.choices import DOCTOR, WRITE
from speller.console.language import console_language, set_language, tr
from speller.console.people import tasks
from speller.console.people.home import HomePage
from speller.console.people.person import SECTIONS
from speller.console.people.practice import Practice
from speller.console.people.running import RunningPage
from speller.console.window import Console, starting_language
from speller.profiles import Profile, profile_names
from speller.runtime.launch.status import Status
from speller.writing.activity import WritingActivity
from speller.writing.storage.store import LogLine, SavedDraft, WritingStore
from speller.writing.text.draft import Draft
from tests.choosing import choose

SLOW = 60_000
ENTER, TAB = Qt.Key.Key_Return, Qt.Key.Key_Tab


def printing(result):
    return f"print({json.dumps(result)!r})"


def wait_for_the_end(qtbot, console):
    qtbot.waitUntil(lambda: console.start.task is None, timeout=SLOW)


def test_it_opens_on_the_cards_and_enter_starts_whoever_wrote_last(qtbot, ana, request):
    Profile("--Zoe").update({"source.kind": "lsl"})
    console, launched = map(request.getfixturevalue, ("console", "launched"))
    assert list(console.people.page.cards) == ["--Zoe", "Ana"] and not console.tabs.isVisible()
    qtbot.keyClick(console.focusWidget(), ENTER)
    assert launched == [["-m", "speller", "spell", "--profile=--Zoe"]]


def test_the_set_up_makes_a_person_who_is_ready_to_write(qtbot, ana, console, launched, press):
    press("new_person")
    page = console.people.page
    for refused, why in (("  ", tr("name_unusable")), ("ANA", tr("name_taken", name="Ana"))):
        page.name.setText(refused)
        press("next")
        assert (page.step, console.notice.text()) == ("person", why)
    page.name.setText("João")
    choose(page.language, "pt")
    assert page.next.text() == "Avançar" and ana.settings().language == "en"
    qtbot.keyClick(page.name, ENTER)
    choose(page.headset.device, "gusbamp")
    page.headset.fields["gusbamp.montage"].setText("Oz, oz")
    press("next")
    assert page.step == "headset" and "named twice" in console.notice.text()
    page.headset.fields["gusbamp.montage"].setText("Oz; O1 O2")
    press("next")
    qtbot.waitUntil(lambda: bool(launched), timeout=SLOW)
    assert console.people.isVisible(), "the contact is shown here, and not on the Signal tab"
    press("next")

    launched.prints = printing({"finished": True, "grade": "fair", "keyboard": "direct"})
    press("try_direct")
    qtbot.waitUntil(page.pane.widget().adopt.isVisible, timeout=SLOW)
    assert page.pane.widget().verdict.text() == screen_text("pt", "calibration")["fair"]
    assert Profile("João").settings().writing.keyboard == "guided", "until the carer agrees"
    press("adopt_direct")
    press("next")
    launched.prints = printing({"written": True, "seconds": 41})
    press("task_practise")
    qtbot.waitUntil(lambda: "41 s" in page.pane.widget().verdict.text(), timeout=SLOW)
    press("next")
    press("finish")
    assert console.people.page is page and console.notice.text() == tr("alarm_not_heard")
    press("alarm_heard")
    press("finish")

    assert list(console.people.page.cards) == ["Ana", "João"]
    settings = Profile("João").settings()
    assert (settings.language, settings.writing.keyboard) == ("pt", "direct")
    assert settings.gusbamp.montage == ("Oz", "O1", "O2")
    assert [each[1:3] for each in launched] == [
        ["speller.console.headset_fit", "--profile=João"],
        ["speller", "calibrate"],
        ["speller.console.people.practice", "--profile=João"],
    ]


@pytest.mark.parametrize(
    "task",
    [tasks.CALIBRATE_DIRECT, tasks.SWEEP, DOCTOR, tasks.ask_task(["--help", "Tea"])],
    ids=lambda task: task.title,
)
def test_each_task_is_a_command_that_takes_what_it_is_given(ana, task):
    name, *arguments = tasks.PersonChoices(ana).arguments(task)[2:]
    given = get_command(app).commands[name].make_context(name, [*arguments, "--settings", "x"])
    assert given.params["profile"] == "Ana"


@pytest.mark.parametrize(
    ("task", "keyboard", "is_said"),
    [
        (tasks.CALIBRATE_DIRECT, "guided", True),
        (WRITE, "direct", True),
        (tasks.SWEEP, "direct", False),
    ],
)
def test_the_warning_says_when_most_of_the_screen_will_flicker(
    ana, console, launched, task, keyboard, is_said
):
    ana.update({"writing.keyboard": keyboard})
    console.people_actions.run(ana, task)
    console.runner.status_came.emit(Status(frames=9))
    console.safety._tick()
    shown = console.safety.warning.detail.text()
    assert (
        "seizures" in shown and (screen_text("en", "screen")["warning_direct"] in shown) == is_said
    )


def test_the_carers_own_answers_reach_the_question(section, launched, press):
    page = section("ask")
    for texts in (["", " "], ["Tea", "tea "], [" Tea", "", "- a  nap"]):
        for line, text in zip(page.answers, texts, strict=False):
            line.setText(text)
        press("ask_own")
    assert [each[2:-1] for each in launched] == [["ask", "--answer=Tea", "--answer=- a nap"]]


@pytest.mark.parametrize("language", languages())
def test_the_practice_shows_its_word_and_ends_once_it_is_written(language):
    activity = WritingActivity(Settings(language=language))
    practice, word = Practice(activity, language), screen_text(language, "console")["practice_word"]
    assert word in practice.view().page.heading
    for _ in range(60):
        if not practice.is_written:
            practice.handle(Selected(practice.typist(practice.view()), by_key=True))
    assert activity.text.lower() == word and Finish() in practice.handle(Tick(2))


def test_the_text_the_signal_and_a_call_are_seen_while_it_runs(
    qtbot, ana, console, launched, stream
):
    store, secret = WritingStore(ana.folder, "en"), "<b>my secret"
    console.people.page.cards["Ana"].start.click()
    page = console.people.page
    assert isinstance(page, RunningPage)
    store.save_draft(SavedDraft(Draft(secret)))
    store.log(LogLine("I am thirsty", datetime.now()))
    console.runner.status_came.emit(Status(stream, signal=Signal("poor"), frames=9, call="help"))
    qtbot.waitUntil(lambda: page.contact.head.qualities.get("F7") == "bad", timeout=SLOW)
    assert page.text.toPlainText() == secret and "thirsty" in page.messages.toPlainText()
    assert page.state.text() == tr("state_poor") and console.safety.call.isVisible()
    assert secret not in console.start.messages.toPlainText()

    console.show_tabs()
    console.show_people()
    assert console.people.page is page and not console.runner.process.stdin.closed
    store.save_alarm(True)
    qtbot.keyClick(page.text, Qt.Key.Key_Escape)
    wait_for_the_end(qtbot, console)
    assert isinstance(console.people.page, HomePage)
    qtbot.waitUntil(lambda: not store.has_alarm())  # the backup alarm watched Ana's own folder


def test_the_backup_alarm_is_the_persons_and_not_the_start_tabs(qtbot, loudspeaker, ana, request):
    ana.update({"language": "es"})
    Profile("Bo").update({})
    console, _ = map(request.getfixturevalue, ("console", "launched"))
    WritingStore(ana.folder, "es").save_alarm(True)
    console.people.page.cards["Ana"].start.click()
    assert console.start.form.choices().profile == "Bo"
    console.runner.process.kill()
    qtbot.waitUntil(console.safety.call.isVisible, timeout=SLOW)
    assert console.safety.call.title.text() == "CALL FOR HELP"
    loudspeaker.wait_for("alarm")


@pytest.mark.parametrize(
    ("reason", "advice"),
    [
        ("No dongle.", "no_signal_emotiv"),
        ("The Emotiv dongle was unplugged.", "cause_no_dongle"),
        ("(no vsync)", "failed_vsync"),
        ("", "failed_run"),
    ],
)
def test_a_failure_is_told_in_the_consoles_language(qtbot, ana, console, launched, reason, advice):
    set_language("es")
    launched.prints = f"raise SystemExit({reason or 3!r})"
    console.people.page.cards["Ana"].start.click()
    wait_for_the_end(qtbot, console)
    assert console.notice.isVisible() and console.notice.text().endswith(reason)
    assert console.notice.text().startswith(screen_text("es", "console")[advice])


def test_a_person_with_no_headset_or_a_damaged_file_is_told_so(qtbot, console, launched):
    for name in ("Ana", "Bo"):
        Profile(name).update({})
    Profile("Bo").settings_path.write_text("version = 99\n")
    console.show_people()
    console.people.page.cards["Bo"].start.click()
    assert console.notice.text().startswith(tr("failed_settings"))
    for name in SECTIONS:
        console.people_actions.person_wanted.emit("Bo", name)
    console.show_people()
    console.people.page.cards["Ana"].start.click()
    assert console.notice.text() == tr("choose_headset") and not launched
    assert console.people.page.sections.currentItem().text() == tr("section_headset")


def test_the_start_tab_does_not_undo_what_a_carer_has_changed(section, console, ana, press):
    choose(section("remedies").keyboard, "three-step")
    press("people")
    press("experimenter")
    assert console.tabs.isVisible() and console.start.form.choices().keyboard == "three-step"


def test_the_language_follows_the_last_person_until_a_carer_chooses(qtbot, ana):
    ana.update({"language": "es"})
    qtbot.addWidget(console := Console())
    console.show()
    assert console.safety.stop_button.text() == "Parar (Esc)"
    choose(console.people.page.language, "pt")
    assert console.people.page.cards["Ana"].start.text() == console.start.start_button.text()
    assert console.start.start_button.text() == "Começar"
    assert QApplication.translate("QPlatformTheme", "Cancel") == "Cancelar"
    assert (console_language(), starting_language(), profile_names()) == ("pt", "pt", ["Ana"])


def test_every_phrase_that_the_code_names_is_in_the_language_files():
    takers = {"tr", "push", "hint", "reporting", "translated_button", "translated_panel"}
    named = {f"fault_{fault}" for fault in ADVICE}
    for path in Path(speller.console.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [first, *_]) if (
                    name in takers
                ):
                    options = (
                        (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,)
                    )
                    named |= {each.value for each in options if isinstance(each, ast.Constant)}
    assert len(named) > 200 and not named - set(screen_text("en", "console"))


@pytest.mark.parametrize("language", ["es", "pt"])  # their words are the longer
def test_each_page_fits_a_laptop_at_200_percent_and_tab_reaches_all(qtbot, ana, console, language):
    """1920 by 1080 at 200%, less the task bar and the title bar."""
    set_language(language)
    console.setStyleSheet(f"* {{ font-size: 11pt; }} {theme._STYLE}")
    console.resize(960, 470)
    for name in (None, *(each for each in SECTIONS if each != "fit")):
        if name:
            console.people_actions.person_wanted.emit("Ana", name)
        qtbot.wait(5)
        page, reached = console.people.page, set()
        assert (console.width(), console.height()) == (960, 470)
        for area in console.people.findChildren(QScrollArea):
            assert not (area.isVisible() and area.horizontalScrollBar().maximum()), name
        for _ in range(30):
            console.focusNextPrevChild(True)
            reached.add(console.focusWidget())
        controls = {
            each
            for each in page.findChildren(QWidget)
            if (isinstance(each, QAbstractButton) or each.accessibleName())
            and each.isVisible()
            and each.isEnabled()
        }
        assert controls and controls <= reached, name


def test_a_task_of_the_consoles_own_refuses_in_words():
    command = [sys.executable, *tasks.PRACTISE.arguments, "--profile=Nobody"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1 and result.stderr.startswith("There is no profile 'Nobody'")
