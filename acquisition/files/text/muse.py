"""The tables of Mind Monitor and Muse Direct, in which events and other sensors have rows too."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from acquisition.files.contents import Contents, UnreadableError
from acquisition.files.text.cells import Dialect, clean
from acquisition.recording import Marker

_ELECTRODES = ("TP9", "AF7", "AF8", "TP10")
_MONITOR, _DIRECT = "Mind Monitor", "Muse Direct"
_DIRECT_SENSOR = re.compile(r"(acc|gyro|batt|drlref|ppg|hsi_precision|\w+_absolute)_1|blink")
_PACKET_HEADER = ["timestamp", "packettype", "data"]
_RATES = (220, 256)
# Mind Monitor's recording intervals give 2 rows a second at most.
_SLOW_HZ = 5
_MOST_LINES_ABOVE = 20


class MuseTable:
    """Makes a plain table of a Muse's: the time, the four electrodes, and any spare inputs."""

    def __init__(self, kind: str, line: int, dialect: Dialect, header: list[str]) -> None:
        self._kind, self._header_line, self._dialect = kind, line, dialect
        self._is_packets = header == _PACKET_HEADER
        self._markers: list[Marker] = []
        self._events = [n for n, label in enumerate(header) if label in ("elements", "note")]
        if kind == _MONITOR:
            spare = {label.upper(): label for label in header if label.startswith("aux")}
            wanted = {name: f"raw_{name.casefold()}" for name in _ELECTRODES} | spare
        else:
            if self._is_packets:
                header = ["timestamp", *(f"eeg_{n}" for n in range(1, 5))]
            inputs = sorted(label for label in header if re.fullmatch(r"eeg_\d", label))
            spares = (f"AUX_{number}" for number in range(1, 7))
            wanted = dict(zip((*_ELECTRODES, *spares), inputs, strict=False))
        self._time = next(n for n, label in enumerate(header) if label.startswith("timestamp"))
        self._labels, self._places = list(wanted), [header.index(x) for x in wanted.values()]
        self._width = len(header)

    @classmethod
    def find(cls, lines: Sequence[str]) -> "MuseTable | None":
        """The table that begins with `lines`, if it is a Muse's."""
        for number, line in enumerate(lines[:_MOST_LINES_ABOVE]):
            for dialect in map(Dialect, ",;\t" if "stamp" in line.casefold() else ""):
                header = list(map(_plain, dialect.split(line)))
                if kind := _kind_of(header):
                    return cls(kind, number, dialect, header)
        return None

    def plain_lines(self, lines: Iterable[str]) -> Iterator[str]:
        """A line for each of `lines`, so that they keep their numbers; empty if it is no sample."""
        length = 0
        for number, line in enumerate(lines):
            if number <= self._header_line:
                is_header = number == self._header_line
                yield "\t".join(["Timestamp", *self._labels] if is_header else []) + "\n"
                continue
            cells = self._cells(line)
            for text in (clean(cells[place]) for place in self._events):
                if _is_filled(text):
                    self._markers.append(Marker(length, text))
            time, cells[self._time] = cells[self._time], ""
            eeg = [cells[place] for place in self._places]
            # A sample that was lost has its time, and nothing else.
            is_lost = _is_filled(time) and not any(map(_is_filled, cells)) and not self._is_packets
            is_sample = is_lost or any(map(_is_filled, eeg[: len(_ELECTRODES)]))
            length += is_sample
            yield "\t".join([time, *eeg] if is_sample else []) + "\n"

    def complete(self, contents: Contents) -> None:
        """Give what was read from `plain_lines` its format, unit, markers and rate."""
        time, *inputs = contents.columns
        last = time.stored.size - 1
        contents.format = self._kind
        contents.markers += [Marker(min(each.sample, last), each.text) for each in self._markers]
        for column in inputs:
            column.microvolts = 1
        # Samples arrive in bursts, and not always in order: only the whole span tells the rate.
        steps = np.diff(time.values()) * (1e-6 if np.nanmedian(time.stored) > 9e14 else 1)
        steps = steps[np.abs(steps) < 100]
        rate = len(steps) / steps.sum() if steps.sum() > 0 else np.inf
        contents.rate = next((usual for usual in _RATES if abs(rate / usual - 1) < 0.05), None)
        if rate < _SLOW_HZ and self._kind == _MONITOR:
            rows = f"{rate:.0f} rows" if rate >= 1.5 else "1 row"
            seconds = "a second" if rate > 0.9 else f"every {1 / rate:.0f} seconds"
            advice = (
                f"holds {rows} {seconds}, which is too slow to decode. To record raw EEG, set "
                "Mind Monitor's recording interval to Constant."
            )
            if rate <= 0.9:
                raise UnreadableError(advice)
            contents.rate = round(rate)
            contents.warnings.append(f"The file {advice}")

    def _cells(self, line: str) -> list[str]:
        cells = self._dialect.split(line)
        if self._is_packets:
            is_eeg = len(cells) > 2 and clean(cells[1]).casefold() == "eeg"
            cells = [cells[0], *",".join(cells[2:]).split(",")] if is_eeg else []
        return cells + [""] * (self._width - len(cells))


def _plain(label: str) -> str:
    text = re.sub(r"[ _]+", "_", clean(label).casefold())
    return text.replace("_stamp", "stamp").replace("packet_", "packet")


def _kind_of(header: list[str]) -> str | None:
    if not {"timestamp", "timestamps"}.intersection(header):
        return None
    if all(f"raw_{name.casefold()}" in header for name in _ELECTRODES):
        return _MONITOR
    is_direct = {"timestamps", "eeg_1", "eeg_2", "eeg_3", "eeg_4"} <= set(header)
    is_direct = is_direct and "eeg_7" not in header and any(map(_DIRECT_SENSOR.fullmatch, header))
    return _DIRECT if is_direct or header == _PACKET_HEADER else None


def _is_filled(cell: str) -> bool:
    return cell.strip(' "\n').casefold() not in ("", "nan")
