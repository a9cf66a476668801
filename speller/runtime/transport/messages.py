"""Every message between the launcher and its children, with a union for each direction.

Times are in seconds on the LSL clock. Each process imports this module, so it loads no SciPy.
"""

from dataclasses import dataclass
from pathlib import Path

from acquisition.lsl_identity import StreamIdentity
from acquisition.reports import RelayReport
from acquisition.virtual_user.source import GazeCommand
from configs.settings import Settings
from decoding.commands import Choice, DecoderCommand, DecoderStep, TimedEvidence
from decoding.evidence import Label
from speller.activity import Signal
from stimuli.flicker import Plan
from stimuli.layout import Box
from stimuli.tiles import Tile


@dataclass(frozen=True)
class Briefing:
    """The first message to each new process: all that it needs to begin, or to take over."""

    settings: Settings
    # The source id of the run's EEG stream.
    stream: str = ""
    session: Path | None = None
    # Once the run has had a signal, a fault of the source is waited out.
    has_worked: bool = False
    # The LSL stream that acquisition must read again.
    identity: StreamIdentity | None = None
    needs_vsync: bool = False
    # The refresh rate in Hz and whether there is vsync, if an earlier screen measured them.
    monitor: tuple[float, bool] | None = None
    # Whether the window has two large boards, and not the settings' layout.
    is_pair: bool = False


@dataclass(frozen=True)
class Closed:
    """The other end of the pipe has hung up or died. The pipe itself delivers this, last."""


@dataclass(frozen=True)
class Ready:
    """A child has started."""


@dataclass(frozen=True)
class Alive:
    """A child's heartbeat, sent when it has nothing else to say."""


@dataclass(frozen=True)
class Busy:
    """A child may be silent for this long without being taken for hung."""

    seconds: float


@dataclass(frozen=True)
class Failed:
    """A child has met an error that no restart can mend, so the run ends with `reason`."""

    reason: str


@dataclass(frozen=True)
class RecordTo:
    """Record the EEG in this session's folder from now on; with None, in none."""

    session: Path | None


@dataclass(frozen=True)
class RecordingTo:
    """The answer to `RecordTo`. The session holds the samples stamped later than `since`."""

    session: Path | None
    since: float = 0.0


@dataclass(frozen=True)
class Learn:
    """Labels for the evidence decoder to adapt to."""

    labels: tuple[Label, ...]


@dataclass(frozen=True)
class Forget:
    """Start the decoder afresh, from the first sample stamped later than `since`."""

    since: float


@dataclass(frozen=True)
class DecoderState:
    """The decoder's judgement of the signal, and its progress toward a choice in `turn`."""

    turn: int
    # As `LiveDecoder.evidence`.
    evidence: tuple[float, ...]
    signal: Signal
    # The turn can get no answer, and must be asked again.
    is_interrupted: bool = False


@dataclass(frozen=True)
class Preparing:
    """The decoder is being built for new targets, and cannot judge the signal for a moment."""


@dataclass(frozen=True)
class StreamLost:
    """The decoder finds no EEG stream, and keeps looking."""

    reason: str


@dataclass(frozen=True)
class CannotDecode:
    """The stream has come back in a form that cannot be decoded. The decoder keeps trying."""

    reason: str


@dataclass(frozen=True)
class ShowScene:
    """What to show from the next frame on. `Shown` answers it."""

    number: int
    flickers: Plan
    dim: bool
    # Whether the flicker starts from its first frame.
    is_onset: bool
    # The part of the still picture that changed, if any did, and its pixels as in a `Patch`.
    box: Box | None = None
    payload: bytes = b""
    tiles: tuple[Tile, ...] = ()
    # As `Patch.tiles`.
    changed_tiles: tuple[Box, ...] = ()


@dataclass(frozen=True)
class ShowRings:
    """How full each target's ring of evidence is, from 0 to 1. Empty clears them all."""

    rings: tuple[float, ...]


@dataclass(frozen=True)
class ScreenReady(Ready):
    """The window is open. Its size and its monitor's width are in pixels."""

    size: tuple[int, int]
    monitor_pixels: int
    refresh_hz: float
    vsync: bool
    is_pair: bool = False


@dataclass(frozen=True)
class Measuring:
    """The refresh rate has changed, and the flicker has stopped until `Measured`."""


@dataclass(frozen=True)
class Measured:
    """The refresh rate that later scenes must be planned for."""

    refresh_hz: float
    vsync: bool


@dataclass(frozen=True)
class Shown:
    """The flip that first showed a scene."""

    number: int
    time: float
    # False if its flicker was left out, as it was planned for another refresh rate.
    is_whole: bool


@dataclass(frozen=True)
class Frames:
    """The flips since the screen's last report."""

    # Of the last of them.
    time: float
    frames: int
    late: int
    # The longest wait for one of them, in seconds.
    longest: float


@dataclass(frozen=True)
class KeyPressed:
    """A key, and the earliest time at which it can have been pressed."""

    name: str
    time: float


@dataclass(frozen=True)
class LinkedChoice:
    """A class name from a decoder that runs apart, and the earliest time that it can have come."""

    name: str
    time: float


ToAcquisition = GazeCommand | RecordTo
FromAcquisition = RelayReport | RecordingTo

ToDecoder = DecoderCommand | Learn | Forget
FromDecoder = (
    Choice | TimedEvidence | DecoderState | DecoderStep | Preparing | StreamLost | CannotDecode
)

ToScreen = ShowScene | ShowRings
FromScreen = ScreenReady | Measuring | Measured | Shown | Frames | KeyPressed

FromAnyChild = Ready | Alive | Busy | Failed
ToLauncher = FromAnyChild | FromAcquisition | FromDecoder | FromScreen | LinkedChoice
Message = Briefing | ToAcquisition | ToDecoder | ToScreen | ToLauncher
