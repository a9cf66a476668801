"""The noise at each harmonic: its long-run covariance, and its level within a window."""

import numpy as np

from acquisition.source import Samples
from decoding.default.blocks import Mask
from decoding.default.harmonics import Harmonics, Indices, Spectrum

# A snapshot is the coefficients of 2 s, taken every half second. The memory is a minute's worth.
SNAPSHOT_BLOCKS, SNAPSHOT_STRIDE = 16, 4
_MEMORY, _PRIOR_SNAPSHOTS = 120, 4
# The newest wait this long to be learned from, as they may turn out to hold a response.
_WAITING = 6
# A gaze that nobody labels must add little, so a snapshot counts up to this multiple of the level.
_LOUDEST = 2.5
# Smoothing over frequency, which is finer where alpha peaks.
_ALPHA_TOP_HZ, _FINE_HZ, _COARSE_HZ = 15, 0.6, 1.2
# How far a response leaks in a snapshot.
_LEAK_HZ = 0.8
_SEGMENT_BLOCKS = 4
_FLOOR_BLOCKS, _FLOOR_SHARE = 16, 0.7


class NoiseSpectrum:
    """The covariance of the coefficients where nobody looks, which whitening leaves uneven."""

    def __init__(self, harmonics: Harmonics, channels: int) -> None:
        self._hertz, hertz = harmonics.hertz, harmonics.hertz.ravel()
        widths = np.where(hertz < _ALPHA_TOP_HZ, _FINE_HZ, _COARSE_HZ)[:, None]
        nearness = np.exp(-0.5 * ((hertz[:, None] - hertz) / widths) ** 2)
        nearness *= harmonics.usable.ravel()
        self._nearness = nearness / np.maximum(nearness.sum(1, keepdims=True), 1e-9)
        self._sums = np.zeros((len(hertz), channels, channels), dtype=complex)
        self._counts = np.zeros(len(hertz))
        # (targets, harmonics, axes): the least that the levels can be, going by the last seconds.
        # After a movement, or while the whitener settles, it lies far above the long-run levels.
        self.floors: Samples = np.zeros((*self._hertz.shape, channels))
        self._blocks = 0
        self._waiting: list[tuple[Spectrum, Mask]] = []
        self._covariance = np.eye(channels) + self._sums.reshape(*self._hertz.shape, channels, -1)

    def levels(self, axes: Spectrum) -> Samples:
        """The power along (harmonics, channels, axes) `axes`, shape (targets, harmonics, axes)."""
        along: Samples = (axes.conj() * (self._covariance @ axes)).sum(-2).real
        return along

    def follow(self, change: Spectrum, axes: Spectrum) -> None:
        """Take a block's `Coefficients.change`, for `floors`."""
        rotated = (change.swapaxes(0, 1) @ axes.conj()).swapaxes(0, 1)
        self._blocks = min(self._blocks + 1, _FLOOR_BLOCKS)
        power = _FLOOR_SHARE * _power(rotated)
        self.floors += (power - self.floors) / self._blocks

    def add(self, snapshot: Spectrum, axes: Spectrum, levels: Samples) -> None:
        """Take (targets, harmonics, channels) coefficients, clipped along each of the `axes`."""
        rotated = np.einsum("khc,hca->kha", snapshot, axes.conj())
        excess = np.maximum(_power(rotated) / np.maximum(levels, self.floors) / _LOUDEST, 1)
        # The second factor makes up for what the clipping takes from Gaussian noise.
        rotated /= np.sqrt(excess * (1 - np.exp(-_LOUDEST)))
        clipped = np.einsum("kha,hca->khc", rotated, axes).reshape(len(self._counts), -1)
        self._waiting.append((clipped, np.ones(len(self._counts), dtype=bool)))

    def leave_out(self, target: int) -> None:
        """Do not learn the last 3 s as noise near the harmonics of a target that was looked at."""
        apart = np.abs(self._hertz.reshape(-1, 1) - self._hertz[target]).min(1)
        for _, counts in self._waiting[-_WAITING:]:
            counts &= apart > _LEAK_HZ

    def update(self) -> None:
        """Learn from the snapshots that have waited, or from all while few are known."""
        due = len(self._waiting) - _WAITING * bool(self._counts.max() > _WAITING)
        if due <= 0:
            return
        snapshots, counts = (
            np.stack(each, axis=1) for each in zip(*self._waiting[:due], strict=True)
        )
        del self._waiting[:due]
        kept = 1 - due / _MEMORY
        scatter = (snapshots * counts[..., None]).swapaxes(1, 2) @ snapshots.conj()
        self._sums, self._counts = kept * self._sums + scatter, kept * self._counts + counts.sum(1)
        flat = self._sums.reshape(len(counts), -1).view(float)
        sums = (self._nearness @ flat).view(complex).reshape(self._sums.shape)
        count, channels = (self._nearness @ self._counts)[:, None, None], sums.shape[-1]
        level = (np.einsum("lcc->l", sums).real[:, None, None] / channels + 1) / (count + 1)
        leaning = sums + _PRIOR_SNAPSHOTS * level * np.eye(channels)
        self._covariance = (leaning / (count + _PRIOR_SNAPSHOTS)).reshape(self._covariance.shape)


def window_levels(blocks: Spectrum, lengths: Indices, usual: Samples, freedom: Samples) -> Samples:
    """Each window's noise level, shape (windows, targets, axes), by Student's t.

    `blocks` are (blocks, targets, axes) Fourier sums, the newest first. What the half seconds of
    a window do not have in common is noise, so a burst of alpha raises its own level and a steady
    response does not. The `usual` level counts as `freedom` half seconds.
    """
    sums = np.cumsum(np.concatenate([0 * blocks[:1], blocks]), axis=0)
    size, length = _SEGMENT_BLOCKS, lengths[:, None, None]
    segments = np.cumsum(_power(sums[size:] - sums[:-size]), axis=0)
    whole = segments[lengths - size] * length / ((length - size + 1) * size**2)
    steady, count = _power(sums[lengths]) / length, freedom + length / size
    without = (freedom * usual + np.maximum(whole - steady, 0)) / (count - 1)
    rise = steady / count + 1e-9
    # At the logarithmic mean of the levels without and with the steady part, a Gaussian gives the
    # same likelihood ratio as Student's t.
    levels: Samples = rise / np.log1p(rise / without)
    return levels


def _power(values: Spectrum) -> Samples:
    return values.real**2 + values.imag**2
