"""Lists of options in pages, each with room to show every label whole."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from speller.writing.options import Option, Row
from speller.writing.text.alphabets import without_accent
from speller.writing.text.draft import shared_length

ROWS, COLUMNS = 4, 3
MOST_OPTIONS = 12
# What stays legible on a 1366×768 screen, in a cell and in a whole row.
_CELL_CHARACTERS, _ROW_CHARACTERS = 36, 130
_GUIDE_CHARACTERS = 56
# So many of a list's first options, which are the urgent ones, give way to no pinned one.
_BEFORE_PINNED = 6


class Cells(NamedTuple):
    """The part of a page that one option takes."""

    row: int
    column: int
    columns: int
    rows: int


def place_in_cells(options: Iterable[Option]) -> Iterator[Cells]:
    """In reading order. A long label takes one or more whole rows."""
    at = 0
    for option in options:
        if len(option.label) <= _CELL_CHARACTERS:
            yield Cells(*divmod(at, COLUMNS), 1, 1)
            at += 1
            continue
        row = math.ceil(at / COLUMNS)
        rows = min(math.ceil(len(option.label) / _ROW_CHARACTERS), ROWS)
        yield Cells(row, 0, COLUMNS, rows)
        at = (row + rows) * COLUMNS


def paged(options: Row, more: str, *, pinned: Row = (), sort: bool = False) -> Row:
    """The first page: the first options, then `pinned`, then a key `more` to the others.

    Where the others fill several pages, that key opens an index of them, so that the number of
    entries grows with the logarithm of the list's length. `sort` makes the index alphabetical.
    """
    if _fits((*options, *pinned), MOST_OPTIONS):
        return *options, *pinned
    first, later = options[:_BEFORE_PINNED], options[_BEFORE_PINNED:]
    if pinned and not _fits((*first, *pinned), MOST_OPTIONS - 1):
        return paged((*first, *pinned, *later), more, sort=sort)
    count = _count_fitting(options, MOST_OPTIONS - 1, pinned)
    others = options[count:]
    if sort and not _fits(others, MOST_OPTIONS):
        others = tuple(sorted(others, key=_alphabetical))
    further = Option(more, "open", _weight(others), inside=_indexed(others), is_more=True)
    return *options[:count], *pinned, further


def _indexed(options: Row) -> Row:
    labels = [option.label for option in options]
    # For each option, the guide words of the first and the last thing under it.
    firsts = list(map(_guide_words, labels, ["", *labels]))
    lasts = list(map(_guide_words, labels, [*labels[1:], ""]))
    while not _fits(options, MOST_OPTIONS):
        # Spread evenly, so that no page is nearly empty.
        most = math.ceil(len(options) / math.ceil(len(options) / MOST_OPTIONS))
        ends = [0]
        while ends[-1] < len(options):
            ends.append(ends[-1] + _count_fitting(options[ends[-1] :], most))
        pages = [options[start:end] for start, end in pairwise(ends)]
        firsts, lasts = [firsts[at] for at in ends[:-1]], [lasts[at - 1] for at in ends[1:]]
        options = tuple(
            Option(f"{first} – {last}", "open", _weight(page), inside=page)
            for first, last, page in zip(firsts, lasts, pages, strict=True)
        )
    return options


def _guide_words(label: str, neighbour: str) -> str:
    """As at the head of a dictionary's page: enough of a label to tell it from its neighbour."""
    end = label.find(" ", shared_length(label.casefold(), neighbour.casefold()) + 1)
    words = label[:end] if end > 0 else label
    if len(words) > _GUIDE_CHARACTERS:
        words = f"{words[: _GUIDE_CHARACTERS // 2]}…{words[-_GUIDE_CHARACTERS // 2 :]}"
    return words + "…" * (end > 0)


def _alphabetical(option: Option) -> str:
    return "".join(map(without_accent, option.label.casefold().lstrip("¿¡")))


def _fits(options: Row, most: int) -> bool:
    return len(options) <= most and all(
        cells.row + cells.rows <= ROWS for cells in place_in_cells(options)
    )


def _count_fitting(options: Row, most: int, pinned: Row = ()) -> int:
    counts = range(min(len(options), most), -1, -1)
    return next(count for count in counts if _fits((*options[:count], *pinned), most))


def _weight(options: Row) -> float:
    return sum(option.weight for option in options)
