"""The direct keyboard's flicker."""

from functools import cache
from itertools import combinations, pairwise
from typing import ClassVar

from pydantic import Field, ValidationInfo, field_validator

from configs.classes import NUMBERED_NAMES
from configs.limits import HIGHEST_SHARED_HARMONIC_HZ, MANY_TARGETS, MAX_TARGETS, SHARED_HARMONICS
from configs.settings.display import Hertz
from configs.settings.section import Section
from configs.targets import Targets, make_targets

# The finest step of a published keyboard is 0.2 Hz; a window of 4.5 s tells apart little more.
_LEAST_STEP_HZ = 0.15
# Where in its step each frequency may lie, the middle first.
_OFFSETS = (1 / 2, 2 / 5, 3 / 5, 1 / 3, 2 / 3, 1 / 4, 3 / 4, 1 / 6, 5 / 6)


class DirectSettings(Section):
    """`[direct]`: the frequencies that are dealt to the keys, and how the keys flicker."""

    pattern: ClassVar[str] = "patch"
    waveform: ClassVar[str] = "sine"

    band_hz: tuple[Hertz, Hertz] = (9, 15)
    count: int = Field(default=12, ge=MANY_TARGETS, le=MAX_TARGETS, validate_default=True)
    # If there are any, they replace the band and the count.
    frequencies: tuple[Hertz, ...] = Field(default=(), max_length=MAX_TARGETS)
    phases_degrees: tuple[float, ...] = ()
    contrast: float = Field(default=0.6, ge=0.05, le=1)
    # New words on offer stay still for this long, and longer the more of them there are.
    hold_seconds: float = Field(default=0.4, ge=0, le=5)

    @field_validator("count")
    @classmethod
    def _fits_band(cls, count: int, info: ValidationInfo) -> int:
        low, high = info.data.get("band_hz", (0, 60))
        if high - low < count * _LEAST_STEP_HZ - 1e-9:
            raise ValueError(
                f"so many frequencies need a band of {count * _LEAST_STEP_HZ:g} Hz or more, and "
                f"band_hz runs from {low:g} to {high:g}. Widen the band, or lower the count"
            )
        return count

    @field_validator("frequencies")
    @classmethod
    def _all_differ(cls, given: tuple[float, ...]) -> tuple[float, ...]:
        if len(given) == 1 or any(abs(a - b) < 0.05 for a, b in combinations(given, 2)):
            raise ValueError("give two frequencies or more, and each of them once")
        return given

    @field_validator("phases_degrees")
    @classmethod
    def _one_for_each(cls, given: tuple[float, ...], info: ValidationInfo) -> tuple[float, ...]:
        if given and len(given) != len(info.data.get("frequencies", given)):
            raise ValueError("give one phase for each of direct.frequencies, or none")
        return given

    @property
    def targets(self) -> Targets:
        """The targets t1, t2 and so on."""
        return _targets(self.frequencies or spread(*self.band_hz, self.count), self.phases_degrees)


@cache
def _targets(frequencies: tuple[float, ...], phases: tuple[float, ...]) -> Targets:
    count = len(frequencies)
    # Schroeder's phases keep the keys from all lighting up at once.
    phases = phases or tuple(180 * n**2 / count % 360 for n in range(count))
    return make_targets(
        *(dict(zip(NUMBERED_NAMES, each, strict=False)) for each in (frequencies, phases))
    )


@cache
def spread(low: float, high: float, count: int) -> tuple[float, ...]:
    """Even steps through a band, shifted so that the harmonics of any two lie furthest apart."""
    step = (high - low) / count
    candidates = (
        tuple(round(low + (n + offset) * step, 4) for n in range(count)) for offset in _OFFSETS
    )
    return max(candidates, key=lambda each: round(_least_gap(each), 3))


def _least_gap(frequencies: tuple[float, ...]) -> float:
    every = (n * hertz for hertz in frequencies for n in range(1, SHARED_HARMONICS + 1))
    used = sorted(hertz for hertz in every if hertz < HIGHEST_SHARED_HARMONIC_HZ)
    return min((upper - lower for lower, upper in pairwise(used)), default=0)
