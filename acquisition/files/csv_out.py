"""CSV that a spreadsheet opens with its accents intact and without running any of it."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from configs.folders import write_whole

_FORMULA_STARTS = ("=", "+", "-", "@")


def safe_cell(value: object) -> object:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    is_risky = value.startswith(("\t", "\r")) or value.lstrip().startswith(_FORMULA_STARTS)
    return f"'{value}" if is_risky else value


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Give numbers as numbers, so that negative ones stay so. None is an empty cell."""
    text = io.StringIO()
    # All text is quoted: a spreadsheet that splits at semicolons must not find a formula inside.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([safe_cell(cell) for cell in row] for row in (header, *rows))
    return text.getvalue()


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_whole(path, csv_text(header, rows).encode("utf-8-sig", errors="replace"))
