"""What the console has in view on every tab: calls, the seizure warning, Stop, Esc and Space."""

import math
import time

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QDialog,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from configs.translations import screen_text
from speller.console import theme
from speller.console.backup_alarm import BackupAlarm
from speller.console.banner import Banner
from speller.console.choices import Task
from speller.console.keys import ScreenProcess, intercept_keys
from speller.console.language import console_language, tr
from speller.console.runner import Runner
from speller.console.start_tab import StartTab
from speller.console.translated import translated_button
from speller.runtime.launch.status import Status

_TICK_MS = 100
# More than this between two ticks is the machine's sleep.
_LONGEST_STEP_SECONDS = 1.0
# How long the warning must stand before Space counts as having seen it.
_READING_SECONDS = 1.5


class SafetyPanel(QWidget):
    """The banners above the tabs, the backup alarm, and the handlers of Esc and Space.

    It also owns `stop_button`, which the window places.
    """

    def __init__(self, runner: Runner, start: StartTab) -> None:
        super().__init__()
        self._runner, self._start = runner, start
        self.call = Banner(theme.BAD, "acknowledge", self._acknowledge)
        self.warning = Banner(theme.POOR, "go_on", lambda: runner.press("space"))
        self.problems = theme.PlainLabel(scale=1.15)
        self.stop_button = translated_button("stop", start.stop)
        self.stop_button.setObjectName("stop")
        self.stop_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.call, self.warning, self.problems):
            column.addWidget(widget)

        self._backup_alarm: BackupAlarm | None = None
        self._screen_process = ScreenProcess()
        self._status, self._has_flickered = Status(), False
        self._is_direct = False
        self._shown_call, self._answered_at = "", -math.inf
        self._warned_at = self._ticked_at = self._status_at = time.monotonic()
        intercept_keys(self._on_escape, self._on_space)
        start.began.connect(self._on_begin)
        start.stopping.connect(self._on_stop)
        runner.status_came.connect(self._on_status)
        start.finished.connect(self._on_end)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self._timer.start(_TICK_MS)
        self._show()

    def close_backup_alarm(self) -> None:
        """End the backup alarm. An unanswered call for help rings again with the next speller."""
        if self._backup_alarm:
            self._backup_alarm.close()
        self._backup_alarm = None

    def _on_begin(self, task: Task) -> None:
        self._status, self._has_flickered = Status(), False
        settings = self._start.choices.effective_settings()
        self._is_direct = task.shows_direct_keyboard(settings)
        if task.writes:
            self.close_backup_alarm()
            self._backup_alarm = BackupAlarm(settings, self._start.choices.writing_folder())
        self._show()

    def _on_status(self, status: Status) -> None:
        self._status, self._status_at = status, time.monotonic()
        self._has_flickered |= bool(status.frequencies)
        self._screen_process.follow(status)
        if backup_alarm := self._running_backup_alarm():
            backup_alarm.on_status(status)

    def _on_stop(self) -> None:
        self._screen_process.kill()
        self._has_flickered = True
        if backup_alarm := self._running_backup_alarm():
            backup_alarm.on_stop()

    def _on_end(self, task: Task) -> None:
        if task.writes and self._backup_alarm:
            self._backup_alarm.on_end()
        self._show()

    def _running_backup_alarm(self) -> BackupAlarm | None:
        return self._backup_alarm if self._start.task and self._start.task.writes else None

    def _on_escape(self) -> bool:
        is_for_closing = bool(self._dialogs()) or QApplication.activePopupWidget() is not None
        if self._shown_call and not self._start.may_flicker:
            self._acknowledge()
        elif self._start.may_flicker or (self._start.task and not is_for_closing):
            self._start.stop()
        else:
            return False
        return True

    def _on_space(self) -> bool:
        if self._shown_call:
            self._acknowledge()
            return True
        if not self._start.may_flicker:
            # Hammering on Space to stop the noise must not press whatever has the focus.
            return time.monotonic() - self._answered_at < _READING_SECONDS
        focus = QApplication.focusWidget()
        is_typing = isinstance(focus, QLineEdit | QAbstractSpinBox) or bool(self._dialogs())
        if is_typing and not self._status.frequencies:
            return False  # it could only start the flicker, and was not meant for that
        # The pipe of a hung run must keep room for Esc.
        is_responsive = time.monotonic() - self._status_at < _LONGEST_STEP_SECONDS
        if is_responsive and (self._has_flickered or self.warning.button.isEnabled()):
            self._runner.press("space")
        return True

    def _acknowledge(self) -> None:
        self._answered_at = time.monotonic()
        if self._backup_alarm:
            self._backup_alarm.answer()
        if self._running_backup_alarm():
            self._runner.press("acknowledge")

    def _tick(self) -> None:
        now = time.monotonic()
        seconds, self._ticked_at = min(now - self._ticked_at, _LONGEST_STEP_SECONDS), now
        if self._backup_alarm:
            self._backup_alarm.pass_time(seconds)
        self._show()

    def _show(self) -> None:
        self.stop_button.setEnabled(self._start.task is not None)
        self._show_call(self._backup_alarm.call if self._backup_alarm else "")
        problems = self._backup_alarm.problems if self._backup_alarm else ()
        self.problems.show_text("\n".join(problems), theme.BAD)
        self.problems.setVisible(bool(problems))
        # The console may cover the person's screen, so it gives the warning itself.
        is_waiting = self._start.may_flicker and self._status.frames > 0 and not self._has_flickered
        if not self.warning.isVisible():
            self._warned_at = time.monotonic()
        if is_waiting and not self._shown_call:
            text = screen_text(console_language(), "screen")
            keys = ("warning_risk", *["warning_direct"] * self._is_direct, "warning_stop")
            self.warning.show_message(text["warning_title"], " ".join(text[key] for key in keys))
        else:
            self.warning.hide()
        self.warning.button.setEnabled(time.monotonic() - self._warned_at >= _READING_SECONDS)

    def _show_call(self, reason: str) -> None:
        if reason == self._shown_call:
            return
        self._shown_call = reason
        if not reason:
            self.call.hide()
            return
        since = tr("call_since", time=time.strftime("%H:%M"))
        self.call.show_message(tr(f"call_{reason}"), f"{tr(f'call_{reason}_advice')} {since}")
        for dialog in self._dialogs():  # it would cover the banner, and block its button
            dialog.reject()
        window = self.window()
        assert window
        QApplication.alert(window)
        # While the speller runs, the console must not come between the person and the boards.
        if self._backup_alarm and self._backup_alarm.is_run_down:
            window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
            window.raise_()

    @staticmethod
    def _dialogs() -> list[QDialog]:
        windows = QApplication.topLevelWidgets()
        return [each for each in windows if isinstance(each, QDialog) and each.isVisible()]
