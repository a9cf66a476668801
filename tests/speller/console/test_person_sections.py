"""What a carer changes on a person's page is what the speller then finds on the disk."""

import wave
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PyQt6.QtCore import Qt

from configs.classes import CLASS_NAMES
from configs.settings import Settings
from configs.translations import screen_text
from speller.console.language import set_language, tr
from speller.console.people.names import as_names
from speller.console.people.remedies import free_frequency
from speller.console.people.voice import voice_title
from speller.profiles import Profile, profile_names
from speller.sound.recordings import find_recording
from speller.writing.storage.store import LogLine, WritingStore
from tests.choosing import choose

SLOW = 60_000


@pytest.fixture
def store(ana):
    return WritingStore(ana.folder, "en")


def test_each_remedy_changes_its_setting(ana, section, console, press, answering):
    page = section("remedies")
    choose(page.pace, "careful")
    choose(page.rest, 0.0)
    page.contrast.setValue(12)
    for name in ("down", "left", "right"):
        page.boards[name].click()
    assert page.boards["right"].isChecked() and console.notice.text() == tr("two_boards")
    page.boards["left"].click()
    settings = ana.settings()
    assert (settings.decoder.pace, settings.writing.rest_after_seconds) == ("careful", 0)
    assert settings.stimulus.contrast == 0.6
    assert settings.frequencies == {"up": 60 / 7, "left": 60 / 9, "right": 6}

    answering("cancel", "use_it", "go_back")
    press("gentle")
    assert ana.settings() == settings
    press("gentle")
    assert ana.settings().frequencies == {"up": 38, "left": 34, "right": 32}
    press("reset_boards")
    assert ana.settings().stimulus == Settings().stimulus
    choose(section("remedies").keyboard, "direct")
    section("remedies").contrast.setValue(8)
    assert (ana.settings().direct.contrast, ana.settings().stimulus.contrast) == (0.4, 1)


@given(st.lists(st.sampled_from([6, 6.67, 7.5, 8.57, 10, 32, 34, 38]), min_size=2, max_size=3))
def test_a_board_that_comes_back_shares_no_frequency(used):
    settings = Settings(stimulus={"frequencies": dict(zip(CLASS_NAMES[1:], used, strict=False))})
    hertz = free_frequency("up", settings)
    assert min(abs(hertz - each) for each in used) > 0.2 and (hertz > 30) == (min(used) > 30)


def test_a_real_headset_puts_aside_the_calibration_of_a_try_out(section, press, ana, answering):
    sample = next((Path(__file__).parents[2] / "decoding/personal/samples").iterdir()).read_text()
    (model := ana.folder / "personal.jsonl").write_text(
        sample.replace("}", ',"origin":"simulated"}', 1)
    )
    ana.update({"source.kind": "simulated", "decoder.model": model})
    page = section("headset")
    press("save")
    assert ana.settings().decoder.model == model
    choose(page.form.device, "emotiv")
    press("save")
    assert (ana.settings().source.kind, ana.settings().decoder.model) == ("emotiv", None)
    section("calibration")
    answering("go_back")
    press("earlier_model")
    assert ana.settings().decoder.model is None, "nor does going back bring it to a real person"


def test_phrases_are_added_moved_changed_and_undone(
    qtbot, store, section, console, press, answering
):
    standard, page = store.phrases(), section("phrases")
    answering("Visits", "visits", "Tea, please", "Guests", "remove")
    press("new_category")
    press("new_category")
    assert console.notice.text() == tr("category_taken")
    for text in ("# one", "- <b>two", "x" * 501):
        page.line.setText(text)
        qtbot.keyClick(page.line, Qt.Key.Key_Return)
    assert "500 characters" in console.notice.text() and page.line.text(), "it is not lost"
    press("move_up")
    assert store.phrases()["Visits"] == ("- <b>two", "# one")
    press("change")
    press("rename_category")
    press("remove")
    assert store.phrases()["Guests"] == ("# one",)
    press("undo")
    assert store.phrases() == {**standard, "Guests": ("Tea, please", "# one")}
    press("remove_category")
    assert store.phrases() == standard


def test_a_phrase_that_the_person_saves_survives_the_next_edit(
    qtbot, store, section, console, launched, press
):
    section("phrases")
    launched.prints = "pass"
    press("start")
    store.add_phrase("Hello Marta", "Saved")
    qtbot.waitUntil(lambda: console.start.task is None, timeout=SLOW)
    press("move_down")
    assert store.phrases()["Saved"] == ("Hello Marta",) and store.phrases()[""][0] == "No"


def test_a_damaged_file_of_phrases_is_set_aside_when_asked(store, section, press):
    store.phrases_path.write_text("{\\rtf1 Yes}")
    section("phrases")
    press("standard_phrases")
    assert "Yes" in store.phrases()[""]
    assert store.phrases_path.with_suffix(".damaged-1").read_text() == "{\\rtf1 Yes}"


