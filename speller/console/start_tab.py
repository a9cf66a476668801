"""The Start tab: choose, start and stop, and see how each process is doing."""

import time
from pathlib import Path

from PyQt6.QtCore import QUrl, pyqtSignal
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QHBoxLayout, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from acquisition.sessions.space import space_summary, space_warning
from configs.errors import SpellerError
from decoding.provenance import check_model
from speller.console import theme
from speller.console.choice_form import ChoiceForm
from speller.console.choices import DOCTOR, HEADSET_FIT, REPORT, Task
from speller.console.runner import Runner
from speller.console.sound_panel import SoundPanel
from speller.console.theme import PlainLabel, button, panel
from speller.runtime.launch.status import Status

_PROCESSES = {"acquisition": "Headset", "decoder": "Decoder", "screen": "Screen"}
_COLOURS = {"running": theme.GOOD, "stopped": theme.FAINT, "no EEG": theme.BAD}
# A process that runs is no sign of EEG.
_HEADSET_STATES = {"good": "running", "poor": "poor signal", "lost": "no EEG"}
_WARNING = (
    "Flicker can cause seizures. A warning comes before it begins. Esc in any window, or Stop, "
    "ends it at once."
)
# Lines of standard error that come this close together are one message.
_BURST_SECONDS = 0.3
_CRASH = "Something went wrong in the program. Messages has the details; press Start to go on."


