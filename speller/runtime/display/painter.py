"""A view as pixels: the page, the marks around the boards, and the notices."""

from dataclasses import dataclass

import numpy as np

from configs.targets import Target, Targets
from stimuli.boards import dimmed
from stimuli.canvas import AMBER, GREY, WHITE, Canvas, wrap
from stimuli.layout import Box, Layout
from stimuli.pages import Page
from stimuli.stage import Patch
from stimuli.tiles import Tile

_MOST_NOTICE_LINES = 5


@dataclass(frozen=True)
class Notice:
    """A line of text in the corner of the screen."""

    text: str
    is_warning: bool = True


@dataclass(frozen=True)
class Picture:
    """All that is painted of a view: everything but the flicker."""

    page: Page
    targets: Targets = ()
    dim: bool = False
    cue: Target | None = None
    # The target just chosen.
    confirmed: Target | None = None
    notices: tuple[Notice, ...] = ()


def paint(picture: Picture, layout: Layout, has_photodiode: bool = False) -> Canvas:
    """The page, a frame around each board in use, the notices, and the photodiode's patch."""
    canvas = Canvas(layout)
    picture.page.paint(canvas)
    gap = canvas.scaled(3)
    marked = {target.name for target in (picture.cue, picture.confirmed) if target}
    for name in sorted((marked | {target.name for target in picture.targets}) & {*layout.boards}):
        box, colour, _ = layout.boards[name]
        width = 3 * gap if name in marked else 1 if picture.dim else gap
        left, top, right, bottom = (dimmed(box) if picture.dim else box).inset(-gap - width)
        colour = WHITE if picture.cue and name == picture.cue.name else colour
        canvas.draw.rectangle((left, top, right - 1, bottom - 1), outline=colour, width=width)
    _write_notices(canvas, picture.notices)
    if has_photodiode and picture.targets:
        followed = picture.cue or picture.targets[0]
        canvas.tile(Tile(layout.photodiode, followed.index, contrast=1, luminance=0.5))
    return canvas


def _write_notices(canvas: Canvas, notices: tuple[Notice, ...]) -> None:
    """In the layout's place for them, away from the boards and the text."""
    area, size, margin = canvas.layout.notices, canvas.scaled(17), canvas.scaled(14)
    width = area.width - 3 * margin
    lines = [
        (line, AMBER if notice.is_warning else GREY)
        for notice in notices
        for line in wrap(notice.text, size, width)
    ][:_MOST_NOTICE_LINES]
    for above, (line, colour) in enumerate(reversed(lines)):
        y = area.bottom - margin - (above * 1.35 + 0.5) * size
        canvas.text((area.left + margin, y), line, size, colour)


class Painter:
    """Remembers what the screen holds, and gives only the part that must change."""

    def __init__(self, layout: Layout, has_photodiode: bool = False) -> None:
        self._layout, self._has_photodiode = layout, has_photodiode
        # Those of the last picture.
        self.tiles: tuple[Tile, ...] = ()
        self._picture: Picture | None = None
        self._pixels = np.zeros((layout.whole.height, layout.whole.width), np.uint32)

    def patch_for(self, picture: Picture) -> Patch | None:
        """The smallest rectangle that turns the last picture into this one; None if none."""
        if picture == self._picture:
            return None
        canvas = paint(picture, self._layout, self._has_photodiode)
        raw, known = canvas.image.tobytes("raw", "BGRX"), {tile.box for tile in self.tiles}
        self.tiles = tuple(canvas.tiles)
        pixels = np.frombuffer(raw, np.uint32).reshape(self._pixels.shape)
        differs = pixels != self._pixels
        self._picture, self._pixels = picture, pixels
        boxes = (tile.box for tile in self.tiles)
        changed = tuple(box for box in boxes if box not in known or differs[box.slices].any())
        for box in changed:
            differs[box.slices] = True
        rows, columns = np.flatnonzero(differs.any(axis=1)), np.flatnonzero(differs.any(axis=0))
        if not len(rows):
            return None
        box = Box(int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1)
        opaque = pixels[box.slices] | np.uint32(0xFF000000)
        return Patch(box, opaque.tobytes(), changed)
