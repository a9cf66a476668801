"""Fourier coefficients of the last windows at every harmonic, in units of their own noise."""

import numpy as np

from acquisition.source import Samples
from decoding.default.harmonics import WINDOW_BLOCKS, Harmonics, Indices, Spectrum

# A window's covariance leans on the long-run one by this many samples for each channel.
_PRIOR_SAMPLES = 6


class Coefficients:
    """Sliding Fourier coefficients. Each block's sums are kept, so a step costs one block."""

    def __init__(self, harmonics: Harmonics, channels: int) -> None:
        self._shape, self._size = harmonics.hertz.shape, harmonics.block_size
        hertz, times = harmonics.hertz.ravel(), np.arange(self._size) / harmonics.rate
        self._waves = np.exp(-2j * np.pi * np.outer(hertz, times)) * harmonics.usable.reshape(-1, 1)
        self._turns_per_block = hertz * self._size / harmonics.rate
        self._sums = np.zeros((WINDOW_BLOCKS[-1], len(hertz), channels), dtype=complex)
        self._squares = np.zeros((WINDOW_BLOCKS[-1], channels, channels))
        self._blocks = 0

    def add(self, innovations: Samples) -> None:
        """Take a block, (size, channels), that is white in the long run."""
        slot = self._blocks % len(self._sums)
        phases = np.exp(-2j * np.pi * (self._turns_per_block * self._blocks % 1))
        self._sums[slot] = (self._waves @ innovations) * phases[:, None]
        self._squares[slot] = innovations.T @ innovations
        self._blocks += 1

    def measure(self, lengths: Indices) -> Spectrum:
        """(windows, targets, harmonics, channels) over the last (windows,) `lengths` blocks."""
        kept, _, channels = self._sums.shape
        inside = ((self._blocks - 1 - np.arange(kept)) % kept < lengths[:, None]).astype(float)
        sums = (inside @ self._sums.reshape(kept, -1).view(float)).view(complex)
        squares = (inside @ self._squares.reshape(kept, -1)).reshape(-1, channels, channels)
        leaning = (_PRIOR_SAMPLES * channels / self._size / lengths)[:, None, None]
        level = np.einsum("wcc->w", squares)[:, None, None] / channels + 1e-12
        scatter = (squares + leaning * level * np.eye(channels)) / (1 + leaning)
        to_white = np.linalg.inv(np.linalg.cholesky(scatter)).swapaxes(1, 2)
        white: Spectrum = sums.reshape(len(lengths), -1, channels) @ to_white
        return white.reshape(len(lengths), *self._shape, channels)

    def fundamentals(self, count: int) -> Spectrum:
        """The first harmonic in each of the last `count` blocks, the newest first.

        The shape is (count, targets, channels), and the unit is the noise of all those blocks.
        """
        slots = (self._blocks - 1 - np.arange(count)) % len(self._sums)
        return np.asarray(self._sums[slots, :: self._shape[1]] * (1 / self._unit(slots)), complex)

    def change(self) -> Spectrum:
        """How the last two blocks differ, (targets, harmonics, channels), in units of their noise.

        A steady response is the same in both, so this holds only the noise around each harmonic.
        """
        slots = (self._blocks - 1 - np.arange(2)) % len(self._sums)
        last, before = self._sums[slots] / (np.sqrt(2) * self._unit(slots))
        difference: Spectrum = (last - before).reshape(*self._shape, -1)
        return difference

    def _unit(self, slots: Indices) -> float:
        return float(np.sqrt(np.einsum("ncc->nc", self._squares[slots]).mean() + 1e-12))
