"""GDF, FIF and BrainVision, as MNE reads them."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from acquisition.files import names
from acquisition.files.contents import (
    Column,
    Contents,
    Hints,
    UnreadableError,
    check_column_count,
    listed,
)
from acquisition.files.formats import companion, damage_reported
from acquisition.files.formats.structure import check_fif
from acquisition.files.provenance import brainvision_origin
from acquisition.files.triggers import trigger_markers
from acquisition.recording import Marker
from configs.limits import MAX_RECORDING_BYTES

_KINDS = {
    ".fif": ("FIF", mne.io.read_raw_fif),
    ".gz": ("FIF", mne.io.read_raw_fif),
    ".gdf": ("GDF", mne.io.read_raw_gdf),
    ".vhdr": ("BrainVision", mne.io.read_raw_brainvision),
}
_VALUES_AT_ONCE = 2**20


def read(path: Path, hints: Hints) -> Contents:
    """The channels and annotations of a file, by the MNE reader for its suffix."""
    if path.suffix.casefold() in (".eeg", ".vmrk", ".dat"):
        path = companion(path, ".vhdr", "BrainVision header")
    kind, read_raw = _KINDS.get(path.suffix.casefold(), _KINDS[".gdf"])
    with damage_reported(kind), mne.use_log_level("critical"):
        if path.suffix.casefold() == ".fif":
            check_fif(path)
        try:
            raw = read_raw(path)
        except FileNotFoundError as error:
            raise UnreadableError(
                f"refers to a file that is not beside it ({error.filename or error}). Keep a "
                "recording's files together, under the names they were saved with."
            ) from error
        contents = _contents(raw, kind)
    if kind == "BrainVision":
        contents.origin = brainvision_origin(path)
    return contents


def _contents(raw: Any, kind: str) -> Contents:
    count, length = len(raw.ch_names), int(raw.n_times)
    check_column_count(count)
    if 2 * count * length > MAX_RECORDING_BYTES:
        raise UnreadableError(f"states {count} channels of {length} samples, which is too many.")
    # Row by row, so that each can be let go of once it has been converted.
    rows = [np.empty(length) for _ in range(count)]
    step = _VALUES_AT_ONCE // count
    for start in range(0, length, step):
        for row, part in zip(rows, raw.get_data(start=start, stop=start + step), strict=True):
            row[start : start + step] = part

    contents = Contents(kind, [], float(raw.info["sfreq"]), keeps_labels=True)
    types = raw.get_channel_types()
    units = getattr(raw, "_orig_units", None) or {}
    for label, channel_type, row in zip(raw.ch_names, types, rows, strict=True):
        if channel_type == "stim":
            contents.markers += trigger_markers(label, row, contents.warnings)
        elif channel_type == "eeg":
            # Back in the unit that the file names, which is the one that --unit replaces.
            scale = names.microvolts_per(units.get(label)) or 1e6
            is_eeg = names.is_eeg_name(label) or names.is_body_signal(label)
            contents.columns.append(Column(label, row, 1e6 / scale, 0, scale, is_eeg))
        else:
            contents.columns.append(Column(label, row, is_eeg=False if "eeg" in types else None))
    if body := [c.label for c in contents.columns if c.is_eeg and names.is_body_signal(c.label)]:
        contents.warnings.append(f"{listed(body)}: stored as EEG, but named as another signal.")
    notes = raw.annotations
    starts = np.round((notes.onset - raw.first_time) * contents.rate)
    contents.markers += [
        Marker(int(start), str(text)) for start, text in zip(starts, notes.description, strict=True)
    ]
    return contents
