"""What the first lines of a table say: where the data begins, its labels, its rate and unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from acquisition.files import names
from acquisition.files.contents import UnreadableError
from acquisition.files.text.cells import SEPARATORS, SPACES, Dialect, clean, find_dialect, is_clock

COMMENT_MARKS = ("%", "#", "//", "```")
_SUMMARY = re.compile(r"(sub)?totals?|sum|suma|soma|mean|average|m[eé]dia|promedio", re.IGNORECASE)
_RATE = re.compile(
    r"(?<![a-z])(?:(?P<before>[a-z]{1,20})[ _])??"
    r"(?:(?P<sure>sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|sampling|srate|sfreq|time(?=:\d+ ?hz)"
    r"|(?:frecuencia|frequ[eê]ncia|taxa|tasa) de (?:muestreo|amostragem))|fs|rate)"
    r"""(?:[ _]?[(\[]?hz[)\]]?)?[\s:=,;"]{1,9}(?:(?:\w{1,9};)*eeg_)?"""
    r"(?P<number>\d{1,6}(?:\.\d+|,\d+(?= ?k?hz))?) ?(?P<unit>k?hz)?",
    re.IGNORECASE,
)
_OF_FLICKER = re.compile(r"flick|flash|stim|refresh|frame|screen|monitor|heart|baud|bit|revers")
_OF_MOTION = re.compile(r"acc|gyr|mot|mems|aux|imu")
# What the user typed into Emotiv's programs, which says nothing of the signal.
_TITLE = re.compile(r'\btitle:.{0,500}?(?=[,;\t][\s"]*(?:start timestamp|recorded):)', re.I)
_HERTZ = re.compile(r"(?<![\w.,-])(\d{3,5}) ?hz\b", re.IGNORECASE)
_UNIT = re.compile(r"""(?<![a-z])(?:units?|unidade?|data in)[\s:=,;"]{1,9}([^\s,;"]+)""", re.I)
_LABELS = re.compile(r"\blabels:([^,;\t\"]*)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_SPACED_LABEL = re.compile(r"\S+(?: (?:\d+\b|[(\[][^)\]]{0,20}[)\]]))*")


@dataclass(frozen=True)
class Head:
    """The layout of a text table, as its first lines show it. `rate` is in Hz."""

    dialect: Dialect
    # Counting lines from 0.
    first_row: int
    # One for each column: its label or "", whether it holds numbers, and µV in its unit.
    labels: list[str]
    is_numeric: list[bool]
    microvolts: list[float | None]
    rate: float | None
    is_openbci: bool
    warnings: list[str]

    def is_row(self, cells: Sequence[str]) -> bool:
        """Whether these cells are a sample, and no title, comment or total."""
        return _is_row(cells, self.is_numeric, self.dialect)


