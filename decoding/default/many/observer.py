"""From raw samples to each target's log likelihood ratio in the last windows."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from configs.limits import HIGHEST_SHARED_HARMONIC_HZ, SHARED_HARMONICS
from decoding.decoder import Setup
from decoding.default.blocks import BLOCK_SECONDS, Block
from decoding.default.coefficients import Coefficients
from decoding.default.front_end import Intake
from decoding.default.harmonics import WINDOW_BLOCKS, Indices, Spectrum
from decoding.default.many.noise import SNAPSHOT_BLOCKS, SNAPSHOT_STRIDE, NoiseSpectrum
from decoding.default.many.templates import SharedTemplates, Trial
from decoding.default.many.topography import usual_response
from decoding.default.observer import STALE_BLOCKS, USUAL_TRIAL_SECONDS
from decoding.default.personal_model import PersonalModel
from decoding.default.whitening import Whitener, inverse_root

# A target with this log ratio is kept out of the model of the background.
_TONE, _LEAST_TRUST = 3.0, 0.5
# A full list drops its oldest trial, unless one that is 200 places newer weighs less by 1.
_MOST_TRIALS, _AGEING = 160, 0.005
_MOST_TRAINED_WEIGHT = 12
# While little is known of the noise, this much is taken off each log ratio. It fades by e in 8 s.
_EARLY_CAUTION, _EARLY_BLOCKS = 8.0, 64


class Windows(NamedTuple):
    """The windows that end with one block, the shortest first."""

    # (windows,), in blocks.
    lengths: Indices
    # (windows, targets, harmonics, channels) and (windows, targets).
    coefficients: Spectrum
    log_ratios: Samples

    def trial(self, target: int, weight: float) -> Trial:
        """The window that matches `target` best, as a trial of it."""
        best = self.log_ratios[:, target].argmax()
        seconds = self.lengths[best] * BLOCK_SECONDS
        return Trial(target, self.coefficients[best, target].copy(), seconds, weight)


class SharedObserver:
    """The whitener, the noise spectrum and the shared templates, stepped block by block."""

    def __init__(self, setup: Setup, personal: PersonalModel | None = None) -> None:
        self.intake = intake = Intake(setup, personal)
        harmonics, references = intake.harmonics, len(intake.montage.references)
        harmonics.limit(SHARED_HARMONICS, HIGHEST_SHARED_HARMONIC_HZ)
        usual = usual_response(intake.picks, references)
        self._whitener = Whitener(
            harmonics.rate, len(intake.picks), references, harmonics.block_size
        )
        self._coefficients = Coefficients(harmonics, len(usual))
        self._noise = NoiseSpectrum(harmonics, len(usual))
        self.templates = SharedTemplates(harmonics, usual, self._noise)
        self._trained = intake.personal and intake.personal.memory_for(setup.frequencies)
        # By any name that the caller gives them. `learn` fits the templates to them.
        self.trials: dict[Hashable, Trial] = {}
        self._peaks = np.zeros(len(setup.frequencies))
        # In blocks: how much the evidence rests on, and how long the signal has been sound or not.
        self.age = self._sound_blocks = self._silent_blocks = 0
        self._heard_blocks = 0

    def restart(self, skipped_blocks: int = 0) -> None:
        """Drop the evidence so far, and that of the next `skipped_blocks` blocks."""
        self.age = min(self.age, -skipped_blocks, -self.intake.is_within_block)

    def push(self, samples: ArrayLike) -> Iterator[Windows | None]:
        """For each block, its windows, or None while there is nothing to judge by."""
        return map(self._observe, self.intake.blocks(samples))

    def leave_out(self, target: int) -> None:
        """Do not learn the last seconds as noise around a target that was looked at."""
        if self._is_trusted(target):
            self._noise.leave_out(target)

    def _is_trusted(self, target: int) -> bool:
        """A frequency that keeps winning alone is a rhythm, and is learned as background."""
        return bool(self.templates.trust[target] > _LEAST_TRUST)

    def learn(self) -> None:
        """Fit the templates to `trials`, less the oldest and least certain if they are many."""
        trials = self.trials
        while len(trials) > _MOST_TRIALS:
            worth = [each.weight + _AGEING * n for n, each in enumerate(trials.values())]
            del trials[[*trials][int(np.argmin(worth))]]
        self.templates.fit(trials)

    def _observe(self, block: Block) -> Windows | None:
        whitener = self._whitener
        is_sound = bool(whitener.whiten(block).any())
        self._coefficients.add(whitener.innovations())
        self._silent_blocks = 0 if is_sound else self._silent_blocks + 1
        self._sound_blocks = self._sound_blocks + 1 if is_sound and whitener.ready else 0
        self._heard_blocks += is_sound
        self.age += 1
        if not whitener.ready or self._silent_blocks >= STALE_BLOCKS:
            self.age = min(self.age, 0)
        self._follow_background()
        if self.age < WINDOW_BLOCKS[0] or not is_sound:
            return None
        lengths = WINDOW_BLOCKS[: np.searchsorted(WINDOW_BLOCKS, self.age) + 1].clip(max=self.age)
        coefficients = self._coefficients.measure(lengths)
        blocks = self._coefficients.fundamentals(lengths[-1])
        log_ratios = self.templates.match(coefficients, lengths, blocks)
        log_ratios -= _EARLY_CAUTION * np.exp(-self._heard_blocks / _EARLY_BLOCKS)
        self._peaks = np.maximum(self._peaks, log_ratios.max(0))
        return Windows(lengths, coefficients, log_ratios)

    def _follow_background(self) -> None:
        templates, harmonics = self.templates, self.intake.harmonics
        if self._sound_blocks > 1:
            self._noise.follow(self._coefficients.change(), templates.axes)
        if self._sound_blocks >= 2 * SNAPSHOT_STRIDE and not self._sound_blocks % SNAPSHOT_STRIDE:
            length = np.array([min(self._sound_blocks, SNAPSHOT_BLOCKS)])
            self._noise.add(self._coefficients.measure(length)[0], templates.axes, templates.levels)
        if not self._whitener.segment_full:
            return
        leader = int(self._peaks.argmax())
        is_tone = (
            harmonics.usable[leader] & (self._peaks[leader] > _TONE) & self._is_trusted(leader)
        )
        self._whitener.learn(harmonics.hertz[leader, is_tone])
        self._peaks[:] = 0
        self._noise.update()
        templates.follow_noise()
        if self._whitener.ready:
            self._start_from_training()

    def _start_from_training(self) -> None:
        """A calibration's patterns are relative to the background, which is known only now."""
        trained, self._trained = self._trained, None
        if not (trained and (trials := trained.counts.sum())):
            return
        background = self._whitener.covariance
        directions = np.linalg.eigh(trained.scatter.sum(0)[:SHARED_HARMONICS])[1][..., -1]
        patterns = np.zeros(self.templates.axes.shape[:2], dtype=complex)
        white = directions @ np.linalg.cholesky(background).T @ inverse_root(background)
        snr = np.maximum(trained.excess.sum(0)[:SHARED_HARMONICS], 0) / trials / USUAL_TRIAL_SECONDS
        patterns[:, : len(background)] = white * np.sqrt(snr)[:, None]
        covariance = patterns[:, :, None] * patterns[:, None].conj()
        self.templates.start_from(covariance, min(trials, _MOST_TRAINED_WEIGHT))
