"""One frame: the still picture, and over it each board and tile as the frame's number has it."""

from dataclasses import dataclass

import numpy as np

from configs.settings.display import StimulusSettings
from stimuli.boards import Board, ring_step
from stimuli.flicker import Plan
from stimuli.layout import Box, Layout
from stimuli.tiles import Tile, TileFace
from stimuli.window import Window

# The share of the way to its true value that a ring moves in one frame.
_RING_EASING = 0.25


@dataclass(frozen=True)
class Patch:
    """The part of the still picture that changed, as BGRA bytes from its top row down."""

    box: Box
    pixels: bytes
    # The tiles in it that are new or have other marks.
    tiles: tuple[Box, ...] = ()


class Stage:
    """What the window holds: the still picture, its tiles, and the layout's boards."""

    def __init__(self, window: Window, layout: Layout, stimulus: StimulusSettings) -> None:
        self._window, self._layout = window, layout
        self._picture = window.surface(*window.size)
        self._boards = {
            (name, dim): Board(place.box, place.colour, stimulus, dim)
            for name, place in layout.boards.items()
            for dim in (False, True)
        }
        self._surfaces = {
            key: window.surface(board.box.width, board.box.height)
            for key, board in self._boards.items()
        }
        # The level and the ring that each surface holds.
        self._written: dict[tuple[str, bool], tuple[float, int]] = {}
        self._rings: dict[int, float] = {}
        self.flickers: Plan = ()
        self.tiles: tuple[Tile, ...] = ()
        self._faces: dict[Box, TileFace] = {}
        # By the target's index, how full its ring should be. Empty clears them all.
        self.evidence: tuple[float, ...] = ()
        self.dim = False

    def repaint(self, patch: Patch) -> None:
        """Write a patch into the still picture."""
        box = patch.box
        pixels = np.frombuffer(patch.pixels, np.uint8).reshape(box.height, box.width, 4)
        self._picture.write(pixels, box.left, box.top)
        for at in patch.tiles:
            rows = slice(at.top - box.top, at.bottom - box.top)
            columns = slice(at.left - box.left, at.right - box.left)
            self._faces[at] = TileFace(pixels.view(np.uint32)[rows, columns, 0])

    def draw(self, frame: int) -> None:
        """Draw a frame, whose number counts from the onset of the flicker."""
        wanted, last = dict(enumerate(self.evidence)), self._rings
        self._rings = {
            index: _RING_EASING * wanted.get(index, 0) + (1 - _RING_EASING) * last.get(index, 0)
            for index in (flicker.target.index for flicker in self.flickers)
        }
        self._write_tiles(frame)
        self._window.draw(self._picture, self._layout.whole)
        for flicker in self.flickers if self._boards else ():
            key, ring = (flicker.target.name, self.dim), self._rings[flicker.target.index]
            board, surface, level = self._boards[key], self._surfaces[key], flicker.level(frame)
            if self._written.get(key) != (state := (level, ring_step(ring))):
                self._written[key] = state
                surface.write(board.pixels(level, ring))
            self._window.draw(surface, board.box)

    def _write_tiles(self, frame: int) -> None:
        states: dict[int | None, tuple[float, float]] = {
            each.target.index: (each.level(frame), self._rings[each.target.index])
            for each in (self.flickers if self.tiles else ())
        }
        for tile in self.tiles:
            pixels = self._faces[tile.box].pixels(tile, *states.get(tile.target, (0, 0)))
            self._picture.write(pixels, tile.box.left, tile.box.top)
