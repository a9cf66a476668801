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
