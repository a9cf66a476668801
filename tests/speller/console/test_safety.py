import json
import subprocess
import sys

import pytest
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QApplication, QFileDialog, QLineEdit, QWidget

from benchmarks.rig import Amplifier, is_gone, stopped
from configs.translations import screen_text
from speller.console.choices import Task
from speller.console.language import choose_language
from speller.console.onlookers import OnlookersWindow
from speller.console.window import Console
from speller.profiles import Profile
from speller.runtime.launch.status import Status
from speller.writing.storage.store import WritingStore

SLOW = 120_000
SPACE, ESC = Qt.Key.Key_Space, Qt.Key.Key_Escape
TEXT = screen_text("en", "alarm")
WAITING, FLICKERING = Status(frames=9), Status(frames=9, frequencies={"up": 6.0})


@pytest.fixture
def pressed(console, monkeypatch):
    """The keys that reach a run which has hung, and whose status the test gives."""
    keys = []
    monkeypatch.setattr("speller.console.runner._PATIENCE_MS", 50)
    monkeypatch.setattr(console.runner, "press", keys.append)
    console.start.start(Task("Write", ("-c", "import time; time.sleep(600)"), writes=True))
    yield keys
    console.runner.process and console.runner.process.kill()


@pytest.fixture
def screen():
    process = subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE)
    yield process
    process.kill()
    process.communicate()


def send_status(console, status):
    console.runner.status_came.emit(status)
    console.safety._tick()


def dialog_of(qtbot, console):
    dialog = QFileDialog(console)
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.open()
    return dialog


def test_space_reaches_the_run_from_every_widget_and_counts_once(qtbot, console, pressed):
    dialog_of(qtbot, console)
    widgets = [each for each in console.findChildren(QWidget) if each.isEnabled()]
    for widget in widgets:
        console.runner.status_came.emit(FLICKERING)
        for repeats in (False, True):
            event = QKeyEvent(QEvent.Type.KeyPress, SPACE, Qt.KeyboardModifier(0), " ", repeats)
            QApplication.sendEvent(widget, event)
    assert len(widgets) > 100 and pressed == ["space"] * len(widgets)
    assert not any(
        " " in field.text()
        for field in console.findChildren(QFileDialog)[0].findChildren(QLineEdit)
    )


@pytest.mark.parametrize("way", ["console", "dialog", "list", "button"])
def test_esc_and_stop_end_the_flicker_of_a_hung_run(qtbot, console, pressed, screen, way):
    send_status(console, Status(frequencies={"up": 6.0}, pids={"screen": screen.pid}))
    console.tabs.setCurrentWidget(console.analyse)
    if way == "button":
        assert console.safety.stop_button.isVisible()
        console.safety.stop_button.click()
    elif way == "list":
        console.analyse.method.showPopup()
        qtbot.keyClick(console.analyse.method.view(), ESC)
    else:
        qtbot.keyClick(dialog_of(qtbot, console) if way == "dialog" else console, ESC)
    assert pressed == ["escape"] and screen.wait(20)


def test_the_onlookers_window_passes_them_on_too(qtbot, screen, capsys):
    qtbot.addWidget(window := OnlookersWindow("en"))
    window.on_status(Status(pids={"screen": screen.pid}))
    qtbot.keyClick(window.spectrum, SPACE)
    qtbot.keyClick(window, ESC)
    lines = capsys.readouterr().out.splitlines()
    assert [json.loads(line)["key"] for line in lines] == ["space", "escape"] and screen.wait(20)


def test_space_starts_no_flicker_until_the_warning_has_stood_here(qtbot, console, pressed):
    safety = console.safety
    for status in (Status(), WAITING):
        safety._warned_at -= 100
        send_status(console, status)
        qtbot.keyClick(console, SPACE)
        safety.warning.button.click()
    assert not pressed and safety.warning.isVisible() and "seizures" in safety.warning.detail.text()
    safety._warned_at -= 100
    send_status(console, WAITING)
    dialog = dialog_of(qtbot, console)
    qtbot.keyClick(dialog.findChild(QLineEdit), SPACE)
    assert not pressed and dialog.findChild(QLineEdit).text() == " "
    dialog.reject()
    qtbot.keyClick(console, SPACE)
    assert pressed == ["space"]
    send_status(console, FLICKERING)
    send_status(console, WAITING)
    assert not safety.warning.isVisible(), "a pause is not the start"


@pytest.mark.parametrize("reason", ["help", "signal", "screen"])
def test_a_call_is_shown_on_every_tab_over_any_dialog(qtbot, console, pressed, reason):
    console.tabs.setCurrentWidget(console.analyse)
    dialog, call = dialog_of(qtbot, console), console.safety.call
    send_status(console, Status(frames=9, call=reason, problems=("It is muted.",)))
    assert call.isVisible() and reason in call.title.text().casefold() and not dialog.isVisible()
    assert not console.safety.warning.isVisible()
    assert console.safety.problems.isVisible() and console.safety.problems.text() == "It is muted."
    call.button.click()
    qtbot.keyClick(console, SPACE)
    assert pressed == ["acknowledge"] * 2 and call.isVisible(), "until the run says so"
    send_status(console, FLICKERING)
    assert not call.isVisible()


