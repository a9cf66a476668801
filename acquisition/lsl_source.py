"""Any LSL EEG stream as a source."""

import socket
from dataclasses import replace
from typing import Any

import numpy as np
from typing_extensions import override

from acquisition.devices.montage import named_inputs
from acquisition.files.names import distinct, is_eeg_name, microvolts_per
from acquisition.lsl_identity import StreamIdentity
from acquisition.lsl_network import lsl, now
from acquisition.lsl_outlet import PRIVATE_PREFIX
from acquisition.origin import Origin, is_virtual, stated_origin
from acquisition.source import Chunk, SignalInfo, Source, SourceLostError
from acquisition.stamping import LossFiller
from configs.errors import SpellerError
from configs.limits import MAX_CHANNELS, MAX_RATE_HZ
from configs.settings.source import SourceSettings

_SEARCH_SECONDS = 1.0
_CONNECT_SECONDS = 3.0
_SILENCE_SECONDS = 3.0
_BUFFER_SECONDS = 30
_NOT_EEG_TYPES = ("stim", "trig", "marker", "misc", "aux", "eog", "ecg", "emg", "acc", "gyr", "cou")


class LslSource(Source):
    """An LSL stream of EEG. With `fill_losses` off, samples and stamps come exactly as sent.

    Once it has an `identity`, from its first `open` or from an earlier process, it opens that
    stream alone: another amplifier would be another person.
    """

    def __init__(self, settings: SourceSettings, fill_losses: bool = True) -> None:
        self._settings = settings
        self._fill_losses = fill_losses
        self._wanted = settings.stream
        self._inlet: Any = None
        self.identity: StreamIdentity | None = None

    @override
    def open(self) -> SignalInfo:
        found = self._find()
        rate = self._settings.rate or found.nominal_srate()
        if not rate:
            raise SpellerError(
                f"The stream '{found.name()}' states no regular rate. Set source.rate to the "
                "amplifier's rate in Hz, or choose another stream."
            )
        if not 0 < rate <= MAX_RATE_HZ or found.channel_count() > MAX_CHANNELS:
            raise SpellerError(
                f"The stream '{found.name()}' has {found.channel_count()} channels at "
                f"{rate:g} Hz. Send at most {MAX_CHANNELS} channels at a regular "
                f"rate of up to {MAX_RATE_HZ} Hz."
            )
        # With recovery on, a dead stream would raise nothing and just go quiet.
        self._inlet = lsl().StreamInlet(found, max_buflen=_BUFFER_SECONDS, recover=False)
        self._is_remote = found.hostname() != socket.gethostname()
        try:
            described = self._inlet.info(_CONNECT_SECONDS)
            self._clock_offset = self._measure_offset(_CONNECT_SECONDS)
            self._inlet.open_stream(_CONNECT_SECONDS)
        except (RuntimeError, TimeoutError) as error:
            raise SourceLostError(
                f"The stream '{found.name()}' does not answer. Restart its program, and let it "
                "through the firewall.",
                "no_stream",
            ) from error
        names = self._choose_channels(described)
        stated = described.desc().child("acquisition")
        origin = stated_origin(stated.child_value("origin"), stated.child_value("model"))
        self._hold_on_to(StreamIdentity.of(found), origin)
        self._name, self.is_from_relay = found.name(), bool(stated.child_value("origin"))
        self._filler = LossFiller(rate)
        self._last_arrival = now()
        self._most_samples = max(round(rate), 1024)
        return SignalInfo(found.name(), rate, names, origin)

    def _hold_on_to(self, found: StreamIdentity, origin: Origin) -> None:
        known = self.identity or found
        # `speller acquire` has one id on a computer, whatever it publishes.
        if known.is_real and is_virtual(origin):
            raise SourceLostError(
                f"The stream {found} is not taken: it was a real person's, and is now {origin}. "
                "To use it, stop this run and start a new one.",
                "no_stream",
            )
        self.identity = replace(found, heard_at=known.heard_at, is_real=not is_virtual(origin))

    def _measure_offset(self, timeout: float) -> float:
        return float(self._inlet.time_correction(timeout)) if self._is_remote else 0.0

    def _find(self) -> Any:
        if self._wanted and self._wanted.startswith(PRIVATE_PREFIX) and self._wanted.isascii():
            # An id is unique, so the first answer will do.
            streams = lsl().resolve_byprop("source_id", self._wanted, timeout=_SEARCH_SECONDS)
        else:
            streams = lsl().resolve_streams(_SEARCH_SECONDS)
            streams = [one for one in streams if not one.source_id().startswith(PRIVATE_PREFIX)]
        if self.identity:
            return self._find_again(self.identity, list(filter(_has_numbers, streams)))
        fitting = [stream for stream in streams if _has_numbers(stream) and self._fits(stream)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            choices = ", ".join(f"'{one.name()}' (id '{one.source_id()}')" for one in fitting)
            raise SpellerError(
                f"Several EEG streams fit: {choices}. Choose one with --source lsl:NAME or lsl:ID."
            )
        others = ", ".join(f"'{one.name()}' ({one.type() or 'no type'})" for one in streams)
        named = f" named '{self._wanted}'" if self._wanted else ""
        raise SourceLostError(
            f"No EEG stream{named}. Found: {others or 'none'}. Start your amplifier's LSL "
            "program. With no amplifier, try 'speller spell --source simulated'.",
            "no_stream",
        )

    def _find_again(self, identity: StreamIdentity, streams: list[Any]) -> Any:
        if len(same := identity.find_in(streams)) != 1:
            raise SourceLostError(identity.waiting_for(streams), "no_stream")
        return same[0]

    def _fits(self, stream: Any) -> bool:
        if self._wanted:
            return self._wanted in (stream.name(), stream.source_id())
        return bool(stream.type().casefold() == "eeg")

    def _choose_channels(self, stream: Any) -> tuple[str, ...]:
        rows, names, scales, others = [], [], [], {}
        wanted = {name.casefold() for name in self._settings.other_channels}
        # A run's own stream holds just what is being recorded, whatever the user named it.
        takes_all = stream.source_id().startswith(PRIVATE_PREFIX)
        channel = stream.desc().child("channels").child("channel")
        for row in range(stream.channel_count()):
            label = channel.child_value("label").strip() or f"Ch{row + 1}"
            kind = channel.child_value("type").casefold()
            if takes_all or (is_eeg_name(label) and not kind.startswith(_NOT_EEG_TYPES)):
                rows.append(row)
                names.append(label)
                scales.append(self._scale(channel.child_value("unit")))
            elif label.casefold() in wanted:
                others[row] = label
            channel = channel.next_sibling("channel")
        if not rows:
            raise SpellerError(f"'{stream.name()}' has no EEG channel. Choose another stream.")
        given = self._settings.channels
        if given and len(given) != len(rows):
            raise SpellerError(
                f"source.channels names {len(given)} channels, but '{stream.name()}' has "
                f"{len(rows)} of EEG: {', '.join(names)}. Give one name for each, in that order."
            )
        inputs = named_inputs(given) if given else dict(enumerate(names))
        self.knows_unit = any(scales[index] for index in inputs)
        self._rows = [rows[index] for index in inputs] + [*others]
        self._scales = np.array(
            [[scales[index] or 1.0] for index in inputs] + [[1.0]] * len(others)
        )
        return distinct([*inputs.values(), *others.values()])

    def _scale(self, stated: str) -> float | None:
        if given := self._settings.unit:
            if scale := microvolts_per(given):
                return scale
            raise SpellerError(f"source.unit cannot be '{given}'. Give uV, mV, V or nV.")
        # mne-lsl states the power of ten of a volt.
        if stated in ("0", "-3", "-6", "-9"):
            return 10.0 ** (int(stated) + 6)
        return microvolts_per(stated)

    @override
    def read(self, timeout: float) -> Chunk | None:
        try:
            rows, stamps = self._inlet.pull_chunk(
                timeout, self._most_samples, min_samples=1, as_numpy=True
            )
            # liblsl keeps this up to date in the background, so asking does not wait.
            self._clock_offset = self._measure_offset(timeout)
        except (RuntimeError, TimeoutError) as error:
            raise SourceLostError(f"The stream '{self._name}' has stopped.", "no_stream") from error
        if not len(stamps):
            if now() - self._last_arrival > _SILENCE_SECONDS:
                raise SourceLostError(
                    f"The stream '{self._name}' sends no samples. Switch the amplifier on, and "
                    "start the acquisition in its program, with chunks of 0.25 s or less.",
                    "silence",
                )
            return None
        self._last_arrival = now()
        assert self.identity
        # Samples that waited in the buffer are no sign that the stream lived until now.
        heard_at = min(self._last_arrival, float(stamps[-1]) + self._clock_offset)
        self.identity = replace(self.identity, heard_at=heard_at)
        samples = rows.T[self._rows] * self._scales
        if self._fill_losses:
            samples = self._filler.fill(samples, stamps)
            if samples.shape[1] > len(stamps):
                stamps = np.linspace(stamps[0], stamps[-1], samples.shape[1])
            # No buffer holds samples this long, so these are in Unix time or the device's own.
            if abs(age := now() - self._clock_offset - stamps[-1]) > 2 * _BUFFER_SECONDS:
                stamps = stamps + age
        return Chunk(samples, stamps + self._clock_offset)

    @override
    def close(self) -> None:
        self._inlet = None


def _has_numbers(stream: Any) -> bool:
    return bool(stream.channel_format() != lsl().cf_string)
