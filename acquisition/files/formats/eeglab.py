"""EEGLAB's data set: continuous or in epochs, as a struct or with its fields saved flat."""

from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.files import names
from acquisition.files.contents import Column, Contents, Hints, check_column_count
from acquisition.files.formats import companion
from acquisition.recording import Marker

Fields = dict[str, Any]
_NEEDED = frozenset({"data", "srate", "nbchan"})


def find_data_set(variables: Fields, hints: Hints) -> Fields | None:
    """The fields of the file's one data set, or of the one that `hints` names; else None."""
    structs = {"": variables, **{n: v for n, v in variables.items() if isinstance(v, dict)}}
    found = {name: fields for name, fields in structs.items() if fields.keys() >= _NEEDED}
    if hints.variable:
        wanted = hints.variable.casefold().removesuffix("data").rstrip(".")
        found = {name: fields for name, fields in found.items() if name.casefold() == wanted}
    # A saved workspace has the current data set twice, as EEG and within ALLEEG.
    fields = found.get("EEG") or (next(iter(found.values())) if len(found) == 1 else None)
    if fields is None or hints.layout or np.size(fields["nbchan"]) != 1:
        return None
    data = fields["data"]
    is_as_stated = np.ndim(data) < 2 or np.ravel(fields["nbchan"])[0] in (1, len(data))
    return fields if is_as_stated else None


def read_data_set(fields: Fields, path: Path) -> Contents:
    """The channels, in µV, and the events of a data set that was read from `path`."""
    count = int(fields["nbchan"])
    check_column_count(count)
    contents = Contents("EEGLAB", [], float(fields["srate"]), keeps_labels=True)
    data = fields["data"]
    if isinstance(data, str):
        data = _stored_beside(path, data, count)
    # MATLAB's order puts the epochs end to end.
    rows = np.reshape(data, (count, -1), order="F")
    epochs = int(next(iter(np.ravel(fields.get("trials", 1))), 1))
    if epochs > 1:
        contents.warnings.append(f"Its {epochs} epochs are read end to end.")
    if np.any(rows.shape[1] < np.ravel(fields.get("pnts", 0)) * epochs):
        contents.warnings.append("The file is shorter than its header says: it may be cut off.")

    labels, kinds = (
        [*map(_text, _each(fields.get("chanlocs"), name)), *[""] * count][:count]
        for name in ("labels", "type")
    )
    for label, kind, row in zip(labels, kinds, rows, strict=True):
        is_eeg = names.is_eeg_name(label) and names.is_eeg_name(kind)
        contents.columns.append(Column(label, row, microvolts=1, is_eeg=is_eeg))
    events = fields.get("event")
    for latency, kind in zip(_each(events, "latency"), _each(events, "type"), strict=False):
        # Latencies count from 1, through all epochs. A boundary lies between two samples.
        if np.size(latency) == 1 and np.isfinite(at := float(np.ravel(latency)[0])):
            contents.markers.append(Marker(int(np.floor(at - 0.5)), _text(kind)))
    return contents


def _stored_beside(path: Path, stated: str, count: int) -> NDArray[np.float32]:
    """The samples of the .fdt file, which users often rename together with the .set."""
    named = path.parent / PureWindowsPath(stated).name
    is_there = named.suffix.casefold() == ".fdt" and named.is_file()
    values = np.fromfile(named if is_there else companion(path, ".fdt", "samples"), "<f4")
    return values[: len(values) // count * count]


def _each(struct: Any, name: str) -> list[Any]:
    """One field of every element of a struct array."""
    if isinstance(struct, list):
        return [each.get(name, "") for each in struct if isinstance(each, dict)]
    values = struct.get(name, []) if isinstance(struct, dict) else []
    return values if isinstance(values, list) else np.ravel(values).tolist()


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    return " ".join(x if isinstance(x, str) else f"{x:.10g}" for x in np.ravel(value).tolist())
