"""Acquisition and the decoder as programs of their own, with no launcher."""

import math
import shutil
import socket
import sys
from dataclasses import replace

from acquisition.amplifier_stream import AmplifierStream
from acquisition.lsl_network import allow_peers, now
from acquisition.quality import ADVICE
from acquisition.relay import Relay
from acquisition.reports import DeviceState, Gap, RelayReport, SourceLost, SourceOpened
from acquisition.sessions.writing import EventLog, create_session
from acquisition.source import FIRST_WAIT_SECONDS
from acquisition.sources import create_source
from acquisition.virtual_user.source import GazeCommand, VirtualUserSource
from configs.errors import SpellerError
from configs.settings import Settings
from configs.targets import Target, make_targets
from decoding.channels import misses_visual_cortex
from decoding.commands import Choice, DecoderCommand
from decoding.methods import find_method
from speller.activity import Signal
from speller.runtime.control.gate import STALE_SECONDS
from speller.runtime.control.health import BEHIND
from speller.runtime.launch.awake import staying_awake
from speller.runtime.launch.stopping import stop_requests
from speller.runtime.processes.decoder_feed import DecoderFeed
from speller.runtime.transport.link_messages import (
    EvidenceMessage,
    ScreenMessage,
    parse_link_message,
)
from speller.runtime.transport.links import Link, open_link
from speller.runtime.transport.messages import (
    Busy,
    CannotDecode,
    DecoderState,
    FromDecoder,
    StreamLost,
)
from speller.storage_watch import StorageWatch

# As many as a 9600 baud line carries with room to spare.
_EVIDENCE_SECONDS = 0.2
# A fault must last this long to be printed, so that a blink or a swallow prints nothing.
_LASTING_SECONDS = 2.0


class _Notifier:
    """Prints to standard error, leaving out a repeat of the last text."""

    def __init__(self) -> None:
        self._last = ""

    def __call__(self, text: str) -> None:
        if text != self._last:
            self._last = text
            print(text, file=sys.stderr, flush=True)


def acquire(settings: Settings, name: str, look_at: Target | None) -> None:
    """Publish the source on LSL until stopped. A virtual user keeps gazing at `look_at`."""
    allow_peers(settings.link.peers)
    source, notify = create_source(settings), _Notifier()
    if isinstance(source, VirtualUserSource):
        source.see(GazeCommand(settings.targets, look_at))
    folder = create_session(settings, "acquire", None) if settings.session.record else None
    log = EventLog(folder) if folder else None

    def report(message: RelayReport) -> None:
        match message:
            case SourceOpened(info):
                channels = f"{len(info.channels)} channels at {info.rate:g} Hz"
                notify(f"Publishing {info.device} ({channels}) as '{name}'. Ctrl-C stops.")
            case SourceLost(problem) | DeviceState(disk_problem=str(problem)):
                notify(problem)
            case Gap(time, samples, seconds) if log:
                log.write("gap", time, samples=samples, seconds=seconds)

    stream_id = f"{name}@{socket.gethostname()}"
    relay = Relay(source, settings.source, stream_id, report, stream_name=name)
    relay.record_to(folder)
    storage = StorageWatch(settings, None)
    try:
        with stop_requests() as stop, staying_awake(with_screen=False):
            while not stop.is_set():
                relay.step()
                storage.poll()
    finally:
        relay.close()
        if log:
            log.write("end", now())
            log.close()
        # No empty session may pass for the last.
        if folder and not relay.last_stamp:
            shutil.rmtree(folder, ignore_errors=True)
    if folder and relay.last_stamp:
        print(f"The session is in {folder}")


def decode(settings: Settings, address: str | None) -> None:
    """Decode an LSL stream until stopped. Class names go to the link, or else are printed."""
    allow_peers(settings.link.peers)
    find_method(settings.decoder.method)
    decoder = StandaloneDecoder(settings, open_link(address, "decoder") if address else None)
    with stop_requests() as stop, staying_awake(with_screen=False):
        while not stop.is_set():
            decoder.step()


class StandaloneDecoder:
    """A decoder with no launcher. It follows the speller's screen, and until then the settings.

    With a link it waits for its EEG stream however long that takes, as the parts start in any
    order and nothing restarts one. With none, it gives up if no stream comes at first.
    """

    def __init__(self, settings: Settings, link: Link | None) -> None:
        self._link, self._pause = link, settings.decoder.pause_seconds
        self._notify = _Notifier()
        self._feed = DecoderFeed(AmplifierStream(settings.source), settings.decoder, self._report)
        self._screen: ScreenMessage | None = None
        self._command = DecoderCommand(settings.targets)
        self._gives_up_at = math.inf if link else now() + FIRST_WAIT_SECONDS
        self._reported = 0.0
        self._needs_command = True
        self._signal_text, self._signal_since = "", -math.inf

    def step(self) -> None:
        """Take what the link has brought, and decode the samples that have come."""
        for line in self._link.receive() if self._link else ():
            screen = parse_link_message(line, ScreenMessage)
            if screen and screen != self._screen:
                self._screen, self._needs_command = screen, True
                self._command = DecoderCommand(make_targets(screen.frequencies), screen.turn)
        if self._needs_command:
            self._needs_command = False
            is_asking = self._screen is None or self._screen.listening
            self._feed.apply(
                replace(self._command, after=now() + self._pause if is_asking else None)
            )
        self._feed.step()

    def _report(self, message: FromDecoder | Busy) -> None:
        match message:
            case Choice():
                self._needs_command = True
                if now() - message.time > STALE_SECONDS:
                    self._notify(BEHIND)
                elif self._link:
                    self._link.send(message.target.name)
                else:
                    print(message.target.name, flush=True)
            case DecoderState(signal=signal):
                self._gives_up_at = math.inf
                self._tell_of(signal)
                if self._link and now() - self._reported > _EVIDENCE_SECONDS:
                    self._reported = now()
                    state = EvidenceMessage.of(
                        self._command.targets, message.evidence, signal.state
                    )
                    self._link.send(state.line())
            case StreamLost(reason) | CannotDecode(reason):
                if now() > self._gives_up_at:
                    raise SpellerError(f"Gave up after {FIRST_WAIT_SECONDS} s. {reason}")
                self._notify(reason)
                self._signal_text = ""

    def _tell_of(self, signal: Signal) -> None:
        if (text := _described(signal)) != self._signal_text:
            self._signal_since = now() if self._signal_text else -math.inf
            self._signal_text = text
        if now() - self._signal_since > _LASTING_SECONDS:
            self._notify(text)


def _described(signal: Signal) -> str:
    """What is being decoded, and each fault that keeps it from being selected with."""
    is_lost = signal.state == "lost"
    lines = [
        "Nothing can be selected."
        if is_lost
        else f"Decoding {', '.join(signal.needed)}. Ctrl-C stops."
    ]
    for fault, advice in ADVICE.items():
        if names := [name for name in signal.needed if signal.faults.get(name) == fault]:
            lines.append(f"{', '.join(names)}: {advice}")
    if misses_visual_cortex(signal.needed):
        lines.append(
            "No electrode lies at the back of the head, so little or nothing will be selected. "
            "Move one to Oz, O1 or O2, and name them all in source.channels."
        )
    return "\n".join(lines)
