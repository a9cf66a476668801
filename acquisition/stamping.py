"""Times for samples: evenly spaced, never in the future, and true to the clock for hours."""

import numpy as np

from acquisition.source import Samples

# Samples that come later than this follow a gap.
GAP_SECONDS = 0.3
# A device's crystal is off by far less.
MOST_DRIFT = 0.01
_LONGEST_FILL_SECONDS = 1.0
_DISTRUST_SECONDS = 10


class Stamper:
    """Fits the count of samples to the clock.

    Delivery only ever adds delay, so the fit follows the earliest arrivals: it falls back at
    once and catches up slowly.
    """

    def __init__(self, rate: float) -> None:
        self._period = 1 / rate
        self._last: float | None = None

    def lag(self, count: int, arrival: float) -> float:
        """How late `count` samples are, if the last of them was seen at `arrival`."""
        return 0.0 if self._last is None else arrival - self._last - count * self._period

    def stamp(self, count: int, arrival: float) -> tuple[Samples, float]:
        """Stamps for `count` samples, the last seen at `arrival`; and the gap before them."""
        span, lag = count * self._period, self.lag(count, arrival)
        if self._last is None or lag > GAP_SECONDS:
            start, end, gap = arrival - span, arrival, lag
        else:
            start, gap = self._last, 0.0
            end = start + span + min(max(lag, -0.9 * span), MOST_DRIFT * span)
        self._last = end
        return np.linspace(start, end, count + 1)[1:], gap


class LossFiller:
    """Puts NaN where a stream's own stamps show that samples are missing.

    Only stamps that keep to the sampling grid can show that. Those taken on arrival jitter, and
    would show losses that never were. So would those of a stream at half its stated rate, in
    which no two samples are neighbours.
    """

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._last: float | None = None
        self._trusted_from = self._last_neighbours = -np.inf

    def fill(self, samples: Samples, stamps: Samples) -> Samples:
        """`samples`, shape (channels, n), with NaN columns where their (n,) `stamps` skip."""
        first = stamps[0] - 1 / self._rate if self._last is None else self._last
        steps = np.diff(stamps, prepend=first) * self._rate
        whole = np.round(steps)
        if self._last is None:
            self._trusted_from = stamps[0] + 0.5
        elif np.any(whole == 1):
            self._last_neighbours = stamps[-1]
        self._last = float(stamps[-1])
        is_short = np.abs(steps) <= _LONGEST_FILL_SECONDS * self._rate
        if np.any(is_short & ((np.abs(steps - whole) > 0.2) | (whole < 1))):
            self._trusted_from = self._last + _DISTRUST_SECONDS
        whole[~is_short] = 1
        is_sparse = stamps[-1] - self._last_neighbours > 2 * _LONGEST_FILL_SECONDS
        if stamps[0] < self._trusted_from or is_sparse or np.all(whole <= 1):
            return samples
        places = np.cumsum(whole.astype(int)) - 1
        filled = np.full((len(samples), places[-1] + 1), np.nan)
        filled[:, places] = samples
        return filled
