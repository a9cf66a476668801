"""A menu or phrases on a tree keyboard, laid out so that every option is shown whole."""

from collections.abc import Sequence
from dataclasses import replace

from speller.writing.options import Option, Row
from stimuli.canvas import text_width, wrap

# In letter sizes: from one line to the next, and what an option takes beyond its label.
LINE_PITCH, _MARGIN = 1.3, 1.0


def fit_rows(
    rows: Sequence[Row], largest: int, width: float, height: float, least: float, gap: float
) -> tuple[int, list[list[Row]], list[float]]:
    """The largest letters at which all fits, each row's lines, and each row's height.

    A row with options is at least `least` high, and takes `gap` beyond its lines.
    """
    for size in range(max(largest, 1), 0, -1):
        lines = [_lines(row, size, width) for row in rows]
        heights = [
            max(len(each) * size * LINE_PITCH + gap, least) if each else least / 2 for each in lines
        ]
        if sum(heights) <= height:
            break
    spare = min((height - sum(heights)) / len(rows), least)
    return size, lines, [each + spare for each in heights]


def _lines(row: Row, size: int, width: float) -> list[Row]:
    """An option that is longer than a line has lines of its own, a piece on each."""
    lines: list[list[Option]] = []
    left = 0.0
    for option in row:
        needed = text_width(option.label, size) + size * _MARGIN
        if needed > width:
            first, *others = wrap(option.label, size, width - size * 2 * _MARGIN)
            pieces = first, *(f"   {each}" for each in others)
            lines += [[replace(option, label=piece)] for piece in pieces]
            left = 0
        elif needed > left:
            lines.append([option])
            left = width - needed
        else:
            lines[-1].append(option)
            left -= needed
    return [tuple(line) for line in lines]
