"""Rest, and the alarm: states that only a deliberate sequence of looks ends."""

from dataclasses import dataclass

from configs.classes import ClassName
from speller.writing.draft import Draft
from speller.writing.page import paint_message
from stimuli.canvas import GREEN, GREY, RED, Canvas, fitting_size


class LookSequence:
    """Boards to look at in turn. A wrong one, or too long a wait, starts it again."""

    def __init__(self, boards: tuple[ClassName, ...], seconds_each: float) -> None:
        # With two boards every change of board is the right one, so more are asked for.
        self.boards = (boards[-1], boards[0], boards[1]) if len(boards) > 2 else (boards * 3)[:5]
        self.reached = 0
        self._seconds_each, self._waited = seconds_each, 0.0

    @property
    def is_complete(self) -> bool:
        return self.reached == len(self.boards)

    def wait(self, seconds: float) -> None:
        self._waited += seconds
        if self._waited > self._seconds_each:
            self.reached = 0

    def select(self, name: ClassName) -> None:
        if self.reached and name == self.boards[self.reached - 1]:
            return  # the eyes have not moved on yet
        is_next = name == self.boards[self.reached]
        self.reached = self.reached + 1 if is_next else int(name == self.boards[0])
        self._waited = 0


@dataclass(frozen=True)
class SequencePage:
    draft: Draft
    title: str
    hint: str
    boards: tuple[ClassName, ...]
    reached: int
    is_alarm: bool
    warning: str = ""

    def paint(self, canvas: Canvas) -> None:
        area = canvas.layout.centre
        top = paint_message(canvas, self.draft, "", self.warning)
        middle, unit = area.middle[0], (area.bottom - top) / 10
        colour, share = (RED, 2.6) if self.is_alarm else (GREY, 1.8)
        size = fitting_size(self.title, round(unit * share), area.width, bold=True)
        canvas.text((middle, top + 2.4 * unit), self.title, size, colour, align="centre", bold=True)
        size = fitting_size(self.hint, round(unit), area.width)
        canvas.text((middle, top + 5.2 * unit), self.hint, size, GREY, align="centre")
        for place, name in enumerate(self.boards):
            x, y = middle + (place - (len(self.boards) - 1) / 2) * 4 * unit, top + 8.2 * unit
            if place == self.reached:
                frame = x - 1.6 * unit, y - 1.6 * unit, x + 1.6 * unit, y + 1.6 * unit
                canvas.draw.rounded_rectangle(frame, unit / 3, None, GREY, canvas.scaled(2))
            if place < self.reached:
                canvas.text((x, y), "✓", round(2.4 * unit), GREEN, align="centre")
            else:
                canvas.arrow(name, (x, y), round(2.4 * unit))
