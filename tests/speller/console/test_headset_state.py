"""The console is green only while EEG arrives."""

import numpy as np
import pytest

from acquisition.reports import SourceOpened
from acquisition.source import SignalInfo
from speller.console import theme
from speller.console.choices import HEADSET_FIT
from speller.console.headset_fit import _Fit


@pytest.mark.parametrize(
    ("size", "state", "words"),
    [
        (None, "no EEG", "connecting"),
        (0, "no EEG", "There is no signal"),
        (1e-5, "no EEG", "source.unit"),
        (200, "poor signal", "Far too large"),
        (10, "running", "running."),
    ],
)
def test_an_open_source_is_not_yet_a_working_headset(console, size, state, words):
    fit = _Fit()
    fit.take(SourceOpened(SignalInfo("amplifier", 128, ("O1", "O2"))))
    if size is not None:
        fit.take_samples(np.random.default_rng(0).normal(0, size, (2, 200)))
    console.start.task = HEADSET_FIT
    console.start._on_status(fit.status("", is_open=True))
    console.start.task = None
    label = console.start.states["acquisition"]
    assert label.text() == f"● Headset: {state}" and words in console.headline.text()
    assert (theme.GOOD.name() in label.styleSheet()) == (size == 10)
