"""Cued trials, from a session's `stimulus` events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from acquisition.recording import LabelledRun, Recording, Trial
from acquisition.sessions.layout import Event
from acquisition.source import Samples
from configs.classes import TARGET_NAMES

IDLE = "idle"
# Each start of the window measures the refresh rate anew, so one frequency may vary this much.
_SAME_FREQUENCY = 0.005
_SHORTEST_SECONDS = 0.25


@dataclass(frozen=True)
class _CuedTrial:
    start: float
    stop: float
    label: str
    frequencies: dict[str, float]
    phases: dict[str, float]


@dataclass(frozen=True)
class _Classes:
    names: tuple[str, ...]
    frequencies: tuple[float, ...] = ()
    phases: tuple[float, ...] = ()
    is_sweep: bool = False

    def target(self, cued: _CuedTrial) -> int | None:
        if cued.label == IDLE:
            return None
        if self.is_sweep:
            return int(np.abs(np.array(self.frequencies) - cued.frequencies[cued.label]).argmin())
        return self.names.index(cued.label)

    def onset(self, cued: _CuedTrial) -> float:
        """The first moment of the trial at which its board has the run's phase."""
        target = self.target(cued)
        if target is None or not self.phases or cued.label not in cued.phases:
            return cued.start
        # The margin keeps a rounding error from costing a whole cycle.
        cycles = ((self.phases[target] - cued.phases[cued.label]) / 360 + 0.01) % 1 - 0.01
        return cued.start + cycles / self.frequencies[target]


def label_segments(
    person: str, segments: Sequence[tuple[str, Recording, Samples]], stimuli: Sequence[Event]
) -> list[LabelledRun]:
    """A run for each (name, recording, stamps) that holds trials. All share their classes."""
    all_cued = _cued_trials(stimuli)
    classes = _classes_of(all_cued)
    runs = []
    for name, recording, stamps in segments:
        half_sample = 0.5 / recording.rate
        trials = []
        for cued in all_cued:
            edges = np.array([classes.onset(cued), cued.stop]) - half_sample
            start, stop = np.searchsorted(stamps, edges).tolist()
            # Without its beginning, a trial has lost its phase and its time to respond.
            has_onset = edges[0] >= stamps[0] - 2 * half_sample
            if has_onset and stop - start >= _SHORTEST_SECONDS * recording.rate:
                is_known = not classes.phases and set(classes.names) <= set(cued.phases)
                phases = tuple(cued.phases[each] for each in classes.names if is_known)
                trials.append(Trial(start, stop, classes.target(cued), phases))
        if trials:
            described = classes.names, classes.frequencies, tuple(trials), classes.phases
            runs.append(LabelledRun(person, name, recording, *described))
    return runs


def numbers_by_name(table: Any) -> dict[str, float]:
    """The entries of an event's table that are ordinary numbers."""
    items = table.items() if isinstance(table, dict) else ()
    return {k: float(v) for k, v in items if isinstance(v, int | float) and abs(v) < 1e9}


def is_spoiled_by(closing: Event) -> bool:
    """Whether the trial that this event ends was cut short by a pause or a lost signal."""
    return closing.get("marker") == "spoiled"


def _cued_trials(stimuli: Sequence[Event]) -> list[_CuedTrial]:
    in_order = sorted(stimuli, key=lambda event: event["time"])
    cued = []
    for event, closing in pairwise([*in_order, {"time": math.inf}]):
        label = event.get("label")
        if isinstance(label, str) and label and not is_spoiled_by(closing):
            shown = {k: v for k, v in numbers_by_name(event.get("frequencies")).items() if v >= 0.1}
            phases = numbers_by_name(event.get("phases"))
            cued.append(_CuedTrial(event["time"], closing["time"], label, shown, phases))
    return cued


def _classes_of(all_cued: Sequence[_CuedTrial]) -> _Classes:
    gazes = [cued for cued in all_cued if cued.label != IDLE]
    if not all(cued.label in cued.frequencies for cued in gazes):
        return _Classes(_in_class_order({cued.label for cued in gazes}))
    by_label: dict[str, list[float]] = {}
    for cued in gazes:
        by_label.setdefault(cued.label, []).append(cued.frequencies[cued.label])
    if any(len(_distinct(shown)) > 1 for shown in by_label.values()):
        swept = _distinct([hertz for shown in by_label.values() for hertz in shown])
        return _Classes(tuple(f"{hertz:.4g} Hz" for hertz in swept), swept, is_sweep=True)
    # A board that flickered and was never cued is still one that a decoder may choose.
    hertz_of = {name: hertz for cued in all_cued for name, hertz in cued.frequencies.items()}
    hertz_of.update({name: shown[0] for name, shown in by_label.items()})
    names = _in_class_order(set(hertz_of))
    frequencies = tuple(hertz_of[name] for name in names)
    locked = next((cued.phases for cued in gazes if set(names) <= set(cued.phases)), None)
    if locked is None or len(_distinct(frequencies)) == len(frequencies):
        return _Classes(names, frequencies)
    return _Classes(names, frequencies, tuple(locked[name] for name in names))


def _in_class_order(names: set[str]) -> tuple[str, ...]:
    return (*(name for name in TARGET_NAMES if name in names), *sorted(names - set(TARGET_NAMES)))


def _distinct(frequencies: Sequence[float]) -> tuple[float, ...]:
    kept: list[float] = []
    for hertz in sorted(frequencies):
        if not kept or hertz > kept[-1] * (1 + _SAME_FREQUENCY):
            kept.append(hertz)
    return tuple(kept)
