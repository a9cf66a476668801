"""The offer to install an optional part."""

from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QProgressBar, QWidget

from speller.console import extras, theme
from speller.console.advice import AdviceLabel, advice_key, with_details
from speller.console.background import BackgroundJobs
from speller.console.language import tr
from speller.console.people.widgets import column, push, row


class Installer(QObject):
    """Installs one extra at a time, and goes on when the page that asked for it is left."""

    changed = pyqtSignal(arguments=[])

    def __init__(self, owner: QObject) -> None:
        QObject.__init__(self, owner)
        self.under_way: extras.Extra | None = None
        # Why the last try failed, or None if it did not.
        self.outcomes: dict[extras.Extra, Exception | None] = {}
        self._jobs = BackgroundJobs(self, self._end)

    def start(self, extra: extras.Extra) -> None:
        """Begin to install an extra, unless one is being installed."""
        if self.under_way is None:
            self.under_way = extra
            self._jobs.start(partial(extras.install, extra), self._end)
            self.changed.emit()

    def _end(self, error: Exception | None) -> None:
        assert self.under_way
        self.outcomes[self.under_way], self.under_way = error, None
        self.changed.emit()


class InstallPanel(QWidget):
    """Says that an extra is missing, offers to install it, and tells how that went."""

    def __init__(self, installer: Installer, extra: extras.Extra) -> None:
        super().__init__()
        self._installer, self._extra = installer, extra
        self.state, self.bar = AdviceLabel(), QProgressBar()
        self.bar.setRange(0, 0)
        self.button = push(f"install_{extra}", lambda: installer.start(self._extra))
        column(self.state, row(self.button, None), self.bar, on=self)
        installer.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        extra, outcomes = self._extra, self._installer.outcomes
        is_busy, is_there = self._installer.under_way == extra, extras.is_installed(extra)
        error = outcomes.get(extra)
        if is_busy:
            self.state.show_text(tr("installing"))
        elif error:
            key = advice_key(str(error), extras.INSTALL_CAUSES) or "install_failed"
            self.state.show_text(with_details(tr(key), error), theme.BAD)
        elif is_there:
            self.state.show_text(tr(f"installed_{extra}"), theme.GOOD)
        else:
            how = "install_how" if extras.can_install() else "install_elsewhere"
            self.state.show_text(f"{tr(f'needs_{extra}')} {tr(how)}", theme.FAINT)
        self.state.setVisible(is_busy or not is_there or extra in outcomes)
        self.bar.setVisible(is_busy)
        self.button.setVisible(extras.can_install() and not is_busy and bool(error or not is_there))
        self.button.setEnabled(self._installer.under_way is None)
