"""From a source to LSL and the session: the work of the acquisition process."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquisition.devices.montage import turned
from acquisition.lsl_identity import StreamIdentity
from acquisition.lsl_network import now
from acquisition.lsl_outlet import STREAM_NAME, EegOutlet
from acquisition.lsl_source import LslSource
from acquisition.origin import least_trusted, source_origin
from acquisition.reports import DeviceState, Gap, RelayReport, SourceLost, SourceOpened
from acquisition.sessions.writing import EegRecorder
from acquisition.source import Chunk, Samples, SignalInfo, Source, SourceLostError
from acquisition.stamping import Stamper
from configs.errors import SpellerError
from configs.settings.source import SourceSettings

_READ_SECONDS = 0.05
_RETRY_SECONDS = 0.2
# Stamps further than this from our clock are on some other clock.
_PLAUSIBLE_SECONDS = 2.0
_REPORT_SECONDS = 0.5


class Relay:
    """Reads a source, stamps its samples, publishes them on LSL and records them.

    Call `step` in a loop; what happens is told to `report`. A source that has never worked is an
    error. One that has is waited for, however long. After a restart, `identity` is the last
    `StreamIdentity` that was reported.
    """

    def __init__(
        self,
        source: Source,
        settings: SourceSettings,
        stream_id: str,
        report: Callable[[RelayReport], None],
        has_worked: bool = False,
        stream_name: str = STREAM_NAME,
        identity: StreamIdentity | None = None,
    ) -> None:
        if identity and isinstance(source, LslSource):
            source.identity = identity
        self._source, self._settings, self._report = source, settings, report
        self._stream = (stream_id, stream_name)
        self._has_worked = has_worked
        self._began = now()
        self._info: SignalInfo | None = None
        self._outlet: EegOutlet | None = None
        self._folder: Path | None = None
        self._recorder: EegRecorder | None = None
        self._battery_percent: float | None = None
        self._contact: dict[str, float] = {}
        self._lost_samples = 0
        self._reported = 0.0
        self.is_open = False
        self.last_stamp = 0.0

    def record_to(self, folder: Path | None) -> None:
        """Record into this session folder from now on; with None, stop recording."""
        if self._recorder:
            self._recorder.close()
        self._folder = folder
        self._recorder = EegRecorder(folder, self._info) if folder and self._info else None

    def step(self) -> Samples | None:
        """Open the source if it is closed, or else pass on one chunk and return its samples."""
        try:
            if not self.is_open:
                self._open()
            elif (chunk := self._source.read(_READ_SECONDS)) and chunk.samples.size:
                self._pass_on(chunk)
                return chunk.samples
        except SpellerError as error:
            self.is_open = False
            self._source.close()
            if not self._has_worked:
                if not isinstance(error, SourceLostError):
                    raise
                if now() - self._began > error.patience_seconds:
                    raise SpellerError(
                        f"Gave up after {error.patience_seconds} s. {error}"
                    ) from error
            self._report(SourceLost.of(error))
            time.sleep(_RETRY_SECONDS)
        return None

    def close(self) -> None:
        """Stop recording, and close the source."""
        self.record_to(None)
        self._source.close()

    def _open(self) -> None:
        info = self._source.open()
        self._report_identity()
        origin = least_trusted([info.origin, source_origin(self._settings.kind)])
        info = replace(info, origin=origin)
        if self._settings.turned and not self._settings.is_virtual:
            info = replace(info, channels=turned(info.channels))
        if info != self._info:
            self._info, self._stamper = info, Stamper(info.rate)
            self._outlet = None  # two streams must never share the id
            self._outlet = EegOutlet(info, *self._stream)
            self.record_to(self._folder)
        self.is_open = self._has_worked = True
        self._report(SourceOpened(info))

    def _report_identity(self) -> None:
        if isinstance(self._source, LslSource) and self._source.identity:
            self._report(self._source.identity)

    def _pass_on(self, chunk: Chunk) -> None:
        assert self._outlet and self._info
        arrival = now()
        if chunk.stamps is not None and abs(arrival - chunk.stamps[-1]) < _PLAUSIBLE_SECONDS:
            arrival = min(arrival, float(chunk.stamps[-1]))
        stamps, gap = self._stamper.stamp(chunk.samples.shape[1], arrival)
        samples = np.where(np.abs(chunk.samples) < 1e30, chunk.samples, np.nan)
        self._outlet.push(samples, stamps)
        if self._recorder:
            self._recorder.append(samples, stamps)
        self.last_stamp = float(stamps[-1])

        if gap:
            self._report(Gap(float(stamps[0]), round(gap * self._info.rate), gap))
        self._lost_samples += int(np.isnan(samples).all(axis=0).sum())
        if chunk.battery_percent is not None:
            self._battery_percent = float(chunk.battery_percent)
        self._contact.update({name: float(q) for name, q in chunk.contact.items()})
        if self.last_stamp - self._reported > _REPORT_SECONDS:
            self._report_health(self._info)

    def _report_health(self, info: SignalInfo) -> None:
        self._reported = self.last_stamp
        self._report_identity()
        if lost := self._lost_samples:
            self._report(Gap(self.last_stamp, lost, lost / info.rate))
            self._lost_samples = 0
        contact = dict(self._contact)
        if self._settings.turned and contact:
            contact = dict(zip(turned(list(contact)), contact.values(), strict=True))
        problem = self._recorder.problem if self._recorder else None
        self._report(DeviceState(self._battery_percent, contact, problem))
