"""Editing a person's quick phrases, their categories and their recordings."""

from collections.abc import Callable
from itertools import count

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QWidget

from configs.errors import SpellerError
from speller.console import theme
from speller.console.advice import AdviceLabel, with_details
from speller.console.choices import Task
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.file_dialogs import ask_file
from speller.console.people.voice import listen
from speller.console.people.widgets import Choice, ask_text, ask_which, column, hint, push, row
from speller.profiles import Profile
from speller.sound.recordings import add_recording, find_recording, remove_recording
from speller.writing.storage.store import WritingStore
from speller.writing.text.phrases import (
    MAX_CATEGORY_CHARACTERS,
    MAX_PHRASE_CHARACTERS,
    MAX_PHRASES,
    UNSORTED,
    every_phrase,
)

Table = dict[str, list[str]]


def phrases_section(actions: Actions, profile: Profile) -> QWidget:
    """The editor, or a way out if the file is damaged, which would keep the person from writing."""
    store = WritingStore(profile.folder, profile.settings().language)

    def start_again() -> None:
        names = (store.phrases_path.with_suffix(f".damaged-{number}") for number in count(1))
        with actions.reporting("not_saved"):
            store.phrases_path.rename(next(each for each in names if not each.exists()))
            actions.person_wanted.emit(profile.name, "phrases")

    try:
        store.phrases()
    except SpellerError as error:
        advice = AdviceLabel(with_details(tr("phrases_damaged"), error), theme.POOR)
        column(
            advice, row(push("standard_phrases", start_again), None), None, on=(page := QWidget())
        )
        return page
    return PhrasesSection(actions, profile, store)


