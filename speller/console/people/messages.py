"""Reading and printing a day's messages."""

from datetime import date
from html import escape

from PyQt6.QtCore import QDate, QLocale
from PyQt6.QtGui import QTextDocument
from PyQt6.QtWidgets import QWidget

from speller.console.language import console_language, tr
from speller.console.people.actions import Actions
from speller.console.people.printing import print_buttons
from speller.console.people.widgets import (
    Choice,
    column,
    hint,
    reading_pane,
    row,
)
from speller.console.theme import PlainLabel
from speller.profiles import Profile
from speller.writing.storage.store import WritingStore

_SHOWN_OF_TEXT = 300


def day_in_words(day: date) -> str:
    """A date as the console's language writes it in full."""
    return QLocale(console_language()).toString(QDate(day.year, day.month, day.day))


class MessagesSection(QWidget):
    """What the person said on one day, with the alarms between, and their unfinished text."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self._store = WritingStore(profile.folder, profile.settings().language)
        self._lines: list[str] = []
        self.day = Choice({}, None, lambda _: self._show_day())
        self.day.setAccessibleName(tr("day"))
        self.pane, self.unfinished = reading_pane(tr("section_messages")), PlainLabel()
        self.pane.setPlaceholderText(tr("no_messages"))
        self.buttons = print_buttons(
            actions, self, self.document, lambda: f"{profile.folder.name} {self.day.currentData()}"
        )
        top = row(self.day, *self.buttons)
        top.setStretch(0, 1)
        column(top, self.pane, self.unfinished, hint("messages_hint"), on=self)
        actions.start.finished.connect(self._read_again)
        self._read_again()

    def document(self) -> QTextDocument:
        """The day that is shown, for printing, under the person's name and the date."""
        title = f"{self._profile.name} · {day_in_words(self.day.currentData())}"
        lines = "".join(f"<p style='white-space: pre-wrap'>{escape(x)}</p>" for x in self._lines)
        document = QTextDocument()
        document.setHtml(f"<h2>{escape(title)}</h2>{lines}<hr><p>{escape(tr('printed_note'))}</p>")
        return document

    def _read_again(self) -> None:
        days = sorted({date.today(), *self._store.days()}, reverse=True)
        self.day.fill({day: day_in_words(day) for day in days}, date.today())
        self._show_day()

    def _show_day(self) -> None:
        self._lines, text = [], ""
        with self._actions.reporting("section_failed"):
            self._lines = self._store.day_lines(self.day.currentData())
            text = self._store.latest_text().strip()
        self.pane.setPlainText("\n".join(self._lines))
        text = text if len(text) <= _SHOWN_OF_TEXT else f"…{text[-_SHOWN_OF_TEXT:]}"
        self.unfinished.show_text(tr("on_their_screen", text=text) if text else "")
        for each in self.buttons:
            each.setEnabled(bool(self._lines))
