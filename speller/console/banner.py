"""The band across the top of the console: a call for a carer, or the seizure warning."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout

from speller.console.theme import PlainLabel
from speller.console.translated import translated_button

_BLACK = QColor(0, 0, 0)


class Banner(QFrame):
    """A coloured band with a title, a detail and one button.

    It never blinks: a carer may be sensitive to flashes too.
    """

    def __init__(self, colour: QColor, action_key: str, action: Callable[[], object]) -> None:
        super().__init__()
        self.title, self.detail = PlainLabel(scale=2.2), PlainLabel(scale=1.15)
        self.button = translated_button(action_key, action)
        self.button.setObjectName("large")
        # Return, meant for a field, must not press it.
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setObjectName("banner")
        self.setStyleSheet(f"#banner {{ background: {colour.name()}; border-radius: 8px; }}")
        labels = QVBoxLayout()
        labels.addWidget(self.title)
        labels.addWidget(self.detail)
        row = QHBoxLayout(self)
        row.setContentsMargins(18, 12, 18, 12)
        row.addLayout(labels, 1)
        row.addWidget(self.button)
        self.hide()

    def show_message(self, title: str, detail: str) -> None:
        """Set the text, and make the banner visible."""
        self.title.show_text(title, _BLACK)
        self.detail.show_text(detail, _BLACK)
        self.show()
