"""Task-related component analysis with a filter bank (Nakanishi et al. 2018)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, signal
from scipy.interpolate import CubicSpline

from acquisition.source import Samples
from decoding.trained.spectral import phasors_at
from decoding.trained.step import Step

# From each sub-band's lower edge down to its stop band, in Hz. With targets from 8 Hz, these
# constants give the five filters of the authors' code.
_TRANSITIONS_HZ = (2, 4, 6, 6, 6)
_MARGIN_HZ, _TOP_HZ, _TOP_TRANSITION_HZ = 2, 90, 10
# Of the mean variance. It keeps channels that copy each other from making Q singular.
_RIDGE = 1e-9
_TINY = 1e-30

# A pass band or a stop band, in Hz.
Edges = tuple[float, float]


def sub_bands(frequencies: Sequence[float], rate: float) -> list[tuple[Edges, Edges]]:
    """Each sub-band's pass and stop edges. The m-th starts 2 Hz under m times the lowest target."""
    top = min(max(_TOP_HZ, max(frequencies) + _MARGIN_HZ), 0.47 * rate)
    above, lowest = min(top + _TOP_TRANSITION_HZ, 0.495 * rate), min(frequencies)
    bands = []
    for number, transition in enumerate(_TRANSITIONS_HZ, start=1):
        start = max(number * lowest - _MARGIN_HZ, lowest / 2)
        if number == 1 or start < top - 2 * _MARGIN_HZ:
            start = min(start, top - _MARGIN_HZ)
            bands.append(((start, top), (max(start - transition, start / 2), above)))
    return bands


@lru_cache(maxsize=4)
def _filter_bank(frequencies: tuple[float, ...], rate: float) -> list[Samples]:
    orders = (signal.cheb1ord(*edges, 3, 40, fs=rate) for edges in sub_bands(frequencies, rate))
    return [signal.cheby1(n, 0.5, edges, "bandpass", fs=rate, output="sos") for n, edges in orders]


def trca_filter(epochs: Samples) -> Samples:
    """The spatial filter, (channels,), under which (epochs, channels, n) are most alike.

    It maximises wᵀSw / wᵀQw, where S = Σᵢ Σⱼ XᵢXⱼᵀ over pairs of epochs and Q = Σᵢ XᵢXᵢᵀ. The paper
    leaves i = j out of S, which lowers every eigenvalue by 1 and gives the same w.
    """
    total, count = epochs.sum(axis=0), epochs.shape[1]
    within = np.tensordot(epochs, epochs, axes=((0, 2), (0, 2)))
    within += (_RIDGE * np.trace(within) / count + _TINY) * np.eye(count)
    return np.asarray(linalg.eigh(total @ total.T, within)[1][:, -1])


