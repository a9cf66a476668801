"""The page that is shown while boards may flicker: the person's text, and their signal."""

from contextlib import suppress
from datetime import date

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QColor, QTextCursor
from PyQt6.QtWidgets import QPlainTextEdit, QSizePolicy, QWidget

from configs.errors import SpellerError
from speller.console import theme
from speller.console.advice import headset_advice
from speller.console.choices import WRITE, Task
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.tasks import PRACTISE, PersonChoices
from speller.console.people.widgets import column, heading, hint, push, reading_pane, row
from speller.console.signal_tab import REDRAW_MS
from speller.console.theme import PlainLabel, panel
from speller.console.views.contact import ContactView
from speller.runtime.launch.status import Status
from speller.writing.storage.store import WritingStore

_MOST_NOTICES = 3


class RunningPage(QWidget):
    """The text is read from the person's own files, so it passes through no status and no log."""

    def __init__(self, actions: Actions, task: Task) -> None:
        super().__init__()
        self._actions, choices = actions, actions.start.choices
        settings = choices.effective_settings()
        self._source = settings.source.kind
        self._store = WritingStore(choices.writing_folder(), settings.language)
        self.state, self.contact = PlainLabel(scale=1.15), ContactView()
        self.notices = PlainLabel()
        self.text, self.messages = reading_pane(tr("text_now")), reading_pane(tr("said_today"))
        self.text.setObjectName("text")
        self.contact.head.setMinimumHeight(110)

        left = column()
        if task is WRITE:
            left.addWidget(panel(tr("text_now"), self.text), 1)
        if task.writes and task is not PRACTISE:
            left.addWidget(panel(tr("said_today"), self.messages), 1)
        else:
            left.addLayout(column(PlainLabel(tr("running_stay"), scale=1.15), None))
        for pane in (self.text, self.messages):
            pane.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        left.addWidget(hint("running_keys"))
        body = row(left, panel(tr("panel_contact"), self.contact))
        body.setStretch(0, 3)
        body.setStretch(1, 2)
        name = f"{choices.profile.name} · " if isinstance(choices, PersonChoices) else ""
        top = row(heading(name + task.caption), push("experimenter", actions.tabs_wanted.emit))
        top.setStretch(0, 1)
        column(top, self.state, body, self.notices, on=self).setStretch(2, 1)

        self._timer = QTimer(self)
        self._timer.timeout.connect(self._redraw_if_seen)
        self._timer.start(REDRAW_MS)
        self.redraw()

    def redraw(self) -> None:
        """Show the latest status, EEG, text and messages."""
        status, eeg = self._actions.signal.latest()
        self.state.show_text(*self._state_in_words(status))
        self.contact.draw(status or Status(), eeg)
        # The lines in the corner of the person's screen, and so in their language.
        notices = status.notices[:_MOST_NOTICES] if status else ()
        self.notices.show_text(" · ".join(notices), theme.FAINT)
        with suppress(SpellerError, OSError):  # the run itself says what it cannot save
            _show_end(self.text, self._store.latest_text())
            _show_end(self.messages, "\n".join(self._store.day_lines(date.today())))

    def _redraw_if_seen(self) -> None:
        if self.isVisible():
            self.redraw()

    def _state_in_words(self, status: Status | None) -> tuple[str, QColor]:
        if status is None or not status.frames:
            return tr("state_starting"), theme.FAINT
        if status.signal.state == "lost":
            return headset_advice(self._source, " ".join(status.notices)), theme.BAD
        if not status.is_screen_true:
            return tr("state_screen"), theme.POOR
        if status.signal.state == "poor":
            return tr("state_poor"), theme.POOR
        return tr("state_flickering" if status.frequencies else "state_still"), theme.GOOD


def _show_end(pane: QPlainTextEdit, text: str) -> None:
    """Only a change scrolls it, so that a carer can read further up."""
    if pane.toPlainText() != text:
        pane.setPlainText(text)
        pane.moveCursor(QTextCursor.MoveOperation.End)