def test_a_phrase_takes_a_recording(ana, section, console, press, answering, tmp_path):
    with wave.open(str(sound := tmp_path / "yes.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes((9000 * np.sin(np.arange(4000))).astype("<i2").tobytes())
    (broken := tmp_path / "broken.wav").write_text("no sound")
    page = section("phrases")
    answering(broken, sound)
    press("add_recording")
    assert console.notice.text().startswith(tr("recording_unusable"))
    press("add_recording")
    assert find_recording(ana.folder, "Yes") and "♪" in page.phrases.item(0).text()
    press("remove_recording")
    assert not find_recording(ana.folder, "Yes")


def test_names_are_learned_however_they_are_typed(store, section, press, answering, tmp_path):
    assert as_names("marta da silva, IÑAKI;McKay. ,") == "Marta da Silva\nIñaki\nMcKay"
    (file := tmp_path / "names.txt").write_text("José Ruiz\r\n", "utf-16")
    page = section("names")
    page.line.setText("marta, BACLOFEN")
    press("add")
    answering(file)
    press("learn_file")
    page.words.setCurrentRow(0)
    press("forget")
    assert set(store.words().words) == {"José", "Marta", "Ruiz"} and page.words.count() == 3


def test_a_days_messages_are_read_and_printed_as_text(store, section, press, answering, tmp_path):
    store.log(LogLine("a <b>ñ</b> & b", datetime(2024, 3, 1, 9, 5)))
    for minute in range(60):
        store.log(LogLine("word " * 40, datetime(2024, 3, 2, 9, minute)))
    (store.messages_folder / "2024-13-45.txt").touch()
    page = section("messages")
    assert page.day.count() == 3 and not page.buttons[0].isEnabled()
    page.day.setCurrentIndex(2)
    page.day.activated.emit(2)
    assert page.day.currentData() == date(2024, 3, 1)
    assert page.pane.toPlainText() == "09:05  a <b>ñ</b> & b"
    assert "09:05  a <b>ñ</b> & b" in page.document().toPlainText()
    page.day.setCurrentIndex(1)
    page.day.activated.emit(1)
    answering(tmp_path / "day")
    press("save_pdf")
    assert (tmp_path / "day.pdf").read_bytes().count(b"/Type /Page\n") > 1


def test_the_voice_is_set_and_heard(qtbot, loudspeaker, ana, section, console, press):
    page = section("voice")
    page.speed.setValue(15)
    page.volume.setValue(10)
    assert (ana.settings().voice.speed, ana.settings().voice.volume) == (0.75, 0.5)
    press("listen")
    qtbot.waitUntil(lambda: console.notice.text() == tr("spoken"), timeout=SLOW)
    assert screen_text("en", "alarm")["try_voice"] in loudspeaker.heard


def test_an_installed_voice_of_the_persons_language_can_be_chosen(ana, section):
    (folder := ana.folder / "voices").mkdir()
    for name in ("en_own", "es_own"):
        (folder / f"{name}.onnx").touch()
        (folder / f"{name}.onnx.json").write_text(f'{{"language": {{"code": "{name}"}}}}')
    page = section("voice")
    choose(page.voice, "en_own")
    assert ana.settings().voice.name == "en_own" and page.voice.findData("es_own") < 0


def test_sending_is_off_until_it_is_ticked(qtbot, ana, section, console, press):
    page = section("sending")
    page.title.setText("Notepad")
    qtbot.keyClick(page.title, Qt.Key.Key_Return)
    assert (ana.settings().writing.allow_copy, ana.settings().writing.type_into) == (False, "")
    press("allow_copy")
    press("allow_typing")
    assert (ana.settings().writing.allow_copy, ana.settings().writing.type_into) == (
        True,
        "Notepad",
    )
    press("allow_typing")
    assert ana.settings().writing.type_into == ""


def test_a_backup_replaces_nobody_unasked(qtbot, ana, section, console, press, answering, tmp_path):
    def restore(*answers):
        console.show_people()
        answering(*answers)
        press("restore")
        qtbot.waitUntil(lambda: console.notice.text() != tr("working"), timeout=SLOW)
        return {name: Profile(name).settings().decoder.pace for name in profile_names()}

    ana.update({"alarm.command": ["relay"]})
    section("backup")
    answering(backup := tmp_path / "ana.zip")
    press("back_up")
    qtbot.waitUntil(lambda: console.notice.text() == tr("file_saved", path=backup), timeout=SLOW)
    ana.update({"decoder.pace": "fast"})
    assert restore(ana.settings_path) == {"Ana": "fast"}
    assert console.notice.text().startswith(tr("restore_failed"))
    assert restore(backup, "cancel") == {"Ana": "fast"}
    assert restore(backup, "keep_both") == {"Ana": "fast", "Ana 2": "normal"}
    assert "relay" in console.notice.text() and "Ana 2" in console.people.page.cards
    assert restore(backup, "replace") == {"Ana": "normal", "Ana 2": "normal"}


def test_a_person_is_erased_only_by_typing_their_name(section, press, answering):
    section("backup")
    answering("Anna", "ana")
    press("erase")
    assert profile_names() == ["Ana"]
    press("erase")
    assert profile_names() == []


def test_a_voice_is_named_for_a_carer():
    set_language("es")
    assert voice_title("es_AR-daniela-high") == "Daniela · Argentina · calidad alta"
    assert voice_title("my-own") == "my-own"
