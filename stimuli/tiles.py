"""Tiles: parts of the still picture whose light follows a target's flicker, such as keys."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stimuli.boards import Pixels, grey_for
from stimuli.layout import Box

# A key's mean luminance. So many keys at a board's 0.5 would dazzle.
KEY_LUMINANCE = 0.35
# A bar shows from this much evidence on, so that chance evidence draws no eyes.
_LEAST_BAR = 0.2
_BAR_HEIGHT, _BAR_COLOUR = 0.07, 0xFF005ADC
_WHITE = 0xFFFFFFFF
# [grey, value]: the pixel that shows a painted value on a ground of that grey.
_SHADES = (np.outer(range(256), range(256)) // 255 * 0x010101 | 0xFF000000).astype(np.uint32)


class Tile(NamedTuple):
    """A box that is painted white, with grey marks, and is shown at its target's level."""

    box: Box
    # The target's index; with None, it stays at its mean luminance.
    target: int | None
    contrast: float
    luminance: float = KEY_LUMINANCE
    has_bar: bool = False


@lru_cache(maxsize=16)
def _scratch(shape: tuple[int, ...]) -> NDArray[np.uint32]:
    """One buffer for all tiles of a size, which so stays in the processor's cache."""
    return np.empty(shape, np.uint32)


class TileFace:
    """A tile's marks, kept as a list of pixels, so that a frame costs little more than a fill."""

    def __init__(self, painted: NDArray[np.uint32]) -> None:
        self._pixels = _scratch(painted.shape)
        self._marks = np.flatnonzero(painted != _WHITE)
        self._values = painted[np.divmod(self._marks, painted.shape[1])].astype(np.uint8)

    def pixels(self, tile: Tile, level: float, evidence: float) -> Pixels:
        """The tile at a flicker `level` from -1 to 1, with its bar filled to `evidence`.

        The pixels hold only until the next tile of this size is asked for.
        """
        pixels = self._pixels
        shades = _SHADES[grey_for(tile.luminance * (1 + tile.contrast * level))]
        pixels.fill(shades[-1])
        pixels.put(self._marks, shades.take(self._values))
        if tile.has_bar and evidence > _LEAST_BAR:
            height, width = pixels.shape
            pixels[round(height * (1 - _BAR_HEIGHT)) :, : round(width * evidence)] = _BAR_COLOUR
        return pixels[..., None].view(np.uint8)
