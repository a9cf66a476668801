"""Against real windows on a real X server."""

import shutil
import subprocess
import sys
import time
from contextlib import closing

import pytest

from benchmarks.rig import wait_until
from configs.settings import Settings
from configs.settings.writing import WritingSettings
from configs.translations import languages, screen_text
from speller.sending import process
from speller.sending.desktops import open_desktop
from speller.sending.outcomes import Outcome
from speller.sending.sender import send_now
from speller.writing.effect_runner import open_writing
from speller.writing.effects import Send

# A text editor, which also notes each key that is no text.
EDITOR = """
import sys
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QPlainTextEdit

class Editor(QPlainTextEdit):
    def keyPressEvent(self, event):
        super().keyPressEvent(event)
        is_text = event.text().isprintable() and not event.modifiers() & COMMANDS
        open(sys.argv[1], "a", encoding="utf-8").write(event.text() if is_text else "<shortcut>")

Modifier = Qt.KeyboardModifier
COMMANDS = Modifier.ControlModifier | Modifier.AltModifier | Modifier.MetaModifier
application = QApplication(["editor", "-platform", "xcb"])
editor = Editor(windowTitle="Letter - Notes")
editor.show()
application.exec()
"""


@pytest.fixture
def x(display):
    from Xlib.display import Display

    with closing(Display()) as connection:
        yield connection


def open_window(x, title, *, has_focus=False):
    window = x.screen().root.create_window(0, 0, 9, 9, 0, 0)
    window.set_wm_name(title)
    window.set_wm_class("test", "Test")
    window.map()
    if has_focus:
        window.set_input_focus(2, 0)
    x.sync()
    return window


def test_a_message_is_typed_as_text_and_the_focus_comes_back(x, tmp_path, monkeypatch):
    pytest.importorskip("pynput")
    (typed := tmp_path / "typed").touch()
    settings = Settings(writing=WritingSettings(type_into="notes"))
    monkeypatch.setattr(Send, "seconds", 60)  # for a busy computer
    with subprocess.Popen([sys.executable, "-c", EDITOR, typed]) as editor:
        try:
            wait_until(lambda: open_desktop().windows(), 30)
            flicker = open_window(x, "ssvep-speller notes", has_focus=True)
            _, runner = open_writing(settings, tmp_path / "ana")
            with closing(runner):
                runner.perform(Send("type", "¿Año 2, Zoë?\n\t\x1b\x03{ENTER} ^c $(x) €"))
                wait_until(runner.problem, 60)
                assert runner.problem() == "The message is typed."
            wait_until(lambda: typed.read_text("utf-8").endswith("€"), 10)
        finally:
            editor.kill()
    assert typed.read_text("utf-8") == "¿Año 2, Zoë?    {ENTER} ^c $(x) €"
    assert x.get_input_focus().focus == flicker


@pytest.mark.parametrize("event", ["control", "focus", "late"])
def test_typing_stops_when_it_is_no_longer_safe(event, x, monkeypatch):
    keyboard, typed = pytest.importorskip("pynput.keyboard"), []
    monkeypatch.setattr(process, "_SETTLE_SECONDS", 0)
    open_window(x, "Notes")
    flicker, other = open_window(x, "ssvep-speller", has_focus=True), open_window(x, "Terminal")
    control, deadline = x.keysym_to_keycode(0xFFE3), time.time() + 100

    def tap(_, key):
        typed.append(key.char)
        if event == "control":
            x.xtest_fake_input(2, control)
        elif event == "focus":
            other.set_input_focus(2, 0)
        else:
            monkeypatch.setattr(time, "time", lambda: deadline + 1)
        x.sync()

    monkeypatch.setattr(keyboard.Controller, "tap", tap)
    outcome = process.type_into(open_desktop(), "Notes", "aq", deadline)
    x.xtest_fake_input(3, control)
    assert (outcome, typed) == (Outcome.INTERRUPTED, ["a"])
    assert x.get_input_focus().focus == flicker


def test_the_window_is_never_guessed(x):
    for title in ("Notes 1", "Notes 2", "ssvep-speller"):
        open_window(x, title)
    assert process.type_into(open_desktop(), "Notes", "a", 0) == Outcome.MANY_WINDOWS
    assert process.type_into(open_desktop(), "speller", "a", 0) == Outcome.NO_WINDOW


@pytest.mark.parametrize("route", ["copy", "type"])
def test_nothing_is_sent_by_a_route_that_is_off(route, display):
    other = (
        WritingSettings(type_into="Notes") if route == "copy" else WritingSettings(allow_copy=True)
    )
    assert send_now(other, Send(route, "Hello")) == Outcome.REFUSED


@pytest.mark.skipif(not shutil.which("xclip"), reason="needs xclip")
def test_a_copied_message_can_be_pasted(x, monkeypatch):
    pytest.importorskip("pyperclip")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert send_now(WritingSettings(allow_copy=True), Send("copy", "¿Sí?")) == Outcome.COPIED
    assert subprocess.check_output(["xclip", "-o", "-selection", "c"]).decode() == "¿Sí?"


@pytest.mark.parametrize("language", languages())
def test_every_outcome_has_its_words(language):
    assert {f"send_{each.name.lower()}" for each in Outcome} <= set(
        screen_text(language, "writing")
    )
