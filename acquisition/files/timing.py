"""A file's rate, from what it states, its clock or its counter; and the gaps that those show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.files import names
from acquisition.files.columns import counter_step, only_rises
from acquisition.files.contents import Column, Contents, UnreadableError
from acquisition.source import Samples
from configs.limits import MAX_RATE_HZ

_USUAL_RATES = (
    *(100, 125, 128, 160, 200, 220, 240, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200),
    *(2000, 2048, 2400, 4000, 4096, 4800, 5000, 8192, 9600, 10_000, 16_384, 19_200, 38_400),
)
_SECONDS_PER = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "ns": 1e-9}
# The EPOC's counter starts again each second; in 14-bit mode one report later.
_EPOC_RATE_BY_CYCLE = {128: 128.0, 129: 128.0, 256: 256.0}
_GIVE_RATE = "--rate HZ"


@dataclass(frozen=True)
class _Clock:
    rate: float
    # Whether the times were computed from the rate, and not taken as the samples arrived.
    is_exact: bool
    jumps: int


def settle_rate(
    contents: Contents, others: list[Column], channels: Sequence[str], given: float | None
) -> float:
    """The sampling rate in Hz: as given, as stated, or by the clock or counter among `others`.

    `others` are the columns that are not EEG. Gaps and disagreements add to the contents' warnings.
    """
    warnings = contents.warnings
    stated = contents.rate or _rate_in_column(others)
    if stated is not None and not 1 <= stated <= MAX_RATE_HZ:
        if not given:
            raise UnreadableError(
                f"states a rate of {stated:g} Hz, outside 1 to {MAX_RATE_HZ}. Give {_GIVE_RATE}."
            )
        stated = None
    named_first = sorted(others, key=lambda column: not names.is_time_name(column.label))
    clock = next(filter(None, map(_clock_in, named_first)), None)
    cycle = _check_counter(others, warnings)
    if clock and clock.jumps:
        warnings.append(f"The time jumps {clock.jumps} time(s); the pieces are read end to end.")
    if given and stated and abs(given / stated - 1) > 1e-3:
        warnings.append(f"The file states {stated:g} Hz; {given:g} Hz is used, as given.")

    rate = given or stated
    is_epoc = set(channels) == set(EPOC_CHANNELS) or (cycle, len(channels)) == (129, 14)
    if rate is None and not (clock and clock.is_exact) and is_epoc:
        rate = _EPOC_RATE_BY_CYCLE.get(cycle)
        # An EPOC has two rates, and its drivers lose samples but invent none.
        if rate is None and clock and 90 < clock.rate < 270:
            rate = 128.0 if clock.rate < 140 else 256.0 if clock.rate > 220 else None
    if rate is None and clock:
        rate = _nearest_usual(clock, warnings)
    if rate is None:
        raise UnreadableError(
            f"does not state its sampling rate, and no column of times shows it. Give {_GIVE_RATE}."
        )
    if clock and abs(clock.rate / rate - 1) > 0.04:
        warnings.append(
            f"The times show {clock.rate:.4g} samples a second, not {rate:g}: samples were lost, "
            f"or the rate is wrong (then give {_GIVE_RATE})."
        )
    return float(rate)


def counter_cycle(values: Samples) -> int:
    """After how many samples a counter from 0 starts again; 0 if it never does."""
    tops = values[:-1][np.diff(values) < 0]
    return int(np.median(tops)) + 1 if len(tops) and counter_step(values) == 1 else 0


def _rate_in_column(others: list[Column]) -> float | None:
    """OpenViBE 1 puts it in the first row of a column of its own."""
    for column in others:
        if names.is_rate_name(column.label) and column.stored.size:
            first = float(column.values()[0])
            return first if first > 0 else None
    return None


def _nearest_usual(clock: _Clock, warnings: list[str]) -> float:
    usual = min(_USUAL_RATES, key=lambda rate: abs(clock.rate / rate - 1))
    if abs(clock.rate / usual - 1) < (0.003 if clock.is_exact else 0.015):
        return usual
    if not clock.is_exact:
        warnings.append(f"The rate is an estimate from uneven times. To set it, give {_GIVE_RATE}.")
    return float(f"{clock.rate:.5g}")


def _clock_in(column: Column) -> _Clock | None:
    is_named = names.is_time_name(column.label)
    if not is_named and not names.is_eeg_name(column.label):
        return None
    times = column.values()
    known = np.flatnonzero(~np.isnan(times))
    if len(known) < 2 or not (only_rises(times) or (is_named and len(known) < 5)):
        return None
    stated = next((_SECONDS_PER[w] for w in names.words_of(column.label) if w in _SECONDS_PER), 0)
    steps, rows = np.diff(times[known]), np.diff(known)
    is_whole = bool(np.all(steps == np.round(steps)))
    if is_whole and not stated and abs(times[known[0]]) < 1e9:
        # Sample numbers, trial numbers and counters that wrap are no clock.
        counts = np.median(steps) == 1 or (np.median(steps) == 0 and not is_named)
        if counts or np.sum(steps < 0) > (len(steps) // 1000 if is_named else 0):
            return None
    return _measure(steps * (stated or _seconds_per_unit(times[known])), rows)


def _seconds_per_unit(times: Samples) -> float:
    for scale in (1, 1e-3, 1e-6, 1e-9):
        if 9e8 < times[0] * scale < 4e9:  # counted from 1970
            return scale
    lag = min(256, len(times) // 2)
    step = np.median(times[lag:] - times[:-lag]) / lag
    return next((scale for scale in (1, 1e-3, 1e-6) if step * scale < 0.15), 1e-9)


def _measure(seconds: Samples, rows: np.ndarray) -> _Clock | None:
    """From the steps of a clock, and the number of rows that each step spans."""
    each = seconds / rows
    usual = float(np.median(each))
    # Rounding to milliseconds makes an exact step vary by one of them.
    is_usual = np.abs(each - usual) <= max(0.02 * usual, 0.00101 if usual > 0.0019 else 0)
    is_exact = usual > 0 and bool(np.mean(is_usual) > 0.97)
    counted = is_usual if is_exact else (seconds >= 0) & (seconds <= max(1.001, 2 * usual))
    jumps = int(np.sum(~counted & ((each < -0.1) | (each > 1.5 * usual))))
    # A coarse clock tells the time only where it ticks.
    ticks = np.flatnonzero(counted & (seconds > 0))
    if not len(ticks):
        return None
    elapsed, passed = np.cumsum(seconds * counted), np.cumsum(rows * counted)
    if is_exact or len(ticks) < 3:
        rate = float(passed[-1] / elapsed[-1])
    else:
        rate = float(1 / np.polyfit(passed[ticks], elapsed[ticks], 1)[0])
    return _Clock(rate, is_exact, jumps) if 1 <= rate <= 1.01 * MAX_RATE_HZ else None


def _check_counter(others: list[Column], warnings: list[str]) -> int:
    """Warns of the samples that a counter shows to be lost, and gives its cycle."""
    for column in others:
        may_count = not column.label or names.is_counter_name(column.label)
        if may_count and counter_step(values := column.values()) == 1:
            cycle = counter_cycle(values)
            steps = np.diff(values[~np.isnan(values)])
            skipped = (steps % cycle if cycle else steps) - 1
            if len(gaps := skipped[skipped > 0]):
                warnings.append(
                    f"The counter shows {gaps.sum():.0f} sample(s) lost in {len(gaps)} place(s); "
                    "the pieces are read end to end."
                )
            return cycle
    return 0
