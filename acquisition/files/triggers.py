"""Markers from a trigger channel, whether it holds exact codes or an analogue voltage."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.recording import Marker
from acquisition.source import Samples

_FEWEST_CHANGES = 32
# In standard deviations of the noise at rest: where a pulse begins, and what it must then reach.
# Gaussian noise passes the second less than once in a day's recording.
_BEGINS, _REACHES = 4.5, 6.75
_LEAST_RESTING = 0.1


def onsets(codes: NDArray[Any]) -> list[Marker]:
    """A marker wherever a marker channel takes a new value other than zero."""
    codes = np.nan_to_num(codes)
    # Scaling to physical units leaves large codes a little off.
    codes = np.where(np.abs(codes) > 1000, np.round(codes), codes)
    starts = np.flatnonzero((np.diff(codes, prepend=0) != 0) & (codes != 0))
    return [Marker(int(start), f"{codes[start]:.10g}") for start in starts]


def trigger_markers(label: str, values: Samples, warnings: list[str]) -> list[Marker]:
    """The codes of a trigger channel or, if it is noisy, its pulses, which `warnings` then says."""
    if not is_noisy(values):
        return onsets(values)
    markers = _pulses(np.where(np.isnan(values), np.nanmedian(values), values))
    warnings.append(
        f"{label} holds noise and {len(markers)} pulse(s). Each is a marker, numbered by height."
        if markers
        else f"{label} holds noise and no codes, so it gives no markers."
    )
    return markers


def is_noisy(values: Samples) -> bool:
    """Whether a channel wavers as a voltage does, where codes would be held."""
    known = values[~np.isnan(values)]
    held = np.diff(np.flatnonzero(np.diff(known)))
    if len(held) < _FEWEST_CHANGES or np.mean(held <= 2) < 0.7 or len(np.unique(known)) <= 2:
        return False
    # Codes that last a sample or two still rest at exactly zero.
    return not (known.min() == 0 and np.mean(known == 0) >= 0.5 and np.all(known % 1 == 0))


def _pulses(values: Samples) -> list[Marker]:
    """Pulses go up, unless the channel both starts high and mostly is."""
    middle = (values.min() + values.max()) / 2
    rests_high = np.median(values) > middle and np.median(values[:5]) > middle
    heights = -values if rests_high else values
    quantum = np.diff(np.unique(heights)).min()
    for threshold in heights.min() + np.ptp(heights) * np.geomspace(0.005, 0.7, 30):
        resting = heights[heights < threshold]
        if len(resting) >= _LEAST_RESTING * len(heights):
            level, noise = resting.mean(), max(resting.std(), quantum / 2)
            if threshold - level >= _BEGINS * noise:
                return _pulses_above((heights - level) / noise)
    return []


def _pulses_above(heights: Samples) -> list[Marker]:
    """`heights` are in standard deviations of the noise. A pulse is marked at half its height."""
    edges = np.flatnonzero(np.diff(heights > _BEGINS, prepend=False, append=False))
    starts, tops = [], []
    for start, stop in edges.reshape(-1, 2).tolist():
        pulse = heights[start:stop]
        # Many amplifiers begin with a jump, which is no pulse.
        if start and pulse.max() > _REACHES:
            starts.append(start + int(np.argmax(pulse >= pulse.max() / 2)))
            tops.append(np.median(pulse[pulse >= pulse.max() / 2]))
    rising = np.sort(tops)
    steps = rising[1:][np.diff(rising) > np.maximum(_REACHES, rising[1:] / 10)]
    codes = np.searchsorted(steps, tops, side="right") + 1
    return [Marker(start, str(code)) for start, code in zip(starts, codes, strict=True)]
