"""A real person's recorded trials, spliced together in the order in which they look."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from acquisition.datasets import Dataset
from acquisition.recording import LabelledRun
from acquisition.source import Samples, SignalInfo
from configs.classes import CLASS_NAMES
from configs.errors import SpellerError
from configs.limits import MIN_TARGETS
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from configs.settings.source import ReplayedSettings

_FADE_SECONDS = 1 / 16
_DRIFT_HZ = 2
_RESPONSE_WIDTH_HZ = 0.3
# Three of these are the speller's own; MAMEM's fifth, 10 Hz, lies in the alpha band.
_MAMEM_BOARDS = {"up": 60 / 7, "down": 7.5, "left": 60 / 9, "right": 12.0}


def _dataset(settings: ReplayedSettings) -> Dataset:
    if settings.recordings is None:
        raise SpellerError("A replayed person needs recordings. Give --recordings FOLDER.")
    return Dataset(settings.recordings)


def _target_at(hertz: float, recorded: tuple[float, ...]) -> int | None:
    near = (n for n, other in enumerate(recorded) if math.isclose(hertz, other, rel_tol=0.01))
    return next(near, None)


def with_replayable_boards(settings: Settings) -> Settings:
    """The same settings, with targets at frequencies that the person was recorded looking at."""
    dataset = _dataset(settings.replayed)
    flags: dict[str, object] = {
        "replayed.person": dataset.find_person(settings.replayed.person or dataset.people[0])
    }
    is_recorded = all(
        _target_at(target.frequency, dataset.frequencies) is not None for target in settings.targets
    )
    if settings.is_direct and not is_recorded:
        flags |= {"direct.frequencies": sorted(dataset.frequencies), "direct.phases_degrees": ()}
    elif not is_recorded:
        in_order = dict(zip(CLASS_NAMES, dataset.frequencies, strict=False))
        boards = _MAMEM_BOARDS if dataset.name == "MAMEM" else in_order
        # Someone who uses fewer boards keeps the same ones.
        fewer = {name: boards[name] for name in settings.stimulus.frequencies if name in boards}
        flags["stimulus.frequencies"] = fewer if len(fewer) >= MIN_TARGETS else boards
    return load_settings(flag_layer(flags), base=settings)


@dataclass(frozen=True)
class _Run:
    gazes: dict[int, list[Samples]]
    idles: list[Samples]


def _cut(run: LabelledRun) -> _Run:
    from scipy import signal

    # Without its drift, one stretch joins the next with no step.
    high_pass = signal.butter(2, _DRIFT_HZ, "high", fs=run.recording.rate, output="sos")
    eeg = signal.sosfiltfilt(high_pass, run.recording.samples)
    cut = _Run({}, [])
    for trial in run.trials:
        kind = cut.idles if trial.target is None else cut.gazes.setdefault(trial.target, [])
        if (stretch := eeg[:, trial.start : trial.stop]).shape[1] >= run.recording.rate:
            kind.append(stretch)
    if run.phases and not cut.idles:
        for target, trials in cut.gazes.items():
            hertz, rate = run.frequencies[target], run.recording.rate
            cut.idles.extend(_without_response(trial, hertz, rate) for trial in trials)
    return cut


def _without_response(trial: Samples, hertz: float, rate: float) -> Samples:
    """A stand-in for idling, in a set that has none: a trial less the harmonics of its target."""
    spectrum, bins = np.fft.rfft(trial), np.fft.rfftfreq(trial.shape[1], 1 / rate)
    nearest_harmonic = np.maximum(np.round(bins / hertz), 1) * hertz
    spectrum[:, np.abs(bins - nearest_harmonic) < _RESPONSE_WIDTH_HZ] = 0
    return np.fft.irfft(spectrum)


class ReplayedEeg:
    """An `EegGenerator` that splices one person's recorded trials and rests.

    It stays within one run, whose noise is alike, until that has no unused trial of the target.
    """

    def __init__(self, settings: ReplayedSettings) -> None:
        dataset = _dataset(settings)
        runs = dataset.runs(settings.person or dataset.people[0])
        first = runs[0].recording
        self.info = SignalInfo(f"replayed {runs[0].person}", first.rate, first.channels)
        self._frequencies = dataset.frequencies
        self._offset = np.median(first.samples, axis=1, keepdims=True)
        self._runs = [run for run in map(_cut, runs) if run.idles]
        if not self._runs:
            raise SpellerError(
                f"{dataset.name} has no EEG at rest, so its people cannot be replayed. Use the "
                "MAMEM, Kalunga or Nakanishi recordings."
            )
        self._random = np.random.default_rng(settings.seed)
        self._visits = self._visit_runs()
        self._run = next(self._visits)
        self._fade = round(_FADE_SECONDS * first.rate)
        self._target: int | None = None
        self._ahead = np.zeros((len(first.channels), self._fade))

    def _visit_runs(self) -> Iterator[_Run]:
        while True:
            for index in self._random.permutation(len(self._runs)):
                run = self._runs[index]
                shuffled = {
                    target: [trials[n] for n in self._random.permutation(len(trials))]
                    for target, trials in run.gazes.items()
                }
                yield _Run(shuffled, run.idles)

    def take(self, count: int, hertz: float | None, turns: float) -> Samples:
        """Recorded EEG, (channels, count) in µV. A frequency that was never recorded gives rest."""
        target = None if hertz is None else _target_at(hertz, self._frequencies)
        if target != self._target:
            self._target = target
            self._ahead = self._ahead[:, : self._fade]
        while self._ahead.shape[1] < count + self._fade:
            self._splice(self._next_stretch())
        samples, self._ahead = self._ahead[:, :count], self._ahead[:, count:]
        return np.asarray(samples + self._offset)

    def _next_stretch(self) -> Samples:
        if self._target is not None and any(self._target in run.gazes for run in self._runs):
            while not self._run.gazes.get(self._target):
                self._run = next(self._visits)
            return self._run.gazes[self._target].pop()
        lengths = np.array([idle.shape[1] for idle in self._run.idles])
        idle: Samples = self._run.idles[self._random.choice(len(lengths), p=lengths / sum(lengths))]
        return idle[:, self._random.integers(idle.shape[1] // 2) :]

    def _splice(self, stretch: Samples) -> None:
        """Sine and cosine gains keep the power of two unrelated signals level."""
        fade = self._fade
        angle = np.linspace(0, np.pi / 2, fade)
        seam = self._ahead[:, -fade:] * np.cos(angle) + stretch[:, :fade] * np.sin(angle)
        self._ahead = np.concatenate([self._ahead[:, :-fade], seam, stretch[:, fade:]], axis=1)