class StartTab(QWidget):
    """The tab that starts and stops tasks. `task` is the one that runs, if any."""

    began = pyqtSignal(Task, arguments=["task"])
    stopping = pyqtSignal(arguments=[])
    finished = pyqtSignal(Task, arguments=["task"])

    def __init__(self, runner: Runner, headline: PlainLabel) -> None:
        super().__init__()
        self._runner, self._headline = runner, headline
        self.task: Task | None = None
        self._next: Task | None = None
        self._session: Path | None = None
        self._error_lines: list[str] = []
        self._error_at, self._is_stopping = 0.0, False
        self.form = ChoiceForm()
        self.fit_button = button(HEADSET_FIT.title, lambda: self.start(HEADSET_FIT))
        self.start_button = button("Start", lambda: self.start(self.form.task))
        self.start_button.setObjectName("main")
        self.sound, self.space = SoundPanel(), PlainLabel()
        self.check_button = button(DOCTOR.title, lambda: self.start(DOCTOR))
        self.report_button = button(REPORT.title, lambda: self.start(REPORT))
        self.states = {role: PlainLabel() for role in _PROCESSES}
        self.messages = QPlainTextEdit()
        self.messages.setReadOnly(True)
        self.messages.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.messages.setMaximumBlockCount(1000)
        self._lay_out()

        runner.status_came.connect(self._on_status)
        runner.printed.connect(self.messages.appendPlainText)
        runner.complained.connect(self._on_error_line)
        runner.ended.connect(self._on_end)
        self.form.refused.connect(self._refuse)
        self.form.noted.connect(lambda note: headline.show_text(note, theme.POOR))
        self._show_state(Status())
        headline.show_text("Choose, fit the headset, then press Start.")
        self.form.load_profile_choices()
        for box in (self.form.profile, self.form.device, self.form.language):
            box.currentIndexChanged.connect(self._show_readiness)
        self._show_readiness()

    def start(self, task: Task) -> None:
        """Start a task with the form's choices, after stopping any that runs."""
        if self.task is not None:  # the fit check must first release the headset
            self.stop()
            self._next = task
            return
        try:
            self._launch(task)
        except (SpellerError, OSError) as error:
            self._refuse(str(error))
            return
        self.task, self._error_lines, self._is_stopping = task, [], False
        self.messages.appendPlainText(f"— {task.title} —")
        self._headline.show_text(f"{task.title}: starting…")
        self._show_state(Status())
        self.began.emit(task)

    def stop(self) -> None:
        """Ask the running task to end; `finished` is emitted once it has."""
        self._next, self._is_stopping = None, True
        self._runner.stop()
        self.stopping.emit()
        self._headline.show_text("Stopping…")

    def _launch(self, task: Task) -> None:
        if task is REPORT:
            self._runner.start([*task.arguments, str(self._session)])
            return
        choices = self.form.choices()
        settings = choices.settings(task)
        if task.writes:
            check_model(choices.effective_settings())
        try:
            choices.remember(task)
        except OSError as error:  # a full disk must not keep anyone from writing
            self.messages.appendPlainText(f"These choices were not saved: {error.strerror}.")
        self._runner.start(choices.arguments(task), settings, self.form.environment())

    def _show_readiness(self) -> None:
        choices = self.form.choices()
        self.sound.set_settings(choices.effective_settings(), choices.writing_folder())
        self._show_space()

    def _show_space(self) -> None:
        settings = self.form.choices().effective_settings()
        if warning := space_warning(settings):
            self.space.show_text(warning, theme.POOR)
        else:
            self.space.show_text(space_summary(settings), theme.FAINT)

    def _refuse(self, reason: str) -> None:
        self._headline.show_text(reason, theme.BAD)

    def _on_error_line(self, line: str) -> None:
        self.messages.appendPlainText(line)
        if time.monotonic() - self._error_at > _BURST_SECONDS:
            self._error_lines = []
        self._error_at = time.monotonic()
        if not line.startswith("Note:"):
            self._error_lines.append(line)

    def _reason_for_failing(self, code: int) -> str:
        is_crash = code < 0 or any(line.startswith("Traceback") for line in self._error_lines)
        return _CRASH if is_crash or not self._error_lines else "\n".join(self._error_lines[-4:])

    def _on_status(self, status: Status) -> None:
        if self.task is None or self._is_stopping:
            return
        self._session = Path(status.session).absolute() if status.session else self._session
        self._show_state(status)
        words = " · ".join(status.notices) or "running."
        is_well = status.signal.state == "good" and status.is_screen_true
        colour = theme.GOOD if is_well else theme.POOR
        self._headline.show_text(f"{self.task.title}: {words}", colour)

    def _on_end(self, code: int) -> None:
        ended, following, self.task, self._next = self.task, self._next, None, None
        assert ended
        self.finished.emit(ended)
        self._show_space()
        self._show_state(Status())
        if ended is DOCTOR and code and not self._error_lines:
            self._headline.show_text("Something needs fixing: see Messages.", theme.POOR)
        elif code and not self._is_stopping:
            self._refuse(self._reason_for_failing(code))
        else:
            self._headline.show_text(
                f"{ended.title}: {'stopped' if self._is_stopping else 'done'}."
            )
        if ended is REPORT and self._session and not code:
            page = self._session / "report.html"
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(page))):
                self._headline.show_text(f"No browser opened. The report is {page}", theme.POOR)
        if following:
            self.start(following)

    def _show_state(self, status: Status) -> None:
        for role, label in self.states.items():
            state = status.processes.get(role, "stopped")
            if role == "acquisition" and state == "running":
                state = _HEADSET_STATES[status.signal.state]
            label.show_text(f"● {_PROCESSES[role]}: {state}", _COLOURS.get(state, theme.POOR))
        is_free = self.task in (None, HEADSET_FIT)
        for widget in (self.form, self.fit_button, self.start_button, self.check_button):
            widget.setEnabled(is_free)
        # A run that fails to start leaves no session.
        self.report_button.setEnabled(is_free and bool(self._session and self._session.is_dir()))
        for each in self.sound.buttons.values():
            each.setEnabled(is_free)

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        for each in (self.fit_button, self.start_button):
            each.setMinimumHeight(48)
            buttons.addWidget(each)
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addWidget(panel("Choose", self.form))
        left.addLayout(buttons)
        left.addWidget(PlainLabel(_WARNING, theme.FAINT))
        left.addStretch()
        left.addWidget(self.space)
        right.addWidget(self.sound)
        right.addWidget(panel("Processes", *self.states.values()))
        right.addWidget(panel("Messages", self.messages, self.report_button, self.check_button), 1)
        columns = QHBoxLayout(self)
        columns.addLayout(left, 1)
        columns.addLayout(right, 1)
