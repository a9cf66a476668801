import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PyQt6.QtWidgets import QMessageBox

from configs.settings import Settings
from speller.console.choices import ACTIVITIES, HEADSET_FIT, KEYBOARDS, Choices, Task
from speller.console.language import set_language
from speller.console.window import Console
from speller.profiles import Profile, profile_names

SLOW = 120_000


def choose(box, value):
    box.setCurrentIndex(box.findData(value))


def script(code):
    return Task("Script", ("-c", code))


def run(qtbot, console, task):
    with qtbot.waitSignal(console.runner.ended, timeout=SLOW):
        console.start.start(task)
    return console.headline.text()


def test_a_carer_fits_writes_stops_and_reads_the_report(qtbot, console, display, monkeypatch):
    start, opened = console.start, []
    console.show_tabs()
    monkeypatch.setattr("speller.console.start_tab.QDesktopServices.openUrl", opened.append)
    choose(start.form.device, "simulated")
    start.form.fullscreen.setChecked(False)
    start.fit_button.click()
    assert console.tabs.currentWidget() is console.signal
    qtbot.waitUntil(lambda: len(console.signal.traces.curves) == 14, timeout=SLOW)

    fitting = console.runner.process
    start.start_button.click()
    qtbot.waitUntil(
        lambda: all("running" in state.text() for state in start.states.values()), timeout=SLOW
    )
    assert fitting.returncode == 0 and not start.form.isEnabled()
    qtbot.waitUntil(
        lambda: "Write" in console.headline.text() and bool(console.signal.contact.head.qualities),
        timeout=SLOW,
    )

    with qtbot.waitSignal(console.runner.ended, timeout=SLOW) as ended:
        console.safety.stop_button.click()
    assert (ended.args, console.headline.text()) == ([0], "Write: stopped.")
    with qtbot.waitSignal(console.runner.ended, timeout=SLOW):
        start.report_button.click()
    assert Path(opened[0].toLocalFile()).is_file()


@pytest.mark.parametrize("task", ACTIVITIES, ids=lambda task: task.title)
def test_each_activity_is_a_command_that_takes_what_the_console_gives(task):
    from typer.main import get_command

    from speller.cli import app

    name, *arguments = Choices("--help", "emotiv", "es").arguments(task)[2:]
    command = get_command(app).commands[name]
    given = command.make_context(name, [*arguments, "--settings", "x.toml"]).params
    assert given.get("profile") == ("--help" if task.takes_profile else None)


def test_a_new_profile_keeps_its_choices_for_the_next_day(qtbot, console):
    form, name = console.start.form, "../<b>Ana</b>"
    form.create_profile("  ")
    assert "cannot name a profile" in console.headline.text()
    choose(form.device, "gusbamp")
    choose(form.language, "pt")
    choose(form.keyboard, "three-step")
    form.create_profile(name)
    form.fields["gusbamp.montage"].setText("Oz; O1,O2  - Pz")
    run(qtbot, console, script(""))
    choose(form.device, "simulated")
    run(qtbot, console, script("import sys; print(sys.argv)"))
    assert "--profile" not in console.start.messages.toPlainText()

    tomorrow = Console()
    assert profile_names() == [name]
    fields = {"gusbamp.montage": ("Oz", "O1", "O2", "-", "Pz")}
    kept = Choices(name, "gusbamp", "pt", fields=fields, keyboard="three-step")
    assert tomorrow.start.form.choices() == kept


def test_every_keyboard_is_offered_and_guided_is_the_default(console):
    known = Settings.model_json_schema()["$defs"]["WritingSettings"]["properties"]["keyboard"]
    assert set(KEYBOARDS) == set(known["enum"])
    assert console.start.form.choices().keyboard == "guided"


def test_a_name_that_is_nearly_anothers_is_pointed_out(console):
    for name in ("Anna", "Ana"):
        console.start.form.create_profile(name)
    assert "Did you mean 'Anna'" in console.headline.text()


def test_the_room_for_sessions_is_shown_and_warned_of(console, monkeypatch):
    assert "is free" in console.start.space.text()
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=1000))
    set_language("es")
    assert console.start.space.text().startswith("El disco está casi lleno.")
    assert "Quedan 1,0 kB libres" in console.start.space.text()


def test_what_cannot_start_says_why(qtbot, console):
    form = console.start.form
    console.start.start(ACTIVITIES[1])
    assert "kept in a profile" in console.headline.text()
    choose(form.device, "gusbamp")
    form.fields["gusbamp.montage"].setText("Oz, oz")
    console.start.start_button.click()
    assert "named twice" in console.headline.text() and console.runner.process is None
    form.fields["gusbamp.montage"].clear()
    assert "inputs have no names" in run(qtbot, console, HEADSET_FIT)


def test_a_damaged_profile_does_not_keep_the_console_shut(qtbot):
    Profile("Ana").update({})
    Profile("Ana").settings_path.write_text("version = 99\n")
    console = Console()
    assert "Update ssvep-speller" in console.headline.text()


def test_a_crash_is_told_in_words_and_kept_in_the_messages(qtbot, console):
    assert "Something went wrong" in run(qtbot, console, script("1 / 0"))
    assert "ZeroDivisionError" in console.start.messages.toPlainText()
    assert console.start.start_button.isEnabled()


def test_a_cortex_secret_reaches_the_run_and_no_file(qtbot, console, home):
    form = console.start.form
    form.create_profile("Ana")
    choose(form.device, "cortex")
    form.fields["EMOTIV_CLIENT_SECRET"].setText("very-secret")
    shown = "len(os.environ['EMOTIV_CLIENT_SECRET']), open(sys.argv[-1]).read(), sys.argv"
    run(qtbot, console, script(f"import os, sys; print({shown})"))
    assert "11 " in console.start.messages.toPlainText()
    saved = [path.read_text() for path in home.rglob("*.toml")]
    assert saved and "very-secret" not in "".join([*saved, console.start.messages.toPlainText()])


def test_closing_asks_first_and_ends_even_a_run_that_hangs(qtbot, console, monkeypatch):
    monkeypatch.setattr("speller.console.runner._PATIENCE_MS", 50)
    answers = [QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No]
    monkeypatch.setattr(QMessageBox, "question", lambda *_: answers.pop())
    console.start.start(script("import time; time.sleep(600)"))
    process = console.runner.process
    console.close()
    assert console.isVisible() and not process.stdin.closed
    console.close()
    qtbot.waitUntil(lambda: not console.isVisible(), timeout=SLOW)
    assert process.returncode is not None


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's priorities")
def test_the_console_gives_way_but_its_runs_do_not():
    code = """
import os
from speller.console.application import give_way, start_application
from speller.console.runner import Runner
application, runner = start_application(), Runner()
give_way()
runner.start(["-c", "input()"])
print(os.nice(0), os.getpriority(os.PRIO_PROCESS, runner.process.pid), flush=True)
os._exit(0)
"""
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    result = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert list(map(int, result.stdout.split())) == [min(os.nice(0) + 5, 19), os.nice(0)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a desktop")
def test_with_no_desktop_the_command_says_so(speller, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    result = speller("console")
    assert result.returncode == 1 and "needs a desktop" in result.stderr
