"""Samples from another maker's program, checked and evenly stamped however they are delivered."""

import math
from dataclasses import replace

import numpy as np

from acquisition.arrivals import Arrivals
from acquisition.source import Chunk, Samples, SourceLostError
from acquisition.stamping import GAP_SECONDS, Stamper

# With longer chunks, a selection would be too old for the gate by the time that it was made.
LONGEST_CHUNK_SECONDS = 1.2
# How long the rest of a burst is waited for, before its lateness counts as a gap.
_BURST_SECONDS = 0.15
# The most delay in the amplifier that a stamp is believed to state.
_MOST_LATENCY_SECONDS = 0.25
_USUAL_RATES = (100, 125, 128, 200, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)


class Intake:
    """Passes samples on only while they come at `rate`, since another rate selects wrong targets.

    The first two or three seconds go to measuring that, and are dropped. `name` begins a message,
    and `is_given` says that the rate is the user's and not the source's own.
    """

    def __init__(self, name: str, rate: float, is_given: bool) -> None:
        self._name, self._rate, self._is_given = name, rate, is_given
        self._arrivals, self._stamper = Arrivals(rate), Stamper(rate)
        self._held: list[Chunk] = []
        self._held_since = self._taken_at = self._read_at = -math.inf

    def take(self, chunk: Chunk | None, time: float) -> Chunk | None:
        """What may be passed on after a read that ended at `time`. Call it for empty reads too."""
        self._arrivals.take(chunk.samples.shape[1] if chunk else 0, time)
        self._check_delivery()
        unwatched, self._read_at = time - self._read_at, time
        if chunk:
            age = 0.0 if chunk.stamps is None else time - float(chunk.stamps[-1])
            self._taken_at = time - min(max(age, 0), _MOST_LATENCY_SECONDS + unwatched)
            self._held_since = self._held_since if self._held else time
            self._held.append(chunk)
        count = sum(each.samples.shape[1] for each in self._held)
        if not count:
            return None
        is_late = self._stamper.lag(count, self._taken_at) > GAP_SECONDS
        if is_late and time - self._held_since < _BURST_SECONDS:
            return None
        held, self._held = self._held, []
        stamps, _ = self._stamper.stamp(count, self._taken_at)
        if not self._arrivals.is_rate_right:
            return None
        samples: Samples = np.hstack([each.samples for each in held])
        return replace(held[-1], samples=samples, stamps=stamps)

    def _check_delivery(self) -> None:
        if (seconds := self._arrivals.chunk_seconds) > LONGEST_CHUNK_SECONDS:
            every = f"{round(2 * seconds + 0.25) / 2:g}"
            raise SourceLostError(
                f"{self._name} sends its samples only every {every} s, which is too late to select "
                "with. Have its program send smaller chunks, of 0.25 s or less.",
                "chunks",
                seconds=every,
            )
        if (measured := self._arrivals.true_rate) is None:
            return
        nearest = min(_USUAL_RATES, key=lambda rate: abs(rate - measured))
        delivered = f"{nearest if abs(nearest - measured) < 0.007 * nearest else round(measured)}"
        stated = f"{self._rate:g}"
        claim = "is set by source.rate to" if self._is_given else "states"
        losses = " If samples are being lost, bring the receiver closer." * (measured < self._rate)
        raise SourceLostError(
            f"{self._name} {claim} {stated} Hz and delivers {delivered}, so nothing is selected. "
            f"If {delivered} Hz is the amplifier's rate, set source.rate = {delivered}.{losses}",
            "rate",
            stated=stated,
            delivered=delivered,
        )
