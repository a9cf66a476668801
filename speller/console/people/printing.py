"""Printing a document, or saving it as a PDF file."""

from collections.abc import Callable

from PyQt6.QtCore import QBuffer
from PyQt6.QtGui import QPdfWriter, QTextDocument
from PyQt6.QtPrintSupport import QPrintDialog, QPrinter
from PyQt6.QtWidgets import QPushButton, QWidget

from configs.folders import write_whole
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.file_dialogs import ask_new_file
from speller.console.people.widgets import push


def as_pdf(document: QTextDocument) -> bytes:
    """The document on A4 pages."""
    content = QBuffer()
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    document.print(QPdfWriter(content))
    return content.data().data()


def print_buttons(
    actions: Actions, page: QWidget, document: Callable[[], QTextDocument], name: Callable[[], str]
) -> tuple[QPushButton, QPushButton]:
    """Print, and Save as PDF. `name` is what the file is offered as, without its suffix."""

    def to_printer() -> None:
        printer = QPrinter()
        if QPrintDialog(printer, page).exec():
            document().print(printer)

    def to_file() -> None:
        if path := ask_new_file(page, "save_pdf", f"{name()}.pdf"):
            with actions.reporting("file_not_saved"):
                write_whole(path, as_pdf(document()))
                actions.say(tr("file_saved", path=path))

    return push("print", to_printer), push("save_pdf", to_file)