def read_head(lines: Sequence[str]) -> Head:
    """The layout of the table that begins with `lines`."""
    filled = [line for line in lines if any(c.isalnum() for c in line[:200])]
    filled = [line for line in filled if not line.lstrip(' "').startswith(COMMENT_MARKS)]
    typical = filled[len(filled) // 2 :][-40:]
    dialect = find_dialect(typical)
    if dialect is None:
        raise UnreadableError(
            "holds no rows of numbers. Give a table with one row for each sample, or an EDF, BDF, "
            "GDF, FIF, XDF, BrainVision, BCI2000, EEGLAB, g.Recorder, MATLAB or NumPy file."
        )
    is_one_column = all(_DECIMAL_COMMA.fullmatch(line.strip()) for line in typical)
    if is_one_column and ("," not in filled[0] or any(",0" in line[:-2] for line in typical)):
        dialect = Dialect(";", ",")
    rows = [dialect.split(line) for line in typical]
    is_numeric = _numeric_columns(rows, dialect)
    first_row = _first_row(lines, is_numeric, dialect)
    if first_row is None or not any(is_numeric):
        raise UnreadableError("has no column of numbers. Export it again, as a plain table.")
    if _numbers_its_columns(lines[first_row : first_row + 2], dialect):
        first_row += 1
        lines = [*lines[: first_row - 1], "", *lines[first_row:]]

    above = [_TITLE.sub("", line[:100_000]) for line in lines[:first_row]]
    text = "".join(above)
    labels, header = _labels(above, dialect, is_numeric)
    warnings = _header_warnings(above, header, len(labels), dialect, is_numeric)
    if dialect.separator == "," and _splits_decimals(rows, len(labels)):
        raise UnreadableError(
            "seems to use commas both for decimals and between columns. Save it with semicolons or "
            "tabs between the columns."
        )
    width = max(len(labels), len(is_numeric))
    labels += [""] * (width - len(labels))
    microvolts = [next(filter(None, map(names.microvolts_per, _UNIT.findall(text))), None)] * width
    for line in above:
        units = [clean(cell).strip("()[]") for cell in dialect.split(line)][:width]
        if len(units) >= sum(is_numeric) and any(map(names.microvolts_per, units)):
            for place, unit in enumerate(units):
                microvolts[place] = names.microvolts_per(unit) or microvolts[place]
                if unit in ("s", "ms") and names.is_time_name(labels[place]):
                    labels[place] += f" ({unit})"
    for place, cell in enumerate(rows[0][:width]):
        # Or else times a second apart would pass for milliseconds.
        if is_clock(cell) and names.is_time_name(labels[place]):
            labels[place] = f"{labels[place].partition('(')[0].strip()} (s)"
    is_numeric += [False] * (width - len(is_numeric))
    is_openbci = re.search(r"%(OpenBCI|OBCI)", text) is not None
    if is_openbci:
        microvolts = [1.0] * width
    rate = _stated_rate(text)
    return Head(dialect, first_row, labels, is_numeric, microvolts, rate, is_openbci, warnings)


def _numeric_columns(rows: list[list[str]], dialect: Dialect) -> list[bool]:
    width = sorted(map(len, rows))[len(rows) // 2]
    counts = [0] * width
    for row in rows:
        for place, cell in enumerate(row[:width]):
            counts[place] += bool(cell.strip()) and dialect.number(cell) is not None
    return [2 * count > len(rows) for count in counts]


def _first_row(lines: Sequence[str], is_numeric: list[bool], dialect: Dialect) -> int | None:
    """The index of the first sample's line. A lone number above the header is none."""
    first = None
    for number, line in enumerate(lines):
        cells = dialect.split(line)
        if _is_row(cells, is_numeric, dialect):
            if first is not None:
                break
            first = number if 2 * len(cells) > sum(is_numeric) else None
        elif any(map(clean, cells)) and not _SUMMARY.match(line):
            first = None
    return first


def _splits_decimals(rows: list[list[str]], label_count: int) -> bool:
    """Whether these rows of whole numbers are halves of numbers, as 4196,05 gives 4196 and 05."""
    if not all(cell.strip().lstrip("-").isdecimal() for row in rows for cell in row):
        return False
    has_zeros = any(re.fullmatch(r"0\d+", cell.strip()) for row in rows for cell in row[1:])
    return 0 < 1.5 * label_count <= len(rows[0]) or (has_zeros and not label_count)


def _is_row(cells: Sequence[str], is_numeric: Sequence[bool], dialect: Dialect) -> bool:
    """False for a title, a header, a comment, an empty row and a row of totals."""
    first = next(filter(None, map(clean, cells)), None)
    if first is None or _SUMMARY.match(first):
        return False
    if first.startswith(COMMENT_MARKS) and dialect.number(first) is None:
        return False
    expected = [cell for cell, is_number in zip(cells, is_numeric, strict=False) if is_number]
    # A row of units has dashes where there is no unit.
    values = [dialect.number(cell) for cell in expected if cell.strip(" -–\n")]
    texts = values.count(None)
    # "Rate,256" is no row, but a sample that was lost may keep only its time.
    return 2 * (len(values) - texts) > sum(is_numeric) or (bool(values) and not texts)


def _numbers_its_columns(lines: Sequence[str], dialect: Dialect) -> bool:
    """Whether the first of two lines is the header 0,1,2… that pandas writes by default."""
    if len(lines) < 2:
        return False
    cells, below = ([clean(cell) for cell in dialect.split(line)] for line in lines)
    cells = cells if cells[0] else cells[1:]
    counts = any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))
    return counts and (len(cells) > 3 or not all(cell.isdecimal() for cell in below))


