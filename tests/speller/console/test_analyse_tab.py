import os
import sys
import uuid
from select import select

import numpy as np
import pytest
from PyQt6.QtWidgets import QFileDialog, QPushButton

from speller.console.analyse_tab import AnalyseTab
from speller.runtime.control.decision_sources import LinkedDecoder
from speller.runtime.transport.messages import LinkedChoice


@pytest.fixture
def tab(qtbot):
    tab = AnalyseTab()
    qtbot.addWidget(tab)
    tab.until = lambda words: qtbot.waitUntil(
        lambda: words in f"{tab.verdict.text()} {tab.detail.text()}", timeout=60_000
    )
    return tab


@pytest.fixture
def table(tmp_path):
    """12 s at 128 Hz, which it does not state: 7.5 Hz on O1, and 6 Hz on O2."""
    time = np.arange(12 * 128)[:, None] / 128
    eeg = 10 * np.sin(2 * np.pi * time * [7.5, 6]) + np.random.default_rng(0).normal(
        0, 5, (1536, 2)
    )
    path = tmp_path / "my eeg.csv"
    np.savetxt(path, eeg, delimiter=",", header="O1,O2", comments="")
    return path


def test_browse_then_choose_rate_sensor_window_and_method(tab, table, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(table), ""))
    tab.findChild(QPushButton, "main").click()
    tab.until("the Rate")
    tab.rate.setValue(128)
    tab.until("down, 7.5 Hz")
    tab.sensor.setCurrentText("O2")
    tab.until("right, 6 Hz From 10 s of O2")
    hertz, amplitudes = tab.spectrum.curves[0].getData()
    assert (hertz[0], hertz[amplitudes.argmax()]) == pytest.approx((2, 6))

    tab.seconds.setValue(20)
    tab.until("does not fit")
    assert not tab.verdict.text() and not tab.spectrum.curves
    tab.seconds.setValue(5)
    tab.method.setCurrentText("mec")
    tab.until("right, 6 Hz From 5 s of O2. It stands out")
    tab.method.setCurrentText("music-svm")
    tab.until("must be trained")


def test_a_file_that_is_no_eeg_is_refused_and_leaves_no_class_behind(tab, table, tmp_path):
    tab.open_file(table)
    tab.rate.setValue(128)
    tab.until("down")
    (tmp_path / "empty.edf").touch()
    tab.open_file(tmp_path / "empty.edf")
    tab.until("is empty")
    assert not tab.verdict.text() and tab.rate.value() == 0


def connect(tab, address):
    tab.sending.address.setCurrentText(address)
    tab.sending.connect_button.click()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_one_press_sends_one_clear_class_and_nothing_else_does(qtbot, tab, table):
    far, near = os.openpty()
    sending = tab.sending
    tab.open_file(table)
    tab.rate.setValue(128)
    tab.until("down, 7.5 Hz")
    assert not sending.send_button.isEnabled()
    connect(tab, "serial")
    qtbot.waitUntil(lambda: "is no link" in sending.state.text())
    connect(tab, f"serial:{os.ttyname(near)}")
    qtbot.waitUntil(sending.send_button.isEnabled)
    tab.sensor.setCurrentText("O2")
    sending.send_button.click()  # the class shown is still that of O1
    tab.until("right, 6 Hz")
    assert not select([far], [], [], 0.1)[0]
    sending.send_button.click()
    sending.send_button.click()
    qtbot.wait(100)
    assert os.read(far, 99) == b"right\r\n"

    sending._sent_at -= 100
    os.write(far, b'#{"frequencies":{"up":8,"down":7},"turn":1,"listening":true}\n')
    qtbot.waitUntil(lambda: "no 'right' board" in sending.state.text())
    assert not sending.send_button.isEnabled()
    tab.method.setCurrentText("mec")
    tab.frequencies["right"].setValue(13.3)
    qtbot.waitUntil(lambda: "From" in tab.detail.text() and "6 Hz" not in tab.verdict.text())
    assert "stands out" not in tab.detail.text() and sending.send_button.text() == "Send"
    sending.connect_button.click()
    os.close(far)
    os.close(near)


def test_it_waits_for_a_speller_on_lsl_and_can_connect_again(qtbot, tab):
    address, sending = f"markers:{uuid.uuid4().hex}", tab.sending
    sending.offer("left")
    for _ in range(2):
        connect(tab, address)
        qtbot.waitUntil(lambda: "Waiting for a speller" in sending.state.text(), timeout=30_000)
        assert not sending.send_button.isEnabled()
        if _ == 0:
            sending.connect_button.click()
    speller, names = LinkedDecoder(address), []

    def has_come():
        names.extend(each.name for each in speller.poll() if isinstance(each, LinkedChoice))
        if "Sent" not in sending.state.text():
            sending.send_button.click()
        return bool(names)

    qtbot.waitUntil(has_come, timeout=30_000)
    assert names == ["left"]
    sending.connect_button.click()
