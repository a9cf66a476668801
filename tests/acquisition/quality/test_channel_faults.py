from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from acquisition.datasets import Dataset
from acquisition.quality import ADVICE, channel_faults


def spoiled(rate):
    rng = np.random.default_rng(0)
    time = np.arange(int(1.5 * rate)) / rate
    eeg = 4200 + rng.normal(0, 4, time.size) + 15 * np.sin(2 * np.pi * 10 * time)
    return [
        (None, eeg),
        (None, eeg + 400 * np.exp(-(((time - 0.7) / 0.08) ** 2))),  # a blink
        (None, eeg + 800 * time),
        (None, eeg + 20 * np.sin(2 * np.pi * 50 * time)),
        (None, np.where(rng.random(time.size) < 0.1, np.nan, eeg + 800 * time)),
        ("missing", np.where(time > 0.3, np.nan, eeg)),
        ("flat", np.zeros_like(eeg)),
        ("flat", np.full_like(eeg, 4201)),
        ("railed", np.full_like(eeg, -187_500)),
        ("railed", np.clip(eeg + 9000 * np.sin(2 * np.pi * time), 0, 8402)),
        ("mains", eeg + 150 * np.sin(2 * np.pi * 50 * time)),
        ("mains", eeg + 20_000 * np.sin(2 * np.pi * 60.1 * time)),
        ("noise", eeg + rng.normal(0, 10 * np.sqrt(rate), time.size)),
        ("not-eeg", rng.uniform(0, 8402, time.size)),
    ]


@pytest.mark.parametrize("rate", [128, 250, 1200])
def test_each_fault_is_named_and_ordinary_artefacts_are_none(rate):
    expected, rows = zip(*spoiled(rate), strict=True)
    assert channel_faults(np.array(rows), rate) == list(expected)


@pytest.mark.parametrize("folder", ["mamem3-epoc", "kalunga-exo", "kolodziej-gusbamp"])
def test_real_eeg_that_lost_a_tenth_of_its_samples_is_sound(data, folder):
    dataset = Dataset(data / folder)
    recording = dataset.runs(dataset.people[0])[0].recording
    eeg, window = recording.samples.copy(), int(2 * recording.rate)
    eeg[:, np.random.default_rng(0).random(eeg.shape[1]) < 0.1] = np.nan
    found = Counter()
    for start in range(0, eeg.shape[1] - window, window):
        found.update(channel_faults(eeg[:, start : start + window], recording.rate))
    assert found[None] > 0.99 * found.total()


def test_a_recording_made_with_the_wrong_key_is_not_eeg(data):
    path = data / "formats/openvibe-csv-epoc/articulators.csv"
    o1 = np.genfromtxt(path, delimiter=",", skip_header=1, usecols=8)
    assert set(channel_faults(o1.reshape(-1, 128), 128)) == {"not-eeg"}


@pytest.mark.filterwarnings("error")
@given(arrays(float, st.tuples(st.integers(0, 3), st.integers(0, 200))))
def test_any_numbers_get_a_verdict(samples):
    faults = channel_faults(samples, 128)
    assert len(faults) == len(samples)
    assert set(faults) <= {None, *ADVICE}
