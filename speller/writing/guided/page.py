"""The guided keyboard's picture: the text, and each key in the colour and arrow of its board."""

from dataclasses import dataclass
from functools import cached_property

from configs.targets import Target, Targets
from speller.writing.guided.drawing import Geometry, paint_entered, paint_key, paint_lines
from speller.writing.guided.keys import Keys, rows_by_target
from speller.writing.guided.selector import Flash
from speller.writing.options import Row
from speller.writing.text.draft import Draft
from speller.writing.tree.page import paint_text
from stimuli.canvas import AMBER, GREY, RED, WHITE, Canvas, Colour

# A key that is less likely than this is dimmed.
DIM_BELOW = 0.003
ENTRY_GROUND: Colour = (20, 92, 60)


@dataclass(frozen=True)
class GuidedPage:
    """All that the guided keyboard shows at one moment."""

    draft: Draft
    keys: Keys
    targets: Targets
    # For each key, the index of its target and its probability.
    dealt: tuple[int, ...]
    probabilities: tuple[float, ...]
    heading: str = ""
    warning: str = ""
    flash: Flash | None = None
    # Whether these are the letters.
    is_first: bool = True
    # At rest and during an alarm.
    title: str = ""
    hint: str = ""
    is_alarm: bool = False
    predicts = True

    @cached_property
    def rows(self) -> tuple[tuple[Target, Row], ...]:
        """The options that each target holds."""
        if not self.targets:
            return ()
        rows = rows_by_target(self.keys, self.dealt, len(self.targets))
        return tuple(zip(self.targets, rows, strict=True))

    def paint(self, canvas: Canvas) -> None:
        """Draw the text, the lines of advice and the keys."""
        where, flash = Geometry.of(canvas.layout), self.flash
        entered = flash.key if flash else None
        paint_text(canvas, where.text, self.draft, ENTRY_GROUND if entered else None)
        paint_lines(canvas, where.heading, self.heading, canvas.scaled(30), WHITE)
        paint_lines(canvas, where.warning, self.warning, canvas.scaled(24), AMBER)
        colour = RED if self.is_alarm else WHITE
        paint_lines(canvas, where.title, self.title, canvas.scaled(52), colour, bold=True)
        paint_lines(canvas, where.hint, self.hint, canvas.scaled(28), GREY)
        # At rest nothing is bright but the boards.
        is_resting = bool(self.title) and not self.is_alarm
        for at, key in enumerate(self.keys):
            is_dim = is_resting or self.probabilities[at] < DIM_BELOW
            paint_key(canvas, where.box(key.place), key, self.targets[self.dealt[at]], is_dim)
        if entered:
            paint_entered(canvas, where.box(entered.place))
        elif flash:
            canvas.draw.rectangle(
                where.frame, None, GREY if is_resting else WHITE, canvas.scaled(6)
            )
