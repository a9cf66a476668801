"""Frequencies to frames. A board's state is a function of the frame's number alone."""

import math
from dataclasses import dataclass, replace
from itertools import permutations

from configs.classes import NUMBERED_NAMES
from configs.errors import SpellerError
from configs.settings.direct import DirectSettings
from configs.settings.display import StimulusSettings
from configs.targets import Target, Targets

ALPHA_HZ = (9.0, 11.5)
# 6.67 stands for 60/9, and a 59.94 Hz monitor for a 60 Hz one.
_SNAP_TOLERANCE = 0.005
# About what a window of four seconds tells apart.
_RESOLUTION_HZ = 0.25
_HIGHEST_SINE_SHARE = 0.45
# The highest frequency in any recording that the decoder was measured on is 21 Hz.
_UNTRIED_HZ = 30


@dataclass(frozen=True)
class Flicker:
    """A target's waveform on a monitor."""

    # At the frequency really shown.
    target: Target
    refresh_hz: float
    reverses: bool
    # Frames in one evoked period of a square wave; None for a sampled sine.
    frames_per_period: int | None

    def phase_after(self, seconds: float) -> float:
        """The phase in degrees, `seconds` after the onset."""
        return (self.target.phase + 360 * self.target.frequency * seconds) % 360

    def level(self, frame: int) -> float:
        """The state in a frame, from 1 (lit, or the pattern as drawn) to -1 (dark, or reversed)."""
        turns = self.target.phase / 360
        if self.frames_per_period is None:
            periods = self.target.frequency * frame / self.refresh_hz + turns
            return math.cos((1 if self.reverses else 2) * math.pi * periods)
        shifted = frame + round(turns * self.frames_per_period)
        period, step = divmod(shifted, self.frames_per_period)
        is_lit = period % 2 == 0 if self.reverses else 2 * step < self.frames_per_period
        return 1.0 if is_lit else -1.0


# In the order of the targets.
Plan = tuple[Flicker, ...]


def plan_flicker(
    stimulus: StimulusSettings | DirectSettings, refresh_hz: float, wanted_targets: Targets = ()
) -> Plan:
    """A flicker for each target: a square wave if whole frames fit, or else a sampled sine.

    The targets are those of the settings, unless `wanted_targets` has another, as in a sweep.
    """
    usual, plan = stimulus.targets, []
    # A view may show one of the usual targets in another place, and so under another name.
    known = {(each.index, each.frequency, each.phase) for each in usual}
    is_usual = all((each.index, each.frequency, each.phase) in known for each in wanted_targets)
    for target in usual if is_usual else wanted_targets:
        name, wanted = target.name, target.frequency
        # At half the refresh rate, a sampled sine beats with its own alias.
        if isinstance(stimulus, DirectSettings) and wanted > _HIGHEST_SINE_SHARE * refresh_hz:
            raise SpellerError(
                f"The keys ask for up to {max(each.frequency for each in usual):g} Hz, but a "
                f"{refresh_hz:.0f} Hz monitor shows at most {_HIGHEST_SINE_SHARE * refresh_hz:.0f} "
                "Hz on a key. Use a faster monitor, or lower direct.band_hz or direct.frequencies."
            )
        if wanted > refresh_hz / 2 * (1 + _SNAP_TOLERANCE):
            raise SpellerError(
                f"The {name} board asks for {wanted:g} Hz, but a {refresh_hz:.0f} Hz monitor shows "
                f"at most {refresh_hz / 2:.0f} Hz. Use a faster monitor, or lower "
                f"stimulus.frequencies.{name}; for a profile, 'speller profile set NAME "
                "--reset-boards' does that."
            )
        frames = round(refresh_hz / wanted)
        divides = math.isclose(refresh_hz / frames, wanted, rel_tol=_SNAP_TOLERANCE)
        # Boards that differ in phase alone must have the same waveform.
        phases_fit = all(
            math.isclose(shift := each.phase / 360 * frames, round(shift), abs_tol=0.01)
            for each in usual
        )
        is_square = divides and phases_fit and stimulus.waveform == "auto"
        shown = replace(target, frequency=refresh_hz / frames) if is_square else target
        reverses = stimulus.pattern == "checkerboard"
        plan.append(Flicker(shown, refresh_hz, reverses, frames if is_square else None))
    _refuse_twins(plan)
    return tuple(plan)


def _refuse_twins(plan: list[Flicker]) -> None:
    for one, other in permutations((flicker.target for flicker in plan), 2):
        if one.frequency == other.frequency and (one.phase - other.phase) % 360 == 0:
            raise SpellerError(
                f"The {one.name} and {other.name} boards both flicker at {one.frequency:.2f} Hz, "
                "so no decoder can tell them apart. Change one in stimulus.frequencies."
            )


def is_phase_coded(plan: Plan) -> bool:
    """Whether some targets share a frequency, and so differ in phase alone."""
    return len({flicker.target.frequency for flicker in plan}) < len(plan)


def plan_warnings(plan: Plan) -> list[str]:
    """A sentence for each target in the alpha band, and for each pair that shares a harmonic."""
    targets = [flicker.target for flicker in plan]
    if any(target.name in NUMBERED_NAMES for target in targets):
        return _key_warnings([target.frequency for target in targets])
    warnings = [
        f"The {target.name} board ({target.frequency:.2f} Hz) lies in the alpha band, where "
        "resting EEG can pass for a response."
        for target in targets
        if ALPHA_HZ[0] <= target.frequency <= ALPHA_HZ[1]
    ]
    for low, high in permutations(targets, 2):
        harmonic = round(high.frequency / low.frequency)
        is_near = abs(harmonic * low.frequency - high.frequency) < _RESOLUTION_HZ
        if low.frequency < high.frequency and harmonic <= 4 and is_near:
            part = f"Harmonic {harmonic} of the" if harmonic > 1 else "The"
            warnings.append(
                f"{part} {low.name} board ({low.frequency:.2f} Hz) collides with the {high.name} "
                f"board ({high.frequency:.2f} Hz), which makes the two harder to tell apart."
            )
    return warnings


def _key_warnings(frequencies: list[float]) -> list[str]:
    """Keys lie close together and in the alpha band by design, so only other faults are named."""
    warnings = [
        f"{high:g} Hz is a harmonic of {low:g} Hz, which makes their keys harder to tell apart."
        for low, high in permutations(frequencies, 2)
        if any(math.isclose(harmonic * low, high, abs_tol=0.02) for harmonic in (2, 3))
    ][:3]
    if max(frequencies) > _UNTRIED_HZ:
        warnings.append(
            f"Keys over {_UNTRIED_HZ} Hz are untried: the decoder was never measured there. "
            "Check the person with 'speller calibrate' first."
        )
    return warnings
