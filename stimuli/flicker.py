"""Frequencies to frames. A board's state is a function of the frame's number alone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

from configs.classes import ClassName
from configs.errors import SpellerError
from configs.settings.display import StimulusSettings

ALPHA_HZ = (9.0, 11.5)
# 6.67 stands for 60/9, and a 59.94 Hz monitor for a 60 Hz one.
_SNAP_TOLERANCE = 0.005
# About what a window of four seconds tells apart.
_RESOLUTION_HZ = 0.25


@dataclass(frozen=True)
class Flicker:
    # The frequency that is evoked: a checkerboard's reversals, or a patch's whole cycles.
    hertz: float
    refresh_hz: float
    reverses: bool
    # Frames in one evoked period of a square wave; None for a sampled sine.
    frames_per_period: int | None
    phase_degrees: float = 0

    def phase_after(self, seconds: float) -> float:
        return (self.phase_degrees + 360 * self.hertz * seconds) % 360

    def level(self, frame: int) -> float:
        """From 1 (lit, or the pattern as drawn) to -1 (dark, or the pattern reversed)."""
        turns = self.phase_degrees / 360
        if self.frames_per_period is None:
            periods = self.hertz * frame / self.refresh_hz + turns
            return math.cos((1 if self.reverses else 2) * math.pi * periods)
        shifted = frame + round(turns * self.frames_per_period)
        period, step = divmod(shifted, self.frames_per_period)
        is_lit = period % 2 == 0 if self.reverses else 2 * step < self.frames_per_period
        return 1.0 if is_lit else -1.0


def plan_flicker(
    stimulus: StimulusSettings,
    refresh_hz: float,
    frequencies: Mapping[ClassName, float] | None = None,
) -> dict[ClassName, Flicker]:
    """Square waves where a whole number of frames fits, and sampled sines elsewhere."""
    plan = {}
    for name, wanted in (frequencies or stimulus.frequencies).items():
        if wanted > refresh_hz / 2 * (1 + _SNAP_TOLERANCE):
            raise SpellerError(
                f"The {name} board asks for {wanted:g} Hz, but a {refresh_hz:.0f} Hz monitor shows "
                f"at most {refresh_hz / 2:.0f} Hz. Use a faster monitor, or lower "
                f"stimulus.frequencies.{name}; for a profile, 'speller profile set NAME "
                "--reset-boards' does that."
            )
        frames = round(refresh_hz / wanted)
        phase = stimulus.phases_degrees.get(name, 0)
        divides = math.isclose(refresh_hz / frames, wanted, rel_tol=_SNAP_TOLERANCE)
        # Boards that differ in phase alone must have the same waveform.
        phases_fit = all(
            math.isclose(shift := degrees / 360 * frames, round(shift), abs_tol=0.01)
            for degrees in stimulus.phases_degrees.values()
        )
        is_square = divides and phases_fit and stimulus.waveform == "auto"
        plan[name] = Flicker(
            refresh_hz / frames if is_square else wanted,
            refresh_hz,
            stimulus.pattern == "checkerboard",
            frames if is_square else None,
            phase,
        )
    _refuse_twins(plan)
    return plan


def _refuse_twins(plan: Mapping[ClassName, Flicker]) -> None:
    for (name, one), (other_name, other) in permutations(plan.items(), 2):
        if one.hertz == other.hertz and (one.phase_degrees - other.phase_degrees) % 360 == 0:
            raise SpellerError(
                f"The {name} and {other_name} boards both flicker at {one.hertz:.2f} Hz, so no "
                "decoder can tell them apart. Change one in stimulus.frequencies."
            )


def is_phase_coded(plan: Mapping[ClassName, Flicker]) -> bool:
    return len({flicker.hertz for flicker in plan.values()}) < len(plan)


def plan_warnings(plan: Mapping[ClassName, Flicker]) -> list[str]:
    warnings = [
        f"The {name} board ({flicker.hertz:.2f} Hz) lies in the alpha band, where resting EEG "
        "can pass for a response."
        for name, flicker in plan.items()
        if ALPHA_HZ[0] <= flicker.hertz <= ALPHA_HZ[1]
    ]
    for (name, low), (other_name, high) in permutations(plan.items(), 2):
        harmonic = round(high.hertz / low.hertz)
        is_near = abs(harmonic * low.hertz - high.hertz) < _RESOLUTION_HZ
        if low.hertz < high.hertz and harmonic <= 4 and is_near:
            part = f"Harmonic {harmonic} of the" if harmonic > 1 else "The"
            warnings.append(
                f"{part} {name} board ({low.hertz:.2f} Hz) collides with the {other_name} board "
                f"({high.hertz:.2f} Hz), which makes the two harder to tell apart."
            )
    return warnings
