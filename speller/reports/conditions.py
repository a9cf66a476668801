"""How the signal and the screen held up during a session."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from acquisition.files.columns import typical_size
from acquisition.files.faults import faults_over_time
from acquisition.sessions.reading import Session
from acquisition.sessions.trials import numbers_by_name
from decoding.channels import visual_channels

_MOST_WINDOWS = 1000
DECODED_APART = (
    "Another program decoded this run, so the session has no EEG and no decisions of its own. "
    "The EEG is in the session of 'speller acquire', if that recorded one."
)


@dataclass(frozen=True)
class ChannelQuality:
    """One channel's size and faults over a session."""

    name: str
    is_needed: bool
    microvolts: float
    # The share of the time that it had each fault.
    faults: dict[str, float]

    @property
    def good(self) -> float:
        """The share of the time without a fault."""
        return max(1 - sum(self.faults.values()), 0)

    @property
    def main_fault(self) -> str | None:
        """The fault that it had for longest, if any."""
        return max(self.faults, key=self.faults.__getitem__, default=None)


@dataclass(frozen=True)
class Frames:
    """One entry for each few seconds of the run."""

    times: list[float]
    shown: list[float]
    late: list[float]
    longest_ms: list[float]
    refresh_hz: float | None
    has_vsync: bool

    @property
    def late_share(self) -> float | None:
        """The share of the frames that were late; None if none was shown."""
        return sum(self.late) / sum(self.shown) if sum(self.shown) > 0 else None


@dataclass(frozen=True)
class Conditions:
    """The channels' quality, lost time, restarts and frames of a session."""

    channels: list[ChannelQuality]
    recorded_seconds: float
    lost_seconds: float
    restarts: Counter[str]
    frames: Frames
    is_decoded_apart: bool = False

    @property
    def lost_share(self) -> float | None:
        """The share of the time without samples; None for a session with no EEG."""
        total = self.recorded_seconds + self.lost_seconds
        return self.lost_seconds / total if total else None


def measure_conditions(session: Session) -> Conditions:
    """Measure a session's conditions from its EEG and its events."""
    recorded = spanned = 0.0
    for segment in session.segments:
        recording = segment.recording
        recorded += np.sum(~np.isnan(recording.samples).all(axis=0)) / recording.rate
        spanned += len(segment.stamps) / recording.rate
        # Time without samples shows as a leap in the stamps, within a segment or between two.
        steps = np.diff(segment.stamps)
        spanned += steps[steps > max(0.25, 2 / recording.rate)].sum()
    for before, after in zip(session.segments, session.segments[1:], strict=False):
        spanned += max(after.stamps[0] - before.stamps[-1], 0)
    restarts = Counter(str(event.get("process")) for event in session.events_of("restart"))
    lost = max(float(spanned - recorded), 0)
    channels, frames = _channels(session), _frames(session)
    return Conditions(channels, float(recorded), lost, restarts, frames, is_decoded_apart(session))


def is_decoded_apart(session: Session) -> bool:
    """Whether the session's selections came over a link, with no EEG recorded beside them."""
    selections = session.events_of("selection")
    return not session.segments and any(event.get("by") == "link" for event in selections)


def _channels(session: Session) -> list[ChannelQuality]:
    faults: dict[str, Counter[str | None]] = {}
    sizes: dict[str, float] = {}
    total = sum(len(segment.stamps) for segment in session.segments)
    for segment in sorted(session.segments, key=lambda segment: len(segment.stamps)):
        recording = segment.recording
        most = _MOST_WINDOWS * len(segment.stamps) // total + 1
        for window in faults_over_time(recording.samples, recording.rate, most):
            for name, fault in zip(recording.channels, window, strict=True):
                faults.setdefault(name, Counter())[fault] += 1
        for name, row in zip(recording.channels, recording.samples, strict=True):
            sizes[name] = typical_size(np.where(np.isfinite(row), row, np.nan))
    names = list(faults)
    chosen = {name.casefold() for name in session.settings.decoder.channels or ()}
    needed = chosen or {names[index].casefold() for index in visual_channels(names)}
    return [
        ChannelQuality(
            name,
            name.casefold() in needed,
            sizes[name],
            {fault: count / counts.total() for fault, count in counts.items() if fault},
        )
        for name, counts in faults.items()
    ]


def _frames(session: Session) -> Frames:
    events = session.events_of("frames")
    figures = [numbers_by_name(event) for event in events]
    screen = next(reversed(session.events_of("screen")), {})
    return Frames(
        times=[event["time"] - session.start_time for event in events],
        shown=[found.get("frames", 0) for found in figures],
        late=[found.get("late", 0) for found in figures],
        longest_ms=[found.get("longest_ms", 0) for found in figures],
        refresh_hz=numbers_by_name(screen).get("refresh_hz"),
        has_vsync=screen.get("vsync") is not False,
    )
