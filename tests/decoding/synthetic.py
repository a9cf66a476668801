"""Made-up EEG whose right answer is known."""

import numpy as np
from scipy.signal import lfilter

from acquisition.recording import LabelledRun, Recording, Trial

RATE = 128
FREQUENCIES = (60 / 7, 7.5, 60 / 9, 6.0)
CHANNELS = ("F3", "F4", "P7", "P8", "O1", "O2")
_GAINS = np.array([0, 0, 0.3, 0.1, 1, 0.7])[:, None]


def eeg(seconds, hertz=None, *, seed=0, rate=RATE, degrees=0, size=4):
    """Coloured noise with an Emotiv's offset and mains, and a response at `hertz`."""
    time = np.arange(round(seconds * rate)) / rate
    white = np.random.default_rng(seed).normal(size=(len(CHANNELS) + 1, len(time)))
    noise = lfilter([2], [1, -0.7], white)
    samples = 4200 + noise[:-1] + noise[-1] + 5 * np.sin(2 * np.pi * 50 * time)
    if hertz:
        angle = 2 * np.pi * hertz * (time - 0.12) + np.radians(degrees)
        samples += size * _GAINS * (np.sin(angle) + 0.5 * np.sin(2 * angle))
    return samples


def labelled_run(
    *, seed=0, person="Ana", repeats=5, seconds=3, frequencies=FREQUENCIES, phases=(), size=4
):
    pieces, trials, length = [], [], round(seconds * RATE)
    for index, target in enumerate([*range(len(frequencies)), None] * repeats):
        hertz = None if target is None else frequencies[target]
        degrees = phases[target] if phases and hertz else 77 * index
        pieces.append(eeg(seconds, hertz, seed=[seed, index], degrees=degrees, size=size))
        trials.append(Trial(index * length, (index + 1) * length, target))
    classes = ("up", "down", "left", "right")[: len(frequencies)]
    recording = Recording(np.hstack(pieces), RATE, CHANNELS)
    return LabelledRun(
        person, f"run-{seed}", recording, classes, frequencies, tuple(trials), phases
    )
