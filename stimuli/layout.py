"""Degrees to pixels, and where things go. Pixels count from the window's top left."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from configs.settings.display import ScreenSettings

Colour = tuple[int, int, int]

CHECKS_PER_SIDE = 4


class Box(NamedTuple):
    """A rectangle in pixels. `right` and `bottom` lie just outside it."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        """The number of its columns."""
        return self.right - self.left

    @property
    def height(self) -> int:
        """The number of its rows."""
        return self.bottom - self.top

    @property
    def middle(self) -> tuple[int, int]:
        """Its centre as (x, y), rounded down."""
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its rows and columns, as an index into an array of pixels."""
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def overlaps(self, other: "Box") -> bool:
        """Whether they have a pixel in common."""
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def inset(self, pixels: int) -> "Box":
        """The box with each side moved inward; a negative number moves them outward."""
        return Box(self.left + pixels, self.top + pixels, self.right - pixels, self.bottom - pixels)


_NOWHERE = Box(0, 0, 0, 0)


class Placement(NamedTuple):
    """Where a target's board is, and the colour and the arrow that stand for it on a page."""

    box: Box
    colour: Colour
    # A unit vector, with y pointing down.
    direction: tuple[float, float]


@dataclass(frozen=True)
class Layout:
    """The parts of a window. `stimuli.layouts.layout_for` makes one."""

    whole: Box
    # By the target's name, for every target that has a place of its own. Keys have none.
    boards: dict[str, Placement]
    # Clear of the boards, so that reading selects nothing.
    centre: Box
    # Notices fill it from the bottom up.
    notices: Box
    # The corner that a light sensor may be fixed to.
    photodiode: Box = _NOWHERE
    # Whether the boards or keys had to be made smaller than they should be.
    shrunk: bool = False


def degrees_to_pixels(degrees: float, screen: ScreenSettings, monitor_pixels: int) -> float:
    """The pixels that span a visual angle θ at distance d, from the size 2 d tan(θ / 2).

    Corral et al. 2019, equation 1, with tan where the paper misprints arctan.
    """
    centimetres = 2 * screen.distance_cm * math.tan(math.radians(degrees) / 2)
    return centimetres * monitor_pixels / screen.width_cm
