"""Each target's response as a waveform over all channels, learned from labelled epochs.

A window of T seconds has, on harmonic h, the whitened Fourier coefficients

    z[h] = √T a[h] exp(i h θ) + noise,    noise ~ CN(0, I),    a[h] ~ CN(m[h], V[h]).

The template m keeps the phases among channels and among harmonics. Only θ, the moment in the
flicker's period at which the window starts, is unknown. Before any label m is 0, and the
likelihood ratio is that of a detector of power. docs/evidence.md has the equations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from acquisition.source import Samples
from decoding.default.blocks import Mask
from decoding.default.harmonics import HARMONICS, Harmonics, Spectrum

# These constants were chosen on cut trials of MAMEM and Kalunga, where halving or doubling one
# changed the information in a trial by a few percent. First, each harmonic's SNR after one second.
_USUAL_SNR = np.array([1.1, 1.1, 0.6, 0.45, 0.3])
# It is expected less on the channels that are not occipital, and on the references together.
_FURTHER_FORWARD, _ON_REFERENCES = 0.4, 0.25
# The occipital channels tend to respond in step.
_IN_STEP = 0.8
# How far one trial strays from the template, as a share of the prior's variance.
_STRAYING = 0.35
# Harmonics this near in frequency have much the same pattern; the flat prior counts as half of one.
_NEAR_HZ, _FLAT_WEIGHT = 7.0, 0.5
# A calibration counts as one harmonic for each trial, up to this many.
_MOST_TRAINED_WEIGHT = 6

_SHIFTS, _ALIGNING_STEPS = 32, 5
# (harmonics, shifts): exp(-i h θ).
_TURNS = np.exp(np.outer(np.arange(1, HARMONICS + 1), np.arange(_SHIFTS)) * (-2j * np.pi / _SHIFTS))


class Trial(NamedTuple):
    """One window in which a target was looked at with the probability `weight`."""

    # (harmonics, channels)
    coefficients: Spectrum
    seconds: float
    weight: float


class Match(NamedTuple):
    """How windows match the templates. Each field has the shape (windows, targets)."""

    log_ratios: Samples
    # In standard deviations of the noise: the match with the template at the best θ, and the
    # power in the directions where the template is still uncertain.
    coherent: Samples
    power: Samples


class Templates:
    """The posterior of a[h] for every harmonic, in the eigenvectors of its prior."""

    def __init__(self, harmonics: Harmonics, occipital: Mask, references: int) -> None:
        """`occipital` has an entry for each channel but the references, which follow those."""
        self._usable = harmonics.usable[..., None]
        self._snr = (_USUAL_SNR * harmonics.usable + 1e-9)[..., None, None]
        on_picks = np.outer(occipital, occipital) * _IN_STEP / max(occipital.sum(), 1)
        np.fill_diagonal(on_picks, np.where(occipital, 1, _FURTHER_FORWARD))
        on_references = np.eye(references) * _ON_REFERENCES / max(references, 1)
        self._flat = block_diag(on_picks / on_picks.trace(), on_references)
        # What a calibration adds to each harmonic's prior, and how many harmonics that counts for.
        self._trained, self._trained_weights = 0 * self._flat * self._snr + 0j, 0 * self._snr
        hertz = harmonics.hertz.ravel()
        self._nearness = np.exp(-0.5 * ((hertz[:, None] - hertz) / _NEAR_HZ) ** 2)
        self._nearness *= harmonics.usable.ravel() * (1 - np.eye(len(hertz)))
        self._trials: list[Sequence[Trial]] = [()] * len(harmonics.hertz)
        self._phases = [np.zeros((0, HARMONICS), dtype=complex)] * len(harmonics.hertz)
        self._set_prior(self._flat * self._snr + 0j)

    def match(self, coefficients: Spectrum, seconds: Samples) -> Match:
        """Match coefficients, (windows, targets, harmonics, channels), of (windows,) `seconds`."""
        rotated = (coefficients.transpose(1, 2, 0, 3) @ self._axes.conj()).transpose(2, 0, 1, 3)
        time = seconds[:, None, None, None]
        kept = 1 / (1 + time * self._spread)
        power = np.einsum("wkhc,wkhc->wk", 1 - kept, rotated.real**2 + rotated.imag**2 - 1)
        filters = np.sqrt(time) * kept * self._means.conj()
        matched, best = over_shifts(np.einsum("wkhc,wkhc->wkh", filters, rotated))
        cost = (time * kept * self._energies - np.log(kept) - (1 - kept)).sum((2, 3))
        return Match(
            power + matched - cost,
            best / np.sqrt(2 * (time * kept**2 * self._energies).sum((2, 3)) + 0.05),
            power / np.sqrt(((1 - kept) ** 2).sum((2, 3))),
        )

    @property
    def snr(self) -> Samples:
        """SNR after a second of the template and of its uncertainty: (2, targets, harmonics)."""
        return np.stack([self._energies.sum(-1), self._spread.sum(-1)])

    def fit(self, trials: Sequence[Sequence[Trial]]) -> None:
        """Fit to each target's trials, which replace the last ones."""
        for target, own in enumerate(trials):
            if own is not self._trials[target]:
                self._trials[target] = own
                self._phases[target] = self._aligned(target, own)
        self._update()
        means = self._axes @ self._means[..., None]
        uncertain = (self._axes * self._variances[..., None, :]) @ adjoint(self._axes)
        moments = (means @ adjoint(means) + uncertain) / self._snr
        near = (self._nearness @ moments.reshape(len(self._nearness), -1)).reshape(moments.shape)
        weights = self._nearness.sum(1).reshape(self._snr.shape) + _FLAT_WEIGHT
        prior = self._snr * (near + _FLAT_WEIGHT * self._flat) + self._trained
        self._set_prior(prior / (weights + self._trained_weights))

    def start_from(self, patterns: Spectrum, trials: Samples) -> None:
        """Lean on a calibration's patterns, which rest on (targets,) `trials`.

        They are (targets, harmonics, channels), for the first channels, and their squared length
        is the SNR after a second. They tell nothing of the phases among the harmonics.
        """
        picks = patterns.shape[-1]
        self._trained_weights = np.minimum(trials, _MOST_TRAINED_WEIGHT)[:, None, None, None]
        self._trained[..., :picks, :picks] = patterns[..., None] @ adjoint(patterns[..., None])
        self._trained *= self._trained_weights * self._usable[..., None]
        self.fit(self._trials)

    def _set_prior(self, covariance: Spectrum) -> None:
        self._prior, self._axes = np.linalg.eigh(covariance)
        self._update()

    def _update(self) -> None:
        sums, times = np.zeros(self._prior.shape, dtype=complex), np.zeros(self._prior.shape)
        for target, own in enumerate(self._trials):
            if own:
                _, shares, durations = self._shares(target, own)
                sums[target] = np.einsum("nhc,nh->hc", shares, self._phases[target])
                times[target] = durations.sum(0)
        self._variances = self._prior / (1 + self._prior * times)
        self._means = self._variances * sums
        self._energies = np.abs(self._means) ** 2
        self._spread = self._variances + _STRAYING * self._prior

    def _shares(self, target: int, trials: Sequence[Trial]) -> tuple[Spectrum, Spectrum, Samples]:
        """Each (trials, harmonics, channels): √T z, what it adds to the sum, and to the time."""
        coefficients, seconds, weights = (np.array(each) for each in zip(*trials, strict=True))
        rotated = (coefficients.swapaxes(0, 1) @ self._axes[target].conj()).swapaxes(0, 1)
        time = seconds[:, None, None]
        rotated = rotated * np.sqrt(time) * self._usable[target]
        counted = weights[:, None, None] / (1 + time * _STRAYING * self._prior[target])
        return rotated, counted * rotated, counted * time

    def _aligned(self, target: int, trials: Sequence[Trial]) -> Spectrum:
        """(trials, harmonics): the expected exp(-i h θ) of each, given the other trials."""
        phases = np.zeros((len(trials), HARMONICS), dtype=complex)
        if not trials:
            return phases
        rotated, shares, durations = self._shares(target, trials)
        prior, time = self._prior[target], np.array([each.seconds for each in trials])
        variances = prior / (1 + prior * (durations.sum(0) - durations))
        kept = 1 / (1 + time[:, None, None] * (variances + _STRAYING * prior))
        # pairs[h, n, j]: how trial n matches what trial j adds to the template.
        pairs = 2 * (kept * variances * rotated).swapaxes(0, 1) @ adjoint(shares.swapaxes(0, 1))
        pairs *= 1 - np.eye(len(trials))
        # The trial that agrees best with the others sets θ = 0, and they are aligned in turn.
        # Two trials agree equally, and rounding errors must not decide between them.
        anchor = int(np.abs(pairs).sum((0, 1)).round(9).argmax())
        phases[anchor] = 1
        for step in range(_ALIGNING_STEPS):
            phases = expected_phases(np.einsum("hnj,jh->nh", pairs, phases.conj()))
            if step == 0 or len(trials) < 3:
                phases[anchor] = 1
        return phases


def over_shifts(matched: Spectrum) -> tuple[Samples, Samples]:
    """log mean exp, and the largest, of 2 Re Σ exp(-i h θ) matched[..., h] over θ."""
    shifted = 2 * (matched @ _TURNS[: matched.shape[-1]]).real
    best = shifted.max(-1)
    return best + np.log(np.exp(shifted - best[..., None]).mean(-1)), best


def expected_phases(matched: Spectrum) -> Spectrum:
    """The mean exp(-i h θ) of each trial, whose log odds of θ are Re Σ exp(-i h θ) matched[h]."""
    shifted = (matched @ _TURNS[: matched.shape[-1]]).real
    odds = np.exp(shifted - shifted.max(1, keepdims=True))
    phases: Spectrum = odds / odds.sum(1, keepdims=True) @ _TURNS[: matched.shape[-1]].T
    return phases


def adjoint(matrices: Spectrum) -> Spectrum:
    """The conjugate transpose of each matrix."""
    return matrices.conj().swapaxes(-1, -2)
