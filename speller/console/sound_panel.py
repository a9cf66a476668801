"""Whether the alarm and the voice would be heard, and buttons to try them."""

from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QGroupBox, QHBoxLayout, QVBoxLayout

from configs.settings import Settings
from speller.alarm.annunciator import Annunciator, CallOutput
from speller.alarm.command import CallCommand
from speller.console import theme
from speller.console.language import console_language, follow_language, tr
from speller.console.theme import PlainLabel
from speller.console.translated import translated_button

_REFRESH_MS = 250


class SoundPanel(QGroupBox):
    """The "Alarm and voice" panel, which checks the sound for as long as it is visible."""

    def __init__(self, *, tries_voice: bool = True) -> None:
        super().__init__()
        self.state = PlainLabel()
        self.buttons = {
            "alarm": translated_button("try_alarm", lambda: self._try("alarm")),
            "voice": translated_button("try_voice", lambda: self._try("voice")),
            "command": translated_button("try_command", lambda: self._try("command")),
        }
        row = QHBoxLayout()
        for each in self.buttons.values():
            each.setAutoDefault(True)
            row.addWidget(each)
        column = QVBoxLayout(self)
        column.addWidget(self.state)
        column.addLayout(row)
        self.buttons["voice"].setVisible(tries_voice)
        self._settings, self._folder = Settings(), Path()
        self._annunciator: Annunciator | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._refresh)
        self._timer.start(_REFRESH_MS)
        follow_language(self, self._retranslate)

    def set_settings(self, settings: Settings, folder: Path) -> None:
        """Use the language and alarm command of `settings`. The command runs in `folder`."""
        self._settings, self._folder = settings, folder
        self.buttons["command"].setVisible(bool(settings.alarm.command))
        self._restart_annunciator(self.isVisible())

    def showEvent(self, _event: QShowEvent | None) -> None:
        """Start checking the sound."""
        self._restart_annunciator(True)

    def hideEvent(self, _event: QHideEvent | None) -> None:
        """Stop checking the sound."""
        self._restart_annunciator(False)

    def _retranslate(self) -> None:
        self.setTitle(tr("panel_sound"))
        self._restart_annunciator(self.isVisible())

    def _restart_annunciator(self, is_wanted: bool) -> None:
        if self._annunciator:
            self._annunciator.close()
        self._annunciator = None
        if is_wanted:
            argv, written_in = self._settings.alarm.command, console_language()
            command = CallCommand(argv, self._folder, written_in) if argv else None
            self._annunciator = Annunciator(self._settings.language, command, written_in)
            self._annunciator.check_sound()
        self._refresh()

    def _try(self, output: CallOutput) -> None:
        if self._annunciator:
            self._annunciator.try_out(output)

    def _refresh(self) -> None:
        if (annunciator := self._annunciator) is None:
            return
        if problems := annunciator.problems():
            self.state.show_text("\n".join([*problems, annunciator.success]).strip(), theme.BAD)
        elif annunciator.has_checked_sound:
            self.state.show_text(annunciator.success or tr("sound_fine"), theme.GOOD)
        else:
            self.state.show_text(tr("sound_checking"), theme.FAINT)
