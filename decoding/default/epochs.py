"""Each target's features within an epoch, for the network that gives likelihood ratios."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from decoding.decoder import Setup
from decoding.default.blocks import BLOCK_SECONDS
from decoding.default.coefficients import Coefficients
from decoding.default.features import FEATURE_NAMES, WINDOW_NAMES
from decoding.default.front_end import FrontEnd
from decoding.default.harmonics import WINDOW_BLOCKS
from decoding.default.learning import RECORD_NAMES, EpochEnd, EpochId, Learner

EPOCH_BLOCKS = 48
# A turn begins with the search for a key, which is left out of what is learned.
_SEARCH_BLOCKS, _LEAST_LEARNED_BLOCKS = 4, 8
# Weights of the ways in which a window can begin: with a gaze that begins there, early in a turn
# or at any other time, or with one that goes on at another phase. The network corrects them.
_EARLY_BLOCKS, _EARLY_ONSET, _LATE_ONSET, _NEW_PHASE = 18, 0.25, 0.02, 0.2

# In the order of `EpochObserver.push`. docs/evidence.md defines those that are added here.
EPOCH_FEATURE_NAMES = (
    *FEATURE_NAMES,
    *(f"{name}@{span}" for name in ("ratio", "rival_ratio") for span in (*WINDOW_NAMES, "epoch")),
    *(f"{name}@{span}" for name in ("coherent", "uncertain_power") for span in WINDOW_NAMES),
    *RECORD_NAMES,
    *("is_first", "age", "lingering", "fading_lingering", "linear_ratio"),
)


class EpochObserver:
    """The front end's features, and how the EEG matches this person's templates."""

    def __init__(self, setup: Setup) -> None:
        self.front = FrontEnd(setup)
        self.learner = Learner(self.front)
        channels = len(self.front.montage.picks) + len(self.front.montage.references)
        self._coefficients = Coefficients(self.front.harmonics, channels)
        targets = len(setup.frequencies)
        self._others = np.where(np.eye(targets, dtype=bool), -np.inf, 0)
        # (blocks, targets): the templates' log ratio for the epoch up to each of its blocks.
        self._running = np.full((EPOCH_BLOCKS + 1, targets), -np.inf)
        # The templates' log ratio over the last seconds: of this epoch, and of the one before.
        self._lately = self._before = np.zeros(targets)
        self.epoch: EpochId | None = None

    @property
    def log_ratios(self) -> Samples:
        """Log likelihood ratios of the epoch so far by the templates alone, shape (targets,)."""
        latest: Samples = self._running[np.clip(self.front.observer.age, 0, EPOCH_BLOCKS)]
        return latest

    def begin(self, epoch: EpochId | None) -> None:
        """End the open epoch and begin `epoch`. With None, only the background is followed."""
        if self.epoch is not None:
            self.learner.end(self.epoch)
            self._before, self._lately = self._lately, np.zeros_like(self._lately)
        self.epoch = epoch
        self._running[:] = -np.inf
        self.front.restart()

    def push(self, samples: ArrayLike) -> Iterator[Samples]:
        """Features, shape (targets, features), for each block of an epoch that can be judged."""
        observer = self.front.observer
        for features in self.front.push(samples):
            self._coefficients.add(observer.whitener.innovations())
            if features is not None and self.epoch is not None:
                age = min(observer.age, EPOCH_BLOCKS)
                yield np.hstack([features, *self._matching(self.epoch, age)])

    def _matching(self, name: EpochId, age: int) -> list[Samples]:
        lengths, is_first = np.minimum(WINDOW_BLOCKS, age), name[1] == 0
        coefficients = self._coefficients.measure(lengths)
        match = self.learner.match(coefficients, lengths * BLOCK_SECONDS)
        running = self._running[age] = over_onsets(self._running, match.log_ratios, age, is_first)
        self._lately = np.maximum(match.log_ratios[1:4].max(0), 0)

        learned_blocks = max(age - _SEARCH_BLOCKS * is_first, _LEAST_LEARNED_BLOCKS)
        at = int(np.abs(lengths - learned_blocks).argmin())
        seconds, observed = lengths[at] * BLOCK_SECONDS, self.front.observer.last
        end = EpochEnd(coefficients[at], seconds, match.coherent[at], running, observed)
        self.learner.note(name, end)

        compressed = np.arcsinh(np.vstack([match.log_ratios, running]) / 3)
        rivals = (compressed[:, None] + self._others).max(-1)
        scores = np.arcsinh(np.vstack([match.coherent, match.power]) / 3)
        turn = np.empty((len(running), 5))
        turn[:, :2] = is_first, age / EPOCH_BLOCKS
        # The eyes linger on the board before, which a new turn must not count.
        turn[:, 2] = np.arcsinh(self._before / 3) * is_first
        turn[:, 3] = turn[:, 2] * np.exp(-age / 12)
        turn[:, 4] = np.clip(running, -8, 24) / 6
        return [1.5 * compressed.T, rivals.T, 2 * scores.T, self.learner.record, turn]


def over_onsets(running: Samples, log_ratios: Samples, age: int, is_first: bool) -> Samples:
    """An epoch's log ratios, (targets,): the sum over all the ways to cut it into windows.

    `log_ratios` are (windows, targets), and `running` has this result for each earlier `age`.
    """
    starts = age - WINDOW_BLOCKS[: np.searchsorted(WINDOW_BLOCKS, age) + 1].clip(max=age)
    onsets = np.where(starts <= _EARLY_BLOCKS * is_first, _EARLY_ONSET, _LATE_ONSET)
    onsets[starts == 0] = _EARLY_ONSET if is_first else 1
    before = np.logaddexp(np.log(onsets)[:, None], running[starts] + np.log(_NEW_PHASE))
    summed: Samples = np.logaddexp.reduce(before + log_ratios[: len(starts)])
    return summed
