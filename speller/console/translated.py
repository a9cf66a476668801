"""Widgets that outlive a change of the console's language, and so follow it."""

from collections.abc import Callable

from PyQt6.QtWidgets import QGroupBox, QPushButton, QWidget

from speller.console import theme
from speller.console.language import follow_language, tr


def translated_button(key: str, action: Callable[[], object]) -> QPushButton:
    """A button with the phrase `key`."""
    widget = theme.button("", action)
    follow_language(widget, lambda: widget.setText(tr(key)))
    return widget


def translated_label(key: str) -> theme.PlainLabel:
    """A grey line with the phrase `key`."""
    label = theme.PlainLabel(colour=theme.FAINT)
    follow_language(label, lambda: label.setText(tr(key)))
    return label


def translated_panel(key: str, *widgets: QWidget, **blanks: object) -> QGroupBox:
    """A panel whose title is the phrase `key`."""
    box = theme.panel("", *widgets)
    follow_language(box, lambda: box.setTitle(tr(key, **blanks)))
    return box
