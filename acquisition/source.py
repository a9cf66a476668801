"""The one interface behind every device, stream, file, and simulated or replayed user."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from acquisition.origin import Origin
from configs.errors import SpellerError

Samples = NDArray[np.float64]
FIRST_WAIT_SECONDS = 10
# Why a source gives no EEG. Each has a line `cause_NAME` in the screen's text.
Cause = Literal["device", "no_stream", "silence", "rate", "chunks"]


class SourceLostError(SpellerError):
    """The source is absent or has gone, and may come back: close it and open it again.

    Any other `SpellerError` from a source is one that waiting will not cure. `cause` and
    `figures` make the short line on the person's screen, in their language.
    """

    # How long a source that has never worked is tried again after this error.
    patience_seconds = FIRST_WAIT_SECONDS

    def __init__(self, text: str, cause: Cause = "device", **figures: str) -> None:
        super().__init__(text)
        self.cause, self.figures = cause, figures


@dataclass(frozen=True)
class SignalInfo:
    """What an open source sends: its device's name, its rate in Hz, its channels and origin."""

    device: str
    rate: float
    channels: tuple[str, ...]
    origin: Origin = "real"


@dataclass(frozen=True)
class Chunk:
    """The next samples, (channels, n) in µV.

    A sample that is known to be lost is a column of NaN, so that phase is kept across it.
    """

    samples: Samples
    # On this machine's LSL clock. Without them, samples are stamped by counting.
    stamps: Samples | None = None
    battery_percent: float | None = None
    # From 0 (none) to 1 (good) by channel, where the device reports it.
    contact: Mapping[str, float] = field(default_factory=dict)


class Source(Protocol):
    """Anything that gives EEG in real time."""

    def open(self) -> SignalInfo:
        """Connect. May block for some seconds; may be called again after `close`."""

    def read(self, timeout: float) -> Chunk | None:
        """Whatever has arrived, as soon as there is any; None after `timeout` seconds of none."""

    def close(self) -> None:
        """Let go of the device. Safe after a failed `open`, and safe twice."""
