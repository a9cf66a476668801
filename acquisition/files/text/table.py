"""Reads a text table in blocks, keeping numbers only, and only of the columns that matter."""

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np

from acquisition.files import names
from acquisition.files.contents import (
    MAX_COLUMNS,
    Column,
    Contents,
    Hints,
    UnreadableError,
    check_column_count,
)
from acquisition.files.text.cells import Dialect, clean, find_dialect
from acquisition.files.text.head import COMMENT_MARKS, Head, read_head
from acquisition.files.text.muse import MuseTable
from acquisition.files.triggers import is_noisy, trigger_markers
from acquisition.recording import Marker
from configs.text_files import detect_encoding

_HEAD_LINES = 400
_HEAD_CHARACTERS = 2**21
_LONGEST_LINE = 2**26
_CELLS_AT_ONCE = 2**16
_NUMBER_STARTS = frozenset("0123456789")


def read(path: Path, hints: Hints) -> Contents:
    """The columns of a text table that has a row for each sample, or one for each channel."""
    with path.open("rb") as file:
        encoding = detect_encoding(file.read(2**16))
    with path.open(encoding=encoding, errors="replace") as text:
        lines = _lines(text)
        first = _first_lines(lines)
        if muse := MuseTable.find(first):
            lines = muse.plain_lines(chain(first, lines))
            first = _first_lines(lines)
        elif dialect := _sideways_dialect(first, hints):
            return _read_sideways(chain(first, lines), dialect)
        head = read_head([line[: 200 * MAX_COLUMNS] for line in first])
        check_column_count(len(head.labels))
        table = _Table(head, hints)
        table.read(islice(enumerate(chain(first, lines), start=1), head.first_row, None))
    contents = table.contents()
    if muse:
        muse.complete(contents)
    return contents


def _lines(text: TextIO) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise UnreadableError("has a line of over 64 MB. Save it with a row for each sample.")
        yield line


def _first_lines(lines: Iterator[str]) -> list[str]:
    first: list[str] = []
    size = 0
    while len(first) < _HEAD_LINES and size < _HEAD_CHARACTERS and (line := next(lines, None)):
        first.append(line)
        size += len(line)
    return first


