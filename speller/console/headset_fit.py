"""Publishes a headset's EEG and state while it is fitted: no flicker, and nothing recorded.

The console runs this as it runs any activity, and ends it by closing its input.
"""

import math
import os
from contextlib import closing
from dataclasses import replace
from threading import Thread

from acquisition.intake import LONGEST_CHUNK_SECONDS
from acquisition.lsl_network import allow_peers, now
from acquisition.lsl_outlet import private_stream_id
from acquisition.quality import ADVICE
from acquisition.relay import Relay
from acquisition.reports import DeviceState, RelayReport, SourceLost, SourceOpened
from acquisition.source import Samples, SourceLostError
from acquisition.sources import create_source
from configs.errors import SpellerError
from configs.settings import Settings
from decoding.signal_monitor import SignalMonitor
from speller.activity import Signal
from speller.console.task_process import run_task_process
from speller.runtime.launch.standard_input import take_standard_input
from speller.runtime.launch.status import Status

_STATUS_SECONDS = 0.2
_SILENCE_SECONDS = LONGEST_CHUNK_SECONDS + 0.3


class _Fit:
    """What is known of the headset: its reports, and the faults of its latest EEG."""

    def __init__(self) -> None:
        self._device, self._reason = DeviceState(), "connecting…"
        self._monitor: SignalMonitor | None = None
        self._arrived_at = -math.inf

    def take(self, message: RelayReport) -> None:
        match message:
            case SourceOpened(info):
                self._monitor = SignalMonitor(info, ())
            case DeviceState():
                self._device = message
            case SourceLost(reason):
                self._reason, self._arrived_at = reason, -math.inf

    def take_samples(self, samples: Samples) -> None:
        assert self._monitor
        self._arrived_at = now()
        while samples.size:
            count = self._monitor.until_check
            self._monitor.take(samples[:, :count])
            samples = samples[:, count:]
        if self._monitor.has_judged:
            self._reason = "No samples are arriving from the headset."

    def status(self, stream: str, is_open: bool) -> Status:
        signal = Signal(battery_percent=self._device.battery_percent, contact=self._device.contact)
        notices: tuple[str, ...] = (self._reason,)
        monitor = self._monitor
        if monitor and monitor.has_judged and now() - self._arrived_at < _SILENCE_SECONDS:
            signal = replace(signal, state=monitor.state, faults=monitor.faults)
            faults = {monitor.faults.get(name) for name in monitor.needed}
            notices = tuple(advice for fault, advice in ADVICE.items() if fault in faults)[:1]
        processes = {"acquisition": "running" if is_open else "starting"}
        return Status(stream, processes, signal=signal, notices=notices)


def publish(settings: Settings) -> None:
    """Relay the source's EEG to LSL and print status lines, until standard input closes."""
    allow_peers(settings.link.peers)
    stream, fit = private_stream_id(), _Fit()
    listener = Thread(target=os.read, args=(take_standard_input(), 1), daemon=True)
    listener.start()
    printed_at = 0.0
    with closing(Relay(create_source(settings), settings.source, stream, fit.take)) as relay:
        while listener.is_alive():
            try:
                if (samples := relay.step()) is not None:
                    fit.take_samples(samples)
            except SpellerError as error:
                # Unlike a run, the fit check waits for as long as the headset takes.
                if not isinstance(error.__cause__, SourceLostError):
                    raise
                fit.take(SourceLost.of(error.__cause__))
                listener.join(_STATUS_SECONDS)
            if now() - printed_at > _STATUS_SECONDS:
                printed_at = now()
                print(fit.status(stream, relay.is_open).to_line(), flush=True)


if __name__ == "__main__":
    run_task_process(lambda settings, _profile: publish(settings))
