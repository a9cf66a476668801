"""Which of a file's columns are EEG, by their labels and, where those say nothing, their values."""

import re

import numpy as np

from acquisition.files import names
from acquisition.files.contents import Column, UnreadableError, listed
from acquisition.source import Samples

_CAP_NAME = re.compile(r"[A-HM]\d{1,3}")
_EEG_PREFIX = ("eeg", "exg")
_FEWEST_TO_JUDGE = 32
_WINDOW, _LONG_WINDOW = 128, 2048
_MOST_WINDOWS = 200


def eeg_columns(
    columns: list[Column], warnings: list[str], *, required: bool = True
) -> list[Column]:
    """The columns that are EEG, in the file's order. What is left out may add to `warnings`."""
    named = [column for column in columns if _is_surely_eeg(column)]
    candidates = [
        column
        for column in columns
        if column.is_eeg is None and column not in named and names.is_eeg_name(column.label)
    ]
    if any(column.label for column in named):
        candidates = [column for column in candidates if column.label]
    eeg = [*named, *_behaving_as_eeg(candidates, named)]
    if not eeg and required:
        labels = listed([column.label for column in columns if column.label]) or "unnamed"
        raise UnreadableError(
            f"holds no EEG: its columns ({labels}) are times, counters, markers or other "
            "measures. If one is EEG after all, name it with --channels."
        )
    if len({column.stored.size for column in eeg}) > 1:
        sizes = [column.stored.size for column in eeg]
        size = max(sizes, key=lambda size: (sizes.count(size), size))
        odd = [column.label for column in eeg if column.stored.size != size]
        warnings.append(f"{listed(odd)}: left out, as the other channels have another rate.")
        eeg = [column for column in eeg if column.stored.size == size]
    if not any(column.label for column in columns) and len(eeg) < len(columns):
        left_out = [str(n) for n, column in enumerate(columns, start=1) if column not in eeg]
        warnings.append(
            f"Column {listed(left_out)}: left out as time, counter, marker or motion. "
            "If that is wrong, name each column with --channels."
        )
    return [column for column in columns if column in eeg]


def typical_size(values: Samples) -> float:
    """The median absolute deviation within short windows, which drift and blinks hardly move."""
    windows = _windows(values, _WINDOW)
    if not windows.size:
        return 0.0
    sizes = np.median(np.abs(windows - np.median(windows, axis=1, keepdims=True)), axis=1)
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0


def amplitude(values: Samples) -> float | None:
    """The rms of the waves, as the median over windows less their drift; None if all are lost."""
    windows = _windows(values, _LONG_WINDOW)
    if not windows.size:
        return None
    ramp = np.linspace(-1, 1, windows.shape[1])
    waves = windows - windows.mean(axis=1, keepdims=True)
    waves -= np.outer(waves @ ramp / (ramp @ ramp), ramp)
    return float(np.median(waves.std(axis=1)))


def _windows(values: Samples, longest: int) -> Samples:
    """The known values as (windows, n), spread over the whole; empty if there are under two."""
    known = values[~np.isnan(values)]
    if len(known) < 2:
        return np.empty((0, 0))
    length = min(longest, len(known))
    windows = known[: len(known) // length * length].reshape(-1, length)
    return windows[:: len(windows) // _MOST_WINDOWS + 1]


def counter_step(values: Samples) -> float | None:
    """The step of a column that counts up, wrapping or not; None for any other."""
    steps = np.diff(values[~np.isnan(values)])
    if len(steps) < 3:
        return None
    step = float(np.median(steps))
    is_regular = np.mean(np.abs(steps - step) <= 0.01 * step) > 0.7
    return step if step > 0 and is_regular and np.mean(steps < 0) < 0.1 else None


def only_rises(values: Samples) -> bool:
    """Whether the values rise as a clock's do, which may start again now and then."""
    steps = np.diff(values[~np.isnan(values)])
    falls, rises = int(np.sum(steps < 0)), int(np.sum(steps > 0))
    return rises >= 3 and falls <= (rises + 30) // 50


def _is_surely_eeg(column: Column) -> bool:
    if column.is_eeg is not None:
        return column.is_eeg
    if names.electrode_name(column.label) or _CAP_NAME.fullmatch(column.label):
        return True
    return names.is_numbered_name(column.label) and column.label.casefold().startswith(_EEG_PREFIX)


def _behaving_as_eeg(candidates: list[Column], named: list[Column]) -> list[Column]:
    kinds = {column: _kind_of(column.values()) for column in candidates}
    sizes = {c: typical_size(c.values()) for c in candidates if kinds[c] == "waves"}
    if named and sizes:
        usual = float(np.median([typical_size(column.values()) for column in named]))
        # Beside known electrodes, a column that differs much from them is something else.
        waves = [column for column, size in sizes.items() if usual / 5 <= size <= usual * 5]
    else:
        # An accelerometer's g are a hundred times smaller than µV.
        usual = float(np.percentile(list(sizes.values()), 60, method="higher")) if sizes else 0
        waves = [column for column, size in sizes.items() if size >= usual / 60]
    if not waves:
        return []
    # A dead electrode keeps its place among the live ones.
    between = candidates[candidates.index(waves[0]) : candidates.index(waves[-1])]
    return [
        column
        for column in candidates
        if column in waves
        or (column in between and kinds[column] != "other" and not named)
        or (kinds[column] == "flat" and names.is_numbered_name(column.label))
    ]


def _kind_of(values: Samples) -> str:
    known = values[~np.isnan(values)]
    if len(known) < max(len(values) / 4, 1):
        return "other"
    if len(known) > 1 and known.min() == known.max():
        return "flat"
    if len(known) < _FEWEST_TO_JUDGE:
        is_even = len(known) > 3 and np.ptp(np.diff(known)) < 1e-3 * abs(known[1] - known[0])
        return "other" if is_even else "waves"
    if counter_step(known) or only_rises(known):
        return "other"
    levels = len(np.unique(known))
    changes = np.mean(np.diff(known) != 0)
    is_whole = bool(np.all(known == np.round(known)))
    is_code = (changes < 0.1 and (is_whole or levels <= 64)) or (is_whole and levels <= 6)
    return "other" if is_code else "waves"
