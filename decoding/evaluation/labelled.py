"""Labelled runs from whatever users point at: sessions, public data sets and files."""

import math
import re
import unicodedata
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from acquisition.datasets import Dataset
from acquisition.files import read_recording
from acquisition.recording import LabelledRun, Recording, Trial
from acquisition.sessions.layout import is_session
from acquisition.sessions.reading import Session
from configs.classes import CLASS_NAMES, ClassName, parse_class
from configs.errors import SpellerError, suggestion
from configs.settings.display import StimulusSettings
from decoding.evaluation.tables import is_evaluation_table

OWN_ORIGINS = ("sessions", "files")
_IDLE_WORDS = frozenset({"idle", "rest", "reposo", "descanso", "repouso"})
_END_WORDS = frozenset({"", "end", "stop", "pause", "cue", "break", "fin", "pausa"})
_HERTZ = re.compile(r"(?<![\d.])(\d{1,2}(?:[.,]\d+)?)[\s_-]*hz(?![a-z])")
_RECORDING_SUFFIXES = frozenset(
    {
        ".edf",
        ".bdf",
        ".gdf",
        ".fif",
        ".vhdr",
        ".set",
        ".xdf",
        ".dat",
        ".csv",
        ".tsv",
        ".txt",
        ".mat",
        ".hdf5",
        ".easy",
    }
)
_HOW_TO_LABEL = (
    "Label a file with markers such as 'left', '7.5 Hz' and 'idle', or put the class in its name, "
    "as in left-01.edf or 7.5Hz.csv."
)


@dataclass(frozen=True)
class _Idle:
    pass


# A frequency, a class name or a task's word, or idle.
_Label = float | str | _Idle


@dataclass(frozen=True)
class _LabelledFile:
    path: Path
    recording: Recording
    spans: list[tuple[int, int, _Label]]


def load_labelled(
    paths: Sequence[Path], *, rate: float | None = None, unit: str | None = None
) -> list[LabelledRun]:
    """The runs in sessions, public data sets, labelled files and folders of any of those.

    `rate` and `unit` are for files that state none.
    """
    return [run for _, run in load_with_origins(paths, rate=rate, unit=unit)]


def load_with_origins(
    paths: Sequence[Path],
    *,
    rate: float | None = None,
    unit: str | None = None,
    boards: Mapping[ClassName, float] | None = None,
) -> list[tuple[str, LabelledRun]]:
    """Each run with the name of its public data set, or 'sessions' or 'files'.

    `boards` gives the frequencies of files labelled with class names, if not the usual ones.
    """
    runs: list[tuple[str, LabelledRun]] = []
    files = []
    # A run given twice would be on both sides of a split.
    for path in dict.fromkeys(found.resolve() for given in paths for found in _expand(Path(given))):
        if path.is_file():
            files.append(_read_file(path, rate, unit))
        elif Dataset.is_in(path):
            dataset = Dataset(path)
            runs += [(dataset.name, run) for name in dataset.people for run in dataset.runs(name)]
        else:
            runs += [("sessions", run) for run in Session(path).labelled_runs()]
    runs += [("files", run) for run in _file_runs(files, boards)]
    runs = [(origin, run) for origin, run in runs if run.trials]
    if not runs:
        raise SpellerError(
            f"There are no labelled trials in {', '.join(map(str, paths)) or 'nothing'}. "
            f"Record some with 'speller calibrate'. {_HOW_TO_LABEL}"
        )
    return runs


def conditions(run: LabelledRun) -> Hashable:
    """A run's classes, frequencies, rate and channels: equal for runs that one model can serve."""
    hertz = tuple(round(frequency, 1) for frequency in run.frequencies)
    return run.classes, hertz, round(run.recording.rate), run.recording.channels


def keep_classes(run: LabelledRun, wanted: Sequence[str]) -> LabelledRun:
    """`run` with only its idle trials and the classes `wanted`, by name or by frequency."""
    kept = sorted({_find_class(run, name) for name in wanted})
    if len(kept) < 2:
        raise SpellerError(f"Give two classes or more, from: {', '.join(run.classes)}.")
    return replace(
        run,
        classes=tuple(run.classes[index] for index in kept),
        frequencies=tuple(run.frequencies[index] for index in kept if run.frequencies),
        phases=tuple(run.phases[index] for index in kept if run.phases),
        trials=tuple(
            replace(trial, target=None if trial.target is None else kept.index(trial.target))
            for trial in run.trials
            if trial.target is None or trial.target in kept
        ),
    )


