"""The controls that the carers' pages are made of. All of them work from the keyboard."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QInputDialog,
    QLabel,
    QLayout,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from speller.console import theme
from speller.console.language import tr
from speller.console.theme import PlainLabel

AnyWidget = TypeVar("AnyWidget", bound=QWidget)

_FIRST = "focused_first"


def push(key: str, action: Callable[[], object], style: str = "") -> QPushButton:
    """A button with the phrase `key`, which Enter presses too. `style` names it to the theme."""
    widget = theme.button(tr(key), action)
    widget.setAutoDefault(True)
    widget.setObjectName(style)
    return widget


def hint(key: str, **blanks: object) -> PlainLabel:
    """A grey line of explanation."""
    return PlainLabel(tr(key, **blanks), theme.FAINT)


def heading(text: str) -> PlainLabel:
    """A page's title."""
    return PlainLabel(text, scale=1.6)


class Choice(QComboBox):
    """A list of values by their titles. The mouse wheel scrolls the page, and changes nothing."""

    def __init__(
        self, titles: Mapping[Any, str], chosen: object, on_choice: Callable[[Any], object]
    ) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.fill(titles, chosen)
        self.activated.connect(lambda: on_choice(self.currentData()))

    def fill(self, titles: Mapping[Any, str], chosen: object) -> None:
        """Replace the values, and show `chosen`, or else the first."""
        self.clear()
        for value, title in titles.items():
            self.addItem(title, value)
        self.setCurrentIndex(list(titles).index(chosen) if chosen in titles else 0)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        """Leave the wheel to the page."""
        assert event
        event.ignore()


class PercentSlider(QSlider):
    """A slider for a share, in steps of 5%. `shown` is the label that gives its value."""

    def __init__(
        self, share: float, least: float, most: float, on_change: Callable[[float], object]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.shown = QLabel()
        self.shown.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000 %"))
        self.setRange(round(20 * least), round(20 * most))
        self.setPageStep(2)
        self.setTracking(False)
        self.setValue(round(20 * share))
        self._show(self.value())
        for signal in (self.sliderMoved, self.valueChanged):
            signal.connect(self._show)
        self.valueChanged.connect(lambda steps: on_change(steps / 20))

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        """Leave the wheel to the page."""
        assert event
        event.ignore()

    def _show(self, steps: int) -> None:
        self.shown.setText(f"{5 * steps} %")


def tick_box(title: str, is_ticked: bool, on_click: Callable[[bool], object]) -> QCheckBox:
    """A check box that calls `on_click` only when someone changes it."""
    box = QCheckBox(title)
    box.setChecked(is_ticked)
    box.clicked.connect(on_click)
    return box


def reading_pane(name: str) -> QPlainTextEdit:
    """Plain text that can be read and scrolled, and not changed."""
    pane = QPlainTextEdit()
    pane.setReadOnly(True)
    pane.setTabChangesFocus(True)
    pane.setAccessibleName(name)
    return pane


def _fill(box: QHBoxLayout | QVBoxLayout, parts: tuple[QWidget | QLayout | None, ...]) -> None:
    for part in parts:
        if part is None:
            box.addStretch()
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)


def row(*parts: QWidget | QLayout | None) -> QHBoxLayout:
    """Parts side by side; None takes up the spare room."""
    _fill(box := QHBoxLayout(), parts)
    return box


def column(*parts: QWidget | QLayout | None, on: QWidget | None = None) -> QVBoxLayout:
    """Parts one above another, as the layout of the widget `on` if that is given."""
    box = QVBoxLayout(on) if on else QVBoxLayout()
    box.setContentsMargins(0, 0, 0, 0)
    _fill(box, parts)
    return box


def form(rows: Mapping[str, QWidget]) -> QFormLayout:
    """Fields under their titles, which a screen reader also gives as their names."""
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for title, field in rows.items():
        field.setAccessibleName(title)
        if isinstance(field, PercentSlider):
            layout.addRow(title, row(field, field.shown))
        else:
            layout.addRow(title, field)
    return layout


class ScrollingPane(QScrollArea):
    """Holds one widget at a time, and scrolls it where the monitor is too small."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def hold(self, widget: QWidget) -> None:
        """Replace the widget. The old one may be the caller, so it is deleted only later."""
        if old := self.takeWidget():
            old.setParent(self)
            old.deleteLater()
        self.setWidget(widget)


def focused_first(widget: AnyWidget) -> AnyWidget:
    """Mark the control that `focus_page` begins on. A focus proxy would make Tab skip others."""
    widget.setProperty(_FIRST, True)
    return widget


def focus_page(page: QWidget, otherwise: QWidget | None = None) -> None:
    """Give the focus to the page's control that `focused_first` has marked."""
    marked = (each for each in page.findChildren(QWidget) if each.property(_FIRST))
    if first := next(marked, otherwise):
        first.setFocus()


def order_tab_keys(page: QWidget) -> None:
    """Make Tab go through a page in the order of its layouts, and not of its widgets' making."""

    def stops(widget: QWidget) -> list[QWidget]:
        if isinstance(widget, QScrollArea):
            return stops(inner) if (inner := widget.widget()) else []
        if widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
            return [widget]
        return within(widget.layout())

    def within(layout: QLayout | None) -> list[QWidget]:
        items = filter(None, map(layout.itemAt, range(layout.count()))) if layout else ()
        found = (stops(w) if (w := item.widget()) else within(item.layout()) for item in items)
        return [stop for each in found for stop in each]

    for first, second in pairwise(stops(page)):
        QWidget.setTabOrder(first, second)


def ask_which(parent: QWidget, question: str, *keys: str) -> str | None:
    """The key of the answer that was pressed; None for Cancel, which Enter and Esc also give."""
    box = QMessageBox(parent)
    box.setWindowTitle("ssvep-speller")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    answers = {key: box.addButton(tr(key), QMessageBox.ButtonRole.AcceptRole) for key in keys}
    box.setDefaultButton(box.addButton(tr("cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((key for key, each in answers.items() if each is box.clickedButton()), None)


def ask_text(parent: QWidget, key: str, text: str = "") -> str:
    """A line that the carer types; empty if they cancel."""
    typed, is_given = QInputDialog.getText(parent, "ssvep-speller", tr(key), text=text)
    return " ".join(typed.split()) if is_given else ""
