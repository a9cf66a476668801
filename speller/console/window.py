"""The console's window: its tabs, between the calls above and Stop below."""

import sys
import traceback
from types import TracebackType

from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QHBoxLayout, QMessageBox, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from speller.console import theme
from speller.console.analyse_tab import AnalyseTab
from speller.console.application import give_way, start_application
from speller.console.choices import HEADSET_FIT, Task
from speller.console.runner import Runner
from speller.console.safety import SafetyPanel
from speller.console.signal_tab import SignalTab
from speller.console.start_tab import StartTab
from speller.console.views.progress import ProgressView


class Console(QWidget):
    """The console's main window."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("ssvep-speller console")
        self.resize(1120, 700)
        self.runner, self.headline = Runner(), theme.PlainLabel(scale=1.15)
        self.headline.setContentsMargins(10, 4, 10, 4)
        self.start = StartTab(self.runner, self.headline)
        self.signal, self.analyse = SignalTab(), AnalyseTab()
        self.progress = ProgressView()
        self.tabs = QTabWidget()
        for tab, title in (
            (self.start, "Start"),
            (self.signal, "Signal"),
            (self.progress, "Progress"),
            (self.analyse, "Analyse"),
        ):
            self.tabs.addTab(tab, title)
        self.safety = SafetyPanel(self.runner, self.start)
        foot = QHBoxLayout()
        foot.addWidget(self.headline, 1)
        foot.addWidget(self.safety.stop_button)
        # A banner must not make the window grow, and push Stop off a small monitor.
        middle = QScrollArea()
        middle.setWidget(self.tabs)
        middle.setWidgetResizable(True)
        middle.setFrameShape(QScrollArea.Shape.NoFrame)
        layout = QVBoxLayout(self)
        layout.addWidget(self.safety)
        layout.addWidget(middle, 1)
        layout.addLayout(foot)

        self._is_closing = False
        self.start.began.connect(self._on_begin)
        self.runner.status_came.connect(self.signal.on_status)
        self.runner.ended.connect(self._on_end)
        self.tabs.currentChanged.connect(self._show_progress)

    def show_exception(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        """Show an uncaught exception, as `sys.excepthook`. PyQt would abort, ending the run."""
        self.start.messages.appendPlainText("".join(traceback.format_exception(error)))
        self.headline.show_text("Something went wrong in the console; see Messages.", theme.BAD)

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
        question = "Closing the console also closes the person's screen. Close both?"
        yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
        return QMessageBox.question(self, "Close", question, yes | no, no) == yes

    def _on_begin(self, task: Task) -> None:
        if task is HEADSET_FIT:
            self.tabs.setCurrentWidget(self.signal)

    def _show_progress(self) -> None:
        if self.tabs.currentWidget() is self.progress:
            chosen = self.start.form.choices()
            self.progress.show_profile(chosen.profile, chosen.language)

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
    console.show()
    return application.exec()
