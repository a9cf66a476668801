"""Recursive Bayesian choice among keys (Higger et al. 2017), for 2 to 40 targets.

docs/inference.md has the method, and how the constants were chosen.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acquisition.source import Samples
from configs.settings.decoder import Pace
from decoding.evidence import Evidence, Label
from speller.writing.guided.dealing import deal_keys, fixed_deal, moved, swapped
from speller.writing.guided.intent import WRITING, Epoch, Habits, Intent

# The probability at which a key is entered.
ENTRY: dict[Pace, float] = {"careful": 0.985, "normal": 0.955, "fast": 0.92}
GUARDED_ENTRY, ENTRY_AT_REST = 0.99, 0.997
HABITS = Habits()
HABITS_AT_REST = replace(HABITS, starting=0.003, forgetting=0.3)
# The chance that someone wants to write when the letters come up, at the start or after a rest.
WRITING_AT_FIRST = 0.25
# The keys are dealt again when one target has this share of the chance that any is looked at, is
# this likely outright, and has come this much of the way to certainty within the turn.
DEAL_AGAIN, LEAST_ATTENTION, LEAST_GAIN = 0.85, 0.6, 0.4
# Beyond this ratio a longer look adds nothing, as it may be a look at the wrong board.
SPENT_RATIO = 3000.0
# The wanted key may be on a board to which the person does not respond. So a turn ends after this
# many epochs, or twice as many if it is well under way.
STALL_EPOCHS, UNDER_WAY = 2, 0.5
# How much likelier a decoder is to select while the person is writing than while they are not.
_SELECTING_RATIO = 30
_LARGEST_LOG_RATIO = 25
_MOST_LABELLED = 32


@dataclass(frozen=True)
class Candidate:
    """A key, as far as the inference knows it."""

    # In proportion to the other keys' priors, and above 0.
    prior: float
    # It needs more evidence, and looks at two different targets.
    is_guarded: bool = False
    # Where the keys themselves flicker: the indices of those that touch it.
    neighbours: tuple[int, ...] = ()


@dataclass(frozen=True)
class Answer:
    """A look has ended the turn: the keys were dealt again, or one was entered and `ask` is due."""

    # The target that was most likely looked at.
    target: int
    # The index of the key that was entered, and the probability that the likeliest key was meant.
    entered: int | None
    confidence: float
    # The probability that the person is writing at all.
    writing: float
    # For the decoder to learn from.
    labels: tuple[Label, ...]


class _Step(NamedTuple):
    # The decoder's turn and epoch; None for a bare selection.
    epoch_id: tuple[int, int] | None
    epoch: Epoch
    belief: Samples


class Inference:
    """A probability for each key and for "not writing", and the deal of keys to targets."""

    def __init__(self, target_count: int, pace: Pace = "normal") -> None:
        self._target_count, self._pace = target_count, pace
        self._snr = np.ones(target_count)
        self._last_target: int | None = None
        # The labels that led to the last two entries, and those that are to be taken back.
        self._entries: tuple[tuple[Label, ...], tuple[Label, ...]] = (), ()
        self._withdrawn: tuple[Label, ...] = ()
        self._is_at_rest = True
        # Of this turn: its closed epochs, and for each target the product of their ratios.
        self._epochs = 0
        self._turn_ratios: Samples = np.ones(target_count)
        self._progress: Samples = np.zeros(target_count)
        # It changes with every deal.
        self.turn = 0
        self.ask([Candidate(1)], at_rest=True)

    def ask(
        self, candidates: Sequence[Candidate], *, at_rest: bool = False, undone: bool = False
    ) -> None:
        """Begin a choice among new keys.

        `at_rest`: the person is presumed to want nothing, for hours if need be. `undone`: they
        have just deleted the entry before, so the decoder is not to learn from it.
        """
        priors = np.array([each.prior for each in candidates], dtype=float)
        priors /= priors.sum()
        self._intent = Intent(priors, self._target_count, HABITS_AT_REST if at_rest else HABITS)
        if at_rest or self._is_at_rest:
            modes = self._intent.modes(0 if at_rest else WRITING_AT_FIRST)
        else:
            modes = self._belief.sum(0)
        self._belief: Samples = np.outer(priors, modes)
        self._is_at_rest = at_rest
        self._is_guarded = np.array([each.is_guarded or at_rest for each in candidates])
        guarded = ENTRY_AT_REST if at_rest else GUARDED_ENTRY
        self._thresholds = np.where(self._is_guarded, guarded, ENTRY[self._pace])
        # (keys, targets): where each key stood in the turns that ended on its target.
        self._looked_at = np.zeros((len(priors), self._target_count), dtype=bool)
        self._steps: list[_Step] = []
        near = [each.neighbours for each in candidates]
        self._neighbours = near if any(near) else []
        # With a frequency for every key that flickers, only a second look needs another deal.
        self._is_fixed = any(near) and len(near) <= self._target_count and not at_rest
        if undone:
            nothing = (0.0,) * self._target_count
            self._withdrawn = tuple(replace(each, shares=nothing) for each in self._entries[0])
        self._deal()

    @property
    def progress(self) -> tuple[float, ...]:
        """For each target, from 0 to 1: how near the turn is to ending on it."""
        return tuple(np.clip(self._progress, 0, 1).tolist())

    def weigh(self, evidence: Evidence) -> Answer | None:
        """Take the decoder's evidence. An epoch that a new turn cut short is dropped.

        A turn that gets nowhere ends in a new deal, with no answer.
        """
        self._snr = np.array(evidence.snr)
        if self._open and self._open.epoch_id == (evidence.turn, evidence.epoch - 1):
            self._close_epoch()
            patience = STALL_EPOCHS * (2 if self._progress.max() > UNDER_WAY else 1)
            if self._epochs >= patience and not self._is_fixed:
                self._deal(is_stalled=True)
                return None
            self._belief = self._intent.predict(self._belief, self._last_target)
        ratios = np.exp(np.clip(evidence.log_ratios, -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO))
        belief = self._weighed((evidence.turn, evidence.epoch), ratios)
        attention = self._intent.attention(belief, self._targets)
        gained = (attention - self._dealt_attention) / (1 + 1e-9 - self._dealt_attention)
        # A look that can enter a key is worth waiting for.
        nearness = np.where(
            self._can_enter,
            belief[self._lone_keys, WRITING] / self._thresholds[self._lone_keys],
            np.minimum(attention / attention.sum() / DEAL_AGAIN, attention / LEAST_ATTENTION),
        )
        self._progress = np.minimum(gained / LEAST_GAIN, 1) * nearness
        target = int(np.where(self._is_dealt, attention, -1).argmax())
        is_spent = self._turn_ratios[target] * ratios[target] > SPENT_RATIO
        return self._answer(target) if self._progress[target] >= 1 or is_spent else None

    def weigh_selection(self, target: int, reliability: float, is_meant: bool = False) -> Answer:
        """Take a bare class name, which is right with the probability `reliability`.

        `is_meant`: it can be no slip and cannot come from idle EEG, as a pressed key cannot.
        """
        ratios = np.full(self._target_count, (1 - reliability) / (self._target_count - 1))
        ratios[target] = reliability
        belief = self._weighed(None, _SELECTING_RATIO * ratios)
        if is_meant:
            keys = self._belief.sum(1) * ratios[self._targets]
            belief[:] = np.outer(keys / keys.sum(), self._intent.modes(1))
        return self._answer(target)

    def _weighed(self, epoch_id: tuple[int, int] | None, ratios: Samples) -> Samples:
        """The belief if the open epoch were to end with these ratios."""
        epoch = Epoch(self._targets, ratios, self._last_target)
        self._open: _Step | None = _Step(epoch_id, epoch, self._intent.update(self._belief, epoch))
        return self._open.belief

    def _close_epoch(self) -> None:
        assert self._open
        step, self._open = self._open, None
        self._steps = [*self._steps[1 - _MOST_LABELLED :], step]
        self._belief, self._epochs = step.belief, self._epochs + 1
        self._turn_ratios = np.maximum(self._turn_ratios * step.epoch.ratios, 1)

    def _answer(self, target: int) -> Answer:
        self._close_epoch()
        labels = self._labels()
        withdrawn, self._withdrawn, self._last_target = self._withdrawn, (), target
        self._looked_at[self._targets == target, target] = True
        writing, key = self._belief[:, WRITING], int(self._lone_keys[target])
        enters = self._can_enter[target] and writing[key] >= self._thresholds[key]
        if enters:
            self._entries = self._entries[1], labels
        else:
            self._deal()
        confidence, p_writing = float(writing.max()), float(writing.sum())
        return Answer(target, key if enters else None, confidence, p_writing, withdrawn + labels)

    def _labels(self) -> tuple[Label, ...]:
        """Where the person looked in each of the decoder's epochs since `ask`, in hindsight."""
        steps = self._steps
        looks = self._intent.looks([each.epoch for each in steps], [each.belief for each in steps])
        return tuple(
            Label(*step.epoch_id, tuple(shares.tolist()))
            for step, shares in zip(steps, looks, strict=True)
            if step.epoch_id
        )

    def _deal(self, is_stalled: bool = False) -> None:
        self._belief = self._intent.predict(self._belief, self._last_target)
        keys = self._belief[:, WRITING] / self._belief[:, WRITING].sum()
        if not self._is_fixed:
            dealt = deal_keys(keys, self._snr, self._last_target, self._neighbours)
        elif self._steps:
            dealt = swapped(self._targets, keys)
        else:
            dealt = fixed_deal(len(keys), self._target_count)
        if is_stalled:
            dealt = moved(dealt, self._targets, keys, self._target_count)
        self._targets: NDArray[np.intp] = dealt
        # For each key: where to look for it this turn, and its probability if one is wanted.
        self.targets: tuple[int, ...] = tuple(self._targets.tolist())
        self.probabilities: tuple[float, ...] = tuple(keys.tolist())
        # A key is entered only from a target of its own, so that a look at an unlikely key such
        # as Help never enters the likely one beside it.
        self._lone_keys: NDArray[np.intp] = np.zeros(self._target_count, dtype=np.intp)
        self._lone_keys[self._targets] = np.arange(len(keys))
        holding = np.bincount(self._targets, minlength=self._target_count)
        # A board flickers even when it holds no key, but a frequency that no key has is not shown.
        self._is_dealt: NDArray[np.bool_] = holding >= bool(self._neighbours)
        is_alone = holding == 1
        others = ~np.eye(self._target_count, dtype=bool)
        elsewhere = (self._looked_at[self._lone_keys] & others).any(1)
        self._can_enter: NDArray[np.bool_] = is_alone & (
            elsewhere | ~self._is_guarded[self._lone_keys]
        )
        self._dealt_attention: Samples = self._intent.attention(self._belief, self._targets)
        self._turn_ratios = np.ones(self._target_count)
        self._progress = np.zeros(self._target_count)
        self._open, self._epochs = None, 0
        self.turn += 1
