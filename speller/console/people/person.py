"""One person's page: a list of sections, beside the one that is open."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QListWidget, QSizePolicy, QWidget

from speller.console.choices import WRITE
from speller.console.language import console_language, tr
from speller.console.people.actions import Actions
from speller.console.people.asking import AskSection
from speller.console.people.backups import BackupSection
from speller.console.people.calibrating import CalibrationSection
from speller.console.people.headset import FitSection, HeadsetSection
from speller.console.people.messages import MessagesSection
from speller.console.people.names import NamesSection
from speller.console.people.phrases import phrases_section
from speller.console.people.remedies import RemediesSection
from speller.console.people.sending import SendingSection
from speller.console.people.voice import VoiceSection
from speller.console.people.widgets import (
    ScrollingPane,
    column,
    focused_first,
    heading,
    order_tab_keys,
    push,
    row,
)
from speller.console.views.progress import ProgressView
from speller.profiles import Profile


def _progress(_actions: Actions, profile: Profile) -> QWidget:
    view = ProgressView()
    view.show_profile(profile.name, console_language())
    return view


SECTIONS: dict[str, Callable[[Actions, Profile], QWidget]] = {
    "messages": MessagesSection,
    "ask": AskSection,
    "fit": FitSection,
    "remedies": RemediesSection,
    "phrases": phrases_section,
    "names": NamesSection,
    "voice": VoiceSection,
    "calibration": CalibrationSection,
    "progress": _progress,
    "headset": HeadsetSection,
    "sending": SendingSection,
    "backup": BackupSection,
}


class PersonPage(QWidget):
    """The arrow keys move through the list, and Tab goes into the section."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self.sections, self.pane = QListWidget(), ScrollingPane()
        self.sections.setObjectName("sections")
        self.sections.setAccessibleName(profile.name)
        self.sections.addItems(tr(f"section_{name}") for name in SECTIONS)
        self.sections.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sections.setFixedWidth(self.sections.sizeHintForColumn(0) + 40)
        self.sections.currentRowChanged.connect(self._open)
        name = heading(profile.name)
        name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.start = push("start", lambda: actions.run(profile, WRITE), "main")
        self.start.setMinimumWidth(160)
        top = row(push("people", actions.home_wanted.emit), name, self.start)
        top.setStretch(1, 1)
        body = row(self.sections, self.pane)
        body.setSpacing(14)
        column(top, body, on=self)
        focused_first(self.sections)

    def show_section(self, name: str) -> None:
        """Open one of `SECTIONS`."""
        self.sections.setCurrentRow(list(SECTIONS).index(name))

    def _open(self, index: int) -> None:
        self._actions.leave_page()
        section = QWidget()
        with self._actions.reporting("section_failed"):
            section = list(SECTIONS.values())[index](self._actions, self._profile)
        self.pane.hold(section)
        order_tab_keys(self)
