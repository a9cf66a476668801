"""One person's unfinished text, messages, alarm, learned words and quick phrases, on disk."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from configs.errors import SpellerError
from configs.folders import private_folder, write_whole
from configs.limits import MAX_IMPORTED_TEXT_BYTES, MAX_MESSAGE_CHARACTERS, MAX_SETTINGS_BYTES
from configs.text_files import detect_encoding, read_text
from speller.writing.prediction.learned_words import LearnedWords
from speller.writing.text.draft import Draft
from speller.writing.text.phrases import (
    Phrases,
    every_phrase,
    format_phrases,
    parse_phrases,
    read_phrases,
    read_plain_text,
    standard_phrases,
    standard_phrases_path,
)

VERSION = 1
_LOCK_SECONDS = 30
_DAYS_RECALLED = 7
_MESSAGE_LINE = re.compile(r"^\d\d:\d\d[^\S\n]+(\S.*)$", re.MULTILINE)


@dataclass(frozen=True)
class LogLine:
    """A line of the day's messages."""

    text: str
    when: datetime
    # It tells of an alarm, and is nothing that the person said.
    is_event: bool = False

    def __str__(self) -> str:
        return f"{self.when:%H:%M}{'!' if self.is_event else ' '} {self.text}"


@dataclass(frozen=True)
class SavedDraft:
    """The contents of the draft's file."""

    draft: Draft
    # The text as it stood when it was last spoken.
    spoken: str = ""
    # What the day's file has not yet taken.
    unlogged: tuple[LogLine, ...] = ()


