"""The text and the rows of options, between the boards."""

from dataclasses import dataclass
from itertools import accumulate

from configs.targets import Target
from speller.writing.options import Option, Row
from speller.writing.text.draft import Draft
from speller.writing.tree.list_layout import LINE_PITCH, fit_rows
from stimuli.canvas import AMBER, GREY, PANEL, WHITE, Canvas, Colour, fitting_size, text_width, wrap
from stimuli.layout import Box

_CHIP: Colour = (52, 57, 66)
_WRITTEN: Colour = (178, 183, 192)
_TOOL: Colour = (255, 214, 150)
_URGENT: Colour = (255, 140, 125)
# Shares of the centre's height.
_HEADING, _TEXT = 0.085, 0.255
_TEXT_LINES = 2
# In heights of a row's line.
_ARROW_WIDTH = 1.3
# Lines are wrapped from a point that moves on by this many characters at a time.
_SCROLL_STRIDE = 300


@dataclass(frozen=True)
class TreePage:
    """All that a tree keyboard shows at one moment."""

    draft: Draft
    rows: tuple[tuple[Target, Row], ...]
    heading: str = ""
    warning: str = ""
    # Whether this is the start of a letter, and whether whole words can come on offer.
    is_first: bool = True
    predicts: bool = False
    # Whether the rows hold a menu or phrases, of which nothing may be left out.
    is_list: bool = False

    def paint(self, canvas: Canvas) -> None:
        """Draw the message, and each target's row under it."""
        area = canvas.layout.centre
        top = _paint_message(canvas, self.draft, self.heading, self.warning)
        if self.is_list:
            _paint_list(canvas, area._replace(top=top), self.rows)
            return
        pitch = (area.bottom - top) / max(len(self.rows), 3)
        for place, (target, row) in enumerate(self.rows):
            upper, lower = round(top + place * pitch), round(top + (place + 1) * pitch)
            box = Box(area.left, upper + canvas.scaled(6), area.right, lower)
            _paint_row(canvas, box, target, row)


def _paint_message(canvas: Canvas, draft: Draft, heading: str, warning: str) -> int:
    """Paint the heading and the last lines of the text; gives the height at which they end."""
    area = canvas.layout.centre
    top = area.top + round(area.height * _HEADING)
    box = Box(area.left, top, area.right, top + round(area.height * _TEXT))
    notices = [each for each in ((heading, WHITE), (warning, AMBER)) if each[0]]
    for place, (notice, colour) in enumerate(notices):
        size, width = round((top - area.top) * 0.72), area.width / len(notices)
        shown = wrap(notice[:200], size, width * 1.4)[0]
        shown += " …" if shown != notice else ""
        at = area.left + width * (place + 0.5), area.top + size * 0.55
        canvas.text(at, shown, fitting_size(shown, size, width * 0.98), colour, align="centre")
    paint_text(canvas, box, draft)
    return box.bottom


def paint_text(canvas: Canvas, box: Box, draft: Draft, ground: Colour | None = None) -> None:
    """The last lines of the text, the cursor, and in grey what follows a word being mended."""
    canvas.draw.rounded_rectangle(box, canvas.scaled(8), ground, GREY)
    inner = box.inset(canvas.scaled(4))
    pitch = inner.height / _TEXT_LINES
    size, left = round(pitch * 0.8), inner.left + canvas.scaled(12)
    lines = _last_lines(draft.spaced, size, inner.width - canvas.scaled(36))
    following = []
    if draft.tail:  # the cursor's line comes first, so that there is room for what follows it
        lines = lines[-1:]
        joined = wrap(lines[0] + draft.tail[:_SCROLL_STRIDE], size, inner.width - canvas.scaled(36))
        following = [joined[0][len(lines[0]) :], *joined[1:_TEXT_LINES]]
    for place, line in enumerate(lines):
        x, y = float(left), inner.top + pitch * (place + 0.5)
        # Word by word, as each is then rendered only once.
        for word in line.split(" "):
            canvas.text((x, y), word, size)
            x += text_width(word + " ", size)
    x -= text_width(" ", size) - canvas.scaled(3)
    canvas.draw.rectangle((x, y - size * 0.5, x + canvas.scaled(2), y + size * 0.5), AMBER)
    for place, line in enumerate(following):
        at = left if place else x + canvas.scaled(4), y + pitch * place
        canvas.text(at, line, size, _WRITTEN)


