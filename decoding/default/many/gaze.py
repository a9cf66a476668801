"""A hidden semi-Markov filter over rest, search and a gaze at each target."""

import numpy as np

from acquisition.source import Samples
from decoding.default.harmonics import WINDOW_BLOCKS
from decoding.default.many.observer import Windows

# Probabilities for one block. A rest turns into a search, and a search into a rest;
_STARTING, _STOPPING = 0.001, 0.004
# a search finds a target, and a gaze leaves it or goes on at another phase.
_FINDING, _LEAVING, _NEW_PHASE = 0.1, 0.02, 0.05
# The chance of rest at first, and just after a selection.
_RESTING_AT_FIRST, _RESTING_AFTER_SELECTION = 0.9, 0.1
# How many onsets each window stands for, in blocks.
_ONSETS = np.array([6, 4, 4, 6, 10, 12])
_LARGEST_LOG_RATIO = 60


class GazeFilter:
    """People write in bouts, so a gaze is likelier soon after another, even one never selected."""

    def __init__(self, targets: int) -> None:
        self._resting = _RESTING_AT_FIRST
        # As they stood at each of the last blocks, the newest first.
        self._searching = np.full(WINDOW_BLOCKS[-1] + 1, 1 - _RESTING_AT_FIRST)
        self._gazing = np.zeros((WINDOW_BLOCKS[-1] + 1, targets))

    def selected(self) -> None:
        """Begin the search that follows a selection."""
        self._resting = _RESTING_AFTER_SELECTION
        self._searching[:], self._gazing[:] = 1 - _RESTING_AFTER_SELECTION, 0

    def step(self, windows: Windows | None, age: int) -> Samples:
        """Advance by a block, the `age`th that counts; give each target's probability."""
        searching = self._searching[0]
        if windows:
            searching = searching * (1 - _FINDING) + _LEAVING * self._gazing[0].sum()
        change = searching * _STOPPING - self._resting * _STARTING
        self._resting += change
        self._searching[1:], self._gazing[1:] = self._searching[:-1], self._gazing[:-1]
        self._searching[0], self._gazing[0] = searching - change, 0
        self._gazing[max(age, 0) :] = 0
        if not windows:
            return np.array(self._gazing[0])
        lengths, log_ratios = windows.lengths, windows.log_ratios
        found = self._searching[lengths] * _FINDING * _ONSETS[: len(lengths)] / log_ratios.shape[1]
        begun = found[:, None] + _NEW_PHASE * self._gazing[lengths]
        fitting = log_ratios - max(log_ratios.max() - _LARGEST_LOG_RATIO, 0)
        self._gazing[0] = (begun * np.exp(fitting - _LEAVING * lengths[:, None])).sum(0)
        # A gaze that is younger than the shortest window still looks like a search.
        searching = self._searching[0] * (1 + WINDOW_BLOCKS[0] * _FINDING)
        total = self._resting + searching + self._gazing[0].sum()
        self._resting /= total
        self._searching /= total
        self._gazing /= total
        return np.array(self._gazing[0])
