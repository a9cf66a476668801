"""The harmonics that the targets may evoke, and their power over several windows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acquisition.quality import mains_as_sampled
from acquisition.source import Samples
from configs.errors import SpellerError
from decoding.default.blocks import PASSBAND, Mask

Spectrum = NDArray[np.complex128]
Indices = NDArray[np.intp]

HARMONICS = 5
# How much each harmonic counts until more is known.
HARMONIC_WEIGHTS = np.array([0.7, 0.8, 0.5, 0.35, 0.2])
WINDOW_BLOCKS = np.array([4, 8, 12, 16, 24, 36])
_BESIDE_HZ = 0.6
_MAINS_MARGIN_HZ = 1.2
_SAME_HZ = 0.15
# A window's covariance leans on the long-run one by this many samples for each channel.
_PRIOR_SAMPLES = 4


class Harmonics:
    """Each target's harmonics in hertz, and which are usable, as (targets, harmonics) arrays."""

    def __init__(self, frequencies: tuple[float, ...], rate: float, block_size: int) -> None:
        self.rate, self.block_size = rate, block_size
        self.hertz: Samples = np.outer(frequencies, np.arange(1.0, HARMONICS + 1))
        from_mains = np.abs(self.hertz[..., None] - mains_as_sampled(rate)).min(-1)
        self.usable: Mask = (self.hertz < PASSBAND * rate) & (from_mains > _MAINS_MARGIN_HZ)
        self.usable[:, 0] = from_mains[:, 0] > _MAINS_MARGIN_HZ
        for hertz in self.hertz[~self.usable.any(1), 0]:
            raise SpellerError(
                f"A target at {hertz:g} Hz cannot be told from mains hum. "
                "Keep targets at least 2 Hz away from 50 and 60 Hz."
            )
        same = np.abs(self.hertz[:, :, None, None] - self.hertz) < _SAME_HZ
        # shared[k, h, j]: harmonic h of target k is also a harmonic of another target, j.
        self.shared: Mask = same.any(-1) & ~np.eye(len(frequencies), dtype=bool)[:, None]

    def limit(self, count: int, highest_hz: float) -> None:
        """Keep the first `count` harmonics, and use none but the first above `highest_hz`."""
        self.hertz, self.usable = self.hertz[:, :count], self.usable[:, :count]
        self.shared = self.shared[:, :count]
        self.usable[:, 1:] &= self.hertz[:, 1:] < highest_hz


@dataclass(frozen=True)
class Powers:
    """The powers of each window. Each is 1 on average where there is only background."""

    # (windows, targets, harmonics), at the harmonic's frequency.
    on: Samples
    # (windows, 2, targets, harmonics), a little below and above it.
    beside: Samples
    # (windows, targets, harmonics), in the band of some 8 Hz around it.
    band: Samples
    # (windows, 3, targets, harmonics, channels): the Fourier sums z on, below and above it.
    sums: Spectrum
    # (windows, targets, harmonics, channels): S⁻¹z on it, S being the window's covariance.
    filtered: Spectrum
    # (windows, channels, channels) S⁻¹, and (windows,) how many independent channels there are.
    precision: Samples
    freedom: Samples


class Windows:
    """Sliding Fourier sums. Each block's are kept, so a step costs one block."""

    def __init__(self, harmonics: Harmonics, channels: int) -> None:
        rate, size = harmonics.rate, harmonics.block_size
        hertz = (harmonics.hertz + np.array([0, -_BESIDE_HZ, _BESIDE_HZ])[:, None, None]).ravel()
        self._shape = (len(WINDOW_BLOCKS), 3, *harmonics.hertz.shape)
        self._size, self._channels = size, channels
        self._waves = np.exp(np.outer(hertz, np.arange(size)) * (-2j * np.pi / rate))
        self._turns_per_block = hertz * size / rate
        kept = WINDOW_BLOCKS[-1]
        self._sums = np.zeros((kept, len(hertz), channels), dtype=complex)
        self._squares = np.zeros((kept, channels, channels))
        self._bands = np.zeros((kept, harmonics.hertz.size))
        self._blocks = 0

    def add(self, residual: Samples, precision: Samples) -> None:
        """Take a block's residual, (size, channels), and its long-run inverse covariance."""
        slot = self._blocks % len(self._sums)
        phases = np.exp(-2j * np.pi * (self._turns_per_block * self._blocks % 1))
        self._sums[slot] = (self._waves @ residual) * phases[:, None]
        self._squares[slot] = residual.T @ residual
        on = self._sums[slot, : self._bands.shape[1]]
        self._bands[slot] = np.einsum("lc,lc->l", on.view(float), (on @ precision).view(float))
        self._blocks += 1

    def measure(self, blocks: int, covariance: Samples, precision: Samples) -> Powers:
        """The powers z* S⁻¹ z of every window, each cut to the last `blocks` blocks at most."""
        kept, count, channels = len(self._sums), len(WINDOW_BLOCKS), self._channels
        lengths = np.minimum(WINDOW_BLOCKS, blocks)
        inside = ((self._blocks - 1 - np.arange(kept)) % kept < lengths[:, None]).astype(float)
        sums = (inside @ self._sums.reshape(kept, -1).view(float)).view(complex)
        sums = sums.reshape(count, -1, channels)
        squares = inside @ self._squares.reshape(kept, -1)
        loudness = squares @ precision.ravel()
        loudness[loudness <= 0] = 1
        prior = loudness * (_PRIOR_SAMPLES / self._size) / lengths
        inverse = np.linalg.inv(
            squares.reshape(count, channels, channels) + prior[:, None, None] * covariance
        )
        expected = np.einsum("wi,wi->w", inverse.reshape(count, -1), squares) + 1e-12
        inverse /= expected[:, None, None]
        filtered = sums @ inverse
        powers = np.einsum("wlc,wlc->wl", sums.view(float), filtered.view(float))
        powers = powers.reshape(self._shape)
        by_channel = (*self._shape, channels)
        return Powers(
            on=powers[:, 0],
            beside=powers[:, 1:],
            band=(inside @ self._bands / loudness[:, None]).reshape(powers[:, 0].shape),
            sums=sums.reshape(by_channel),
            filtered=filtered.reshape(by_channel)[:, 0],
            precision=inverse,
            freedom=expected * (1 + _PRIOR_SAMPLES * channels / self._size / lengths),
        )