class PhrasesSection(QWidget):
    """Each change is saved at once, and can be undone for as long as the section is open."""

    def __init__(self, actions: Actions, profile: Profile, store: WritingStore) -> None:
        super().__init__()
        self._actions, self._profile, self._store = actions, profile, store
        self._phrases: Table = {}
        self._earlier: list[Table] = []
        self.category = Choice({}, None, lambda _: self._list(0))
        self.category.setAccessibleName(tr("category"))
        self.phrases, self.line = QListWidget(), QLineEdit()
        self.phrases.setAccessibleName(tr("section_phrases"))
        self.phrases.setWordWrap(True)
        self.phrases.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.phrases.currentRowChanged.connect(self._enable_buttons)
        self.line.setPlaceholderText(tr("new_phrase"))
        self.line.setAccessibleName(tr("new_phrase"))
        self.line.returnPressed.connect(self._add)
        for_phrase: dict[str, Callable[[], object]] = {
            "change": self._reword,
            "remove": self._remove,
            "move_up": lambda: self._move(-1),
            "move_down": lambda: self._move(1),
            "listen": lambda: listen(actions, self, profile, self._phrase),
            "undo": self._undo,
            "add_recording": self._add_recording,
            "remove_recording": self._remove_recording,
        }
        for_category = {
            "new_category": self._add_category,
            "rename_category": self._rename_category,
            "remove_category": self._remove_category,
        }
        self.buttons = {key: push(key, do) for key, do in (for_phrase | for_category).items()}
        self._for_phrase = [key for key in for_phrase if key != "undo"]
        side = QGridLayout()
        for index, key in enumerate(for_phrase):
            place = (index, 0, 1, 2) if "recording" in key else (*divmod(index, 2), 1, 1)
            side.addWidget(self.buttons[key], *place)
        top = row(self.category, *(self.buttons[key] for key in for_category))
        body = row(self.phrases, column(side, None))
        for layout in (top, body):
            layout.setStretch(0, 1)
        column(top, row(self.line, push("add", self._add)), body, hint("phrases_hint"), on=self)
        # A run may have saved a phrase, which a later change here must not drop.
        actions.start.finished.connect(self._read_again)
        self._show(self._read(), UNSORTED, 0)

    @property
    def _name(self) -> str:
        return str(self.category.currentData())

    @property
    def _phrase(self) -> str:
        return self._phrases[self._name][self.phrases.currentRow()]

    def _read(self) -> Table:
        return {UNSORTED: []} | {name: list(each) for name, each in self._store.phrases().items()}

    def _read_again(self, ended: Task) -> None:
        if not ended.writes:
            return
        self._earlier.clear()
        with self._actions.reporting("section_failed"):
            self._show(self._read(), self._name, 0)

    def _show(self, phrases: Table, category: str, index: int) -> None:
        self._phrases = phrases
        self.category.fill({name: name or tr("first_page") for name in phrases}, category)
        self._list(index)

    def _list(self, index: int) -> None:
        self.phrases.clear()
        for phrase in self._phrases[self._name]:
            is_recorded = find_recording(self._profile.folder, phrase)
            self.phrases.addItem(tr("recorded", phrase=phrase) if is_recorded else phrase)
        self.phrases.setCurrentRow(min(index, self.phrases.count() - 1))
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        has_phrase = 0 <= self.phrases.currentRow() < len(self._phrases[self._name])
        for key in self._for_phrase:
            self.buttons[key].setEnabled(has_phrase)
        if has_phrase and not find_recording(self._profile.folder, self._phrase):
            self.buttons["remove_recording"].setEnabled(False)
        for key in ("rename_category", "remove_category"):
            self.buttons[key].setEnabled(self._name != UNSORTED)
        self.buttons["undo"].setEnabled(bool(self._earlier))

    def _save(self, phrases: Table, category: str, index: int, *, is_undo: bool = False) -> bool:
        if not every_phrase(phrases):  # the standard ones would come back in their place
            self._actions.say(tr("last_phrase"), theme.POOR)
            return False
        try:
            self._store.save_phrases(phrases)
            saved = self._read()
        except (SpellerError, OSError) as error:
            advice = tr(
                "phrases_unusable" if isinstance(error, SpellerError) else "not_saved",
                phrases=MAX_PHRASES,
                characters=MAX_PHRASE_CHARACTERS,
                category=MAX_CATEGORY_CHARACTERS,
            )
            self._actions.say(with_details(advice, error), theme.BAD)
            return False
        self._earlier = self._earlier[:-1] if is_undo else [*self._earlier, self._phrases]
        self._show(saved, category, index)
        self._actions.say(tr("saved"))
        return True

    def _splice(self, start: int, stop: int, new: list[str], index: int) -> bool:
        texts = self._phrases[self._name]
        changed = {self._name: [*texts[:start], *new, *texts[stop:]]}
        return self._save(self._phrases | changed, self._name, index)

    def _add(self) -> None:
        end = self.phrases.count()
        if self.line.text().strip() and self._splice(end, end, [self.line.text()], end):
            self.line.clear()

    def _reword(self) -> None:
        index = self.phrases.currentRow()
        if text := ask_text(self, "ask_phrase", self._phrase):
            self._splice(index, index + 1, [text], index)

    def _remove(self) -> None:
        index = self.phrases.currentRow()
        self._splice(index, index + 1, [], index)

    def _move(self, step: int) -> None:
        index, texts = self.phrases.currentRow(), self._phrases[self._name]
        if 0 <= index + step < len(texts):
            first = min(index, index + step)
            self._splice(first, first + 2, [texts[first + 1], texts[first]], index + step)

    def _undo(self) -> None:
        self._save(self._earlier[-1], self._name, self.phrases.currentRow(), is_undo=True)

    def _ask_category_name(self, now: str = "") -> str:
        name = ask_text(self, "ask_category", now)
        if name and name.casefold() in (each.casefold() for each in self._phrases if each != now):
            self._actions.say(tr("category_taken"), theme.POOR)
            return ""
        return name

    def _add_category(self) -> None:
        if (name := self._ask_category_name()) and self._save(self._phrases | {name: []}, name, 0):
            self.line.setFocus()

    def _rename_category(self) -> None:
        old = self._name
        if new := self._ask_category_name(old):
            renamed = {new if name == old else name: each for name, each in self._phrases.items()}
            self._save(renamed, new, 0)

    def _remove_category(self) -> None:
        old = self._name
        if ask_which(self, tr("ask_remove_category", name=old), "remove"):
            kept = {name: each for name, each in self._phrases.items() if name != old}
            self._save(kept, UNSORTED, 0)

    def _add_recording(self) -> None:
        if file := ask_file(self, "add_recording", "*.wav *.flac *.ogg *.mp3;;*"):
            with self._actions.reporting("recording_unusable"):
                add_recording(self._profile.folder, self._phrase, file)
                self._list(self.phrases.currentRow())
                self._actions.say(tr("saved"))

    def _remove_recording(self) -> None:
        with self._actions.reporting("not_saved"):
            place = remove_recording(self._profile.folder, self._phrase)
            self._list(self.phrases.currentRow())
            self._actions.say(tr("recording_removed", path=place))
