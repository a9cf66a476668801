"""Neuroelectrics' .easy, from an Enobio or a StarStim, with the .info that describes it.

A row has the EEG in nV, perhaps three accelerations, perhaps one more input, a marker, and the
time in ms. There is no header.
"""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from acquisition.files import names
from acquisition.files.contents import Contents, Hints, UnreadableError
from acquisition.files.formats import companion
from acquisition.files.text import table
from configs.limits import MAX_SETTINGS_BYTES
from configs.text_files import read_text

_CHANNEL = re.compile(r"^\s*Channel (\d+):(?:\s*Position:)?[ \t]*(.*)", re.MULTILINE)
_USUAL_COUNTS = (8, 20, 32)
_OTHER_COLUMNS = (2, 3, 5, 6)


def read(path: Path, hints: Hints) -> Contents:
    """The channels and markers of an .easy file, given by its own name or by its .info's."""
    if path.suffix.casefold() == ".info":
        path = companion(path, ".easy", "samples")
    contents, info = table.read(path, hints), ""
    contents.format, columns = "Enobio", contents.columns
    with suppress(UnreadableError):
        info = read_text(companion(path, ".info", "description"), MAX_SETTINGS_BYTES)
    labels = {int(number): label.strip() for number, label in _CHANNEL.findall(info)}
    stated = [_number(info, "Total number of channels"), _number(info, "Number of EEG channels")]
    counts = [int(count) for count in (*stated, len(labels), *_USUAL_COUNTS) if count]
    count = next((count for count in counts if len(columns) - count in _OTHER_COLUMNS), None)
    if count is None:
        raise UnreadableError(
            f"has {len(columns)} columns, which fits neither an Enobio nor its .info file. "
            "Keep the two files together, as they were saved."
        )
    if not labels:
        contents.warnings.append(
            f"No {path.stem}.info beside it names the channels. Put it there, or give --channels."
        )
    contents.rate = _number(info, "EEG sampling rate")
    unit = re.search(r"EEG units:[ \t]*(\S+)", info)
    for number, column in enumerate(columns, start=1):
        column.label = labels.get(number, "") if number <= count else "Other"
        # A StarStim writes -1 for an electrode that stimulates.
        column.is_eeg = names.is_eeg_name(column.label) and not np.all(column.stored == -1)
        column.microvolts = names.microvolts_per(unit[1] if unit else "nV")
    columns[-2].label, columns[-1].label = "Marker", "Time (ms)"
    return contents


def _number(info: str, key: str) -> float | None:
    found = re.search(rf"^\s*{key}:[ \t]*(\d{{1,6}}(?:\.\d+)?)", info, re.MULTILINE)
    return float(found[1]) if found else None
