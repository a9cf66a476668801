"""What the times at which samples arrive show of a source's true rate and of its chunks."""

from collections import deque
from typing import NamedTuple

import numpy as np

from acquisition.source import Samples
from acquisition.stamping import MOST_DRIFT

_SLICE_SECONDS = 0.5
_KEPT_SLICES = 60
# A right rate shows after the first of these, and a wrong one is believed after the second.
_RIGHT_AFTER_SECONDS, _WRONG_AFTER_SECONDS = 1.4, 3.5
_RECENT_SLICES = 8
# Once the rate has been found right, the lag must change by this much before it is doubted.
_DOUBT_SECONDS = 0.25


class _Arrival(NamedTuple):
    time: float
    # The time less the length of all the samples so far. It is constant if the rate is right.
    lag: float


class Arrivals:
    """Compares the count of samples with the clock.

    Stamps cannot settle the rate, as many programs compute them from the rate that they state.
    Delivery only ever adds delay, so of each half second the least late arrival is kept.
    """

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._count = 0
        self._earliest: deque[_Arrival] = deque(maxlen=_KEPT_SLICES)
        self._slice: list[_Arrival] = []
        self._waits: deque[float] = deque([0.0, 0.0], maxlen=2)
        self._last_arrival: float | None = None
        self._wait = 0.0
        self.is_rate_right = False
        # In Hz, once the rate is known to be wrong.
        self.true_rate: float | None = None

    @property
    def chunk_seconds(self) -> float:
        """How long the source was silent before each of its last two deliveries, at least."""
        return min(self._waits)

    def take(self, count: int, time: float) -> None:
        """Note a read that ended at `time` and gave `count` samples, which may be none."""
        if self._slice and time - self._slice[0].time >= _SLICE_SECONDS:
            self._earliest.append(min(self._slice, key=lambda arrival: arrival.lag))
            self._slice = []
            self._judge()
        if count:
            if not self._slice:
                self._waits.append(self._wait)
            self._count += count
            self._slice.append(_Arrival(time, time - self._count / self._rate))
            self._last_arrival, self._wait = time, 0.0
        elif self._last_arrival is not None:
            # Only an empty read proves a silence: the reader may have been busy.
            self._wait = time - self._last_arrival

    def _judge(self) -> None:
        times, lags = np.array(self._earliest).T
        if self.is_rate_right:
            for part in (slice(-_RECENT_SLICES, None), slice(None)):
                if self.is_rate_right:
                    self._seek_drift(times[part], lags[part], _DOUBT_SECONDS)
        elif _is_level(times, lags):
            self.is_rate_right = True
        elif len(times) >= _RECENT_SLICES // 2 and np.ptp(times) >= _WRONG_AFTER_SECONDS:
            is_level = not self._seek_drift(times, lags, 0)
            has_gaps = self.true_rate is None and len(times) >= _RECENT_SLICES
            self.is_rate_right = is_level or has_gaps

    def _seek_drift(self, times: Samples, lags: Samples, least_seconds: float) -> bool:
        """Whether the lag has changed. If it has done so steadily, `true_rate` is set."""
        end = max(len(times) // 4, 1)
        first, last = lags[:end].argmin(), len(lags) - end + lags[-end:].argmin()
        change, span = lags[last] - lags[first], times[last] - times[first]
        if abs(change) <= max(MOST_DRIFT * span, least_seconds):
            return False
        # A gap changes the lag too, but in one step. A wrong rate changes it all the time.
        usual = float(np.median(np.diff(lags) / np.diff(times)))
        if usual / (change / span) > 0.5:
            # A rate that was right has changed within these slices, so the later ones show it.
            since = len(times) // 2 if self.is_rate_right else 0
            self.true_rate = self._rate * (1 - _slope(times[since:], lags[since:]))
            self.is_rate_right = False
        return True


def _is_level(times: Samples, lags: Samples) -> bool:
    """Whether the lag has stood still over the last three or more slices.

    The limit is half of what is allowed, as jitter can hide some drift over so short a time.
    """
    for count in range(3, len(times) + 1):
        span = times[-1] - times[-count]
        if span >= _RIGHT_AFTER_SECONDS and np.ptp(lags[-count:]) < MOST_DRIFT / 2 * span:
            return True
    return False


def _slope(times: Samples, lags: Samples) -> float:
    """The median of the slopes between all pairs (Theil and Sen), which outliers do not move."""
    early, late = np.triu_indices(len(times), 1)
    return float(np.median((lags[late] - lags[early]) / (times[late] - times[early])))
