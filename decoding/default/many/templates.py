"""The response at every target, as one smooth function of frequency.

The model of a window is that of `decoding.default.templates`. Here the templates of all targets
have one Gaussian process for a prior, so a trial at one frequency teaches its neighbours.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from acquisition.source import Samples
from configs.limits import SHARED_HARMONICS
from decoding.default.harmonics import Harmonics, Indices, Spectrum
from decoding.default.many.noise import NoiseSpectrum, window_levels
from decoding.default.templates import adjoint, expected_phases, over_shifts

# docs/many-targets.md says which of these constants were chosen on recordings.
# Each harmonic's SNR after one second, before anything is known; and as how many trials it counts.
_USUAL_SNR, _USUAL_WEIGHT = np.array([3, 1.2, 0.4, 0.2]), 6.0
# This share of a template's variance is common to the targets within about this many hertz.
_COMMON_SHARE, _COMMON_HZ = 0.88, 5.0
# How far one trial strays from the template, as a share of the prior's variance.
_STRAYING = 0.1
# Alpha passes for trials near its own frequency, and only there. So the trials within this many
# hertz of a target weigh at most a little, plus a share of the weight of those further off.
_NEAR_HZ, _UNCONFIRMED_WEIGHT, _CONFIRMING_SHARE = 1.3, 1.2, 1.5
# The alpha band itself starts with this much less trust, until a few trials outside it are known.
_ALPHA_HZ, _ALPHA_WIDTH_HZ, _ALPHA_DOUBT, _OUTSIDE_TRIALS = 10.5, 1.9, 0.3, 3.0
# A target's likelihood ratio is multiplied by its trust to this power.
_TRUST_POWER = 3
# Only trials that are surer than this bear others out.
_SURE_WEIGHT = 0.8
# The degrees of freedom of Student's t: at least, more for each trial further off, and at most.
_LEAST_FREEDOM, _FREEDOM_PER_TRIAL, _MOST_FREEDOM = 8.0, 10.0, 200.0
# Interference can sit on one harmonic alone. So a high one adds this much at most, and one that is
# absent by more than this counts against its target twice.
_MOST_FROM_HARMONIC, _CONTRADICTION = np.array([np.inf, np.inf, 2.5, 1.5]), 1.0
_STEPS = 3
# So few trials could all drift in phase together, unless one of them is held.
_ANCHORED_TRIALS = 6


class Trial(NamedTuple):
    """One window in which `target` was looked at with the probability `weight`."""

    target: int
    # (harmonics, channels)
    coefficients: Spectrum
    seconds: float
    weight: float


class _Trials(NamedTuple):
    """The fields of several trials, each with a first axis of trials."""

    targets: Indices
    coefficients: Spectrum
    seconds: Samples
    weights: Samples


class SharedTemplates:
    """The posterior of every target's template, along the axes of each harmonic's spatial prior."""

    def __init__(self, harmonics: Harmonics, usual: Samples, noise: NoiseSpectrum) -> None:
        """`usual` is the (channels, channels) covariance to expect of a response, with trace 1."""
        self._usable, self._noise = harmonics.usable[..., None], noise
        apart = harmonics.hertz[:, :1] - harmonics.hertz[:, 0]
        self._kernel = _COMMON_SHARE * np.exp(-0.5 * (apart / _COMMON_HZ) ** 2)
        self._kernel += (1 - _COMMON_SHARE) * np.eye(len(apart))
        self._is_near = np.abs(apart) <= min(_NEAR_HZ, apart.max() / 4)
        in_alpha = np.exp(-(((harmonics.hertz[:, 0] - _ALPHA_HZ) / _ALPHA_WIDTH_HZ) ** 4))
        self._in_alpha = in_alpha - in_alpha.min()
        # (harmonics, channels, channels): the covariance of a response, before any trial and now.
        self._usual = usual * _USUAL_SNR[:, None, None] + 0j
        self._usual_weight, self._prior = _USUAL_WEIGHT, self._usual
        # Each trial's expected exp(-i h θ).
        self._phases: dict[Hashable, Spectrum] = {}
        self.fit({})

    @property
    def snr(self) -> Samples:
        """The SNR that a gaze at each target is expected to have after a second: (targets,)."""
        expected: Samples = ((np.abs(self._means) ** 2 + self._spread) / self.levels).sum((1, 2))
        return expected * self.trust

    def start_from(self, covariance: Spectrum, trials: float) -> None:
        """Lean on a calibration's (harmonics, channels, channels) covariance of the response."""
        weight = self._usual_weight + trials
        self._prior = self._usual = (
            self._usual_weight * self._usual + trials * covariance
        ) / weight
        self._usual_weight = weight
        self.fit({})

    def follow_noise(self) -> None:
        """Take the noise spectrum as it is now."""
        self.levels = self._noise.levels(self.axes)

    def match(self, coefficients: Spectrum, lengths: Indices, blocks: Spectrum) -> Samples:
        """Log likelihood ratios, (windows, targets), of (windows, targets, harmonics, channels).

        The windows are `lengths` blocks long. `blocks` is `Coefficients.fundamentals`.
        """
        windows, targets, _, channels = coefficients.shape
        by_harmonic = coefficients.transpose(2, 0, 1, 3).reshape(SHARED_HARMONICS, -1, channels)
        rotated = (by_harmonic @ self.axes.conj()).reshape(
            SHARED_HARMONICS, windows, targets, channels
        )
        rotated = np.ascontiguousarray(rotated.transpose(1, 2, 0, 3))
        usual = np.maximum(self.levels, self._noise.floors)
        levels = np.repeat(usual[None], windows, axis=0)
        along = (blocks.reshape(-1, channels) @ self.axes[0].conj()).reshape(blocks.shape)
        levels[:, :, 0] = window_levels(along, lengths, usual[:, 0], self._freedom)
        seconds = lengths[:, None, None, None] / 8
        gain = 1 / (levels + seconds * self._spread)
        power = self._spread * gain / levels * (rotated.real**2 + rotated.imag**2)
        excess = (power - gain * np.abs(self._means) ** 2) @ np.ones(channels)
        by_power = seconds[..., 0] * excess + np.log(levels * gain) @ np.ones(channels)
        matched = (
            (self._means.conj() * rotated * gain) @ np.ones(channels) * np.sqrt(seconds[..., 0])
        )
        # Each harmonic's own log ratio at its best phase, and what it may count for.
        own = by_power + 2 * np.abs(matched)
        shares = np.minimum(_MOST_FROM_HARMONIC / np.maximum(own, 1e-9), 1)
        log_ratios: Samples = (shares * by_power).sum(2) + over_shifts(shares * matched)[0]
        log_ratios += np.minimum(own + _CONTRADICTION, 0).sum(2)
        log_ratios += _TRUST_POWER * np.log(self.trust)
        return log_ratios

    def fit(self, trials: Mapping[Hashable, Trial]) -> None:
        """Fit to these trials, which replace the last ones."""
        given = _Trials(*map(np.array, zip(*trials.values(), strict=True))) if trials else None
        sure = np.zeros(len(self._kernel))
        if given:
            np.add.at(sure, given.targets, given.weights * (given.weights > _SURE_WEIGHT))
        near, further_off = self._is_near @ sure, ~self._is_near @ sure
        doubt = _ALPHA_DOUBT * np.exp(-(1 - self._in_alpha) @ sure / _OUTSIDE_TRIALS)
        allowed = _UNCONFIRMED_WEIGHT + _CONFIRMING_SHARE * further_off
        # (targets,), up to 1: how far the trials around each are borne out by those further off.
        self.support: Samples = allowed / np.maximum(near, allowed)
        # (targets,), up to 1: the support, lowered in the alpha band while little else is known.
        self.trust: Samples = self.support * (1 - doubt * self._in_alpha)
        if given:
            given = given._replace(weights=given.weights * self.trust[given.targets])
            self._fit_prior(given)
        sizes, self.axes = np.linalg.eigh(self._prior)
        prior = np.maximum(sizes, 1e-6) / (1 + _STRAYING)
        self.follow_noise()
        self._freedom = np.full(self.levels[:, 0].shape, _LEAST_FREEDOM)
        means, variances = np.zeros(self.levels.shape, dtype=complex), prior
        if given:
            unknown = np.zeros(SHARED_HARMONICS, dtype=complex)
            phases = np.array([self._phases.get(name, unknown) for name in trials])
            means, variances, phases = self._posterior(given, prior, phases)
            self._phases = dict(zip(trials, phases, strict=True))
            trusted = _LEAST_FREEDOM + _FREEDOM_PER_TRIAL * further_off
            self._freedom[:, -1] = np.minimum(trusted, _MOST_FREEDOM)
        self._means = means * self._usable
        self._spread = (variances + _STRAYING * prior) * self._usable

    def _fit_prior(self, trials: _Trials) -> None:
        """Expectation maximisation, with each trial as a draw of its own from the prior."""
        weights = trials.weights[:, None] * self._usable[trials.targets, :, 0]
        for _ in range(_STEPS):
            sizes, axes = np.linalg.eigh(self._prior)
            sums, times = _sufficient(trials, axes, self._noise.levels(axes))
            variances = 1 / (1 / np.maximum(sizes, 1e-6) + times)
            means = (variances * sums).swapaxes(0, 1)
            moments = (means * weights.T[..., None]).swapaxes(1, 2) @ means.conj()
            moments += np.einsum("nh,nha->ha", weights, variances)[:, None] * np.eye(len(axes[0]))
            total = axes @ moments @ adjoint(axes) + self._usual_weight * self._usual
            self._prior = total / (weights.sum(0) + self._usual_weight)[:, None, None]

    def _posterior(
        self, trials: _Trials, prior: Samples, phases: Spectrum
    ) -> tuple[Spectrum, Samples, Spectrum]:
        """The templates' means and variances, and each trial's phases given the other trials."""
        sums, times = _sufficient(trials, self.axes, self.levels)
        counted = trials.weights[:, None, None] / (1 + times * _STRAYING * prior)
        counted *= self._usable[trials.targets]
        owners = np.eye(len(self._kernel))[trials.targets].T
        # Each (harmonics, axes, targets, targets): before the trials, and after them.
        before = prior[..., None, None] * self._kernel
        seen = np.tensordot(owners, counted * times, 1).transpose(1, 2, 0)[..., None, :]
        after = np.linalg.solve(np.eye(len(owners)) + before * seen, before)
        variances = np.einsum("hakk->kha", after)

        def means_from(shares: Spectrum) -> Spectrum:
            means: Spectrum = np.einsum("hakj,jha->kha", after, np.tensordot(owners, shares, 1))
            return means

        own = variances[trials.targets]
        others = 1 - own * counted * times
        kept = 1 / (1 + times * (own / others + _STRAYING * prior))
        if not phases.any():
            phases[trials.weights.argmax()] = 1
        for step in range(_STEPS * (len(phases) > 1)):
            shares = counted * sums * phases[..., None]
            left_out = (means_from(shares)[trials.targets] - own * shares) / others
            found = expected_phases(2 * np.einsum("nha,nha->nh", kept * left_out.conj(), sums))
            # New trials are first aligned to those that are known.
            held = np.asarray(phases.any(1)) & (step == 0)
            held[(trials.weights * np.abs(phases).sum(1)).argmax()] |= len(held) < _ANCHORED_TRIALS
            phases = np.where(held[:, None], phases, found)
        return means_from(counted * sums * phases[..., None]), variances, phases


def _sufficient(trials: _Trials, axes: Spectrum, levels: Samples) -> tuple[Spectrum, Samples]:
    """√T z and T along the axes, over the noise level; each (trials, harmonics, axes)."""
    seconds, noise = trials.seconds[:, None, None], levels[trials.targets]
    rotated = (trials.coefficients.swapaxes(0, 1) @ axes.conj()).swapaxes(0, 1)
    return rotated * np.sqrt(seconds) / noise, seconds / noise
