"""Checks of LSL, of the devices that are there, and of the signal that they give."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from acquisition.devices import Device, DeviceAbsentError
from acquisition.devices.montage import turned
from acquisition.lsl_network import allow_peers, lsl
from acquisition.lsl_outlet import PRIVATE_PREFIX, EegOutlet, private_stream_id
from acquisition.lsl_source import LslSource
from acquisition.quality import ADVICE, channel_faults
from acquisition.source import Chunk, SignalInfo, Source
from acquisition.sources import create_source
from configs.errors import SpellerError
from configs.finding import Finding
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from configs.settings.source import SourceSettings
from configs.sources import SOURCES
from decoding.arguments import checked_rate

_LISTEN_SECONDS = 1.5
_PATIENCE_SECONDS = 12  # a stream's rate is measured first
_MUCH_LOSS = 0.05


def lsl_streams(settings: Settings) -> Finding:
    """Check LSL by sending a stream to this process, and list the EEG streams in reach."""
    allow_peers(settings.link.peers)
    try:
        library = lsl().library_version()
    except SpellerError as error:
        return Finding.of_error("lsl", error)
    own = private_stream_id()
    try:
        outlet = EegOutlet(SignalInfo("check", 128, ("Oz",)), own)
        with closing(LslSource(SourceSettings(stream=own))) as inlet:
            inlet.open()
            outlet.push(np.zeros((1, 1)), np.ones(1))
            has_arrived = inlet.read(2) is not None
    except (SpellerError, RuntimeError):
        has_arrived = False
    if not has_arrived:
        fix = "Let Python through the firewall on this machine (ports 16571 to 16604, TCP and UDP)."
        return Finding("lsl", "fault", "A stream on this machine does not reach its reader.", fix)
    names = [
        f"'{stream.name()}'"
        for stream in lsl().resolve_streams(1)
        if stream.type().casefold() == "eeg" and not stream.source_id().startswith(PRIVATE_PREFIX)
    ]
    found = f"liblsl {library // 100}.{library % 100}; EEG streams: {', '.join(names) or 'none'}"
    return Finding("lsl", "ok", found)


def headsets(settings: Settings) -> Iterator[Finding]:
    """Checks of the source that the settings name; with none named, of every device."""
    if "kind" in settings.source.model_fields_set:
        yield from _listen(settings, is_expected=True)
        return
    for name in (kind.name for kind in SOURCES.values() if kind.is_device):
        yield from _listen(load_settings(flag_layer({"source.kind": name}), base=settings), False)


def _listen(settings: Settings, is_expected: bool) -> Iterator[Finding]:
    name = "stream" if settings.source.kind == "lsl" else settings.source.kind
    device = None
    try:
        with closing(create_source(settings)) as source:
            device = source if isinstance(source, Device) else None
            if device and not is_expected and (probed := device.probe()):
                yield probed
                return
            info = source.open()
            checked_rate(info.rate)
            chunks = _collect(source, round(_LISTEN_SECONDS * info.rate))
        if settings.source.turned:
            places = zip(info.channels, turned(info.channels), strict=True)
            info = replace(info, channels=tuple(f"{one} (at {place})" for one, place in places))
    except SpellerError as error:
        finding = Finding.of_error(name, error)
        if isinstance(error, DeviceAbsentError) and not is_expected:
            finding = Finding(name, "absent", finding.found)
        elif device and (fix := device.fix_for(error)):
            finding = replace(finding, fix=fix)
        yield finding
        return

    battery = chunks[-1].battery_percent
    charge = "" if battery is None else f", battery {battery:.0f}%"
    facts = f"{len(info.channels)} channels at {info.rate:g} Hz"
    yield Finding(name, "ok", f"{info.device}: {facts}{charge}")
    yield from device.findings() if device else ()
    yield from _judge_signal(info, chunks)


def _collect(source: Source, count: int) -> list[Chunk]:
    chunks: list[Chunk] = []
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while count > 0 and time.monotonic() < deadline:
        if chunk := source.read(0.1):
            chunks.append(chunk)
            count -= chunk.samples.shape[1]
    if not chunks:
        raise SpellerError("The source opens, but sends no EEG. Start it, or switch it off and on.")
    return chunks


def _judge_signal(info: SignalInfo, chunks: list[Chunk]) -> Iterator[Finding]:
    samples = np.hstack([chunk.samples for chunk in chunks])
    faults = channel_faults(samples, info.rate)
    has_eeg = any(fault in (None, "mains", "noise") for fault in faults)
    if not any(faults):
        yield Finding("signal", "ok", "Every channel looks like EEG.")
    for kind, advice in ADVICE.items():
        if names := [
            name for name, fault in zip(info.channels, faults, strict=True) if fault == kind
        ]:
            found = f"{kind}: {', '.join(names)}"
            yield Finding("signal", "warning" if has_eeg else "fault", found, advice)
    if (lost := np.isnan(samples).all(axis=0).mean()) > _MUCH_LOSS:
        fix = "Bring the receiver closer, on a USB extension lead, and away from Wi-Fi devices."
        yield Finding("samples", "warning", f"{lost:.0%} are lost on the way.", fix)
