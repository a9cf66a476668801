"""How one file writes its cells: the separator, the decimal mark, clock times, missing values."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from acquisition.source import Samples

SPACES = " "
# On a tie the first wins. OpenBCI's GUI writes ", " between numbers that have decimal commas.
SEPARATORS = ("\t", ";", ", ", ",", "|", SPACES)
_MISSING = re.compile(r"|n/?a|nan|null|none|nd|[-?.–]+|#[\w/¡¿]+[!?]?|-?1\.#\w+", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:(?:(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})|[\w .,/-]{6,24}\d\d(?= ))[ T_]+)?"
    r"(?:(\d\d?):)?(\d\d?):(\d\d?(?:[.,]\d+)?)"
    r" ?(?:Z|[+-]\d\d:?\d\d|[AP]M)?"
)
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")
_SURE_COMMA = re.compile(r"[-+]?(?:[\d.\s]*\.\d{3},\d+|\d+,(?!\d{3}$)\d+(?:[eE].*)?|0,\d+)")
_SURE_POINT = re.compile(r"[-+]?(?:[\d,\s]*,\d{3}\.\d+|\d*\.(?!\d{3}$)\d+(?:[eE].*)?|0\.\d+)")
_ACCOUNTANTS_NEGATIVE = re.compile(r"\((\d[\d.,]*)\)|(\d[\d.,]*)-")
_GROUPED = {
    ",": re.compile(r"[-+]?\d{1,3}(?:[. ']\d{3})+(?:,\d*)?"),
    ".": re.compile(r"[-+]?\d{1,3}(?:[, ']\d{3})+(?:\.\d*)?"),
}


@dataclass(frozen=True)
class Dialect:
    """A table's separator and decimal mark."""

    separator: str
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        """The cells of one line. No cell spans lines, so a stray quote spoils no other row."""
        separator = self.separator
        if '"' not in line:
            return line.split() if separator == SPACES else line.rstrip("\n").split(separator)
        if len(separator) > 1:
            line, separator = line.replace(separator, "\t"), "\t"
        try:
            return next(csv.reader([line.strip(" \n")], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return [line]

    def number(self, cell: str) -> float | None:
        """A cell's value, with a time in seconds; NaN if it is marked as missing; None for text."""
        if self.decimal == ".":
            try:
                return float(cell)
            except ValueError:
                pass
        text = clean(cell)
        if clock := _CLOCK.fullmatch(text):
            return _seconds(clock)
        if negative := _ACCOUNTANTS_NEGATIVE.fullmatch(text):
            text = f"-{negative[1] or negative[2]}"
        if _GROUPED[self.decimal].fullmatch(text):
            text = re.sub(rf"[^-+\d{self.decimal}]", "", text)
        try:
            return float(text.replace(self.decimal, "."))
        except ValueError:
            return math.nan if _MISSING.fullmatch(text) else None

    def numbers(self, cells: Sequence[str]) -> tuple[Samples, int | None]:
        """A column's values, with NaN for text, and the place of the first text among them."""
        try:
            if self.decimal == ".":
                return np.fromiter(map(float, cells), np.float64, len(cells)), None
            if "." not in (joined := "\n".join(cells)):
                plain = joined.replace(",", ".").split("\n")
                return np.fromiter(map(float, plain), np.float64, len(cells)), None
        except ValueError:
            pass
        known = {cell: self.number(cell) for cell in set(cells)}
        values = [known[cell] for cell in cells]
        return np.array(values, np.float64), values.index(None) if None in values else None


def clean(cell: str) -> str:
    """A cell without the spaces, quotes and look-alike characters that other programs leave."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFKC", _COLOUR_CODES.sub("", cell)).replace("−", "-")
        cell = "".join(character for character in cell if character.isprintable())
    return cell.strip(" \"'")


def is_clock(cell: str) -> bool:
    """Whether a cell holds a time of day, which `Dialect.number` gives in seconds."""
    return _CLOCK.fullmatch(clean(cell)) is not None


def find_dialect(lines: Sequence[str]) -> Dialect | None:
    """The dialect under which most cells of these rows are numbers; None if under none any are."""
    best, best_share = None, 0.0
    for separator in SEPARATORS:
        rows = [Dialect(separator).split(line)[:300] for line in lines]
        if separator != SPACES and 2 * sum(len(row) > 1 for row in rows) < len(rows):
            continue
        cells = [text for row in rows for cell in row if (text := clean(cell[:100]))]
        dialect = Dialect(separator, _decimal_mark(cells))
        values = [dialect.number(cell) for cell in cells]
        share = sum(value is not None for value in values) / max(len(cells), 1)
        if share > best_share + 0.01:
            best, best_share = dialect, share
            if separator in ("\t", ";") and share > 0.45:
                break  # the spaces and commas are inside the cells
    return best


def _decimal_mark(cells: Sequence[str]) -> str:
    commas = sum(_SURE_COMMA.fullmatch(cell) is not None for cell in cells)
    points = sum(_SURE_POINT.fullmatch(cell) is not None for cell in cells)
    if not commas and not points:
        # Only numbers like 4,200 and 4.200 are left, and EEG has decimals more often than groups.
        commas, points = (sum(mark in cell for cell in cells) for mark in ",.")
    return "," if commas > points else "."


def _seconds(clock: re.Match[str]) -> float:
    year, month, day, hours, minutes, seconds = clock.groups()
    try:
        # Day-first and month-first dates cannot be told apart. Midnight then shows as a jump.
        days = date(int(year), int(month), int(day)).toordinal() if len(year or "") == 4 else 0
    except ValueError:
        days = 0
    whole = 86_400 * (days % 1000) + 3600 * int(hours or 0) + 60 * int(minutes)
    return whole + float(seconds.replace(",", "."))