def test_with_nothing_running_the_keys_are_the_windows_own(qtbot, console):
    field = console.start.form.fields["source.stream"]
    qtbot.keyClicks(field, "a b")
    qtbot.keyClick(dialog := dialog_of(qtbot, console), ESC)
    assert field.text() == "a b" and not dialog.isVisible()
    assert not console.safety.stop_button.isEnabled()


def test_esc_closes_a_dialog_before_it_stops_what_does_not_flicker(qtbot, console):
    console.start.start(Task("Fit", ("-S", "-c", "input()"), flickers=False))
    qtbot.keyClick(dialog := dialog_of(qtbot, console), ESC)
    assert not dialog.isVisible() and not console.runner.process.stdin.closed
    qtbot.keyClick(console, ESC)
    assert console.runner.process.stdin.closed


def test_the_console_calls_for_a_run_that_is_killed(qtbot, loudspeaker, console, pressed):
    console.showMinimized()
    send_status(console, FLICKERING)
    send_status(console, Status(call="signal"))
    assert console.isMinimized(), "it would cover the boards"
    console.runner.process.kill()
    qtbot.waitUntil(lambda: "stopped" in console.safety.call.title.text(), timeout=SLOW)
    loudspeaker.wait_for(TEXT["call_stopped"])
    assert not console.isMinimized()
    for _ in range(3):
        qtbot.keyClick(console.start.start_button, SPACE)
        console.safety._tick()
    assert not console.safety.call.isVisible() and console.start.task is None


def test_the_start_tab_tries_the_sound_and_says_when_it_is_muted(qtbot, loudspeaker, install):
    install("wpctl", "echo 'Volume: 1.00 [MUTED]'")
    install("relay", "exit 4")
    Profile("Ana").update({"language": "es", "alarm.command": ["relay"]})
    choose_language("en")
    qtbot.addWidget(console := Console())
    console.show()
    console.show_tabs()
    sound, spanish = console.start.sound, screen_text("es", "alarm")
    for button in sound.buttons.values():
        button.click()
    qtbot.waitUntil(lambda: f"exit code 4.\n{TEXT['muted']}" in sound.state.text(), timeout=SLOW)
    for heard in ("alarm", spanish["try_voice"]):
        loudspeaker.wait_for(heard)


def test_a_night_with_the_real_processes(qtbot, display, loudspeaker, install, logged, request):
    def until(condition):
        qtbot.waitUntil(lambda: bool(condition()), timeout=SLOW)

    install("relay", 'echo "$SPELLER_CALL" >> relayed')
    amplifier = Amplifier()
    request.addfinalizer(amplifier.__exit__)
    (ana := Profile("Ana")).update(
        {
            "source.kind": "lsl",
            "source.stream": amplifier.name,
            "screen.allow_no_vsync": True,
            "screen.fullscreen": False,
            "alarm.cut_off_seconds": 1,
            "alarm.command": ["relay", "a-password"],
        }
    )
    WritingStore(ana.folder, "en").save_alarm(True)
    console, statuses = request.getfixturevalue("console"), [Status()]
    safety = console.safety
    console.runner.status_came.connect(statuses.append)
    console.start.start_button.click()
    launcher = console.runner.process

    until(lambda: safety.call.isVisible() and statuses[-1].frames)
    assert "HELP" in safety.call.title.text() and "alarm" in loudspeaker.heard
    qtbot.keyClick(console, SPACE)
    until(safety.warning.button.isEnabled)
    assert not any(status.frequencies for status in statuses)
    until(lambda: qtbot.keyClick(console, SPACE) or statuses[-1].frequencies or qtbot.wait(2000))

    amplifier.unplug()
    until(lambda: statuses[-1].call == "signal" and TEXT["call_signal"] in loudspeaker.heard)
    pids = statuses[-1].pids
    with stopped(launcher.pid):
        qtbot.keyClick(console, ESC)
        qtbot.waitUntil(lambda: is_gone(pids["screen"]), timeout=8000)  # before it is killed
    until(lambda: console.start.task is None)

    assert launcher.returncode == 0 and statuses[-1].is_over and not safety.call.isVisible()
    events = [line[2:] for line in logged(ana.folder)]
    assert events[:2] == [TEXT["again"], TEXT["answered"]]
    assert events[-2:] == [f"Alarm: {TEXT['call_signal']}", TEXT["answered"]]
    relayed = (ana.folder.parents[2] / "relayed").read_text().split()
    assert (relayed[0], relayed[-1]) == ("help", "signal")
    session = [path for path in ana.folder.parents[1].glob("sessions/*/*") if path.is_file()]
    assert session and not any(b"a-password" in path.read_bytes() for path in session)
