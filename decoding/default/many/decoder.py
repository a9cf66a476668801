"""Selections among many targets."""

from collections import deque

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from configs.settings.decoder import Pace
from decoding.decoder import Decision, Setup
from decoding.default.harmonics import WINDOW_BLOCKS
from decoding.default.many.gaze import GazeFilter
from decoding.default.many.observer import SharedObserver, Windows
from decoding.default.many.templates import Trial
from decoding.default.personal_model import PersonalModel

# The probability at which a target is selected.
THRESHOLDS: dict[Pace, float] = {"careful": 0.98, "normal": 0.94, "fast": 0.88}
# The blocks that are skipped after a selection, while the response dies away.
_PAUSE_BLOCKS = 3
# A near miss is a peak of probability over this, which then halves. Near misses start off a faint
# responder, and count half as much once the trials weigh this much in all.
_LEAST_NEAR_MISS, _NEAR_MISS_WEIGHT, _NEAR_MISSES_FADE = 0.08, 0.7, 20
_PEAK_BLOCKS = 16


class ManyTargetDecoder:
    """Selects the target whose posterior passes the pace's threshold, and learns from it.

    `personal` replaces the file `setup.model`.
    """

    def __init__(self, setup: Setup, personal: PersonalModel | None = None) -> None:
        self._observer = SharedObserver(setup, personal)
        self.picks, personal = self._observer.intake.picks, self._observer.intake.personal
        odds = THRESHOLDS[setup.pace] / (1 - THRESHOLDS[setup.pace])
        self._threshold = 1 / (1 + np.exp(-personal.caution if personal else 0) / odds)
        self._gaze = GazeFilter(len(setup.frequencies))
        self._evidence: Samples = np.zeros(len(setup.frequencies))
        self._blocks = 0
        # Each with its block: the highest peak so far, and those that wait to be learned from.
        self._peak: tuple[int, Trial] | None = None
        self._near_misses: deque[tuple[int, Trial]] = deque()

    @property
    def evidence(self) -> Samples:
        """Each target's probability, shape (targets,). The rest of 1 is idling."""
        return self._evidence.copy()

    def reset(self) -> None:
        """Drop the evidence so far, and keep what was learned of the person."""
        self._observer.restart()
        self._evidence[:] = 0

    def push(self, samples: ArrayLike) -> list[Decision]:
        """The selections that these samples complete. They are (channels, n) in µV."""
        observer, decisions = self._observer, []
        for windows in observer.push(samples):
            self._blocks += 1
            self._evidence = self._gaze.step(windows and self._tempered(windows), observer.age)
            target = int(self._evidence.argmax())
            confidence = float(self._evidence[target])
            if windows and confidence > self._threshold:
                decisions.append(Decision(target, observer.intake.samples, confidence))
                self._take_selection(windows.trial(target, confidence))
            elif windows:
                self._follow_near_misses(windows, target, confidence)
        return decisions

    def _tempered(self, windows: Windows) -> Windows:
        """Strong alpha outweighs any fixed penalty, so evidence shrinks with a target's support."""
        ratios = windows.log_ratios
        supported = ratios * self._observer.templates.support
        return windows._replace(log_ratios=np.minimum(ratios, supported))

    def _take_selection(self, trial: Trial) -> None:
        self._observer.leave_out(trial.target)
        self._observer.trials[self._blocks] = trial
        self._observer.learn()
        self._observer.restart(_PAUSE_BLOCKS)
        self._gaze.selected()
        self._peak = None

    def _follow_near_misses(self, windows: Windows, target: int, probability: float) -> None:
        since, peak = self._peak or (0, None)
        if probability > (peak.weight if peak else _LEAST_NEAR_MISS):
            self._peak = self._blocks, windows.trial(target, probability)
        elif peak and self._blocks - since >= _PEAK_BLOCKS and probability < peak.weight / 2:
            self._near_misses.append((since, peak))
            self._peak = None
        # Learned while its EEG is still in a window, a near miss would confirm itself.
        if self._near_misses and self._blocks - self._near_misses[0][0] >= WINDOW_BLOCKS[-1]:
            (block, miss), trials = self._near_misses.popleft(), self._observer.trials
            known = sum(each.weight for each in trials.values())
            weight = miss.weight * _NEAR_MISS_WEIGHT / (1 + known / _NEAR_MISSES_FADE)
            trials[block] = miss._replace(weight=weight)
            self._observer.learn()
