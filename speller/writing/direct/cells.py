"""Where each place of the guided keyboard lies in the direct layout's grid."""

from collections.abc import Sequence
from typing import NamedTuple

from speller.writing.guided import keys as places
from speller.writing.guided.keys import Place
from stimuli.key_grid import COLUMNS, ROWS

_LAST_ROW = ROWS - 1
# The column at which each zone begins in the last row. The wide keys stand between the first two.
_ZONE_COLUMNS = {"answers": 0, "tools": 6, "help": 9}
_WIDE_COLUMN = 2


class Cell(NamedTuple):
    """A key's row, first column and size in the grid."""

    row: int
    column: float
    columns: float = 1
    rows: int = 1

    def touches(self, other: "Cell") -> bool:
        """Whether they share a side or a corner, or overlap."""
        apart = max(
            self.column - other.column - other.columns, other.column - self.column - self.columns
        )
        return apart < 0.5 and -self.rows <= self.row - other.row <= other.rows


def cell_of(place: Place) -> Cell:
    """Letters, words and lists fill the upper rows, and every tool is in the last."""
    if place == places.WAKE:
        return Cell(_LAST_ROW, 4, 2)
    if place.zone != "grid":
        return Cell(_LAST_ROW, _ZONE_COLUMNS[place.zone] + place.column)
    if place == places.wide_place(place.row):
        return Cell(_LAST_ROW, _WIDE_COLUMN + place.row)
    scale = 1 if place.columns == 1 else COLUMNS / places.COLUMNS
    return Cell(place.row, place.column * scale, place.columns * scale, place.rows)


def touching(cells: Sequence[Cell]) -> list[tuple[int, ...]]:
    """For each cell, the indices of those that touch it."""
    return [
        tuple(n for n, other in enumerate(cells) if n != at and cell.touches(other))
        for at, cell in enumerate(cells)
    ]


def is_read(place: Place) -> bool:
    """Whether it holds a word or a list's entry, which has to be read before it can be chosen."""
    cell = cell_of(place)
    return cell.row < _LAST_ROW and cell.columns > 1
