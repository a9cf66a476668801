"""What a person sees in a calibration for the direct keyboard: blank keys, one of them framed."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from configs.settings.direct import DirectSettings
from configs.targets import Target
from speller.calibration.pages import Progress
from speller.writing.direct.cells import Cell, touching
from speller.writing.direct.page import paint_frame, paint_resting_place
from speller.writing.guided.dealing import deal_keys
from speller.writing.guided.drawing import paint_lines
from stimuli.canvas import AMBER, BLACK, GREY, WHITE, Canvas
from stimuli.key_grid import COLUMNS, ROWS, cell, text_band
from stimuli.tiles import Tile

# From the middle outward, so that the key which is cued has neighbours all round.
_CELLS = sorted(
    (Cell(row, column) for row in range(ROWS) for column in range(COLUMNS)),
    key=lambda each: abs(each.row - (ROWS - 1) / 2) + abs(each.column - (COLUMNS - 1) / 2),
)


@dataclass(frozen=True)
class KeyCuePage:
    """A whole grid of keys, as in writing. With no `cue`, the cross is to be looked at."""

    direct: DirectSettings
    cue: Target | None
    line: str
    progress: Progress

    def paint(self, canvas: Canvas) -> None:
        """Draw the instruction, the progress, the cross and the keys."""
        whole, dealt = canvas.layout.whole, _dealt(len(self.direct.targets))
        band = text_band(whole)
        paint_lines(
            canvas, band._replace(bottom=band.middle[1]), self.line, canvas.scaled(30), WHITE
        )
        self.progress.paint(canvas, band)
        paint_resting_place(canvas, "", GREY if self.cue else WHITE)
        for place, target in zip(_CELLS, dealt, strict=True):
            canvas.tile(Tile(cell(whole, *place), target, self.direct.contrast))
        if self.cue:
            box = cell(whole, *_CELLS[dealt.index(self.cue.index)])
            (x, y), radius = box.middle, canvas.scaled(9)
            canvas.draw.ellipse((x - radius, y - radius, x + radius, y + radius), BLACK)
            paint_frame(canvas, box, AMBER)


@cache
def _dealt(count: int) -> list[int]:
    even = np.full(len(_CELLS), 1 / len(_CELLS))
    dealt: list[int] = deal_keys(even, np.ones(count), None, touching(_CELLS)).tolist()
    return dealt
