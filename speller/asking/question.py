"""One question: a sequential probability ratio test of each answer against all else.

docs/yes-or-no.md has the method, and how the constants were chosen.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, softmax

from acquisition.source import Samples
from configs.settings.decoder import Pace
from decoding.evidence import Evidence, Label
from speller.asking.frequencies import Pair
from speller.writing.guided.inference import Answer

# In nats: how much better than each rival an answer must explain the EEG.
MARGIN: dict[Pace, float] = {"careful": 5.5, "normal": 4.0, "fast": 3.5}
# That over a wandering gaze, and over noise at both frequencies. Against the gaze an epoch gives at
# most log 3, so an answer takes three or more.
_WANDERING_MARGIN = 2.3
# The answers move once the leader has this much more evidence on its present board than on the
# other, and this much from the present turn; or once the turn has had so many epochs.
_IMBALANCE, _LEAST_LOOK, _MOST_EPOCHS = 3.5, 2.0, 2
# The share of epochs in which a look does not show, and the most that one epoch can count.
_LAPSES, _LARGEST_LOG_RATIO = 0.05, 8.0
# For the decoder's labels alone: the prior probability that the person is answering.
_ANSWERING = 0.7


@dataclass(frozen=True)
class _Epoch:
    # The decoder's turn and epoch; None for an arrow key.
    name: tuple[int, int] | None
    sides: tuple[int, ...]
    log_ratios: tuple[float, ...]
    pair: Pair


class Question:
    """Deals `count` answers to two sides, 0 and 1, until the gaze has followed one of them."""

    def __init__(self, count: int, pace: Pace, pair: Pair) -> None:
        # The frequencies on the two sides. They may be changed between two turns.
        self.pair = pair
        self._margin = MARGIN[pace]
        self._epochs: list[_Epoch] = []
        # How many of them came before this turn.
        self._earlier = 0
        # Each answer's side, and each side's ring.
        self.targets = tuple(2 * index // count for index in range(count))
        self.progress: tuple[float, ...] = (0.0, 0.0)
        self.turn = 0
        self.last_turn: list[tuple[float, ...]] = []

    def weigh(self, evidence: Evidence) -> Answer | None:
        """Take the evidence for the two sides, and give the answer if it ends the turn."""
        this_turn = self._epochs[self._earlier :]
        follows = bool(this_turn) and this_turn[-1].name == (evidence.turn, evidence.epoch - 1)
        if this_turn and not follows:
            # It is the same epoch grown longer, or one that a break cut short.
            self._epochs.pop()
        self._epochs.append(
            _Epoch((evidence.turn, evidence.epoch), self.targets, evidence.log_ratios, self.pair)
        )

        own, rivals = self._scores()
        totals = own.sum(0)
        leader = int(totals.argmax())
        side, best = self.targets[leader], totals[leader]
        nearness = min(
            (best - max(np.delete(totals, leader).max(), rivals[:-1].max())) / self._margin,
            (best - rivals[-1]) / _WANDERING_MARGIN,
        )
        is_here = np.array([each.sides[leader] == side for each in self._epochs])
        here, there = own[is_here, leader].sum(), own[~is_here, leader].sum()
        # One frequency coming and going at the right moments is not enough.
        under_leader = [each.pair[each.sides[leader]] for each in self._epochs]
        without_best = best - np.bincount(under_leader, own[:, leader]).max()
        if nearness >= 1 and min(here, there, without_best) > 0:
            return self._end_turn(leader, is_sure=True)
        look = own[self._earlier :, leader].sum()
        due = min((here - there) / _IMBALANCE, look / _LEAST_LOOK)
        ring = float(np.clip(due, 0, 1))
        self.progress = (0.0, ring) if side else (ring, 0.0)
        is_stalled = len(self._epochs) - self._earlier > _MOST_EPOCHS
        if due >= 1 or (follows and (is_stalled or here > max(there, 0))):
            return self._end_turn(leader, is_sure=False)
        return None

    def press(self, side: int) -> Answer:
        """Take an arrow key, which needs no second look."""
        log_ratios = tuple(_LARGEST_LOG_RATIO * (1 if each == side else -1) for each in (0, 1))
        self._epochs.append(_Epoch(None, self.targets, log_ratios, self.pair))
        presses = [each for each in self._epochs if each.name is None]
        hits = [
            sum(each.log_ratios[each.sides[answer]] > 0 for each in presses)
            for answer in range(len(self.targets))
        ]
        on_side = [answer for answer, its in enumerate(self.targets) if its == side]
        leader = max(on_side, key=hits.__getitem__)
        return self._end_turn(leader, is_sure=sum(each >= hits[leader] for each in hits) == 1)

    def _looks(self) -> Samples:
        """(epochs, sides): the log likelihood ratio of a look that may lapse, against idling."""
        log_ratios = np.minimum([each.log_ratios for each in self._epochs], _LARGEST_LOG_RATIO)
        looks: Samples = np.log((1 - _LAPSES) * np.exp(log_ratios) + _LAPSES)
        return looks

    def _scores(self) -> tuple[Samples, Samples]:
        """Log ratios against idling: (epochs, answers), and those of what is no answer.

        These are idling, a stare at each side and a rhythm at each frequency, both steady and
        coming and going. Last is the likelier of a gaze that wanders over both sides and neither,
        and noise that comes and goes at both frequencies.
        """
        looks = self._looks()
        own = np.take_along_axis(looks, np.array([each.sides for each in self._epochs]), axis=1)
        ratios = np.exp(looks)
        bursts, wandering = np.log((ratios + 1) / 2), np.log((ratios.sum(1) + 1) / 3)
        pairs = np.array([each.pair for each in self._epochs])
        rhythms = [each[pairs == n].sum() for n in np.unique(pairs) for each in (looks, bursts)]
        either_side = max(wandering.sum(), bursts.sum())
        return own, np.array([0, *looks.sum(0), *bursts.sum(0), *rhythms, either_side])

    def _end_turn(self, leader: int, is_sure: bool) -> Answer:
        own, rivals = self._scores()
        totals, side = own.sum(0), self.targets[leader]
        answering = totals + np.log(_ANSWERING / len(totals))
        otherwise = logsumexp(rivals) + np.log((1 - _ANSWERING) / len(rivals))
        chances = softmax([*answering, otherwise])[:-1]
        shown = 1 - _LAPSES * np.exp(-self._looks())
        labels = tuple(
            Label(*each.name, tuple((np.bincount(each.sides, chances, 2) * share.clip(0)).tolist()))
            for each, share in zip(self._epochs, shown, strict=True)
            if each.name
        )
        # The leader changes sides, and leaves its nearest rivals behind.
        ranked = sorted(range(len(totals)), key=lambda answer: (answer != leader, -totals[answer]))
        moving = {leader, *ranked[3:]}
        self.targets = tuple(1 - side if n in moving else side for n in range(len(totals)))
        self.last_turn = [each.log_ratios for each in self._epochs[self._earlier :]]
        self._earlier, self.progress, self.turn = len(self._epochs), (0.0, 0.0), self.turn + 1
        answer = Answer(side, None, float(chances[leader]), float(chances.sum()), labels)
        return replace(answer, entered=leader) if is_sure else answer
