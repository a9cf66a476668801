"""Decoding from 100 Hz, where mains hum of 60 Hz folds down among the harmonics."""

import numpy as np
import pytest

from acquisition.quality import channel_faults
from configs.errors import SpellerError
from decoding import create_decoder

FREQUENCIES, CHANNELS = [8, 10, 40 / 3, 15], ["O1", "Oz", "O2"]


def eeg(rate, seconds, hertz=0.0, hum=0.0):
    angles = 2 * np.pi * np.arange(seconds * rate) / rate
    response = 5 * np.sin(hertz * angles) + 3 * np.sin(2 * hertz * angles)
    noise = np.random.default_rng(0).normal(0, 6, (3, len(angles)))
    return noise + response + hum * np.array([[1], [0.5], [0.2]]) * np.sin(60.02 * angles)


@pytest.mark.parametrize("rate", [100, 125])
@pytest.mark.parametrize("method", ["default", "mec", "cca"])
def test_a_look_selects_and_hum_does_not(method, rate):
    decoder = create_decoder(method, FREQUENCIES, rate, CHANNELS)
    assert decoder.push(eeg(rate, 8, hum=100)) == []
    assert decoder.push(eeg(rate, 5, 15, hum=100))[0].target == 3


def test_folded_hum_is_named_as_hum():
    assert channel_faults(eeg(100, 1, hum=1000), 100) == ["mains"] * 3


def test_a_lower_rate_is_refused():
    with pytest.raises(SpellerError, match="decoders take 100 to"):
        create_decoder("default", FREQUENCIES, 90, CHANNELS)
