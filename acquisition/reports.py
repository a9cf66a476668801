"""What a `Relay` reports of its source."""

from dataclasses import dataclass, field

from acquisition.lsl_identity import StreamIdentity
from acquisition.source import Cause, SignalInfo, SourceLostError
from configs.errors import SpellerError


@dataclass(frozen=True)
class SourceOpened:
    """The source has opened, and its EEG is being published."""

    info: SignalInfo


@dataclass(frozen=True)
class SourceLost:
    """The source gives no EEG, and is being waited for."""

    reason: str
    # As in `SourceLostError`.
    cause: Cause = "device"
    figures: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, error: SpellerError) -> "SourceLost":
        """The report of an error from a source."""
        if isinstance(error, SourceLostError):
            return cls(str(error), error.cause, error.figures)
        return cls(str(error))


@dataclass(frozen=True)
class Gap:
    """Samples were lost, at about `time` on the LSL clock."""

    time: float
    samples: int
    seconds: float


@dataclass(frozen=True)
class DeviceState:
    """The battery, each channel's contact from 0 to 1, and why the EEG cannot be saved, if so."""

    battery_percent: float | None = None
    contact: dict[str, float] = field(default_factory=dict)
    disk_problem: str | None = None


RelayReport = SourceOpened | SourceLost | StreamIdentity | Gap | DeviceState