def _last_lines(text: str, size: int, width: int) -> list[str]:
    start = max(len(text) // _SCROLL_STRIDE - 1, 0) * _SCROLL_STRIDE
    return wrap(text[start:], size, width)[-_TEXT_LINES:]


def _paint_list(canvas: Canvas, area: Box, rows: tuple[tuple[Target, Row], ...]) -> None:
    """Each row is as high as its options need."""
    gap, height = canvas.scaled(6), canvas.scaled(40)
    width = area.width - height * _ARROW_WIDTH - canvas.scaled(12)
    options = [row for _, row in rows]
    size, lines, heights = fit_rows(
        options, canvas.scaled(32), width, area.height, height + gap, 2 * gap
    )
    edges = [round(edge) for edge in accumulate(heights, initial=float(area.top))]
    for place, (target, _) in enumerate(rows):
        box = area._replace(top=edges[place] + gap, bottom=edges[place + 1])
        _paint_lines(canvas, box, target, height, size, lines[place])


def _paint_row(canvas: Canvas, box: Box, target: Target, row: Row) -> None:
    height = min(box.height, canvas.scaled(64))
    width = box.width - height * _ARROW_WIDTH - canvas.scaled(12)
    _paint_lines(canvas, box, target, height, *fit_row(row, height, width, box.height))


def _paint_lines(
    canvas: Canvas, box: Box, target: Target, height: int, size: int, lines: list[Row]
) -> None:
    """A row's panel, its arrow for a line of this `height`, and its options."""
    colour = canvas.layout.boards[target.name].colour if any(lines) else _CHIP
    canvas.draw.rounded_rectangle(box, canvas.scaled(8), PANEL, colour, canvas.scaled(2))
    arrow = max(round(min(height, box.height) * 0.7), 1)
    canvas.arrow(target.name, (box.left + height * 0.6, box.middle[1]), arrow, colour)
    left = box.left + height * _ARROW_WIDTH
    width = box.right - canvas.scaled(12) - left
    for place, line in enumerate(lines):
        y = box.middle[1] + (place - (len(lines) - 1) / 2) * size * LINE_PITCH
        spare = width - sum(_width(option, size) for option in line)
        x, space = left, min(spare / max(len(line) - 1, 1), size * 1.2)
        for option in line:
            _paint_option(canvas, (x, y), option, size)
            x += _width(option, size) + space


def fit_row(row: Row, height: int, width: float, room: int) -> tuple[int, list[Row]]:
    """The largest letters at which the row fits on one line, or else on two.

    Letters never get smaller than that: options from the middle give way to "…" until chosen.
    """

    def length(line: Row, size: int) -> float:
        return sum(_width(option, size) + size * 0.4 for option in line)

    for share in (0.6, 0.5, 0.43, 0.38):
        if length(row, size := max(round(height * share), 1)) <= width:
            return size, [row]
    size = max(round(min(room * 0.35, height * 0.42)), 1)

    def fitting(line: Row) -> int:
        lengths = accumulate(length((option,), size) for option in line)
        return max(sum(each <= width for each in lengths), 1)

    def longer(at: int) -> float:
        return max(length(row[:at], size), length(row[at:], size))

    half = min(range(1, fitting(row) + 1), key=longer)
    first, rest = row[:half], row[half:]
    if fitting(rest) < len(rest):
        more = Option("…", "write")
        rest = (more, *rest[len(rest) - fitting((more, *reversed(rest))) + 1 :])
    return size, [line for line in (first, rest) if line]


def _has_chip(option: Option) -> bool:
    """Words and tools sit on a chip, which tells the word "a" from the letter."""
    return option.action != "write" or len(option.label) > 2


def _width(option: Option, size: int) -> float:
    return text_width(option.label, size) + size * 0.5 * _has_chip(option)


def _paint_option(canvas: Canvas, at: tuple[float, float], option: Option, size: int) -> None:
    x, y = at
    if _has_chip(option):
        chip = x, y - size * 0.6, x + _width(option, size), y + size * 0.6
        canvas.draw.rounded_rectangle(chip, size // 5, _CHIP)
        x += size * 0.25
    written, rest = option.label[: option.written], option.label[option.written :]
    colour = WHITE if option.action in ("write", "complete", "say", "save_phrase") else _TOOL
    canvas.text((x, y), written, size, _WRITTEN)
    at = x + text_width(written, size), y
    canvas.text(at, rest, size, _URGENT if option.action in ("help", "alarm") else colour)
