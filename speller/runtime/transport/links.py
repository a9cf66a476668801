"""Lines of text between a decoder and a speller that run apart: LSL markers, or a serial port.

A line is a bare class name, or a `LinkMessage`. On LSL those have streams of their own, so that the
stream of class names holds nothing else.
"""

import re
import socket
import sys
import time
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, Literal, Protocol

import serial
from typing_extensions import override

from acquisition.lsl_identity import StreamIdentity
from acquisition.lsl_network import lsl
from configs.errors import SpellerError

End = Literal["decoder", "speller"]

DEFAULT_NAME = "ssvep-speller-classes"
_LONGEST_LINE = 1024
_REOPEN_SECONDS = 1.0
_WRITE_SECONDS = 0.5


class Link(Protocol):
    """One end of a link. No method waits."""

    @property
    def is_connected(self) -> bool:
        """Whether the port is open, or the other end's stream has been found."""

    @property
    def is_heard(self) -> bool:
        """Whether the port is open, or some program takes this end's stream."""

    def close(self) -> None:
        """Give up the port, or the streams' names. The link is of no use afterwards."""

    def send(self, line: str) -> None:
        """Send a line. It is lost if nobody listens."""

    def receive(self) -> list[str]:
        """The lines that have come. A broken link is taken up again here."""


def open_link(address: str, end: End) -> Link:
    """This end of the link at "markers", "markers:NAME" or "serial:PORT"."""
    kind, _, name = address.partition(":")
    if kind.casefold() == "markers":
        return MarkerLink(name or DEFAULT_NAME, end)
    if kind.casefold() == "serial" and name:
        return SerialLink(name)
    raise SpellerError(
        f"'{address}' is no link. Give markers, markers:NAME or serial:PORT "
        "(such as serial:COM3 or serial:/dev/ttyUSB0)."
    )


def open_serial_port(port: str, write_seconds: float) -> Any:
    """Open a port at 9600 baud, 8N1, with no flow control. Reads never wait."""
    try:
        return serial.Serial(port, 9600, timeout=0, write_timeout=write_seconds)
    except (OSError, ValueError) as error:
        from serial.tools.list_ports import comports

        found = ", ".join(each.device for each in comports()) or "none"
        raise SpellerError(
            f"The serial port {port} does not open ({error}). Ports found: {found}. Check the "
            "name and the cable; on Linux, join the 'dialout' group."
        ) from error


class LineSplitter:
    """Bytes to lines. A line counts once it has ended: half of one could spell another word."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, received: bytes) -> list[str]:
        """The lines that these bytes complete, less any that is empty or too long."""
        *lines, rest = re.split(rb"[\r\n]", self._unfinished + received)
        self._unfinished = rest[: _LONGEST_LINE + 1]
        return [line.decode(errors="replace") for line in lines if 0 < len(line) <= _LONGEST_LINE]


class SerialLink(Link):
    """A link over a serial port, which is opened again after it fails."""

    def __init__(self, port: str) -> None:
        self._name = port
        self._port = open_serial_port(port, _WRITE_SECONDS)
        self._splitter = LineSplitter()
        self._failed_at = 0.0
        self._outbox: SimpleQueue[str] = SimpleQueue()
        self._writer = Thread(target=self._write, daemon=True)
        self._writer.start()

    @property
    @override
    def is_connected(self) -> bool:
        return self._port is not None

    @property
    @override
    def is_heard(self) -> bool:
        return self.is_connected

    @override
    def close(self) -> None:
        self._outbox.put("")
        self._writer.join(_WRITE_SECONDS)
        if self._port:
            self._port.close()

    @override
    def send(self, line: str) -> None:
        # The line is slow, and a class name must not queue behind other messages.
        if self._outbox.empty() or not line.startswith("#"):
            self._outbox.put(line)

    def _write(self) -> None:
        while line := self._outbox.get():
            if port := self._port:
                with suppress(OSError):  # the other end may not be reading
                    port.write(f"{line}\r\n".encode())

    @override
    def receive(self) -> list[str]:
        try:
            if self._port is None and time.monotonic() - self._failed_at > _REOPEN_SECONDS:
                self._port = open_serial_port(self._name, _WRITE_SECONDS)
                self._splitter = LineSplitter()
            return self._splitter.feed(self._port.read(4096)) if self._port else []
        except (OSError, SpellerError):
            self._port, self._failed_at = None, time.monotonic()
            return []


class _Listener:
    """Follows the one string stream of a name, through restarts. Two of a name are ambiguous.

    After the first it takes only that one's successors, and not another room's of the same name.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._resolver = lsl().ContinuousResolver(forget_after=2.0)
        self._gone: set[str] = set()
        self._identity: StreamIdentity | None = None
        self._has_told = False
        self.inlet: Any = None

    def _connect(self) -> None:
        named = [
            stream
            for stream in self._resolver.results()
            if stream.name() == self._name
            and stream.channel_format() == lsl().cf_string
            and stream.uid() not in self._gone
        ]
        found = self._identity.find_in(named) if self._identity else named
        if len(found) == 1:
            self.inlet = lsl().StreamInlet(found[0], recover=False)
            self._identity, self._has_told = StreamIdentity.of(found[0]), False
        elif named and self._identity and not self._has_told:
            self._has_told = True
            print(self._identity.waiting_for(named), file=sys.stderr, flush=True)

    def receive(self) -> list[str]:
        if self.inlet is None:
            self._connect()
        if self.inlet is None or self._identity is None:
            return []
        try:
            samples, _ = self.inlet.pull_chunk(0.0, 64, as_numpy=True)
        except RuntimeError:
            self.inlet, self._gone = None, {self._identity.uid}
            return []
        return [bytes(sample[0]).decode(errors="replace") for sample in samples]


class MarkerLink(Link):
    """A link over LSL string streams, whose names start with `name`."""

    def __init__(self, name: str, end: End) -> None:
        mine, theirs = [name, f"{name}-evidence"], [f"{name}-screen"]
        if end == "speller":
            mine, theirs = theirs, mine
        if mine[0] in (stream.name() for stream in lsl().resolve_streams(0.6)):
            raise SpellerError(
                f"Another {end} already uses the markers '{name}'. Stop it, or give this pair a "
                "name of its own, as in markers:room2."
            )
        self._outlets = [
            lsl().StreamOutlet(
                lsl().StreamInfo(each, "Markers", 1, 0, "string", f"{each}@{socket.gethostname()}")
            )
            for each in mine
        ]
        self._listeners = [_Listener(each) for each in theirs]

    @property
    @override
    def is_connected(self) -> bool:
        return self._listeners[0].inlet is not None

    @property
    @override
    def is_heard(self) -> bool:
        return bool(self._outlets[0].have_consumers())

    @override
    def close(self) -> None:
        # pylsl ends a stream when its object goes.
        self._outlets, self._listeners = [], []

    @override
    def send(self, line: str) -> None:
        self._outlets[-1 if line.startswith("#") else 0].push_sample([line])

    @override
    def receive(self) -> list[str]:
        return [line for listener in self._listeners for line in listener.receive()]
