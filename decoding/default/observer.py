"""From blocks of EEG to each target's features, adapting to the person on the way."""

from typing import NamedTuple

import numpy as np

from acquisition.source import Samples
from decoding.default.blocks import Block
from decoding.default.features import Features, totals
from decoding.default.harmonics import WINDOW_BLOCKS, Harmonics, Powers, Spectrum, Windows
from decoding.default.patterns import Memory, Patterns, TrialScatter
from decoding.default.whitening import SEGMENT_BLOCKS, Whitener, inverse_root

_SEGMENT_WINDOW = WINDOW_BLOCKS.tolist().index(SEGMENT_BLOCKS)
# A harmonic this much stronger than its neighbours is kept out of the model of the background.
_TONE = 3.0
# After so long with no signal, the person may be looking anywhere.
STALE_BLOCKS = 8
_NEAR_MISS_TOTAL = 1.3
USUAL_TRIAL_SECONDS = 3
_SELECTIONS_KEPT, _NEAR_MISSES_KEPT = 0.97, 0.9


class _NearMiss(NamedTuple):
    """A trial that fell short of a selection, and the block at which it is learned from."""

    trial: TrialScatter
    total: float
    due_block: int


class Observed(NamedTuple):
    """What was measured at one step, to be learned from once the target is known."""

    powers: Powers
    # (targets, windows), as `totals` gives them.
    sums: Samples
    precision: Samples


class Observer:
    """The whitener, the windows, the patterns and the features, stepped block by block."""

    def __init__(
        self, harmonics: Harmonics, picks: int, references: int, trained: Memory | None
    ) -> None:
        self._harmonics, self._is_trained = harmonics, trained is not None
        self.whitener = Whitener(harmonics.rate, picks, references, harmonics.block_size)
        self._windows = Windows(harmonics, picks)
        self._patterns = Patterns(harmonics, picks, trained)
        self._features = Features(self._harmonics, self._patterns)
        self._age = self._blocks = self._silent_blocks = 0
        self._near_misses: dict[int, _NearMiss] = {}
        self.last: Observed | None = None

    def restart(self, skipped_blocks: int) -> None:
        """Drop the evidence so far, and that of the next `skipped_blocks` blocks."""
        self._age = min(self._age, -skipped_blocks)
        self._features.restart()

    def observe(self, block: Block) -> Samples | None:
        """Features, shape (targets, features), or None while there is nothing to judge by."""
        whitener = self.whitener
        residual = whitener.whiten(block)
        self._windows.add(residual, whitener.precision)
        self._age += 1
        self._blocks += 1
        if not whitener.ready:
            self.restart(0)
        if whitener.segment_full:
            self._learn_background()
        self._silent_blocks = 0 if residual.any() else self._silent_blocks + 1
        if self._silent_blocks >= STALE_BLOCKS:
            self.restart(0)
        if self._age < WINDOW_BLOCKS[0] or self._silent_blocks:
            return None
        self._take_due_near_misses()
        powers = self._measure(self._age)
        features = self._features.describe(powers, self._age)
        self.last = Observed(powers, totals(features), whitener.precision)
        self._note_near_miss(self.last)
        return features

    @property
    def age(self) -> int:
        """How many blocks the evidence rests on."""
        return self._age

    def learn(self, target: int, earlier: Observed | None = None) -> None:
        """Take what was last observed, or something `earlier`, as a trial of `target`."""
        if observed := earlier or self.last:
            self._patterns.selections.add(self._scatter_of(target, observed), _SELECTIONS_KEPT)
            if observed is self.last:
                self._near_misses.pop(target, None)
                self._features.selected(target)
            self._refresh()

    def white_patterns(self) -> tuple[Spectrum, Samples]:
        """The patterns and each target's number of trials, as `Templates.start_from` takes them."""
        self._refresh()
        patterns = self._patterns
        directions = patterns.vectors[0].conj() @ inverse_root(self.whitener.covariance)
        sizes = np.sqrt(patterns.snr * patterns.agreement[0] / USUAL_TRIAL_SECONDS)
        return directions * sizes[..., None], patterns.trial_counts

    def learned(self) -> Memory:
        """What the patterns rest on, as a personal model stores it."""
        return self._patterns.learned(self.whitener.covariance)

    def _learn_background(self) -> None:
        powers = self._measure(SEGMENT_BLOCKS)
        if self.whitener.ready and powers.freedom[_SEGMENT_WINDOW] > 0.5:
            self._patterns.follow_background(powers, _SEGMENT_WINDOW, self.whitener.precision)
        beside = np.maximum(powers.beside[_SEGMENT_WINDOW].mean(0), 0.5)
        tones = (powers.on[_SEGMENT_WINDOW] > _TONE * beside) & self._harmonics.usable
        self.whitener.learn(self._harmonics.hertz[tones])
        if self._is_trained:
            self._refresh()  # trained patterns are relative to the background

    def _note_near_miss(self, observed: Observed) -> None:
        total = float(observed.sums.max())
        if total > _NEAR_MISS_TOTAL:
            target = int(observed.sums.max(1).argmax())
            self._features.suspected(target)
            if target not in self._near_misses or total > self._near_misses[target].total:
                # Learned while its EEG is still in a window, a near miss would confirm itself.
                due = self._blocks + WINDOW_BLOCKS[-1]
                self._near_misses[target] = _NearMiss(
                    self._scatter_of(target, observed), total, due
                )

    def _take_due_near_misses(self) -> None:
        due = [
            target for target, miss in self._near_misses.items() if miss.due_block <= self._blocks
        ]
        for target in due:
            self._patterns.near_misses.add(self._near_misses.pop(target).trial, _NEAR_MISSES_KEPT)
        if due:
            self._refresh()

    def _scatter_of(self, target: int, observed: Observed) -> TrialScatter:
        window = int(observed.sums[target].argmax())
        return self._patterns.scatter_of(target, observed.powers, window, observed.precision)

    def _refresh(self) -> None:
        self._patterns.update(self.whitener.covariance)
        self._features.refresh()

    def _measure(self, blocks: int) -> Powers:
        return self._windows.measure(blocks, self.whitener.covariance, self.whitener.precision)
