"""Where a run's selections come from: its own two processes, or a decoder that runs apart."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

from typing_extensions import override

from acquisition.lsl_identity import StreamIdentity
from acquisition.lsl_network import now
from acquisition.lsl_outlet import private_stream_id
from acquisition.virtual_user.source import GazeCommand
from configs.classes import parse_target
from configs.settings import Settings
from decoding.commands import DecoderCommand
from decoding.evidence import Label
from speller.activity import Signal
from speller.runtime.launch.children import Child, Inbox
from speller.runtime.transport.link_messages import (
    EvidenceMessage,
    ScreenMessage,
    parse_link_message,
)
from speller.runtime.transport.links import open_link
from speller.runtime.transport.messages import (
    Briefing,
    DecoderState,
    Forget,
    Learn,
    LinkedChoice,
    RecordingTo,
    RecordTo,
    ToAcquisition,
    ToDecoder,
    ToLauncher,
)

_REPEAT_SECONDS = 1.0
# A class name this long after the last `EvidenceMessage` is from a decoder that sends none.
_EVIDENCE_OVER_SECONDS = 2.0


class DecisionSource(Protocol):
    """The decoder and the acquisition behind it, as the controller sees them."""

    stream: str
    children: list[Child[Any]]
    # Which LSL stream acquisition reads, for its successor to hold on to.
    source_identity: StreamIdentity | None

    def command(self, command: DecoderCommand) -> None:
        """Tell the decoder of a new turn."""

    def learn(self, labels: Sequence[Label]) -> None:
        """Give the decoder labels to adapt to."""

    def show(self, gaze_command: GazeCommand) -> None:
        """Tell a virtual user what is on screen, and where to gaze."""

    def record_to(self, folder: Path | None) -> None:
        """Record the EEG in this session, or in none. A `RecordingTo` says when that is so."""

    def forget(self, since: float = 0.0) -> None:
        """Have the decoder start afresh, from the first sample stamped later than `since`."""

    def poll(self) -> Iterator[ToLauncher]:
        """The messages that do not come from children."""


class OwnProcesses(DecisionSource):
    """The run's own acquisition and decoder processes."""

    def __init__(
        self,
        inbox: Inbox,
        settings: Settings,
        session: Callable[[], Path | None],
        has_worked: Callable[[], bool],
    ) -> None:
        self.stream = private_stream_id()
        self.source_identity: StreamIdentity | None = None

        def briefing() -> Briefing:
            return Briefing(settings, self.stream, session(), has_worked(), self.source_identity)

        self._acquisition: Child[ToAcquisition] = Child("acquisition", inbox, briefing)
        self._decoder: Child[ToDecoder] = Child("decoder", inbox, briefing)
        self.children: list[Child[Any]] = [self._acquisition, self._decoder]

    @override
    def command(self, command: DecoderCommand) -> None:
        self._decoder.send(command)

    @override
    def learn(self, labels: Sequence[Label]) -> None:
        if labels:
            self._decoder.send(Learn(tuple(labels)))

    @override
    def show(self, gaze_command: GazeCommand) -> None:
        self._acquisition.send(gaze_command)

    @override
    def record_to(self, folder: Path | None) -> None:
        self._acquisition.send(RecordTo(folder))

    @override
    def forget(self, since: float = 0.0) -> None:
        self._decoder.send(Forget(since))

    @override
    def poll(self) -> Iterator[ToLauncher]:
        return iter(())


class LinkedDecoder(DecisionSource):
    """A decoder at the far end of a link, ours or anybody's.

    One that sends bare class names is taken to have a good signal.
    """

    def __init__(self, address: str) -> None:
        self._link = open_link(address, "speller")
        self.stream = ""
        self.source_identity: StreamIdentity | None = None
        self.children: list[Child[Any]] = []
        self._command: DecoderCommand = DecoderCommand(())
        self._told_at = 0.0
        self._polled_at = now()
        self._evidence_at: float | None = None
        self._waiting: list[RecordingTo] = []

    @override
    def command(self, command: DecoderCommand) -> None:
        self._command, self._told_at = command, 0.0

    @override
    def learn(self, labels: Sequence[Label]) -> None:
        """Do nothing: it gives class names alone, so there is no epoch to label."""

    @override
    def show(self, gaze_command: GazeCommand) -> None:
        """Do nothing: no virtual user can see this screen."""

    @override
    def record_to(self, folder: Path | None) -> None:
        self._waiting.append(RecordingTo(folder))

    @override
    def forget(self, since: float = 0.0) -> None:
        """Do nothing: the link has no such command."""

    @override
    def poll(self) -> Iterator[ToLauncher]:
        command = self._command
        if command.targets and now() - self._told_at > _REPEAT_SECONDS:
            self._told_at = now()
            self._link.send(ScreenMessage.of(command).line())
        while self._waiting:
            yield self._waiting.pop(0)
        # A line may have waited ever since the link was last read.
        since, self._polled_at = self._polled_at, now()
        names = []
        for line in self._link.receive():
            if name := parse_target(line):
                names.append(name)
            elif message := parse_link_message(line, EvidenceMessage):
                self._evidence_at = now()
                evidence = message.by_index(command.targets)
                yield DecoderState(command.turn, evidence, Signal(message.signal))
        if names and self._evidence_at and since - self._evidence_at > _EVIDENCE_OVER_SECONDS:
            self._evidence_at = None
        if self._link.is_connected and self._evidence_at is None:
            yield DecoderState(command.turn, (), Signal("good"))
        for name in names:
            yield LinkedChoice(name, since)
