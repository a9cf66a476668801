"""Teaching the keyboard the names that a person uses, and making it forget a word."""

import re

from PyQt6.QtWidgets import QLineEdit, QListWidget, QWidget

from configs.limits import MAX_IMPORTED_TEXT_BYTES
from speller.console import theme
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.file_dialogs import ask_file
from speller.console.people.widgets import column, hint, push, row, tick_box
from speller.profiles import Profile
from speller.writing.prediction.learned_words import word_pairs
from speller.writing.storage.store import WritingStore
from speller.writing.text.phrases import read_plain_text


def as_names(typed: str) -> str:
    """One name on each line, with the capitals by which the keyboard knows a name."""
    lines = []
    for name in re.split(r"[,;\n]", typed):
        if words := (name.lower() if name.isupper() else name).strip(" .").split():
            for end in (0, -1):  # the words between may be particles, as in "Ana da Silva"
                words[end] = words[end].title() if words[end].islower() else words[end]
            lines.append(" ".join(words))
    return "\n".join(lines)


class NamesSection(QWidget):
    """The learned words that have a capital, or all of them."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions = actions
        self._store = WritingStore(profile.folder, profile.settings().language)
        self.line, self.words = QLineEdit(), QListWidget()
        self.line.setPlaceholderText(tr("names_example"))
        self.line.returnPressed.connect(self._add)
        for widget in (self.line, self.words):
            widget.setAccessibleName(tr("section_names"))
        self.everything = tick_box(tr("all_words"), False, lambda _: self._list())
        self.forget = push("forget", self._forget)
        self.words.currentRowChanged.connect(lambda index: self.forget.setEnabled(index >= 0))
        adding = row(self.line, push("add", self._add))
        foot = row(self.forget, push("learn_file", self._learn_file), None)
        column(hint("names_text"), adding, self.words, self.everything, foot, on=self)
        self._list()

    def _list(self) -> None:
        words = self._store.words().words
        shown = [each for each in words if self.everything.isChecked() or not each.islower()]
        self.words.clear()
        self.words.addItems(sorted(shown, key=str.casefold))
        self.forget.setEnabled(False)

    def _add(self) -> None:
        if self._learn(as_names(self.line.text())):
            self.line.clear()

    def _learn_file(self) -> None:
        if path := ask_file(self, "learn_file", "*.txt *.csv;;*"):
            with self._actions.reporting("text_unusable"):
                self._learn(read_plain_text(path, MAX_IMPORTED_TEXT_BYTES))

    def _learn(self, text: str) -> bool:
        if not any(word_pairs(text)):
            self._actions.say(tr("no_words"), theme.POOR)
            return False
        with self._actions.reporting("not_saved"):
            with self._store.changing_words() as learned:
                learned.learn(text, has_lists=True)
            self._list()
            self._actions.say(tr("saved"))
            return True
        return False

    def _forget(self) -> None:
        item = self.words.currentItem()
        assert item
        word = item.text()
        with self._actions.reporting("not_saved"):
            with self._store.changing_words() as learned:
                learned.forget(word)
            self._list()
            self.words.setFocus()
            self._actions.say(tr("forgotten", word=word))