def _find_class(run: LabelledRun, wanted: str) -> int:
    names, name = [_plain(name) for name in run.classes], parse_class(wanted) or _plain(wanted)
    if name in names:
        return names.index(name)
    hertz = _known_label(f"{name.removesuffix('hz')}hz")
    if isinstance(hertz, float) and run.frequencies:
        nearest = min(run.frequencies, key=lambda frequency: abs(frequency - hertz))
        if math.isclose(nearest, hertz, rel_tol=0.012):
            return run.frequencies.index(nearest)
    raise SpellerError(f"{run.name} has no class '{wanted}'. {suggestion(wanted, run.classes)}")


def _expand(path: Path, depth: int = 2) -> Iterator[Path]:
    if not path.exists():
        raise SpellerError(f"There is no file or folder {path}. Check the path.")
    if path.is_file() or Dataset.is_in(path) or is_session(path):
        yield path
        return
    for child in sorted(path.iterdir()):
        if child.name.startswith("."):
            continue
        if child.is_dir() and depth:
            yield from _expand(child, depth - 1)
        elif child.suffix.casefold() in _RECORDING_SUFFIXES and not _is_note(child):
            yield child


def _is_note(path: Path) -> bool:
    is_about = path.stem.casefold() in ("readme", "license", "licence", "notes")
    return is_about or is_evaluation_table(path)


def _read_file(path: Path, rate: float | None, unit: str | None) -> _LabelledFile:
    recording = read_recording(path, rate=rate, unit=unit)
    spans = _marked_spans(recording, any_word=False)
    if not spans and (label := _label_in_name(path.stem)) is not None:
        spans = [(0, recording.samples.shape[1], label)]
    elif all(isinstance(label, _Idle) for *_, label in spans):
        spans = _marked_spans(recording, any_word=True)
    if not spans:
        raise SpellerError(f"{path} has no labels. {_HOW_TO_LABEL}")
    return _LabelledFile(path, recording, spans)


def _marked_spans(recording: Recording, *, any_word: bool) -> list[tuple[int, int, _Label]]:
    """Each trial's start, stop and label. It runs from its marker to the next of any kind."""
    starts = sorted({marker.sample for marker in recording.markers})
    stops = dict(zip(starts, [*starts[1:], recording.samples.shape[1]], strict=False))
    labels: dict[int, _Label] = {}
    for marker in recording.markers:
        # BrainVision puts a marker's type before its text.
        text = _plain(marker.text).rpartition("/")[2]
        label = _known_label(text)
        if label is None and any_word and text not in _END_WORDS:
            label = text
        if label is not None:
            labels.setdefault(marker.sample, label)
    return [(start, stops[start], labels[start]) for start in sorted(labels)]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().casefold()


def _known_label(text: str) -> _Label | None:
    if found := _HERTZ.search(text):
        return float(found[1].replace(",", "."))
    return _Idle() if text in _IDLE_WORDS else parse_class(text)


def _label_in_name(stem: str) -> _Label | None:
    candidates = (_plain(stem), *re.findall(r"[a-z]+", _plain(stem)))
    return next((label for text in candidates if (label := _known_label(text)) is not None), None)


def _file_runs(
    files: Sequence[_LabelledFile], boards: Mapping[ClassName, float] | None
) -> list[LabelledRun]:
    """One run a file, all with the same classes. A file's folder names its person."""
    found = {label for file in files for *_, label in file.spans}
    boards = {**StimulusSettings().frequencies, **(boards or {})}
    hertz = sorted(label for label in found if isinstance(label, float))
    words = sorted(label for label in found if isinstance(label, str))
    names = [name for name in CLASS_NAMES if name in words]
    if hertz and words:
        raise SpellerError(
            f"Some labels are frequencies ({hertz[0]:g} Hz) and some are words ('{words[0]}'). "
            "Label all files in one way."
        )
    labels: list[_Label] = [*hertz, *(names if len(names) == len(words) else words)]
    classes = tuple(f"{label:g} Hz" if hertz else str(label) for label in labels)
    frequencies = tuple(hertz or (boards[name] for name in names if len(names) == len(words)))
    return [
        LabelledRun(
            file.path.parent.name,
            file.path.stem,
            file.recording,
            classes,
            frequencies,
            tuple(
                Trial(start, stop, None if isinstance(label, _Idle) else labels.index(label))
                for start, stop, label in file.spans
            ),
        )
        for file in files
    ]
