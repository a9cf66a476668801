"""The last few seconds of a run's EEG, read from LSL on a thread."""

import time
from contextlib import closing, suppress
from threading import Event, Thread

import numpy as np

from acquisition.intake import LONGEST_CHUNK_SECONDS
from acquisition.lsl_source import LslSource
from acquisition.recording import Recording
from configs.errors import SpellerError
from configs.settings.source import SourceSettings

SECONDS_KEPT = 6
_STALE_SECONDS = LONGEST_CHUNK_SECONDS + 0.3
# Waking for every sample would cost more than all the drawing.
_PAUSE_SECONDS = 0.1


class EegFeed:
    """A buffer of an LSL stream's latest EEG, which survives restarts and changes of format."""

    def __init__(self) -> None:
        self._stream = ""
        self._stopping = Event()
        self._latest: tuple[float, Recording] | None = None

    def follow(self, stream: str) -> None:
        """Read from the stream of this source id; with "", stop reading."""
        if stream == self._stream:
            return
        self._stopping.set()
        self._stream, self._stopping, self._latest = stream, Event(), None
        if stream:
            Thread(target=self._run, args=(stream, self._stopping), daemon=True).start()

    def latest(self) -> Recording | None:
        """The last `SECONDS_KEPT` seconds or fewer; None while no EEG is coming."""
        received_at, recording = self._latest or (0.0, None)
        return recording if time.monotonic() - received_at < _STALE_SECONDS else None

    def _run(self, stream: str, stopping: Event) -> None:
        source = LslSource(SourceSettings(kind="lsl", stream=stream), fill_losses=False)
        while not stopping.wait(_PAUSE_SECONDS):
            # The run itself says why its stream is away.
            with suppress(SpellerError), closing(source):
                self._read(source, stopping)

    def _read(self, source: LslSource, stopping: Event) -> None:
        info = source.open()
        kept = np.empty((len(info.channels), 0))
        while not stopping.wait(_PAUSE_SECONDS):
            if (chunk := source.read(_PAUSE_SECONDS)) and not stopping.is_set():
                kept = np.hstack([kept, chunk.samples])[:, -round(SECONDS_KEPT * info.rate) :]
                self._latest = (time.monotonic(), Recording(kept, info.rate, info.channels))
