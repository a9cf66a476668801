"""The direct keyboard's picture: the text and a place to rest, over the keys that flicker."""

from dataclasses import dataclass

from speller.writing.direct.cells import cell_of, is_read
from speller.writing.guided.drawing import SMALL_SIGNS, paint_lines
from speller.writing.guided.keys import GuidedKey
from speller.writing.guided.page import DIM_BELOW, ENTRY_GROUND, GuidedPage
from speller.writing.tree.page import paint_text
from stimuli.canvas import AMBER, BLACK, GREEN, GREY, RED, WHITE, Canvas, Colour
from stimuli.key_grid import COLUMNS, cell, resting_place, text_band
from stimuli.layout import Box
from stimuli.tiles import KEY_LUMINANCE, Tile

# The flicker multiplies these, so an unlikely key's label has 3:1 of contrast at its darkest.
_DIM_LABEL: Colour = (84, 84, 84)
_QUIET_LUMINANCE = 0.2
# The share of the text's band that holds what was last said.
_HEADING = 0.22


@dataclass(frozen=True)
class DirectPage(GuidedPage):
    """All that the direct keyboard shows at one moment."""

    contrast: float = 1
    is_quiet: bool = False
    is_holding: bool = False
    # The index of the key that waits for a look away.
    locked: int | None = None
    # What is written under the place to rest the eyes.
    caption: str = ""

    def paint(self, canvas: Canvas) -> None:
        """Draw the band, and each key as a tile of its target."""
        whole, entered = canvas.layout.whole, self.flash.key if self.flash else None
        band = text_band(whole)
        split = band.top + round(band.height * _HEADING)
        line, colour = (self.warning, AMBER) if self.warning else (self.heading, WHITE)
        paint_lines(canvas, band._replace(bottom=split), line, canvas.scaled(26), colour)
        paint_text(canvas, band._replace(top=split), self.draft, ENTRY_GROUND if entered else None)
        paint_resting_place(canvas, self.caption, GREY if self.locked is None else AMBER)
        title, hint = (cell(whole, row, 1, COLUMNS - 2) for row in (1, 2))
        paint_lines(
            canvas, title, self.title, canvas.scaled(64), RED if self.is_alarm else WHITE, True
        )
        paint_lines(canvas, hint, self.hint, canvas.scaled(30), GREY)
        for at, key in enumerate(self.keys):
            self._paint_key(canvas, at, key)
        if entered:
            paint_frame(canvas, cell(whole, *cell_of(entered.place)), GREEN)

    def _paint_key(self, canvas: Canvas, at: int, key: GuidedKey) -> None:
        box, option = cell(canvas.layout.whole, *cell_of(key.place)), key.option
        target = None if self.is_holding and is_read(key.place) else self.dealt[at]
        luminance = _QUIET_LUMINANCE if self.is_quiet else KEY_LUMINANCE
        canvas.tile(Tile(box, target, self.contrast, luminance, has_bar=at != self.locked))
        if at == self.locked or option.action == "alarm":
            paint_frame(canvas, box, AMBER if at == self.locked else RED)
        is_character = len(option.label) == 1 and option.action == "write"
        size = round(box.height / cell_of(key.place).rows * (0.5 if is_character else 0.34))
        colour = _DIM_LABEL if self.probabilities[at] < DIM_BELOW else BLACK
        bold = option.label in SMALL_SIGNS or key.place.zone in ("answers", "help")
        paint_lines(canvas, box.inset(canvas.scaled(6)), option.label, size, colour, bold, True)


def paint_frame(canvas: Canvas, box: Box, colour: Colour) -> None:
    """A steady frame in the gap around a key."""
    width = canvas.scaled(6)
    left, top, right, bottom = box.inset(-width - 1)
    canvas.draw.rectangle((left, top, right - 1, bottom - 1), None, colour, width)


def paint_resting_place(canvas: Canvas, caption: str, colour: Colour) -> None:
    """A cross, as far from the keys as the band allows, with its caption under it."""
    box = resting_place(canvas.layout.whole)
    canvas.cross((box.middle[0], box.top + box.height // 4), canvas.scaled(16), colour)
    paint_lines(canvas, box._replace(top=box.middle[1]), caption, canvas.scaled(18), colour)
