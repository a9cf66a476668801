"""Which keyboard a calibration speaks for."""

from collections.abc import Sequence
from typing import Literal

from configs.limits import MANY_TARGETS
from decoding.channels import electrode
from decoding.default.montage import is_occipital
from decoding.personal.verdict import TrainingResult

# The keys of these sentences in each language's calibration.toml.
Advice = Literal["use_direct", "use_guided", "try_direct"]

# A judgement: five times what guessing gives with twelve targets.
_LEAST_RECOGNISED = 0.4
_LEAST_OCCIPITAL = 3


def recommend(result: TrainingResult, channels: Sequence[str]) -> Advice | None:
    """None if there was no response. Only a calibration on its keys speaks for the direct one."""
    if not result.responds:
        return None
    if result.targets >= MANY_TARGETS:
        is_clear = result.recognised >= _LEAST_RECOGNISED * result.trials
        return "use_direct" if is_clear else "use_guided"
    has_oz = (
        "oz" in map(electrode, channels) and sum(map(is_occipital, channels)) >= _LEAST_OCCIPITAL
    )
    return "try_direct" if has_oz and result.grade != "poor" else "use_guided"


def keyboard_of(advice: Advice | None) -> str | None:
    """The name of the keyboard to write with now."""
    return advice and ("direct" if advice == "use_direct" else "guided")