class WritingStore:
    """The draft, the alarm and the words are JSON lines under a line that gives the version."""

    def __init__(self, folder: Path, language: str) -> None:
        self.folder, self._language = folder, language
        self.words_path = folder / f"words-{language}.jsonl"
        self.phrases_path = folder / f"phrases-{language}.txt"
        self.messages_folder = folder / "messages"
        self._draft_path = folder / "draft-1.jsonl"
        self._alarm_path = folder / "alarm.jsonl"
        self._draft_lock: FileLock | None = None

    def claim_draft(self) -> SavedDraft:
        """The first draft that no other running copy holds. It is ours until `release`."""
        with suppress(OSError):  # saving will fail too, and say so on the screen
            self._make_folder()
            for number in count(1):
                self._draft_path = self.folder / f"draft-{number}.jsonl"
                with suppress(Timeout):
                    lock = FileLock(self.folder / f".draft-{number}.lock", thread_local=False)
                    lock.acquire(blocking=False)
                    self._draft_lock = lock
                    break
        draft, spoken, unlogged = Draft(), "", []
        for entry in _read_entries(self._draft_path):
            match entry:
                case {"text": str(text)}:
                    draft = Draft(_printable(text), entry.get("gap") is True)
                case {"spoken": str(text)}:
                    spoken = _printable(text)
                case {"message": str(text), "when": str(when)}:
                    with suppress(ValueError):
                        time, is_event = datetime.fromisoformat(when), entry.get("event") is True
                        unlogged.append(LogLine(_printable(text), time, is_event))
        return SavedDraft(draft, spoken, tuple(unlogged))

    def release(self) -> None:
        """Unlock the draft, for another run to take."""
        if self._draft_lock:
            self._draft_lock.release()

    def save_draft(self, saved: SavedDraft) -> None:
        """Replace the draft's file in one step."""
        unlogged = [
            {"message": line.text, "when": line.when.isoformat(), "event": line.is_event}
            for line in saved.unlogged
        ]
        text = {"gap": saved.draft.gap, "text": saved.draft.text}
        self._write(self._draft_path, [text, {"spoken": saved.spoken}, *unlogged])

    def has_alarm(self) -> bool:
        """Whether a call for help is unanswered."""
        return self._alarm_path.is_file()

    def save_alarm(self, is_ringing: bool) -> None:
        """Make the alarm's file while a call is unanswered, and remove it afterwards."""
        if is_ringing:
            self._make_folder()
            self._alarm_path.touch(0o600)  # a full disk often still has room for a name
            self._write(self._alarm_path, [])
        else:
            self._alarm_path.unlink(missing_ok=True)

    def log(self, line: LogLine, *, unless_there: bool = False) -> None:
        """Add a line to the file of its day; with `unless_there`, not a second time."""
        self._make_folder()
        path = private_folder(self.messages_folder) / f"{line.when:%Y-%m-%d}.txt"
        with FileLock(self.folder / ".messages.lock", timeout=_LOCK_SECONDS):
            before = path.read_bytes() if path.exists() else b""
            # A carer's editor may have saved it in another encoding.
            text = before.decode(detect_encoding(before + b"\n"), "replace")
            if not (unless_there and str(line) in text.splitlines()):
                write_whole(path, text + "\n" * (text[-1:] not in ("", "\n")) + f"{line}\n")

    def days(self) -> list[date]:
        """The days that have a file of messages, the oldest first."""
        found = []
        for path in sorted(self.messages_folder.glob("????-??-??.txt")):
            with suppress(ValueError):
                found.append(date.fromisoformat(path.stem))
        return found

    def day_lines(self, day: date) -> list[str]:
        """A day's messages and alarms, each with its time, as its file has them."""
        path = self.messages_folder / f"{day}.txt"
        lines = read_text(path, MAX_IMPORTED_TEXT_BYTES).splitlines() if path.is_file() else []
        return [line for line in lines if line.strip()]

    def latest_text(self) -> str:
        """The unfinished text that was saved last, read without claiming its draft."""
        drafts = self.folder.glob("draft-*.jsonl")
        if path := max(drafts, key=lambda each: each.stat().st_mtime, default=None):
            for entry in _read_entries(path):
                match entry:
                    case {"text": str(text)}:
                        return _printable(text)
        return ""

    def recent(self) -> list[str]:
        """The last days' messages, the newest first."""
        messages: list[str] = []
        for path in sorted(self.messages_folder.glob("????-??-??.txt"))[-_DAYS_RECALLED:]:
            with suppress(SpellerError):
                messages += _MESSAGE_LINE.findall(read_text(path, MAX_IMPORTED_TEXT_BYTES))
        return list(dict.fromkeys(_printable(each).strip() for each in reversed(messages)))

    def phrases(self) -> Phrases:
        """By category. The first call leaves the standard ones in the folder, to be edited."""
        if self.phrases_path.exists():
            own = read_phrases(self.phrases_path)
            return own if every_phrase(own) else standard_phrases(self._language)
        with suppress(OSError):
            self._make_folder()
            write_whole(self.phrases_path, standard_phrases_path(self._language).read_bytes())
        return standard_phrases(self._language)

    def save_phrases(self, phrases: Phrases) -> None:
        """Replace all phrases, and the file's comments. Unusable ones raise `SpellerError`."""
        standard = standard_phrases_path(self._language).read_text("utf-8").splitlines(True)
        advice = "".join(line for line in standard if line.startswith("# "))
        with self._locking_phrases():
            self._write_phrases(advice + format_phrases(phrases))

    def add_phrase(self, text: str, category: str) -> None:
        """Add a phrase at the end of the file, and leave the rest of it as the carer wrote it."""
        with self._locking_phrases():
            path = self.phrases_path
            before = read_plain_text(path, MAX_SETTINGS_BYTES) if path.exists() else ""
            if not every_phrase(parse_phrases(before, str(path))):
                before += "\n" * bool(before) + format_phrases(standard_phrases(self._language))
            added = format_phrases({category: [text]})
            heading, _, line = added.lstrip().partition("\n")
            if heading in [each for each in before.splitlines() if "##" in each][-1:]:
                added = line
            self._write_phrases(f"{before.rstrip()}\n{added}")

    def _locking_phrases(self) -> FileLock:
        self._make_folder()
        return FileLock(self.folder / ".phrases.lock", timeout=_LOCK_SECONDS)

    def _write_phrases(self, text: str) -> None:
        parse_phrases(text, "The list of phrases")  # one that cannot be read would stop the speller
        write_whole(self.phrases_path, text)

    def words(self) -> LearnedWords:
        """The person's learned words, read from disk."""
        return LearnedWords.from_entries(_read_entries(self.words_path))

    @contextmanager
    def changing_words(self) -> Iterator[LearnedWords]:
        """Reads the file afresh, so that what another copy or a carer changed is kept."""
        self._make_folder()
        with FileLock(self.folder / ".writing.lock", timeout=_LOCK_SECONDS):
            learned = self.words()
            yield learned
            self._write(self.words_path, learned.entries())

    def _make_folder(self) -> None:
        private_folder(self.folder.parent)
        private_folder(self.folder)

    def _write(self, path: Path, entries: list[Any]) -> None:
        self._make_folder()
        encode = json.JSONEncoder(ensure_ascii=False).encode
        write_whole(path, "".join(encode(each) + "\n" for each in [{"version": VERSION}, *entries]))


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, re.sub(r"\s", " ", text)))[:MAX_MESSAGE_CHARACTERS]


def _read_entries(path: Path) -> list[Any]:
    """As much as can be read of a file that may be cut off or damaged."""
    if not path.is_file():
        return []
    lines = read_text(path, MAX_IMPORTED_TEXT_BYTES).strip().split("\n")
    try:
        entries: list[Any] = json.loads(f"[{','.join(lines)}]")  # far quicker than line by line
    except (ValueError, RecursionError):
        entries = [_parse_damaged_line(line) for line in lines]
    match entries:
        case [{"version": int(version)}, *_] if version > VERSION:
            raise SpellerError(
                f"{path} has version {version}, and this release reads up to {VERSION}. "
                "Update ssvep-speller."
            )
    return entries


def _parse_damaged_line(line: str) -> Any:
    """A draft that is cut off in mid-text is closed there."""
    for candidate in (line, line + "}", line.rstrip("\\\ufffd") + '"}'):
        with suppress(ValueError, RecursionError):
            return json.loads(candidate)
    return None
