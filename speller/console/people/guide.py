"""The carers' guide, to read in the console and to print."""

import re
from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QFont, QImage, QTextDocument, QTextTable
from PyQt6.QtWidgets import QTextBrowser, QWidget

from speller.console.language import console_language, tr
from speller.console.people.actions import Actions
from speller.console.people.printing import print_buttons
from speller.console.people.widgets import column, focused_first, push, row

_DOCS = Path(__file__).parents[3] / "docs"
_PRINTED_POINTS = 11
_LINKS_TO_OTHER_LANGUAGES = re.compile(r"^\[.*\.md\)$", re.MULTILINE)
_IMAGE = re.compile(r'<img src="([^"]+)" width="(\d+)"[^>]*>')


def guide_path(language: str) -> Path:
    """The guide's file, which is there only if the project's folder is."""
    return _DOCS / ("carers.md" if language == "en" else f"carers-{language}.md")


def guide_document(language: str) -> QTextDocument:
    """The guide, in the size in which it prints on two pages."""
    source = _LINKS_TO_OTHER_LANGUAGES.sub("", guide_path(language).read_text("utf-8"))
    document = QTextDocument()
    document.setDefaultFont(QFont(document.defaultFont().family(), _PRINTED_POINTS))
    # Qt's reader of Markdown takes no width for a picture, so each is scaled beforehand.
    document.setMarkdown(_IMAGE.sub(r"![.](\1)", source))
    for name, width in _IMAGE.findall(source):
        image = QImage(str(_DOCS / name))
        image = image.scaledToWidth(3 * int(width), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(3)
        document.addResource(QTextDocument.ResourceType.ImageResource.value, QUrl(name), image)
    root = document.rootFrame()
    for table in root.childFrames() if root else ():
        if isinstance(table, QTextTable):
            style = table.format()
            style.setCellPadding(3)
            table.setFormat(style)
    return document


class GuidePage(QWidget):
    """The guide in the console's language."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._document, self.text = guide_document(console_language()), QTextBrowser()
        self._document.setDefaultFont(self.font())
        self.text.setDocument(self._document)
        self.text.setAccessibleName(tr("guide"))
        buttons = print_buttons(
            actions, self, lambda: guide_document(console_language()), lambda: tr("guide")
        )
        top = row(push("people", actions.home_wanted.emit), None, *buttons)
        column(top, focused_first(self.text), on=self)
