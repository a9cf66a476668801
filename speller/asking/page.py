"""The yes-or-no page: the answers above their boards, and the carer's lines between them."""

from dataclasses import dataclass

from stimuli.canvas import AMBER, BLACK, GREY, RED, Canvas, Colour, text_width, wrap
from stimuli.four_boards import BOARD_COLOURS, SIDES
from stimuli.layout import Box

# Green, pink, blue and yellow. An answer takes its colour with it, so that a move is seen from the
# corner of the eye.
ANSWER_COLOURS = tuple(BOARD_COLOURS[name] for name in ("right", "left", "up", "down"))
_LINE_HEIGHT = 1.2


@dataclass(frozen=True)
class Card:
    """An answer, or Help, above one of the boards."""

    text: str
    # 0 is left, and 1 is right.
    side: int
    colour: Colour


@dataclass(frozen=True)
class AskingPage:
    """The cards, and a column with a title, a hint, what to know of Help, and any warning."""

    cards: tuple[Card, ...]
    title: str
    title_colour: Colour
    # Whether the title is an outcome, which is written to be read from across the room.
    is_outcome: bool
    hint: str
    caution: str
    warning: str

    def paint(self, canvas: Canvas) -> None:
        """Paint the cards and the column."""
        boards, gap = [canvas.layout.boards[name].box for name in SIDES], canvas.scaled(14)
        for side, board in enumerate(boards):
            cards = [card for card in self.cards if card.side == side]
            for row, card in enumerate(cards):
                height = (board.top - 2 * gap) // len(cards)
                top = gap + row * height
                box = Box(board.left, top, board.right, top + height - gap // 3)
                canvas.draw.rounded_rectangle(box, gap, card.colour)
                _write(canvas, box.inset(gap // 3), card.text, 100, BLACK, bold=True)

        left, right = boards

        def band(start: float, end: float) -> Box:
            top, bottom = (round(share * left.bottom) for share in (start, end))
            return Box(left.right + 2 * gap, top, right.left - 2 * gap, bottom)

        size = 130 if self.is_outcome else 38
        _write(canvas, band(0.02, 0.22), self.warning, 22, RED, bold=True)
        _write(canvas, band(0.24, 0.6), self.title, size, self.title_colour, bold=True)
        _write(canvas, band(0.61, 0.82), self.hint, 22, GREY)
        _write(canvas, band(0.83, 1), self.caution, 20, AMBER)


def _write(
    canvas: Canvas, box: Box, text: str, largest: int, colour: Colour, bold: bool = False
) -> None:
    """Centre the text in `box`, as large as fits with no word broken, if that is legible."""
    longest = max(text.split() or [""], key=lambda word: text_width(word, largest, bold))
    size = canvas.scaled(largest)
    while True:
        lines = wrap(text, size, box.width, bold)
        is_whole = text_width(longest, size, bold) <= box.width or size <= canvas.scaled(20)
        if size == 1 or (is_whole and len(lines) * size * _LINE_HEIGHT <= box.height):
            break
        size = int(size * 0.92)
    x, y = box.middle
    for row, line in enumerate(lines):
        offset = (row - (len(lines) - 1) / 2) * size * _LINE_HEIGHT
        canvas.text((x, y + offset), line, size, colour, align="centre", bold=bold)
