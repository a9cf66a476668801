"""BCI2000's .dat: a text header, then for each sample its channels and a vector of states.

MNE's reader of this format leaves out the gains, the offsets and the channels' names.
"""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from acquisition.files import names
from acquisition.files.contents import Column, Contents, Hints, check_column_count
from acquisition.files.formats import damage_reported
from acquisition.files.triggers import onsets
from acquisition.recording import Marker

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(\D*)")
_MARKER_STATES = ("StimulusCode", "TargetCode")


def read(path: Path, hints: Hints) -> Contents:
    """The channels of a BCI2000 file, with its stimulus and target codes as markers."""
    with damage_reported("BCI2000"), path.open("rb") as file:
        first = dict(
            re.findall(r"(\w+)=\s*(\S+)", file.readline(1000).decode("latin-1").casefold())
        )
        count = int(first["sourcech"])
        check_column_count(count)
        file.seek(0)
        header = file.read(min(int(first["headerlen"]), path.stat().st_size)).decode("latin-1")
        state_bytes = int(first.get("statevectorlen") or first["statevectorlength"])
        eeg_type = _TYPES[first.get("dataformat", "int16")]
        frames = np.fromfile(
            file, np.dtype([("eeg", eeg_type, (count,)), ("states", "u1", (state_bytes,))])
        )
        contents = Contents("BCI2000", [])
        if stated := _parameter(header, "SamplingRate"):
            rate, unit = _quantity(stated[0])
            contents.rate = rate * (1000 if unit == "kHz" else 1)
        labels, gains, offsets = (
            _list(header, name, count)
            for name in ("ChannelNames", "SourceChGain", "SourceChOffset")
        )
        for place in range(count):
            gain, unit = _quantity(gains[place] or "1")
            offset = -gain * _quantity(offsets[place] or "0")[0]
            scale = (names.microvolts_per(unit.replace("mu", "u")) or 1) if gains[place] else None
            label = labels[place]
            is_eeg = names.is_eeg_name(label)
            stored = frames["eeg"][:, place]
            contents.columns.append(Column(label, stored, gain, offset, scale, is_eeg))
        for state in _MARKER_STATES:
            found = onsets(_state(header, state, frames["states"]))
            contents.markers += [Marker(at.sample, f"{state}/{at.text}") for at in found]
    return contents


def _parameter(header: str, name: str) -> list[str]:
    found = re.search(rf" {name}=(.*)", header)
    return found[1].partition("//")[0].split() if found else []


def _list(header: str, name: str, count: int) -> list[str]:
    """Its first `count` entries, and "" for each that is absent or left to the amplifier."""
    words = _parameter(header, name)
    if words[:1] == ["{"]:  # labels in braces stand in for the length
        end = words.index("}")
        entries = words[end + 1 : 2 * end]
    else:
        entries = words[1 : 1 + int(words[0])] if words and words[0].isdecimal() else []
    plain = ["" if entry in ("%", "auto") else unquote(entry) for entry in entries]
    return (plain + [""] * count)[:count]


def _quantity(text: str) -> tuple[float, str]:
    found = _QUANTITY.fullmatch(text)
    if not found:
        raise ValueError(f"its header has '{text}' for a number")
    return float(found[1]), found[2]


def _state(header: str, name: str, vectors: NDArray[np.uint8]) -> NDArray[np.int64]:
    values = np.zeros(len(vectors), np.int64)
    if found := re.search(rf"^{name} (\d+) \d+ (\d+) (\d+)", header, re.MULTILINE):
        length, byte, bit = map(int, found.groups())
        for place in range(min(length, 32)):
            at, shift = divmod(8 * byte + bit + place, 8)
            values |= (vectors[:, at] >> shift & 1).astype(np.int64) << place
    return values
