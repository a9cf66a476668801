"""Sends the Analyse tab's class to a speller that was started with `--from`."""

import time
from functools import partial

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QComboBox, QGridLayout, QWidget
from serial.tools.list_ports import comports

from speller.console import theme
from speller.console.background import BackgroundJobs
from speller.console.language import follow_language, tr
from speller.console.theme import PlainLabel, button
from speller.runtime.transport.link_messages import ScreenMessage, parse_link_message
from speller.runtime.transport.links import Link, open_link

_POLL_MS = 200
# A double click must not be two selections.
_BETWEEN_SENDS_SECONDS = 1.0


class SendPanel(QWidget):
    """The decoder's end of a link. It opens on Connect, and sends one class name on each Send."""

    def __init__(self) -> None:
        super().__init__()
        self._link: Link | None = None
        self._name: str | None = None
        self._screen: ScreenMessage | None = None
        self._outcome, self._sent_at = "", -_BETWEEN_SENDS_SECONDS
        self._jobs = BackgroundJobs(self, self._on_failure)
        self.address = QComboBox()
        self.address.setEditable(True)
        self.address.addItems(["markers", *(f"serial:{port.device}" for port in comports())])
        self.connect_button = button("", self._toggle)
        self.send_button = button("", self._send)
        # With the focus, it would take the Space that is meant to start or pause the speller.
        self.send_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.state = PlainLabel()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, widget in enumerate((self.address, self.connect_button, self.send_button)):
            grid.addWidget(widget, 0, column)
        grid.addWidget(self.state, 1, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        follow_language(self, self._retranslate)

    def offer(self, name: str | None) -> None:
        """Set the class that Send would send; None while there is no clear one."""
        self._name, self._outcome = name, ""
        self.send_button.setText(tr("send") + (f" {theme.ARROWS[name]} {name}" if name else ""))
        self._poll()

    def _retranslate(self) -> None:
        self.address.setAccessibleName(tr("link"))
        self.connect_button.setText(tr("disconnect" if self._link else "connect"))
        self.state.show_text(tr("send_how"), theme.FAINT)
        self.offer(self._name)

    def _toggle(self) -> None:
        if self._link:
            self._link.close()
            self._set_link(None)
            self.state.show_text(tr("send_how"), theme.FAINT)
            return
        for widget in (self.address, self.connect_button):
            widget.setEnabled(False)
        self.state.show_text(tr("connecting"), theme.FAINT)
        opening = partial(open_link, self.address.currentText().strip(), "decoder")
        self._jobs.start(opening, self._set_link)

    def _on_failure(self, error: Exception) -> None:
        self._set_link(None)
        self.state.show_text(str(error), theme.BAD)

    def _set_link(self, link: Link | None) -> None:
        self._link, self._screen, self._outcome = link, None, ""
        self.address.setEnabled(link is None)
        self.connect_button.setEnabled(True)
        self.connect_button.setText(tr("disconnect" if link else "connect"))
        if link:
            self._timer.start(_POLL_MS)
        else:
            self._timer.stop()
        self._poll()

    def _poll(self) -> None:
        if not (link := self._link):
            self.send_button.setEnabled(False)
            return
        for line in link.receive():
            self._screen = parse_link_message(line, ScreenMessage) or self._screen
        if not link.is_heard:
            self._screen, self._outcome = None, ""
        obstacle = self._obstacle(link)
        is_due = time.monotonic() - self._sent_at >= _BETWEEN_SENDS_SECONDS
        self.send_button.setEnabled(is_due and not obstacle)
        self.state.show_text(
            obstacle or self._outcome or tr("send_ready"),
            theme.POOR if obstacle else theme.TEXT,
        )

    def _obstacle(self, link: Link) -> str | None:
        """Why nothing can be sent now. Another maker's speller says nothing of its screen."""
        if not link.is_heard:
            address = self.address.currentText().strip()
            if address.casefold().startswith("serial"):
                return tr("port_gone")
            return tr("send_waiting", address=address)
        if self._name is None:
            return tr("send_unclear")
        if self._screen and self._name not in self._screen.frequencies:
            return tr("send_no_board", name=self._name)
        return None

    def _send(self) -> None:
        self._poll()
        if self._link and self._name and self.send_button.isEnabled():
            self._link.send(self._name)
            self._sent_at = time.monotonic()
            self._outcome = tr("sent", name=self._name, time=time.strftime("%H:%M:%S"))
            self._poll()
