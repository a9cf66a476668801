"""The four class names, one for each board."""

from typing import Literal

ClassName = Literal["up", "down", "left", "right"]

# Also the order of the rows on screen and of a decoder's targets.
CLASS_NAMES: tuple[ClassName, ...] = ("up", "down", "left", "right")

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
