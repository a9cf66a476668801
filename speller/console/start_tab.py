"""The Start tab: choose, start and stop, and see how each process is doing."""

import json
import time
from pathlib import Path

from PyQt6.QtCore import QUrl, pyqtSignal
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QHBoxLayout, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from configs.errors import SpellerError
from decoding.provenance import check_model
from speller.console import theme
from speller.console.advice import disk_state, failure_advice, findings_in_words, with_details
from speller.console.choice_form import ChoiceForm
from speller.console.choices import DOCTOR, HEADSET_FIT, REPORT, RunChoices, Task
from speller.console.language import console_language, follow_language, tr
from speller.console.runner import Runner
from speller.console.sound_panel import SoundPanel
from speller.console.theme import PlainLabel
from speller.console.translated import translated_button, translated_label, translated_panel
from speller.runtime.launch.status import Status

_PROCESSES = ("acquisition", "decoder", "screen")
_COLOURS = {"running": theme.GOOD, "stopped": theme.FAINT, "lost": theme.BAD}
# A process that runs is no sign of EEG.
_HEADSET_STATES = {"good": "running", "poor": "poor", "lost": "lost"}
# Lines of standard error that come this close together are one message.
_BURST_SECONDS = 0.3


class StartTab(QWidget):
    """The tab that starts and stops tasks. `task` is the one that runs, with `choices`."""

    began = pyqtSignal(Task, arguments=["task"])
    stopping = pyqtSignal(arguments=[])
    finished = pyqtSignal(Task, arguments=["task"])
    # A task could not start, or has ended badly. After a crash the reason is empty.
    failed = pyqtSignal(str, arguments=["reason"])

    def __init__(self, runner: Runner, headline: PlainLabel) -> None:
        super().__init__()
        self._runner, self._headline = runner, headline
        self.task: Task | None = None
        self._next: tuple[Task, RunChoices | None] | None = None
        self._session: Path | None = None
        self._error_lines: list[str] = []
        self._error_at, self._is_stopping = 0.0, False
        self.form = ChoiceForm()
        self.choices: RunChoices = self.form.choices()
        self.fit_button = translated_button("task_fit", lambda: self.start(HEADSET_FIT))
        self.start_button = translated_button("start", lambda: self.start(self.form.task))
        self.start_button.setObjectName("main")
        self.sound, self.space = SoundPanel(), PlainLabel()
        self.check_button = translated_button("task_doctor", lambda: self.start(DOCTOR))
        self.report_button = translated_button("task_report", lambda: self.start(REPORT))
        self.states = {role: PlainLabel() for role in _PROCESSES}
        self.messages = QPlainTextEdit()
        self.messages.setReadOnly(True)
        self.messages.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.messages.setMaximumBlockCount(1000)
        self._lay_out()

        runner.status_came.connect(self._on_status)
        runner.printed.connect(self._on_line)
        runner.complained.connect(self._on_error_line)
        runner.ended.connect(self._on_end)
        self.form.refused.connect(self._refuse)
        self.form.noted.connect(lambda note: headline.show_text(note, theme.POOR))
        follow_language(self, self._retranslate)
        self.form.load_profile_choices()
        for box in (self.form.profile, self.form.device, self.form.language):
            box.currentIndexChanged.connect(self._show_readiness)
        self._show_readiness()

    @property
    def may_flicker(self) -> bool:
        """Whether a task runs that can show flicker."""
        return self.task is not None and self.task.flickers

    def start(self, task: Task, choices: RunChoices | None = None) -> None:
        """Start a task with these choices or else the form's, after stopping any that runs."""
        if self.task is not None:  # the fit check must first release the headset
            self.stop()
            self._next = task, choices
            return
        try:
            self._launch(task, choices or self.form.choices())
        except (SpellerError, OSError) as error:
            self._fail(str(error))
            return
        self.task, self._error_lines, self._is_stopping = task, [], False
        self.messages.appendPlainText(f"— {task.caption} —")
        self._headline.show_text(f"{task.caption}: {tr('process_starting')}…")
        self._show_state(Status())
        self.began.emit(task)

    def stop(self) -> None:
        """Ask the running task to end; `finished` is emitted once it has."""
        self._next, self._is_stopping = None, True
        self._runner.stop()
        self.stopping.emit()
        self._headline.show_text(tr("stopping"))

    def _launch(self, task: Task, choices: RunChoices) -> None:
        self.choices = choices
        if task is REPORT:
            self._runner.start([*task.arguments, str(self._session)])
            return
        settings = choices.settings(task)
        if task.writes:
            check_model(choices.effective_settings())
        try:
            choices.remember(task)
        except OSError as error:  # a full disk must not keep anyone from writing
            self.messages.appendPlainText(f"{tr('not_saved')} ({error.strerror})")
        self._runner.start(choices.arguments(task), settings, self.form.environment())

    def _retranslate(self) -> None:
        self._show_space()
        if self.task is None:
            self._show_state(Status())
            self._headline.show_text(tr("start_hint"))

    def _show_readiness(self) -> None:
        choices = self.form.choices()
        self.sound.set_settings(choices.effective_settings(), choices.writing_folder())
        self._show_space()

    def _show_space(self) -> None:
        self.space.show_text(*disk_state(self.form.choices().effective_settings()))

    def _refuse(self, reason: str) -> None:
        self._headline.show_text(reason, theme.BAD)

    def _fail(self, reason: str) -> None:
        # In English the reason itself says more to an experimenter than a carer's advice.
        advice = console_language() != "en" and failure_advice(reason)
        self._refuse(with_details(advice, reason) if advice else reason or tr("crashed"))
        self.failed.emit(reason)

    def _on_line(self, line: str) -> None:
        if self.task is not DOCTOR or not line.startswith('{"ok"'):
            self.messages.appendPlainText(line)
        elif console_language() != "en":
            found = findings_in_words(
                json.loads(line), self.choices.effective_settings().source.kind
            )
            advice = [each.partition("\n")[0] for each in found] or [tr("no_faults")]
            self.messages.appendPlainText("\n".join(["", *advice]))

    def _on_error_line(self, line: str) -> None:
        self.messages.appendPlainText(line)
        if time.monotonic() - self._error_at > _BURST_SECONDS:
            self._error_lines = []
        self._error_at = time.monotonic()
        if not line.startswith("Note:"):
            self._error_lines.append(line)

    def _reason_for_failing(self, code: int) -> str:
        is_crash = code < 0 or any(line.startswith("Traceback") for line in self._error_lines)
        return "" if is_crash else "\n".join(self._error_lines[-4:])

    def _on_status(self, status: Status) -> None:
        if self.task is None or self._is_stopping:
            return
        self._session = Path(status.session).absolute() if status.session else self._session
        self._show_state(status)
        words = " · ".join(status.notices) or f"{tr('process_running')}."
        is_well = status.signal.state == "good" and status.is_screen_true
        colour = theme.GOOD if is_well else theme.POOR
        self._headline.show_text(f"{self.task.caption}: {words}", colour)

    def _on_end(self, code: int) -> None:
        ended, following, self.task, self._next = self.task, self._next, None, None
        assert ended
        self.finished.emit(ended)
        self._show_space()
        self._show_state(Status())
        if ended is DOCTOR and code and not self._error_lines:
            self._headline.show_text(tr("needs_fixing"), theme.POOR)
        elif code and not self._is_stopping:
            self._fail(self._reason_for_failing(code))
        else:
            self._headline.show_text(
                tr("was_stopped" if self._is_stopping else "is_done", task=ended.caption)
            )
        if ended is REPORT and self._session and not code:
            page = self._session / "report.html"
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(page))):
                self._headline.show_text(tr("no_browser", path=page), theme.POOR)
        if following:
            self.start(*following)

    def _show_state(self, status: Status) -> None:
        for role, label in self.states.items():
            state = status.processes.get(role, "stopped")
            if role == "acquisition" and state == "running":
                state = _HEADSET_STATES[status.signal.state]
            words = f"● {tr(f'role_{role}')}: {tr(f'process_{state}')}"
            label.show_text(words, _COLOURS.get(state, theme.POOR))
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
        left.addWidget(translated_panel("panel_choose", self.form))
        left.addLayout(buttons)
        left.addWidget(translated_label("flicker_warning"))
        left.addStretch()
        left.addWidget(self.space)
        right.addWidget(self.sound)
        right.addWidget(translated_panel("panel_processes", *self.states.values()))
        right.addWidget(
            translated_panel(
                "panel_messages", self.messages, self.report_button, self.check_button
            ),
            1,
        )
        columns = QHBoxLayout(self)
        columns.addLayout(left, 1)
        columns.addLayout(right, 1)
