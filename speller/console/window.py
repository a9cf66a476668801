"""The console's window: the people or the experimenter's tabs, between the calls and Stop."""

import sys
import traceback
from contextlib import suppress
from types import TracebackType

from PyQt6.QtCore import QLocale, QSize, Qt
from PyQt6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QMessageBox,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from configs.errors import SpellerError
from configs.translations import languages
from speller.console import theme
from speller.console.advice import AdviceLabel
from speller.console.analyse_tab import AnalyseTab
from speller.console.application import give_way, start_application
from speller.console.choices import HEADSET_FIT, Task, latest_profile
from speller.console.language import (
    chosen_language,
    console_language,
    follow_language,
    set_language,
    tr,
)
from speller.console.people.actions import Actions
from speller.console.people.view import PeopleView
from speller.console.people.widgets import ScrollingPane, focus_page
from speller.console.runner import Runner
from speller.console.safety import SafetyPanel
from speller.console.signal_tab import SignalTab
from speller.console.start_tab import StartTab
from speller.console.translated import translated_button
from speller.console.views.progress import ProgressView
from speller.profiles import Profile

_SIZE = QSize(1120, 700)
_TABS = ("start", "signal", "progress", "analyse")


def starting_language() -> str:
    """The chosen one, or else that of the person who wrote last, or else the system's."""
    if chosen := chosen_language():
        return chosen
    with suppress(SpellerError, OSError):
        if name := latest_profile():
            return Profile(name).settings().language
    system = QLocale().name().partition("_")[0]
    return system if system in languages() else "en"


class Console(QWidget):
    """The console's main window."""

    def __init__(self) -> None:
        super().__init__()
        set_language(starting_language())
        self.setWindowTitle("ssvep-speller console")
        self.resize(_SIZE)
        self.runner, self.headline = Runner(), AdviceLabel(scale=1.15)
        self.headline.setContentsMargins(10, 4, 10, 4)
        self.start = StartTab(self.runner, self.headline)
        self.signal, self.analyse = SignalTab(), AnalyseTab()
        self.progress = ProgressView()
        self.tabs = QTabWidget()
        for tab in (self.start, self.signal, self.progress, self.analyse):
            self.tabs.addTab(tab, "")
        self.people_button = translated_button("people", self.show_people)
        self.people_button.setAutoDefault(True)
        self.tabs.setCornerWidget(self.people_button, Qt.Corner.TopLeftCorner)
        self.safety = SafetyPanel(self.runner, self.start)
        self.people_actions = Actions(self.runner, self.start, self.signal)
        self.people, self.notice = PeopleView(self.people_actions), self.people_actions.notice
        foot = QHBoxLayout()
        foot.addWidget(self.headline, 1)
        foot.addWidget(self.notice, 1)
        foot.addWidget(self.safety.stop_button, 0, Qt.AlignmentFlag.AlignBottom)
        # A banner must not make the window grow, and push Stop off a small monitor.
        self._tabs_pane, self._middle = ScrollingPane(), QStackedWidget()
        self._tabs_pane.hold(self.tabs)
        self._middle.addWidget(self.people)
        self._middle.addWidget(self._tabs_pane)
        layout = QVBoxLayout(self)
        layout.addWidget(self.safety)
        layout.addWidget(self._middle, 1)
        layout.addLayout(foot)

        self._is_closing = False
        self.start.began.connect(self._on_begin)
        self.runner.status_came.connect(self.signal.on_status)
        self.runner.ended.connect(self._on_end)
        self.tabs.currentChanged.connect(self.show_tabs)
        self.tabs.currentChanged.connect(self._show_progress)
        self.people_actions.tabs_wanted.connect(self.show_tabs)
        QShortcut(QKeySequence("Alt+Left"), self).activated.connect(self.show_people)
        follow_language(self, self._retranslate)
        self.headline.hide()
        focus_page(self.people.page)

    def show_people(self) -> None:
        """Show the cards, or the running page while boards may flicker."""
        self._middle.setCurrentWidget(self.people)
        self.headline.hide()
        self.notice.show()
        if not self.start.may_flicker:  # its page, under the running one, awaits the result
            self.people.show_home()

    def show_tabs(self) -> None:
        """Show the experimenter's tabs."""
        if self._middle.currentWidget() is self._tabs_pane:
            return
        if not self.start.may_flicker:
            self.people_actions.leave_page()
        self._middle.setCurrentWidget(self._tabs_pane)
        self.notice.hide()
        self.headline.show()
        # The form saves all that it shows, and must not undo what a carer has changed.
        self.start.form.read_profiles_again()
        self.tabs.setFocus()

    def show_exception(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        """Show an uncaught exception, as `sys.excepthook`. PyQt would abort, ending the run."""
        self.start.messages.appendPlainText("".join(traceback.format_exception(error)))
        for line in (self.headline, self.notice):
            line.show_text(tr("console_fault"), theme.BAD)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        """Close once the running task has stopped, asking first if it is one that flickers."""
        assert event
        task = self.start.task
        event.setAccepted(task is None)
        if task is None:
            self.safety.close_backup_alarm()
        if task is None or (task.flickers and not self._confirm_close()):
            return
        self._is_closing = True
        if self.start.task is None:  # it ended while the question stood
            self.safety.close_backup_alarm()
            event.accept()
        else:
            self.start.stop()

    def _confirm_close(self) -> bool:
        yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
        return QMessageBox.question(self, "ssvep-speller", tr("ask_close"), yes | no, no) == yes

    def _retranslate(self) -> None:
        for index, name in enumerate(_TABS):
            self.tabs.setTabText(index, tr(f"tab_{name}"))

    def _on_begin(self, task: Task) -> None:
        if task is HEADSET_FIT and self._middle.currentWidget() is self._tabs_pane:
            self.tabs.setCurrentWidget(self.signal)

    def _show_progress(self) -> None:
        if self.tabs.currentWidget() is self.progress:
            self.progress.show_profile(self.start.form.choices().profile, console_language())

    def _on_end(self) -> None:
        self.signal.on_status(None)
        self._show_progress()
        if self._is_closing:
            self.close()


def run_console() -> int:
    """Show the console until it is closed, and return the exit code."""
    application = start_application()
    console = Console()
    for change in (application.screenAdded, application.screenRemoved):
        change.connect(console.start.form.list_monitors)
    sys.excepthook = console.show_exception
    give_way()
    screen = console.screen()
    room = screen.availableSize() if screen else _SIZE
    if room.width() < _SIZE.width() or room.height() < _SIZE.height():  # as at 200% on a laptop
        console.resize(room.boundedTo(_SIZE))
        console.setWindowState(Qt.WindowState.WindowMaximized)
    console.show()
    return application.exec()
