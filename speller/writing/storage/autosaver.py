"""Writes the draft, the alarm, the messages, words and phrases to disk, in the background."""

import threading
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime

from speller.writing.storage.store import LogLine, SavedDraft, WritingStore
from speller.writing.text.draft import Draft

_RETRY_SECONDS = 2.0
_CLOSING_SECONDS = 10.0


class Autosaver:
    """Each of the five has its own thread, so one that fails or hangs holds up no other.

    Without `saved`, which is what `WritingStore.claim_draft` gave, the draft is left alone.
    """

    def __init__(self, store: WritingStore, saved: SavedDraft | None = None) -> None:
        self.store = store
        self._text = (saved.draft, saved.spoken) if saved else None
        self._left_over = saved.unlogged if saved else ()
        self._unlogged = list(self._left_over)
        self._unlearned: deque[str] = deque()
        self._unsaved_phrases: deque[tuple[str, str]] = deque()
        self._is_ringing = False
        # The gravest first.
        self._threads = {
            "draft": _SavingThread(self._write_draft),
            "alarm": _SavingThread(lambda: store.save_alarm(self._is_ringing)),
            "messages": _SavingThread(self._write_messages),
            "words": _SavingThread(self._write_words),
            "phrases": _SavingThread(self._write_phrases),
        }
        if self._unlogged:
            self._threads["messages"].wake()

    @property
    def errors(self) -> dict[str, Exception]:
        """The error of each of the five that is failing, by its name."""
        return {name: error for name, each in self._threads.items() if (error := each.error)}

    @property
    def unlogged(self) -> tuple[LogLine, ...]:
        """The lines that the day's file has not yet taken."""
        return tuple(self._unlogged)

    def save(self, draft: Draft, spoken: str) -> None:
        """Queue the draft, and the text as it was last spoken."""
        self._text = (draft, spoken)
        self._threads["draft"].wake()

    def save_alarm(self, is_ringing: bool) -> None:
        """Queue whether a call for help is unanswered."""
        self._is_ringing = is_ringing
        self._threads["alarm"].wake()

    def log(self, text: str, *, is_event: bool = False) -> None:
        """Queue a message or an event for the day's file."""
        self._unlogged.append(LogLine(text, datetime.now(), is_event))
        self._threads["messages"].wake()
        self._threads["draft"].wake()

    def learn(self, text: str) -> None:
        """Queue a text whose words are to be learned."""
        self._unlearned.append(text)
        self._threads["words"].wake()

    def add_phrase(self, text: str, category: str) -> None:
        """Queue a phrase for the person's file of them."""
        self._unsaved_phrases.append((text, category))
        self._threads["phrases"].wake()

    def close(self) -> None:
        """Wait a limited time for each store to finish, and release the lock."""
        deadline = time.monotonic() + _CLOSING_SECONDS
        for thread in reversed(self._threads.values()):  # the messages wake the draft
            thread.close(max(deadline - time.monotonic(), _CLOSING_SECONDS / 5))
        self.store.release()

    def _write_draft(self) -> None:
        # A message that was put away stays in this file until the day's file has it.
        if text := self._text:
            self.store.save_draft(SavedDraft(*text, self.unlogged))

    def _write_messages(self) -> None:
        errors_by_day: dict[object, Exception] = {}
        for line in self.unlogged:
            if (day := line.when.date()) in errors_by_day:
                continue
            try:
                # A crash may have come between logging it and taking it out of the draft's file.
                self.store.log(line, unless_there=line in self._left_over)
            except OSError as error:
                errors_by_day[day] = error
            else:
                self._unlogged.remove(line)
                self._threads["draft"].wake()
        for first_error in errors_by_day.values():
            raise first_error

    def _write_words(self) -> None:
        while self._unlearned:
            with self.store.changing_words() as words:
                words.learn(self._unlearned[0])
            self._unlearned.popleft()

    def _write_phrases(self) -> None:
        while self._unsaved_phrases:
            self.store.add_phrase(*self._unsaved_phrases[0])
            self._unsaved_phrases.popleft()


class _SavingThread:
    """Calls `write` after each `wake`, and again and again while it fails."""

    def __init__(self, write: Callable[[], None]) -> None:
        self.error: Exception | None = None
        self._write, self._changed = write, threading.Condition()
        self._is_due = self._is_closing = False
        self._thread = threading.Thread(target=self._work, name="saving", daemon=True)
        self._thread.start()

    def wake(self) -> None:
        with self._changed:
            self._is_due = True
            self._changed.notify()

    def close(self, seconds: float) -> None:
        with self._changed:
            self._is_closing = True
            self._changed.notify()
        self._thread.join(seconds)
        if self._thread.is_alive():
            self.error = self.error or TimeoutError("the disk does not answer")

    def _work(self) -> None:
        is_last = False
        while not is_last:
            with self._changed:
                timeout = _RETRY_SECONDS if self.error else None
                self._changed.wait_for(lambda: self._is_due or self._is_closing, timeout)
                is_due, is_last, self._is_due = self._is_due, self._is_closing, False
            try:
                if is_due or self.error:
                    self._write()
                self.error = None
            except Exception as error:  # whatever it is, it is shown, and saving goes on
                self.error = error