def _labels(
    above: Sequence[str], dialect: Dialect, is_numeric: list[bool]
) -> tuple[list[str], int | None]:
    """The labels, and the index of their line.

    That is the line which names most columns in a known way, or else the last that fits.
    """
    needed = max(place for place, is_number in enumerate(is_numeric) if is_number) + 1
    best: list[str] = []
    best_score, header = 0.0, None
    for number, line in enumerate(above):
        if testbench := _LABELS.search(line):
            return [clean(label) for label in testbench[1].split()], number
        is_comment = line.lstrip(' "').startswith(COMMENT_MARKS) and not line.startswith(
            ("#,", "#;")
        )
        for labels in _readings(line.lstrip("%#/ ") if is_comment else line, dialect):
            known = sum(map(_is_known, labels))
            if len(labels) == needed - 1 and labels and _is_channel(labels[0]):
                labels = ["", *labels]  # R writes no label over its row names
            filled = sum(map(bool, labels))
            fits = len(labels) >= needed and 2 * filled >= needed and filled <= 2 * needed + 8
            is_sentence = is_comment or any(len(label) > 40 or "=" in label for label in labels)
            if fits and (2 * known >= filled or not is_sentence):
                # Electrodes say more than a line that numbers the same columns.
                electrodes = sum(bool(names.electrode_name(label)) for label in labels)
                score = known + 2 * electrodes + 0.5 + (len(labels) == len(is_numeric)) / 4
            else:
                score = known / 2 if sum(map(_is_channel, labels)) > max(1, needed / 3) else 0
            if score and score >= best_score and not _are_units(labels):
                best, best_score, header = labels, score, number
    return best, header


def _are_units(cells: Sequence[str]) -> bool:
    units = sum(bool(names.microvolts_per(cell.strip("()[]"))) for cell in cells)
    return 2 * units >= sum(map(bool, cells))


def _header_warnings(
    above: Sequence[str], header: int | None, count: int, dialect: Dialect, is_numeric: list[bool]
) -> list[str]:
    """Says so if the header's `count` labels are too few, or if a line like a header is unused."""
    needed = max(place for place, is_number in enumerate(is_numeric) if is_number) + 1
    advice = "Check the channels, and name them with --channels if need be."
    if header is not None and count < needed:
        return [f"The header has {count} names for {needed} columns, read from the left. {advice}"]
    for number in reversed(range(0 if header is None else header + 1, len(above))):
        line = above[number]
        is_comment = line.lstrip(' "').startswith(COMMENT_MARKS)
        cuts = ([x for x in cut if any(map(str.isalnum, x))] for cut in _readings(line, dialect))
        cells = max(cuts, key=len)
        is_setting = len(cells) < needed and bool(_RATE.search(line) or _UNIT.search(line))
        is_prose = is_comment and (dialect.separator == SPACES or 2 * len(cells) < needed)
        is_prose |= len(cells) < 2 and not any(map(_is_channel, line.split()))
        is_setting |= len(cells) == 2 and dialect.number(cells[1]) is not None
        if not (is_setting or is_prose or _are_units(cells)):
            start = clean(" ".join(line.split()))[:40]
            return [
                f"Line {number + 1} ({start!r}) is not used as the header of the "
                f"{needed} columns. {advice}"
            ]
    return []


def _readings(line: str, dialect: Dialect) -> list[list[str]]:
    """The ways to cut a header, which may not share the data's separator; the likeliest last."""
    others = [
        mark for mark in SEPARATORS if mark in line and mark not in (dialect.separator, SPACES)
    ]
    cuts = [Dialect(mark).split(line) for mark in others]
    if dialect.separator == SPACES:
        cuts += [re.split(r"\s{2,}", line.strip()), _SPACED_LABEL.findall(line)]
    return [[clean(cell) for cell in cut] for cut in (*cuts, dialect.split(line))]


def _is_channel(label: str) -> bool:
    return bool(names.electrode_name(label)) or (
        names.is_numbered_name(label) and not label.isdigit()
    )


def _is_known(label: str) -> bool:
    return 0 < len(label) <= 40 and (_is_channel(label) or not names.is_eeg_name(label))


def _stated_rate(text: str) -> float | None:
    """A sampling rate comes before a bare rate; a flicker's or another sensor's is none."""
    for found in sorted(_RATE.finditer(text), key=lambda found: not found["sure"]):
        before = (found["before"] or "").casefold()
        if not _OF_MOTION.match(before) and (found["sure"] or not _OF_FLICKER.match(before)):
            is_kilohertz = (found["unit"] or "").casefold() == "khz"
            return float(found["number"].replace(",", ".")) * (1000 if is_kilohertz else 1)
    # A title such as "EEG at 256 Hz". A line on filters or screens also speaks of hertz.
    others = re.compile("filt|pass|notch|refresh|frame rate|screen", re.IGNORECASE)
    lines = (line for line in text.splitlines() if not others.search(line))
    rates = {float(rate) for line in lines for rate in _HERTZ.findall(line)}
    return rates.pop() if len(rates) == 1 and min(rates) >= 125 else None
