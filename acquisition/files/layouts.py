"""What the columns of well-known programs are, where their files do not say."""

import re

import numpy as np

from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.files import names
from acquisition.files.columns import counter_step, only_rises
from acquisition.files.contents import Column, Contents
from acquisition.files.timing import counter_cycle

# How many of BrainFlow's columns are EEG, by how many it saves for each OpenBCI board.
_BRAINFLOW = {15: 4, 24: 8, 32: 16}
_UNICORN_EEG = [f"EEG {number}" for number in range(1, 9)]
_UNICORN_OTHERS = ("acc", "gyr", "bat", "valid", "dt")
_UNICORN_HZ = 250
_DSI_MARKS = frozenset({"cm", "cmf", "adc_status", "adc_sequence"})
_DSI_OTHER = re.compile(r"(eeg )?(cmf?|x[123])\b.*")


def label_known_layout(contents: Contents) -> None:
    """Complete the columns in place, if their labels or values fit a known program's layout."""
    columns = contents.columns
    if any(column.label or column.is_eeg is not None for column in columns):
        _mark_dsi(columns)
        _rate_unicorn(contents)
        return
    for layout in (_openbci, _testbench, _unicorn):
        if labels := layout(contents):
            for place, column in enumerate(columns):
                column.label = labels[place] if place < len(labels) else "Other"
            return


def _mark_dsi(columns: list[Column]) -> None:
    """Wearable Sensing's headsets: the common mode, the spare inputs and the reference."""
    if _DSI_MARKS.intersection(column.label.casefold() for column in columns):
        for column in (column for column in columns if column.is_eeg is None):
            is_reference = names.electrode_name(column.label) and not column.stored.any()
            if is_reference or _DSI_OTHER.fullmatch(column.label.casefold()):
                column.is_eeg = False


def _rate_unicorn(contents: Contents) -> None:
    """Unicorn Recorder's header states no rate, and its user chooses the columns after the EEG."""
    labels = [column.label.casefold().replace(" ", "") for column in contents.columns]
    has_eeg = [f"eeg{n}" in labels for n in range(1, 10)] == [True] * 8 + [False]
    has_others = any(label.startswith(_UNICORN_OTHERS) for label in labels)
    if has_eeg and has_others and not contents.rate and not any(map(names.is_time_name, labels)):
        contents.rate = _UNICORN_HZ


def _openbci(contents: Contents) -> list[str]:
    columns = contents.columns
    if contents.format == "OpenBCI text":
        # The GUI before version 5: an index, the EEG, three more values, and perhaps the time.
        count = next((count for count in (16, 8, 4) if len(columns) > count + 3), None)
        count = (
            len(columns) - 1 if len(columns) in (5, 9, 17) and not _has_clock(columns) else count
        )
        if count == 8 and contents.rate == 200:
            count = 4
        if count is None:
            return []
    elif len(columns) in _BRAINFLOW and _is_unix_time(columns[-2]):
        if not 0 <= np.nanmin(columns[0].values()) < np.nanmax(columns[0].values()) <= 255:
            return []
        count = _BRAINFLOW[len(columns)]
    else:
        return []
    labels = ["Sample Index", *(f"EXG Channel {number} (µV)" for number in range(count))]
    for column in columns[len(labels) :]:
        labels.append("Timestamp" if only_rises(column.values()) else "Other")
    if contents.format != "OpenBCI text":
        labels[-1] = "Marker"
    return labels


def _testbench(contents: Contents) -> list[str]:
    """A counter, a flag for interpolated samples, and the EPOC's channels about 4,200 µV."""
    columns = contents.columns
    if len(columns) < 16 or counter_cycle(columns[0].values()) not in (128, 129, 256):
        return []
    levels = [np.nanmedian(column.values()) for column in columns[1:16]]
    if levels[0] != 0 or not all(2000 < level < 7000 for level in levels[1:]):
        return []
    contents.warnings.append("There is no header; the channels are named in TestBench's order.")
    return ["COUNTER", "INTERPOLATED", *EPOC_CHANNELS]


def _unicorn(contents: Contents) -> list[str]:
    """g.tec's Unicorn: eight channels, six of motion, the battery, a counter and a flag.

    Newer recorders put the counter before the battery, and add a time step and a trigger.
    """
    columns = contents.columns
    if len(columns) not in (17, 18, 19):
        return []
    labels = ["Counter" if counter_step(c.values()) == 1 else "Battery" for c in columns[14:16]]
    if len(set(labels)) < 2:
        return []
    battery, is_valid = columns[14 + labels.index("Battery")].values(), columns[16].values()
    if np.nanmedian(is_valid) != 1 or not 0 <= np.nanmin(battery) <= np.nanmax(battery) <= 100:
        return []
    contents.rate = contents.rate or _UNICORN_HZ
    return [*_UNICORN_EEG, *["Other"] * 6, *labels, "Valid", "DT", "Status"]


def _has_clock(columns: list[Column]) -> bool:
    return only_rises(columns[-1].values())


def _is_unix_time(column: Column) -> bool:
    return bool(9e8 < np.nanmedian(column.values()) < 4e9)
