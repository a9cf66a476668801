"""The class names: the labels of the four-board layout's targets, and of the direct one's.

They belong at the program's edges: settings, arrow keys, links, markers and files. All else works
on `configs.targets.Target`. `stimuli.four_boards` has the layout's geometry.
"""

from collections.abc import Iterable
from typing import Literal

from configs.limits import MAX_TARGETS

ClassName = Literal["up", "down", "left", "right"]

# Targets are numbered in this order.
CLASS_NAMES: tuple[ClassName, ...] = ("up", "down", "left", "right")
# The direct layout's targets.
NUMBERED_NAMES = tuple(f"t{number}" for number in range(1, MAX_TARGETS + 1))
TARGET_NAMES = (*CLASS_NAMES, *NUMBERED_NAMES)

_SPELLINGS: dict[str, ClassName] = {
    **{name: name for name in CLASS_NAMES},
    "arriba": "up",
    "abajo": "down",
    "izquierda": "left",
    "derecha": "right",
}


def parse_class(text: str) -> ClassName | None:
    """The class that `text` names, in English or as in Corral et al. 2019; None for all else."""
    return _SPELLINGS.get(text.strip().casefold())


def parse_target(text: str) -> str | None:
    """The name of the target of either layout that `text` names; None for all else."""
    plain = text.strip().casefold()
    return plain if plain in NUMBERED_NAMES else parse_class(text)


def names_in_layout(in_use: Iterable[str]) -> tuple[str, ...]:
    """The rows of a chart: all four class names, even those switched off, or another layout's."""
    names = tuple(in_use)
    return CLASS_NAMES if set(names) <= set(CLASS_NAMES) else names
