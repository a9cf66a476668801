"""From an LSL stream to choices and evidence: the decoder process, launched or alone."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from acquisition.intake import LONGEST_CHUNK_SECONDS
from acquisition.lsl_network import now
from acquisition.lsl_source import LslSource
from acquisition.source import Chunk, SignalInfo, SourceLostError
from acquisition.stamping import GAP_SECONDS
from configs.errors import SpellerError
from configs.settings.decoder import DecoderSettings
from decoding.commands import DecoderCommand, DecoderStep, TimedEvidence
from decoding.evidence import Label
from decoding.live import LiveDecoder
from decoding.provenance import check_model_suits
from speller.activity import Signal
from speller.runtime.transport.messages import (
    Busy,
    CannotDecode,
    DecoderState,
    FromDecoder,
    Preparing,
    StreamLost,
)

_READ_SECONDS = 0.02
_REPORT_SECONDS = 0.06
_RETRY_SECONDS = 0.1
_PREPARING_SECONDS = 20
_MEMORY_SECONDS = 10


class _Silences:
    """Tells the wait between two chunks from a loss of the signal, by the waits that came before.

    A wait was one between chunks if no sample turned out to be missing after it.
    """

    def __init__(self) -> None:
        self._arrived_at, self._wait = -math.inf, 0.0
        # Each such wait's length, and until when it is remembered.
        self._waits: list[tuple[float, float]] = []

    def take_samples(self, time: float, follow_gap: bool) -> None:
        self._waits = [(wait, until) for wait, until in self._waits if time < until]
        if self._arrived_at == -math.inf:  # nothing is known yet of this stream's chunks
            self._waits.append((LONGEST_CHUNK_SECONDS, time + LONGEST_CHUNK_SECONDS))
        elif self._wait > _REPORT_SECONDS and not follow_gap:
            self._waits.append((min(self._wait, LONGEST_CHUNK_SECONDS), time + _MEMORY_SECONDS))
        self._arrived_at, self._wait = time, 0.0

    def is_usual(self, time: float) -> bool:
        """Note an empty read, and say whether chunks have been this far apart of late."""
        self._wait = time - self._arrived_at
        return any(self._wait < wait for wait, _ in self._waits)


class DecoderFeed:
    """A `LiveDecoder` on an LSL stream. Call `step` in a loop; `report` gets the results."""

    def __init__(
        self,
        source: LslSource,
        settings: DecoderSettings,
        report: Callable[[FromDecoder | Busy], None],
        has_worked: bool = False,
    ) -> None:
        self._source, self._settings, self._report = source, settings, report
        self._has_worked = has_worked
        self._info: SignalInfo | None = None
        self._live: LiveDecoder | None = None
        self._command = DecoderCommand(())
        self._has_given_evidence = self._is_interrupted = False
        self._since = 0.0
        self._reported = 0.0
        self._silences = _Silences()

    def apply(self, command: DecoderCommand) -> None:
        """Give the decoder a command, or keep it for the one that is yet to be made."""
        is_new = (command.frequencies, command.weighs) != (
            self._command.frequencies,
            self._command.weighs,
        )
        self._command, self._has_given_evidence, self._is_interrupted = command, False, False
        if self._live and self._live.last_stamp is not None:
            self._report(DecoderStep("order", self._live.last_stamp, command))
            if is_new:
                self._report(Preparing())
                self._report(Busy(_PREPARING_SECONDS))
            with self._waiting_out_errors():
                self._live.apply(command)
        else:
            self._live = None

    def learn(self, labels: Sequence[Label]) -> None:
        """Give the decoder labels. One that has had no samples has no use for them."""
        if self._live and self._live.last_stamp is not None:
            self._report(DecoderStep("learn", self._live.last_stamp, labels=tuple(labels)))
            self._live.learn(labels)

    def forget(self, since: float = 0.0) -> None:
        """Start again with nothing learned, from the first sample stamped later than `since`."""
        self._live, self._since = None, since

    def step(self) -> None:
        """Do what is due next: open the stream, make the decoder, or decode a chunk."""
        with self._waiting_out_errors():
            self._step()

    @contextmanager
    def _waiting_out_errors(self) -> Iterator[None]:
        """Once decoding has worked, even a stream that cannot be decoded is waited out."""
        try:
            yield
        except SpellerError as error:
            is_passing = isinstance(error, SourceLostError)
            if not (is_passing or self._has_worked):
                raise
            self._source.close()
            self._info = self._live = None
            self._report((StreamLost if is_passing else CannotDecode)(str(error)))
            time.sleep(_RETRY_SECONDS)

    def _step(self) -> None:
        if self._info is None:
            self._report(Busy(_PREPARING_SECONDS))
            info = self._source.open()
            check_model_suits(self._settings.model, info.origin)
            self._info = info
        elif self._live is None:
            self._report(Busy(_PREPARING_SECONDS))
            if self._has_given_evidence:
                # A new decoder would count the turn's epochs from the first again.
                self._command, self._is_interrupted = replace(self._command, after=None), True
            live = LiveDecoder(self._info, self._settings)
            live.apply(self._command)
            self._live = live
        elif chunk := self._source.read(_READ_SECONDS):
            self._decode(self._live, self._info, chunk)
        elif self._silences.is_usual(now()):
            self._report_state(self._live, self._info)

    def _decode(self, live: LiveDecoder, info: SignalInfo, chunk: Chunk) -> None:
        assert chunk.stamps is not None
        is_new = chunk.stamps > self._since
        samples, stamps = chunk.samples[:, is_new], chunk.stamps[is_new]
        if not len(stamps):
            return
        follow_gap = live.last_stamp is None or stamps[0] - live.last_stamp > GAP_SECONDS
        self._silences.take_samples(now(), follow_gap)
        if live.last_stamp is None:
            self._report(DecoderStep("start", float(stamps[0]), self._command))
        self._has_worked |= self._command.after is not None
        for found in live.push(samples, stamps):
            if isinstance(found, TimedEvidence):
                self._has_given_evidence = True
            else:
                # A command gets one choice, so a new decoder must not answer it again.
                self._command = replace(self._command, after=None)
                self._report(DecoderStep("progress", float(stamps[-1])))
            self._report(found)
        self._report_state(live, info)

    def _report_state(self, live: LiveDecoder, info: SignalInfo) -> None:
        if live.has_judged_signal and now() - self._reported >= _REPORT_SECONDS:
            self._reported = now()
            signal = Signal(live.state, live.faults, info.channels, live.needed)
            is_interrupted = live.is_interrupted or self._is_interrupted
            self._report(DecoderState(live.turn, live.evidence, signal, is_interrupted))
