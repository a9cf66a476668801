"""Trials cut into windows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquisition.recording import LabelledRun, Trial
from acquisition.source import Samples
from configs.errors import SpellerError
from decoding.arguments import SHORTEST_WINDOW_SECONDS, checked_window
from decoding.methods import Method

# A trial timed by frames may fall a little short of its nominal length.
_SLACK = 0.02


@dataclass(frozen=True)
class Case:
    """One trial together with its run."""

    run: LabelledRun
    trial: Trial

    @property
    def eeg(self) -> Samples:
        """The trial's epoch, (channels, n) in µV."""
        return self.run.eeg(self.trial)

    @property
    def is_idle(self) -> bool:
        """Whether no target is looked at."""
        return self.trial.target is None

    @property
    def label(self) -> int:
        """The class's index; idle comes after the last."""
        return len(self.run.classes) if self.trial.target is None else self.trial.target

    @property
    def phases(self) -> tuple[float, ...]:
        """Each class's phase in degrees at the trial's first sample; empty if that is unknown."""
        return self.run.phases or self.trial.phases

    def before(self, seconds: float) -> Samples:
        """Up to `seconds` of the EEG before the trial, (channels, n) in µV."""
        start = max(self.trial.start - round(seconds * self.run.recording.rate), 0)
        return self.run.recording.samples[:, start : self.trial.start]

    def windows(self, length: int) -> list[tuple[int, Samples]]:
        """The trial cut into whole windows, (channels, length) in µV, each after its offset.

        None reaches outside the trial: what the last one lacks is marked as lost.
        """
        eeg = self.eeg
        count = int(eeg.shape[1] / length + _SLACK)
        if (lacking := count * length - eeg.shape[1]) > 0:
            eeg = np.pad(eeg, ((0, 0), (0, lacking)), constant_values=np.nan)
        return [(at, eeg[:, at : at + length]) for at in range(0, count * length, length)]


def cases_of(runs: Sequence[LabelledRun]) -> list[Case]:
    """Every trial of `runs`, in order."""
    return [Case(run, trial) for run in runs for trial in run.trials]


def window_for(method: Method, runs: Sequence[LabelledRun], asked: float | None) -> float:
    """The window in seconds: that `asked` for, or the method's own cut to fit a typical trial."""
    gazes = [case for case in cases_of(runs) if not case.is_idle]
    lengths = [case.eeg.shape[1] / case.run.recording.rate for case in gazes]
    if not lengths:
        raise SpellerError("There are only idle trials. Give some in which a target is looked at.")
    typical = float(np.median(lengths)) / (1 - _SLACK / 2)
    fitting = math.floor(typical / SHORTEST_WINDOW_SECONDS) * SHORTEST_WINDOW_SECONDS
    if asked is None:
        asked = max(min(method.window_seconds, fitting), SHORTEST_WINDOW_SECONDS)
    if checked_window(asked) * (1 - _SLACK) > max(lengths):
        raise SpellerError(
            f"The trials last at most {max(lengths):.3g} s, so no window of {asked:g} s fits. "
            "Give a shorter window."
        )
    return asked
