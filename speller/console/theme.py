"""The colours of the person's screen, and small widgets in them. Dark, so as not to dazzle."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication, QGroupBox, QLabel, QPushButton, QVBoxLayout, QWidget

from stimuli import canvas, four_boards

BACKGROUND, PANEL, EDGE = QColor(14, 15, 18), QColor(*canvas.PANEL), QColor(62, 66, 74)
TEXT, FAINT = QColor(*canvas.WHITE), QColor(*canvas.GREY)
GOOD, POOR, BAD = QColor(*canvas.GREEN), QColor(*canvas.AMBER), QColor(*canvas.RED)
BOARD_COLOURS: dict[str, QColor] = {
    name: QColor(*rgb) for name, rgb in four_boards.BOARD_COLOURS.items()
}
ARROWS = four_boards.ARROWS

_BUTTON = "#3a3f49"

_STYLE = f"""
QGroupBox {{ background: {PANEL.name()}; border-radius: 8px; padding-top: 1.6em; }}
QGroupBox::title {{ left: 10px; top: 8px; color: {FAINT.name()}; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{ padding: 10px 28px; color: {FAINT.name()}; border-bottom: 3px solid transparent; }}
QTabBar::tab:selected {{ color: {TEXT.name()}; border-color: {GOOD.name()}; }}
QPushButton {{
    padding: 4px 12px; background: {_BUTTON}; border: 3px solid {_BUTTON}; border-radius: 5px;
}}
QPushButton:hover {{ border-color: {EDGE.lighter().name()}; }}
QPushButton:pressed {{ background: {EDGE.lighter().name()}; }}
QPushButton:disabled {{ color: {EDGE.lighter().name()}; }}
QPushButton#main:enabled {{
    background: {GOOD.name()}; border-color: {GOOD.name()}; color: black; font-weight: bold;
}}
QPushButton#stop, QPushButton#large {{
    min-width: 190px; min-height: 48px; border-radius: 8px; font-size: 17pt; font-weight: bold;
    background: {PANEL.name()}; color: {EDGE.lighter().name()}; border: none;
}}
QPushButton#large:enabled {{ color: {TEXT.name()}; }}
QPushButton#stop:enabled {{ background: {BAD.name()}; color: black; }}
QPushButton#start {{
    min-height: 52px; padding: 4px 28px; border-radius: 8px; font-size: 20pt; font-weight: bold;
    background: {GOOD.name()}; color: black; border: 3px solid {GOOD.name()};
}}
QPushButton:focus, QPushButton#main:enabled:focus, QPushButton#start:focus {{
    border: 3px solid {TEXT.name()}; border-radius: 5px; outline: none;
}}
QCheckBox:focus, QSlider:focus {{ background: {EDGE.name()}; }}
QListWidget, QPlainTextEdit, QLineEdit {{ border: 1px solid {EDGE.name()}; padding: 3px; }}
QListWidget:focus, QPlainTextEdit:focus, QLineEdit:focus {{ border-color: {TEXT.name()}; }}
QListWidget#sections::item {{ padding: 4px 6px; }}
QPlainTextEdit#text {{ font-size: 17pt; }}
QFrame#card {{ background: {PANEL.name()}; border-radius: 8px; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {FAINT.name()}; }}
"""


def apply_theme(application: QApplication) -> None:
    """Give the application its dark palette, font size and style sheet."""
    application.setStyle("Fusion")
    palette = QPalette(QColor(48, 52, 60), BACKGROUND)
    palette.setColor(QPalette.ColorRole.Base, BACKGROUND)
    palette.setColor(QPalette.ColorRole.PlaceholderText, FAINT)
    application.setPalette(palette)
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 11))
    application.setFont(font)
    application.setStyleSheet(_STYLE)


class PlainLabel(QLabel):
    """A label that shows its text literally, where a QLabel would interpret HTML in it."""

    def __init__(self, text: str = "", colour: QColor = TEXT, scale: float = 1) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self._size = f"font-size: {self.font().pointSizeF() * scale:.1f}pt" if scale != 1 else ""
        self.show_text(text, colour)

    def show_text(self, text: str, colour: QColor = TEXT) -> None:
        """Set the text and its colour."""
        self.setText(text)
        if (style := f"color: {colour.name()}; {self._size}") != self.styleSheet():
            self.setStyleSheet(style)


def button(text: str, action: Callable[[], object]) -> QPushButton:
    """A push button that calls `action` with no arguments."""
    widget = QPushButton(text)
    widget.clicked.connect(lambda: action())
    return widget


def panel(title: str, *widgets: QWidget) -> QGroupBox:
    """A titled box with the widgets in a column. Labels and buttons do not stretch."""
    box = QGroupBox(title)
    column = QVBoxLayout(box)
    for widget in widgets:
        column.addWidget(widget, stretch=0 if isinstance(widget, QLabel | QPushButton) else 1)
    return box
