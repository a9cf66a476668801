from threading import Event, Thread

import numpy as np
import pytest

from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.lsl_network import now
from acquisition.lsl_outlet import EegOutlet, private_stream_id
from acquisition.source import SignalInfo


@pytest.fixture(scope="session")
def qapp_args():
    """Drawn in memory, without touching the environment that child processes get."""
    return ["tests", "-platform", "offscreen"]


@pytest.fixture(scope="session", autouse=True)
def font(qapp):
    """Drawing in memory finds no font on Windows, and would show every letter as a wide box."""
    from matplotlib.font_manager import findfont
    from PyQt6.QtGui import QFont, QFontDatabase

    if not QFontDatabase.families():
        QFontDatabase.addApplicationFont(str(findfont("DejaVu Sans")))
        qapp.setFont(QFont("DejaVu Sans"))


@pytest.fixture(autouse=True)
def english(qapp):
    """The console's language outlives a window, and a new one may take the system's."""
    from PyQt6.QtCore import QLocale

    from speller.console.language import set_language

    QLocale.setDefault(QLocale("en"))
    yield
    set_language("en")


@pytest.fixture
def console(qtbot):
    from speller.console.window import Console

    window = Console()
    window.show()
    yield window
    if process := window.runner.process:
        window.start.stop()
        qtbot.waitUntil(lambda: window.start.task is None, timeout=20_000)
        assert process.returncode is not None
    window.close()
    window.deleteLater()


@pytest.fixture
def stream():
    """The id of an LSL stream with 7.5 Hz at the back of the head, a flat F7 and lost samples."""
    stream_id, stopping = private_stream_id(), Event()
    time = np.arange(256) / 128
    eeg = 4200 + np.random.default_rng(0).normal(0, 3, (14, 256))
    eeg[5:9] += 10 * np.sin(2 * np.pi * 7.5 * time)
    eeg[1], eeg[:, 5::16] = 4200, np.nan

    def send():
        outlet = EegOutlet(SignalInfo("test", 128, EPOC_CHANNELS), stream_id)
        while not stopping.wait(0.1):
            outlet.push(eeg, now() + time)

    Thread(target=send, daemon=True).start()
    yield stream_id
    stopping.set()


@pytest.fixture
def ana():
    from speller.profiles import Profile

    (profile := Profile("Ana")).update({"source.kind": "emotiv"})
    return profile


@pytest.fixture
def section(ana, console):
    """Opens one of Ana's sections."""

    def open_section(name):
        console.people_actions.person_wanted.emit("Ana", name)
        return console.people.page.pane.widget()

    return open_section


@pytest.fixture
def press(console):
    """Presses the visible button that has a phrase of console.toml."""
    from PyQt6.QtWidgets import QAbstractButton, QApplication

    from speller.console.language import tr

    def press_button(key):
        buttons = (QApplication.activeModalWidget() or console).findChildren(QAbstractButton)
        next(each for each in buttons if each.isVisible() and each.text() == tr(key)).click()

    return press_button


@pytest.fixture
def answering(press):
    """Answers the dialogs that will open: with a path, a typed text or a button's phrase."""
    from PyQt6.QtCore import QMetaObject, QTimer
    from PyQt6.QtWidgets import QApplication, QFileDialog, QInputDialog, QLineEdit

    answers, timer = [], QTimer()

    def answer():
        if not (dialog := QApplication.activeModalWidget()):
            return
        if not answers:
            dialog.close()
            raise AssertionError("A dialog opened that the test did not expect.")
        given = answers.pop(0)
        if isinstance(dialog, QFileDialog | QInputDialog):
            dialog.findChild(QLineEdit).setText(str(given))
            QMetaObject.invokeMethod(dialog, "accept")
        else:
            press(given)

    timer.timeout.connect(answer)
    timer.start(5)
    yield lambda *given: answers.extend(given)
    timer.stop()
    assert not answers


@pytest.fixture
def launched(console, monkeypatch):
    """The commands that the console starts. In place of each runs one that prints `.prints`."""

    class Commands(list):
        prints = None

    commands, start = Commands(), console.runner.start

    def start_another(arguments, settings=None, environment=None):
        commands.append(list(arguments))
        start(["-S", "-c", commands.prints or "input()"], settings, environment)

    monkeypatch.setattr(console.runner, "start", start_another)
    return commands
