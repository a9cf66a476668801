"""The language in which the console is shown, which need not be the one that a person writes in."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import tomli_w
from PyQt6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QObject, QTranslator, pyqtSignal

from configs.errors import SpellerError
from configs.folders import data_folder, private_folder, write_whole
from configs.loading import file_layer, load_settings
from configs.settings import Settings
from configs.translations import languages, screen_text


class _Language(QObject):
    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.code = "en"
        # For the text of Qt's own dialogs.
        self.translator = QTranslator(self)


@cache
def _language() -> _Language:
    return _Language()


def console_language() -> str:
    """The code of the language that the console is shown in."""
    return _language().code


def console_locale() -> QLocale:
    """How numbers are written in the console's language."""
    return QLocale(console_language())


def tr(key: str, **blanks: object) -> str:
    """A phrase of console.toml in the console's language, with its blanks filled."""
    return screen_text(console_language(), "console")[key].format(**blanks)


def tr_or(key: str, fallback: str) -> str:
    """As `tr`, for a name from a table that can grow, such as that of the devices."""
    return screen_text(console_language(), "console").get(key, fallback)


def set_language(code: str) -> None:
    """Show the console in this language from now on."""
    language = _language()
    if code == language.code:
        return
    language.code = code
    QCoreApplication.removeTranslator(language.translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language.translator.load(QLocale(code), "qtbase", "_", folder):
        QCoreApplication.installTranslator(language.translator)
    language.changed.emit()


class _Follower(QObject):
    """As its owner's child, it is disconnected when the owner is deleted."""

    def __init__(self, owner: QObject, retranslate: Callable[[], object]) -> None:
        QObject.__init__(self, owner)
        self._retranslate = retranslate
        _language().changed.connect(self._call)

    def _call(self) -> None:
        self._retranslate()


def follow_language(owner: QObject, retranslate: Callable[[], object]) -> None:
    """Call `retranslate` now, and at each change of language for as long as `owner` lives."""
    _Follower(owner, retranslate)
    retranslate()


def language_names() -> dict[str, str]:
    """Each language's name for itself, by its code."""
    return {code: screen_text(code, "onlookers")["language"] for code in languages()}


def chosen_language() -> str | None:
    """The language that a carer has chosen for the console, if any has."""
    with suppress(SpellerError, OSError):
        return load_settings(file_layer(_choice_path())).language
    return None


def choose_language(code: str) -> None:
    """Show the console in this language, on later days too."""
    with suppress(OSError):  # a full disk must not keep anyone from reading the console
        private_folder(data_folder())
        write_whole(
            _choice_path(), tomli_w.dumps({"version": Settings().version, "language": code})
        )
    set_language(code)


def _choice_path() -> Path:
    return data_folder() / "console.toml"
