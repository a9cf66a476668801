"""Stored EEG: a whole recording, and one whose trials are labelled."""

from dataclasses import dataclass, field

from acquisition.origin import Origin
from acquisition.source import Samples


@dataclass(frozen=True)
class Marker:
    """An event in a recording: the index of its sample, and its text."""

    sample: int
    text: str


@dataclass(frozen=True)
class Recording:
    """A recording's EEG channels: `samples` is (channels, n) in µV, with NaN for lost ones."""

    samples: Samples
    rate: float
    channels: tuple[str, ...]
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    origin: Origin = "real"


@dataclass(frozen=True)
class Trial:
    """Samples `start` to `stop` (exclusive). `target` indexes the run's classes; None is idle."""

    start: int
    stop: int
    target: int | None
    # Each class's, in degrees at the first sample, where they are known and the run has none.
    phases: tuple[float, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class LabelledRun:
    """One person's recording, with its trials and the targets that they index."""

    person: str
    name: str
    recording: Recording
    classes: tuple[str, ...]
    # One for each class, in Hz; empty for a task without flicker.
    frequencies: tuple[float, ...]
    trials: tuple[Trial, ...]
    # One for each class, in degrees at a trial's first sample; empty unless phase-locked.
    phases: tuple[float, ...] = ()

    def eeg(self, trial: Trial) -> Samples:
        """The epoch of a trial, shape (channels, n) in µV."""
        return self.recording.samples[:, trial.start : trial.stop]
