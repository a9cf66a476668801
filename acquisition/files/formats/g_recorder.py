"""g.Recorder's HDF5: a matrix of samples, with its channels and triggers described in XML."""

import re
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np

from acquisition.files import names
from acquisition.files.contents import Column, Contents, Hints, UnreadableError, check_column_count
from acquisition.files.formats import damage_reported
from acquisition.recording import Marker
from configs.limits import MAX_RECORDING_BYTES
from configs.text_files import detect_encoding


def read(path: Path, hints: Hints) -> Contents:
    """The channels and the markers of a recording."""
    with damage_reported("g.Recorder"), h5py.File(path, "r", locking=False) as file:
        if "RawData/Samples" not in file:
            raise UnreadableError(
                "is an HDF5 file, but not g.Recorder's: it has no RawData/Samples. "
                "Export it as EDF or CSV."
            )
        stored = file["RawData/Samples"]
        if stored.nbytes > MAX_RECORDING_BYTES:
            raise UnreadableError("is too large when unpacked. Split it into parts.")
        task = _xml(file, "RawData/AcquisitionTaskDescription")
        described = task.findall("ChannelProperties/ChannelProperties")
        # It has a row for each sample, unless another program has saved it again.
        rows = stored[()] if len(stored) == len(described) != stored.shape[1] else stored[()].T
        check_column_count(len(rows))
        rate = task.findtext("SamplingFrequency") or task.findtext(".//SampleRate")
        contents = Contents("g.Recorder", [], float(rate) if rate else None, _markers(file))
        unit = names.microvolts_per(_xml(file, "RawData/DAQDeviceDescription").findtext(".//Unit"))
    for place, row in enumerate(rows):
        channel = described[place] if place < len(described) else ElementTree.Element("absent")
        label, kind = _field(channel, "ChannelName"), _field(channel, "ChannelType")
        if _field(channel, "IsTriggerChannel") == "true":
            label = label if names.is_marker_name(label) else f"Trigger {label}".strip()
        is_eeg = names.is_eeg_name(label) and names.is_eeg_name(kind)
        contents.columns.append(Column(label, row, microvolts=unit, is_eeg=is_eeg))
    return contents


def _markers(file: h5py.File) -> list[Marker]:
    group = file.get("AsynchronData", {})
    if "Time" not in group or "TypeID" not in group:
        return []
    times, kinds = (np.ravel(group[name]).astype(int).tolist() for name in ("Time", "TypeID"))
    values = np.ravel(group.get("Value", [])).astype(int).tolist() + [1] * len(times)
    events = list(zip(times, kinds, values, strict=False))
    signals = {
        _field(signal, "ID"): signal
        for signal in _xml(group, "AsynchronSignalTypes").iter("AsynchronSignalDescription")
    }
    switched_on = {kind for _, kind, value in events if value}
    markers = []
    for time, kind, value in events:
        signal = signals.get(str(kind), ElementTree.Element("absent"))
        text = _field(signal, "Description") or _field(signal, "Name") or str(kind)
        # A signal that is switched on and off is marked where it comes on.
        if value or kind not in switched_on:
            is_code = _field(signal, "IsCombinedSignal") == "true"
            markers.append(Marker(time, f"{text}/{value}" if is_code else text))
    return markers


def _xml(group: h5py.Group, name: str) -> ElementTree.Element:
    if name not in group:
        return ElementTree.Element("absent")
    stored = bytes(np.ravel(group[name][()])[0])
    # The declaration may name another encoding than the one that the text is stored in.
    text = stored.decode(detect_encoding(stored), errors="replace").strip("\0\ufeff")
    return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))


def _field(element: ElementTree.Element, name: str) -> str:
    return (element.findtext(name) or "").strip()
