"""How writing went in a session: its speed, corrections and time at rest.

docs/reports.md defines each figure.
"""

import json
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from acquisition.sessions.layout import EVENTS_FILE, Event, parse_event
from speller.runtime.recording.input_log import START_FILE
from speller.writing.text.alphabets import without_accent

# Most of a log is frames and inputs. To pass over those unparsed is many times quicker.
_NEEDED = re.compile(rb'"kind": ?"(?:text|said|rest|wake|alarm|signal|stimulus|selection|end)"')
_KIND_WITHIN_BYTES = 64
# A longer wait for one entry is a pause. It is the default of `writing.rest_after_seconds`.
_LONGEST_ENTRY_SECONDS = 120


@dataclass(frozen=True)
class WritingFigures:
    """The totals of one session, or of several: they add up."""

    # Those written, less those deleted.
    characters: int = 0
    # The changes made to the message, and those of them that took something back.
    entries: int = 0
    corrections: int = 0
    writing_seconds: float = 0
    rest_seconds: float = 0
    # From the first flicker to the end of the run.
    seconds: float = 0

    def __add__(self, other: "WritingFigures") -> "WritingFigures":
        return WritingFigures(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def characters_per_minute(self) -> float | None:
        """The speed of writing; None if nothing was entered."""
        seconds = self.writing_seconds
        return 60 * max(self.characters, 0) / seconds if seconds else None

    @property
    def correction_share(self) -> float | None:
        """The share of the entries that were corrections; None if there were none of either."""
        return self.corrections / self.entries if self.entries else None

    @property
    def rest_share(self) -> float | None:
        """The share of the time that was spent at rest; None if nothing ever flickered."""
        return self.rest_seconds / self.seconds if self.seconds else None


def measure_writing(folder: Path, *, by_gaze_only: bool = False) -> WritingFigures:
    """The figures of the session in `folder`, from its events alone.

    `by_gaze_only` leaves out the entries made with the arrow keys or over a link.
    """
    meter = _Meter(_starting_text(folder), by_gaze_only)
    for event in _needed_events(folder / EVENTS_FILE):
        meter.add(event)
    return meter.figures()


def _starting_text(folder: Path) -> str | None:
    with suppress(OSError, ValueError, RecursionError):
        match json.loads((folder / START_FILE).read_bytes()):
            case {"text": str(text)}:
                return text
    return None


def _needed_events(path: Path) -> Iterator[Event]:
    """The events that bear on writing, then an `end` at the last time that the log has."""
    last: deque[bytes] = deque(maxlen=3)
    with suppress(FileNotFoundError), path.open("rb") as log:
        for line in log:
            last.append(line)
            if _NEEDED.search(line, 0, _KIND_WITHIN_BYTES) and (event := parse_event(line)):
                yield event
    if times := [event["time"] for line in last if (event := parse_event(line))]:
        yield {"kind": "end", "time": max(times)}


class _Meter:
    """Follows a session's events, and adds up its figures."""

    def __init__(self, text: str | None, by_gaze_only: bool) -> None:
        self._message, self._by_gaze_only = _Message(text), by_gaze_only
        self._entered = WritingFigures()
        self._state, self._is_lost, self._is_counted = "writing", False, True
        self._now: float | None = None
        self._seconds = self._rest_seconds = self._entry_seconds = 0.0

    def figures(self) -> WritingFigures:
        return self._entered + WritingFigures(
            rest_seconds=self._rest_seconds, seconds=self._seconds
        )

    def add(self, event: Event) -> None:
        kind = event["kind"]
        if self._now is not None:
            self._pass_time(max(event["time"] - self._now, 0))
            self._now = max(self._now, event["time"])
        elif kind in ("text", "rest", "selection") or event.get("frequencies"):
            self._now = event["time"]
        match event:
            case {"kind": "signal"}:
                self._is_lost = event.get("state") == "lost"
            case {"kind": "selection"}:
                self._is_counted = event.get("by") == "gaze" or not self._by_gaze_only
            case {"kind": "rest" | "alarm" | "wake"}:
                self._state, self._entry_seconds = "writing" if kind == "wake" else kind, 0
            case {"kind": "said"}:
                self._message.is_said, self._entry_seconds = True, 0
            case {"kind": "text", "text": str(text)}:
                self._enter(text)

    def _pass_time(self, seconds: float) -> None:
        self._seconds += seconds
        if self._state == "rest":
            self._rest_seconds += seconds
        elif self._state == "writing" and not self._is_lost:
            self._entry_seconds += seconds

    def _enter(self, text: str) -> None:
        seconds, self._entry_seconds = min(self._entry_seconds, _LONGEST_ENTRY_SECONDS), 0
        if (change := self._message.change_to(text)) and self._is_counted:
            self._entered += WritingFigures(change[0], 1, int(change[1]), seconds)


class _Message:
    """Tells what each new text did to the message, as the log keeps the text and not the key."""

    def __init__(self, text: str | None) -> None:
        self._text = text
        # The entries that stand in the message, if it was begun in this session.
        self._entries = 0 if text == "" else None
        self._put_away: str | None = None
        self.is_said = False

    def change_to(self, text: str) -> tuple[int, bool] | None:
        """The characters gained, and whether it was a correction; None for a new message."""
        before = text[:-1] if self._text is None else self._text
        put_away, self._put_away = self._put_away, None
        was_said, self.is_said, self._text = self.is_said, False, text
        if text == before:
            return None
        if text == put_away:  # Undo, after New message
            self._entries = None
            return 0, True
        if not text and (was_said or (len(before) > 1 and self._entries != 1)):
            self._put_away, self._entries = before, 0
            return None
        is_correction = len(text) < len(before) or not _keeps_letters(before, text)
        if self._entries is not None:
            self._entries = self._entries + (-1 if is_correction else 1) if text else 0
        return len(text) - len(before), is_correction


def _keeps_letters(before: str, after: str) -> bool:
    """Whether `after` has all of `before`'s letters in order, whatever their case and accents."""
    if after.startswith(before):
        return True
    remaining = (without_accent(each).lower() for each in after)
    return all(without_accent(each).lower() in remaining for each in before if each.isalnum())