class Trca(Step):
    """Each target's Σₘ (m^−1.25 + 0.25) corr(wᵀXₘ, wᵀTₘ) over sub-bands m (Nakanishi et al. 2018).

    Tₘ is the mean of the target's training windows, and w their `trca_filter`. The correlations
    keep their sign, as in the authors' code.

    `phases`, (windows, targets), are in degrees at a window's first sample. A window that starts at
    another phase than T is first shifted to it; phases of NaN are estimated from the EEG.
    """

    learned = ("frequencies_", "phases_", "filters_", "templates_")
    is_ensemble: ClassVar[bool] = False

    def __init__(self, frequencies: Sequence[float], rate: float) -> None:
        self.frequencies, self.rate = frequencies, rate

    def fit(
        self, windows: Samples, labels: ArrayLike | None = None, phases: ArrayLike = 0
    ) -> "Trca":
        """Find each target's templates and filters. Labels that index no target are idle."""
        self.frequencies_ = np.array(self.frequencies, dtype=float)
        count, degrees = len(self.frequencies), self._each(phases, windows)
        shape = self._filtered(windows[:1]).shape[1:]
        self.phases_, self.templates_ = np.zeros(count), np.zeros((count, *shape))
        self.filters_ = np.zeros(self.templates_.shape[:-1])
        for target in np.intersect1d(np.asarray(labels), np.arange(count)):
            mine = np.flatnonzero(np.asarray(labels) == target)
            self.phases_[target] = degrees[mine[0], target]
            pairs = zip(self._filtered(windows[mine]), degrees[mine], strict=True)
            epochs = np.array([self._aligned(bands, at, [target])[0] for bands, at in pairs])
            self.templates_[target] = epochs.mean(axis=0)
            self.filters_[target] = [trca_filter(band) for band in epochs.swapaxes(0, 1)]
        return self

    def transform(self, windows: Samples, phases: ArrayLike = 0) -> Samples:
        """The scores, (windows, targets)."""
        # With M = wwᵀ, summed over targets for the ensemble, (wᵀX)·(wᵀT) is X·(MT).
        metric = self.filters_[..., :, None] * self.filters_[..., None, :]
        metric = metric.sum(axis=0) if self.is_ensemble else metric
        templates = metric @ self.templates_
        sizes = _dot(templates, self.templates_)
        weights = np.arange(1, templates.shape[1] + 1) ** -1.25 + 0.25
        scores = []
        for bands, at in zip(self._filtered(windows), self._each(phases, windows), strict=True):
            degrees = self._estimated(bands) if np.isnan(at).any() else at
            aligned = self._aligned(bands, degrees, list(range(len(templates))))
            norms = np.sqrt(np.maximum(_dot(metric @ aligned, aligned) * sizes, _TINY))
            scores.append(_dot(aligned, templates) / norms @ weights)
        return np.array(scores)

    def _each(self, phases: ArrayLike, windows: Samples) -> Samples:
        return np.broadcast_to(np.asarray(phases, float), (len(windows), len(self.frequencies)))

    def _filtered(self, windows: Samples) -> Samples:
        """(windows, channels, n) to (windows, sub-bands, channels, n)."""
        bands = [
            signal.sosfiltfilt(each, windows, padlen=min(6 * len(each) + 3, windows.shape[-1] - 1))
            for each in _filter_bank(tuple(self.frequencies_), self.rate)
        ]
        return np.stack(bands, axis=1)

    def _aligned(self, bands: Samples, degrees: Samples, targets: list[int]) -> Samples:
        """One window at the phase and frequency of each target's template, with a mean of zero.

        The shift is at most half a cycle. What it needs from beyond an end is taken a cycle inward.
        """
        steps, last = np.arange(bands.shape[-1]), bands.shape[-1] - 1
        periods = self.rate / np.array(self.frequencies)[targets, None]
        lags = ((self.phases_ - degrees)[targets, None] / 360 + 0.5) % 1 - 0.5
        at = np.round(periods * (lags + steps * self.frequencies_[targets, None] / self.rate), 6)
        at = np.clip(at + periods * (at < 0) - periods * (at > last), 0, last)
        aligned = np.moveaxis(CubicSpline(steps, bands, axis=-1)(at), -2, 0)
        return np.asarray(aligned - aligned.mean(axis=-1, keepdims=True))

    def _estimated(self, bands: Samples) -> Samples:
        """Each target's phase in degrees, by the fundamental in its own component of one window."""
        filters = self.filters_[:, 0]
        seen = phasors_at(filters @ bands[0], self.frequencies, self.rate)
        components = np.einsum("tc,tcn->tn", filters, self.templates_[:, 0])
        trained = phasors_at(components, self.frequencies_, self.rate)
        return np.asarray(self.phases_ + np.angle((seen * trained.conj()).diagonal(), deg=True))


class EnsembleTrca(Trca):
    """`Trca` with all targets' filters W in place of w: corr(WᵀXₘ, WᵀTₘ) over all their outputs."""

    is_ensemble = True


def _dot(one: Samples, other: Samples) -> Samples:
    return np.asarray(np.einsum("tbcn,tbcn->tb", one, other))
