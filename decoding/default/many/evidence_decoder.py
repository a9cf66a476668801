"""Likelihood ratios for many targets, and learning from the keyboard's labels."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from acquisition.source import Samples
from decoding.decoder import Setup
from decoding.default.epochs import EPOCH_BLOCKS, over_onsets
from decoding.default.learning import OPEN_EPOCHS, EpochId
from decoding.default.many.observer import SharedObserver, Windows
from decoding.evidence import Evidence, Label

# What no label accounts for is guessed from the templates, which starts off a faint responder.
# The guesses count half once the labels weigh this much in all.
_GUESS_WEIGHT, _GUESSES_FADE = 0.7, 20
_LEAST_WEIGHT, _SURE_SHARE = 0.08, 0.5
# Real EEG is less Gaussian than the model, so its log ratios are shrunk by this factor.
_TEMPERING = 0.85
# The chance that the gaze has yet to begin falls by e in so many blocks of a turn.
_SEARCH_BLOCKS = 8
# Keyboards clip larger log ratios, which would make a strong response equal to its neighbour's.
_LARGEST_LOG_RATIO = 20.0


class ManyTargetEvidenceDecoder:
    """Gives each target's log likelihood ratio for the open epoch, eight times a second."""

    def __init__(self, setup: Setup) -> None:
        self._observer, self._targets = SharedObserver(setup), len(setup.frequencies)
        self._epoch: EpochId | None = None
        # (blocks, targets): the log ratio for the epoch up to each of its blocks.
        self._running = np.full((EPOCH_BLOCKS + 1, self._targets), -np.inf)
        # The last step of each epoch that can still be labelled, and the epoch's log ratios.
        self._ends: dict[EpochId, tuple[Windows, Samples]] = {}
        self._labelled: set[EpochId] = set()

    def begin_turn(self, turn: int | None) -> None:
        """Count the samples that follow toward `turn`, or toward nothing if it is None."""
        self._begin(None if turn is None else (turn, 0))

    def push(self, samples: ArrayLike) -> list[Evidence]:
        """The evidence of each block that these samples, (channels, n) in µV, complete."""
        observer, found = self._observer, []
        for windows in observer.push(samples):
            if not (windows and self._epoch):
                continue
            (turn, epoch), age = self._epoch, min(observer.age, EPOCH_BLOCKS)
            running = self._running[age] = over_onsets(
                self._running, windows.log_ratios, age, is_first=epoch == 0
            )
            self._ends[turn, epoch] = windows, running
            # Someone who is still searching for their key gives no evidence against it.
            searching = -age / _SEARCH_BLOCKS if epoch == 0 else -np.inf
            tempered = np.logaddexp(_TEMPERING * running, searching)
            excess = max(tempered.max() - _LARGEST_LOG_RATIO, 0)
            log_ratios = np.maximum(tempered - excess, np.minimum(tempered, 0)).tolist()
            snr = observer.templates.snr.tolist()
            found.append(Evidence(turn, epoch, (*log_ratios,), (*snr,), observer.intake.samples))
            if age == EPOCH_BLOCKS:
                self._begin((turn, epoch + 1))
        return found

    def learn(self, labels: Iterable[Label]) -> None:
        """Fit the templates to the labelled epochs. Forgotten ones are ignored."""
        known = [
            label
            for label in labels
            if (label.turn, label.epoch) in self._ends and len(label.shares) == self._targets
        ]
        changes = [self._relabel((each.turn, each.epoch), np.array(each.shares)) for each in known]
        if any(changes):
            self._observer.learn()

    def _begin(self, epoch: EpochId | None) -> None:
        if self._epoch and self._epoch not in self._labelled:
            self.learn([Label(*self._epoch, (0.0,) * self._targets)])
        for oldest in [*self._ends][:-OPEN_EPOCHS]:
            del self._ends[oldest]
            self._labelled.discard(oldest)
        self._epoch = epoch
        self._running[:] = -np.inf
        self._observer.restart()

    def _relabel(self, name: EpochId, shares: Samples) -> bool:
        """Keep an epoch as a trial of its likeliest target, or as none; say if that is a change."""
        (windows, log_ratios), trials = self._ends[name], self._observer.trials
        self._labelled.add(name)
        was_kept = trials.pop(name, None) is not None
        guesses = softmax(np.append(log_ratios, np.log(self._targets)))[:-1] * _GUESS_WEIGHT
        known = sum(each.weight for each in trials.values())
        weights = shares + (1 - shares.sum()) * guesses / (1 + known / _GUESSES_FADE)
        target = int(weights.argmax())
        if weights[target] >= _LEAST_WEIGHT:
            trials[name] = windows.trial(target, float(weights[target]))
        if shares[target] > _SURE_SHARE and name == next(reversed(self._ends)):
            self._observer.leave_out(target)
        return was_kept or name in trials
