import numpy as np
import pytest
from PyQt6.QtWidgets import QFileDialog, QPushButton

from speller.console.analyse_tab import AnalyseTab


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