class _Table:
    def __init__(self, head: Head, hints: Hints) -> None:
        self._head = head
        asked = {name.casefold() for name in hints.channels or ()}
        # A file of Emotiv's may have ten columns of quality and band power for each one of EEG.
        self._values = {
            place: array("d")
            for place, label in enumerate(head.labels)
            if _matters(label) or label.casefold() in asked
        }
        self._last_marker = {
            place: "" for place, label in enumerate(head.labels) if names.is_marker_name(label)
        }
        self._needed = (
            max(place for place, is_number in enumerate(head.is_numeric) if is_number) + 1
        )
        self._junk: dict[int, str] = {}
        self._markers: dict[int, list[Marker]] = {place: [] for place in self._last_marker}
        self._codes = {place: array("d") for place in self._last_marker}
        self._warnings = list(head.warnings)
        self._length = 0

    def read(self, numbered_lines: Iterable[tuple[int, str]]) -> None:
        head, width = self._head, len(self._head.labels)
        rows: list[list[str]] = []
        numbers: list[int] = []
        skipped: list[int] = []
        for number, line in numbered_lines:
            cells = head.dialect.split(line)
            is_short = len(cells) < self._needed
            if is_short or cells[0].lstrip(" -")[:1] not in _NUMBER_STARTS:
                is_cut_off = is_short and not line.endswith("\n")
                if is_cut_off or not head.is_row(cells):
                    is_comment = line.lstrip().startswith(COMMENT_MARKS)
                    if any(map(clean, cells)) and not is_comment:
                        skipped.append(number)
                    continue
            if len(cells) != width:
                cells = (cells + [""] * width)[:width]
            rows.append(cells)
            numbers.append(number)
            if len(rows) * width >= _CELLS_AT_ONCE:
                self._add(rows, numbers)
                rows, numbers = [], []
        if rows:
            self._add(rows, numbers)
        if skipped:
            self._warnings.append(
                f"{len(skipped)} line(s) are left out as cut off or as no sample, "
                f"from line {skipped[0]} on."
            )

    def contents(self) -> Contents:
        head = self._head
        columns = []
        for place, label in enumerate(head.labels):
            if place in self._values:
                stored = np.frombuffer(self._values.pop(place))
                unit = names.split_unit(label)[1] or head.microvolts[place]
                junk = self._junk.get(place)
                column = Column(label, stored, microvolts=unit, first_junk=junk)
            else:
                column = Column(label, np.empty(0), is_eeg=False)
            # A separator at the end of each row makes no column.
            if label or not np.isnan(column.stored).all():
                columns.append(column)
        markers = []
        for place, found in self._markers.items():
            if is_noisy(codes := np.frombuffer(self._codes[place])):
                found = trigger_markers(head.labels[place], codes, self._warnings)
            markers += found
        kind = "OpenBCI text" if head.is_openbci else "text"
        return Contents(kind, columns, head.rate, markers, self._warnings)

    def _add(self, rows: list[list[str]], numbers: list[int]) -> None:
        columns = list(zip(*rows, strict=True))
        for place, values in self._values.items():
            block, junk = self._head.dialect.numbers(columns[place])
            values.frombytes(block.tobytes())
            if junk is not None and place not in self._junk:
                self._junk[place] = f"{columns[place][junk][:30]!r} in line {numbers[junk]}"
        for place, last in self._last_marker.items():
            self._codes[place].frombytes(self._head.dialect.numbers(columns[place])[0].tobytes())
            for row, cell in enumerate(columns[place]):
                if cell != last and clean(cell).casefold() != clean(last).casefold():
                    self._add_marker(place, self._length + row, cell)
                last = cell
            self._last_marker[place] = last
        self._length += len(rows)

    def _add_marker(self, place: int, sample: int, cell: str) -> None:
        code = None if ":" in cell else self._head.dialect.number(cell)
        if code is None:
            self._markers[place].append(Marker(sample, clean(cell)))
        elif abs(code) > 0:
            self._markers[place].append(Marker(sample, f"{code:.10g}"))


def _matters(label: str) -> bool:
    if names.is_marker_name(label):
        return False
    is_timing = names.is_time_name(label) or names.is_counter_name(label)
    return names.is_eeg_name(label) or is_timing or names.is_rate_name(label)


def _sideways_dialect(first: list[str], hints: Hints) -> Dialect | None:
    """The dialect of a table that has a row for each channel; None for any other."""
    filled = [line for line in first if line.strip() and not line.startswith(COMMENT_MARKS)]
    # The end of a long line would be a number cut in two.
    dialect = find_dialect([line[:2000] for line in filled[-8:]])
    if dialect is None:
        return None
    if hints.layout:
        return dialect if hints.layout.casefold().startswith("c") else None
    width = len(dialect.split(filled[-1][: 200 * MAX_COLUMNS]))
    labels = sum(
        dialect.number(cell) is None for line in filled for cell in dialect.split(line[:200])
    )
    is_wide = width >= max(64, 4 * len(filled)) and labels <= len(filled) + 5
    return dialect if is_wide or width > MAX_COLUMNS else None


def _read_sideways(lines: Iterable[str], dialect: Dialect) -> Contents:
    columns = []
    for line in lines:
        cells = dialect.split(line.rstrip(f"\n {dialect.separator}"))
        if len(cells) > 1 and not line.startswith(COMMENT_MARKS):
            is_labelled = not cells[0].strip() or dialect.number(cells[0]) is None
            label = clean(cells.pop(0)) if is_labelled else ""
            columns.append(Column(label, dialect.numbers(cells)[0]))
            check_column_count(len(columns))
    return Contents("text", columns, warnings=["Each row is read as a channel."])
