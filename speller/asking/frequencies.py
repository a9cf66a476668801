"""Which two of a person's frequencies the boards show."""

from collections.abc import Sequence

import numpy as np

from configs.settings import Settings
from decoding.default.personal_model import PersonalModel

# The indices, among the run's targets, of those on the left board and on the right.
Pair = tuple[int, int]

# A frequency takes the place of another only if it is rated this many times as high: between
# questions, and within one.
_CLEARLY_BETTER, _FAR_BETTER = 1.1, 2.0
# A handicap of so many nats halves a rating. Off screen, this share of it is kept each epoch.
# docs/yes-or-no.md says on whom these four were tried.
_HALVING, _KEPT = 2.0, 0.95
# Between neighbouring keys, a short look at one frequency is evidence for the other too. This keeps
# them off the two boards, and lets the default boards make any pair.
_LEAST_GAP_HZ = 0.65


def calibrated_snr(settings: Settings) -> tuple[float, ...]:
    """Each target's mean SNR in the trials of the personal model; all 0 if there is no model."""
    frequencies = tuple(settings.frequencies.values())
    if settings.decoder.model is None:
        return (0.0,) * len(frequencies)
    memory = PersonalModel.load(settings.decoder.model).memory_for(frequencies)
    return tuple(np.maximum(memory.excess.sum(1) / np.maximum(memory.counts, 1), 0).tolist())


class FrequencyRatings:
    """Rates each target by the decoder's estimate of its SNR, less a handicap for fruitless epochs.

    The estimate alone would never leave a useless pair, as the decoder learns nothing of a
    frequency that is not shown.
    """

    def __init__(self, frequencies: Sequence[float], snr: Sequence[float]) -> None:
        self._frequencies, self.snr = np.array(frequencies), tuple(snr)
        # In nats: the evidence, of late, that a frequency on screen draws no response.
        self._handicaps = np.zeros(len(snr))
        # The pair that gave the last answer, or else the best of a calibration.
        self._proven = self.best_pair() if any(snr) else ()

    def take_epoch(self, pair: Pair, log_ratios: Sequence[float]) -> None:
        """Take a question's epoch, in which `pair` had these two log likelihood ratios."""
        # Whatever the answer is, it is on each board half of the time.
        shown = self._handicaps[[*pair]] - np.logaddexp(log_ratios, 0) + np.log(2)
        self._handicaps *= _KEPT
        self._handicaps[[*pair]] = np.maximum(shown, 0)

    def take_answer(self, pair: Pair) -> None:
        """Note that `pair` has given an answer."""
        self._proven = pair

    def end_question(self) -> None:
        """Clear the proven pair's handicaps, as the person may just not have wished to answer."""
        self._handicaps[[*self._proven]] = 0

    def best_pair(self, shown: Pair | None = None, *, in_question: bool = False) -> Pair:
        """The best target, and the best of those far from it. One `shown` keeps its side."""
        worth = np.array(self.snr) * 2 ** (-self._handicaps / _HALVING)
        worth[[*(shown or ())]] *= _FAR_BETTER if in_question else _CLEARLY_BETTER
        first, *others = np.argsort(-worth, kind="stable").tolist()
        is_near = np.abs(self._frequencies - self._frequencies[first]) < _LEAST_GAP_HZ
        second = min(others, key=lambda each: bool(is_near[each]))
        is_crossed = shown is not None and (first == shown[1] or second == shown[0])
        return (second, first) if is_crossed else (first, second)
