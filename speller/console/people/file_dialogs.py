"""Asking for a file. The dialogs are Qt's own, so that Esc and Space still reach a run."""

from pathlib import Path

from PyQt6.QtCore import QStandardPaths, QStorageInfo, QUrl
from PyQt6.QtWidgets import QFileDialog, QSplitter, QWidget

from speller.console.language import tr

_Place = QStandardPaths.StandardLocation
_PLACES = _Place.DocumentsLocation, _Place.DesktopLocation, _Place.DownloadLocation
# Where Linux and macOS mount a USB stick. Windows lists its drives under Computer.
_MOUNTS = ("/media/", "/run/media/", "/Volumes/")


def ask_file(parent: QWidget, key: str, patterns: str) -> Path | None:
    """A file to read, with the phrase `key` as the dialog's title."""
    dialog = QFileDialog(parent, tr(key), str(_documents()), patterns)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _answer(dialog)


def ask_new_file(parent: QWidget, key: str, name: str) -> Path | None:
    """Where to save a file that is offered as `name`. The dialog asks before it replaces one."""
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, tr(key), str(_documents() / name), f"*{suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    return _answer(dialog)


def _documents() -> Path:
    folder = QStandardPaths.writableLocation(_Place.DocumentsLocation)
    return Path(folder) if folder and Path(folder).is_dir() else Path.home()


def _answer(dialog: QFileDialog) -> Path | None:
    """By itself Qt offers only the home folder, and a backup travels on a stick."""
    mounted = (each.rootPath() for each in QStorageInfo.mountedVolumes())
    sticks = (each for each in mounted if each.startswith(_MOUNTS))
    folders = (str(Path.home()), *map(QStandardPaths.writableLocation, _PLACES), *sticks)
    found = [each for each in folders if each and Path(each).is_dir()]
    dialog.setSidebarUrls([QUrl("file:"), *map(QUrl.fromLocalFile, found)])
    if splitter := dialog.findChild(QSplitter):
        width = dialog.fontMetrics().horizontalAdvance("0" * 18)
        splitter.setSizes([width, 3 * width])
    # Qt's own Portuguese lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("look_in"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("file_type"))
    is_given = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if is_given else None
