"""What flip times say: the refresh rate, whether there is vsync, and which frame is next."""

import math
from collections.abc import Sequence

import numpy as np

_REFRESH_RANGE_HZ = (23, 510)
# A flip is reported some time after it happens, and never before.
_LATEST_REPORT = 0.75


def measure_refresh(flip_times: Sequence[float]) -> float | None:
    """The refresh rate in Hz, or None if the flips keep to no monitor's beat.

    A line is fitted through all the flips, as one interval is too rough to tell 59.94 from 60.
    """
    times = np.asarray(flip_times) - flip_times[0]
    intervals = np.diff(times)
    typical = float(np.median(intervals))
    if not _REFRESH_RANGE_HZ[0] * typical < 1 < _REFRESH_RANGE_HZ[1] * typical:
        return None
    frames = np.concatenate([[0], np.cumsum(np.round(intervals / typical))])
    period, start = np.polyfit(frames, times, 1)
    # Slow drawing without vsync can be regular too, but it wanders off any fixed beat.
    stray = np.abs(times - start - period * frames) / period
    return float(1 / period) if np.percentile(stray, 80) < 0.15 else None


class FrameCounter:
    """Counts the monitor's frames, drawn or not, so that a late flip does not shift the phase."""

    def __init__(self, refresh_hz: float, first_flip: float, follows_monitor: bool) -> None:
        self._period = 1 / refresh_hz
        self._beat = first_flip
        self._follows_monitor = follows_monitor
        self.frame = 0

    @property
    def next_beat(self) -> float:
        return self._beat + self._period

    def count(self, flip: float) -> int:
        """Take the time of a flip; return how many frames were missed before it."""
        passed = max(math.floor((flip - self._beat) / self._period + 1 - _LATEST_REPORT), 0)
        self.frame += passed
        self._beat += passed * self._period
        if self._follows_monitor:
            error = flip - self._beat
            self._beat += error * (0.5 if error < 0 else 0.02)
        return max(passed - 1, 0)
