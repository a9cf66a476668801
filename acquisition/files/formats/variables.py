"""A MATLAB or NumPy file's variables: finds the EEG matrix, its axes, its rate and its labels."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.files import names
from acquisition.files.contents import (
    Column,
    Contents,
    Hints,
    UnreadableError,
    check_column_count,
    listed,
)
from configs.errors import suggestion
from configs.limits import MAX_CHANNELS

# Each variable under its dotted path, such as "EEG.chanlocs.labels".
Variables = dict[str, Any]
_LABELS_NAME = re.compile(r"label|chan|name|clab|electrode|montage")
_ABOUT_CHANNELS = re.compile(r"type|unit|^ref")
_USUAL_NAMES = ("eeg", "data", "eegdata", "eeg_data", "signal", "raw", "x", "y")
_AXES = ("trials", "channels", "samples")
_FEWEST_SAMPLES = 16


def read_variables(kind: str, stored: dict[str, Any], hints: Hints) -> Contents:
    """The channels of the matrix that `hints` names, or else of the one likeliest to be EEG."""
    variables = dict(_flattened("", stored))
    arrays = {
        name: value
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and max(value.shape, default=0) >= _FEWEST_SAMPLES
    }
    contents = Contents(kind, [])
    electrodes = [n for n, a in arrays.items() if a.ndim == 1 and names.electrode_name(_last(n))]
    if electrodes and not hints.variable and all(array.ndim == 1 for array in arrays.values()):
        chosen = electrodes[0]
        contents.columns = [Column(_last(name), arrays[name]) for name in electrodes]
    else:
        chosen = _eeg_variable(arrays, hints.variable)
        lists = _label_lists(_nearest_first(variables, chosen))
        matrix = _as_channels(chosen, arrays[chosen], hints.layout, lists, contents.warnings)
        check_column_count(len(matrix))
        labels = next((found for found in lists if len(found) == len(matrix)), [""] * len(matrix))
        contents.columns = [Column(*pair) for pair in zip(labels, matrix, strict=True)]
    nearby = _nearest_first(variables, chosen)
    contents.rate = _stated_rate(nearby)
    unit = next((v for n, v in nearby if _last(n).casefold() in ("unit", "units")), None)
    for column in contents.columns:
        column.microvolts = names.microvolts_per(unit) if isinstance(unit, str) else None
    for name, array in arrays.items():
        if names.is_time_name(_last(name)) and array.shape == contents.columns[0].stored.shape:
            contents.columns.append(Column(_last(name), array))
            break
    return contents


def _flattened(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Real arrays without their axes of length one, strings, and lists of strings."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        value = value.ravel().tolist() if value.ndim else value.item()
    if isinstance(value, dict):
        for name, inner in value.items():
            if not name.startswith("__"):
                yield from _flattened(f"{path}.{name}" if path else name, inner)
    elif isinstance(value, str):
        is_rate = names.is_rate_name(_last(path)) and re.fullmatch(r"\d+(\.\d*)?", value.strip())
        yield path, np.array(float(value)) if is_rate else value.strip()
    elif isinstance(value, list) and value and all(isinstance(item, str) for item in value):
        yield path, [item.strip() for item in value]
    elif isinstance(value, list):
        for number, inner in enumerate(value, start=1):
            yield from _flattened(f"{path}.{number}", inner)
    elif isinstance(value, np.ndarray | np.number | int | float):
        array = np.squeeze(value)
        if array.dtype.kind in "fiu" and array.size:
            yield path, array


def _label_lists(nearby: list[tuple[str, Any]]) -> list[list[str]]:
    """The lists of strings that may name the channels; first those that name electrodes."""
    lists = [
        value
        for name, value in nearby
        if isinstance(value, list)
        and _LABELS_NAME.search(name.casefold())
        and not _ABOUT_CHANNELS.search(_last(name).casefold())
    ]
    return sorted(lists, key=lambda labels: not any(map(names.electrode_name, labels)))


def _eeg_variable(arrays: dict[str, NDArray[Any]], wanted: str | None) -> str:
    if not arrays:
        raise UnreadableError("holds no matrix of numbers. Save the EEG as one, not as an object.")
    if wanted:
        for name in (wanted, *(name for name in arrays if name.casefold() == wanted.casefold())):
            if name in arrays:
                return name
        raise UnreadableError(f"has no matrix '{wanted}'. {suggestion(wanted, list(arrays)[:30])}")
    signals = {n: a for n, a in arrays.items() if not names.is_time_name(_last(n))} or arrays
    largest = max(array.size for array in signals.values())
    rivals = [name for name, array in signals.items() if 3 * array.size >= largest]
    rivals = [name for name in rivals if arrays[name].ndim > 1] or rivals
    usual = [name for name in rivals if _last(name).casefold() in _USUAL_NAMES]
    if len(rivals) > 1 and len(usual) != 1:
        shapes = [f"{name} ({_shape(arrays[name])})" for name in rivals]
        raise UnreadableError(
            f"holds several matrices that could be EEG: {listed(shapes)}. Give --variable NAME."
        )
    return (usual or rivals)[0]


def _as_channels(
    name: str, array: NDArray[Any], layout: str | None, labels: list[list[str]], warnings: list[str]
) -> NDArray[Any]:
    """(channels, n), with trials one after another."""
    if layout:
        words = re.findall(r"\w+", layout.casefold().replace("time", "s").replace(" x ", ","))
        axes = [next((a for a in _AXES if a[0] == word[0]), "") for word in words]
    else:
        axes = _likely_axes(array.shape, {len(found) for found in labels})
    is_whole = len(axes) == array.ndim and "" not in axes and axes.count("samples") == 1
    if not is_whole or axes.count("channels") != min(array.ndim - 1, 1):
        example = ",".join(["channels", "samples", *["trials"] * (array.ndim - 2)][-array.ndim :])
        raise UnreadableError(
            f"holds '{name}' as {_shape(array)}, and which axis is which is not clear. "
            f"Name each in order, as in --layout {example}."
        )
    if array.ndim == 1:
        return array[np.newaxis]
    if array.ndim > 2:
        warnings.append(f"The trials of '{name}' are read end to end.")
    ordered = np.moveaxis(array, [axes.index("channels"), axes.index("samples")], [0, -1])
    return ordered.reshape(len(ordered), -1)


def _likely_axes(shape: tuple[int, ...], label_counts: set[int]) -> list[str]:
    """The role of each axis; empty where the sizes do not tell."""
    axes = ["trials"] * len(shape)
    labelled = [axis for axis, size in enumerate(shape) if size in label_counts]
    if len(labelled) == 1 and len(shape) > 1:
        axes[labelled[0]] = "channels"
    open_axes = [axis for axis, role in enumerate(axes) if role == "trials"]
    *shorter, longest = sorted(open_axes, key=lambda axis: shape[axis])
    if shorter and shape[longest] <= min(MAX_CHANNELS, 2 * shape[shorter[-1]]):
        return []
    axes[longest] = "samples"
    if len(shape) == 2:
        axes[1 - longest] = "channels"
    return axes


def _stated_rate(nearby: list[tuple[str, Any]]) -> float | None:
    numbers = {
        name.casefold(): float(value.flat[0])
        for name, value in nearby
        if isinstance(value, np.ndarray) and value.size <= MAX_CHANNELS and value.flat[0] > 0
    }
    for name, number in numbers.items():
        if names.is_rate_name(_last(name)):
            return number
    for name, number in numbers.items():
        # An EDF header, as edfread keeps it: the samples in a record, and the record's seconds.
        stem = name.removesuffix("samples")
        if stem != name and f"{stem}records" in numbers and f"{stem}duration" in numbers:
            return number / numbers[f"{stem}duration"]
    return None


def _nearest_first(variables: Variables, chosen: str) -> list[tuple[str, Any]]:
    parent = chosen.rpartition(".")[0] + "."
    return sorted(variables.items(), key=lambda item: not item[0].startswith(parent))


def _last(path: str) -> str:
    return next((step for step in reversed(path.split(".")) if not step.isdecimal()), path)


def _shape(array: NDArray[Any]) -> str:
    return "×".join(map(str, array.shape))
