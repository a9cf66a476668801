import numpy as np
import pytest

from acquisition.recording import Recording
from configs.errors import SpellerError
from decoding.analysis import analyse_window
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg

RECORDING = Recording(np.hstack([eeg(10), eeg(10, 7.5, seed=1)]), RATE, CHANNELS)


@pytest.mark.parametrize("method", ["fft-tree", "fft-svm", "mec", "default"])
def test_class_and_spectrum(method):
    options = {"window_seconds": 10, "use_channels": ["o2", "O1"]}
    found = analyse_window(RECORDING, method, FREQUENCIES, start_seconds=10, **options)
    assert (found.target, found.clear, found.channels) == (1, True, ("O2", "O1"))
    assert found.hertz[0] == 2
    assert found.amplitudes[1, found.hertz == 7.5] == pytest.approx(4, abs=0.8)


def test_the_tree_names_a_class_for_noise_but_it_is_not_clear():
    found = analyse_window(RECORDING, "fft-tree", FREQUENCIES)
    assert found.target is not None
    assert not found.clear


def test_windows_with_nothing_in_them_are_refused():
    with pytest.raises(SpellerError, match=r"recording of 20\.0 s"):
        analyse_window(RECORDING, "fft-tree", FREQUENCIES, start_seconds=15)
    with pytest.raises(SpellerError, match="flat"):
        analyse_window(Recording(np.zeros((1, 999)), RATE, ("O1",)), "mec", FREQUENCIES)
