"""A board's pixels: the pattern at some level, the red dot, and the ring of evidence."""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from configs.settings.display import StimulusSettings
from stimuli.layout import CHECKS_PER_SIDE, Box, Colour

# (height, width, 4): blue, green, red and opacity, from the top row down.
Pixels = NDArray[np.uint8]

_RING_STEPS = 24
_DIM_LUMINANCE = 0.3
_MONITOR_GAMMA = 2.2
_OVERSAMPLING = 3


def dimmed(box: Box) -> Box:
    """The smaller place of a board at rest."""
    return box.inset(min(box.width, box.height) // 20 * 4)


def grey_for(luminance: float) -> int:
    """The pixel value that gives this share of white's light, as a sine must be one in light."""
    return round(255 * math.pow(luminance, 1 / _MONITOR_GAMMA))


def ring_step(evidence: float) -> int:
    """The nearest of the ring's drawn states to `evidence`, which runs from 0 to 1."""
    return round(min(max(evidence, 0), 1) * _RING_STEPS)


class Board:
    """A target drawn as a checkerboard or a patch."""

    def __init__(self, box: Box, colour: Colour, stimulus: StimulusSettings, dim: bool) -> None:
        self.box = dimmed(box) if dim else box
        self._contrast = stimulus.contrast
        self._luminance = _DIM_LUMINANCE if dim else 1.0
        height, width = self.box.height, self.box.width
        self._is_opposite = np.zeros((height, width), dtype=np.intp)
        if stimulus.pattern == "checkerboard":
            rows, columns = np.indices((height, width)) * CHECKS_PER_SIDE
            self._is_opposite = (rows // height + columns // width) % 2
        side = max(min(height, width) * 2 // 5, 4)
        top, left = (height - side) // 2, (width - side) // 2
        self._middle = np.s_[top : top + side, left : left + side]
        self._marks = [_mark(side, step / _RING_STEPS, colour) for step in range(_RING_STEPS + 1)]

    def pixels(self, level: float, evidence: float) -> Pixels:
        """The board at a flicker `level` from -1 to 1, with its ring filled to `evidence`."""
        swing = np.array([level, -level]) * self._contrast
        greys = np.array([grey_for(self._luminance * (1 + each) / 2) for each in swing])
        palette = greys.astype(np.uint32) * np.uint32(0x010101) | np.uint32(0xFF000000)
        pixels: Pixels = palette.take(self._is_opposite)[..., None].view(np.uint8)
        colour, transparency = self._marks[ring_step(evidence)]
        pixels[self._middle] = colour + (pixels[self._middle] * transparency >> 8)
        return pixels


def _mark(side: int, share: float, colour: Colour) -> tuple[Pixels, NDArray[np.uint16]]:
    """The dot and a ring filled to `share`: colour times opacity, and transparency of 256."""
    large = side * _OVERSAMPLING
    image = Image.new("RGBA", (large, large))
    draw = ImageDraw.Draw(image)
    whole = Box(0, 0, large - 1, large - 1)
    if share:
        # The dark edge keeps the ring visible over white checks.
        draw.arc(whole, -90, 360 * share - 90, "black", large // 6)
        draw.arc(whole.inset(large // 30), -90, 360 * share - 90, colour, large // 10)
    draw.ellipse(whole.inset(large * 3 // 8), "red")
    mark = np.asarray(image.convert("RGBa").reduce(_OVERSAMPLING))[..., [2, 1, 0, 3]]
    transparency = (255 - mark[..., 3:].astype(np.uint16)) * 256 // 255
    return mark, np.repeat(transparency, 4, axis=2)
