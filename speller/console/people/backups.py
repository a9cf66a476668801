"""Saving a person's backup, restoring one, and erasing a person."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import count
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from speller.console import theme
from speller.console.advice import with_details
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.file_dialogs import ask_file, ask_new_file
from speller.console.people.messages import day_in_words
from speller.console.people.widgets import ask_text, ask_which, column, push, row
from speller.console.theme import PlainLabel
from speller.profiles import Profile
from speller.profiles.backup import Restored, back_up_profile, describe_backup, restore_profile
from speller.profiles.erasing import erase_profile
from speller.profiles.names import is_same_name
from speller.sending.sender import check_sending
from speller.sound.voice import check_voice


def restore_from_file(actions: Actions, page: QWidget) -> None:
    """Ask for a backup and restore it. A person of the same name is replaced only if asked."""
    if not (file := ask_file(page, "restore", "*.zip;;*")):
        return
    with actions.reporting("restore_failed"):
        manifest, answer = describe_backup(file), None
        name = manifest.name
        if Profile(name).folder.exists():
            question = tr("ask_restore", name=name, day=day_in_words(manifest.made.date()))
            if not (answer := ask_which(page, question, "keep_both", "replace")):
                return
        if answer == "keep_both":
            names = (f"{manifest.name} {number}" for number in count(2))
            name = next(each for each in names if not Profile(each).folder.exists())
        work = partial(restore_profile, file, name, replace=answer == "replace")
        actions.in_background(actions, work, partial(_on_restored, actions), "restore_failed")


def _on_restored(actions: Actions, restored: Restored) -> None:
    actions.home_wanted.emit()
    notes = list(_to_check(restored.profile))
    lines = [tr("restored", name=restored.profile.name), *notes]
    lines += [tr("replaced_is_kept", path=restored.earlier)] if restored.earlier else []
    actions.say(" ".join(lines), theme.POOR if notes else theme.GOOD)


def _to_check(profile: Profile) -> Iterator[str]:
    """`Restored.notes`, in the console's language."""
    settings = profile.settings()
    if command := settings.alarm.command:
        yield tr("note_command", command=list(command))
    if title := settings.writing.type_into:
        yield tr("note_typing", title=title)
    if folder := settings.session.folder:
        yield tr("note_sessions", path=folder)
    if (model := settings.decoder.model) and not model.is_file():
        yield tr("failed_model")
    if check_voice(settings, profile.folder):
        yield tr("voice_missing")
    if check_sending(settings.writing):
        yield tr("no_sending")


class BackupSection(QWidget):
    """It reads no setting to open, so that a damaged profile can still be replaced or erased."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self.save = push("back_up", self._back_up, "main")
        restore = push("restore", lambda: restore_from_file(actions, self))
        self.erase = push("erase", self._erase)
        saving = PlainLabel(tr("backup_text")), row(self.save, restore, None)
        erasing = PlainLabel(tr("erase_text")), row(self.erase, None)
        column(*saving, *erasing, None, on=self).setSpacing(14)

    def _back_up(self) -> None:
        if out := ask_new_file(self, "back_up", f"{self._profile.folder.name} {date.today()}.zip"):
            work = partial(back_up_profile, self._profile, out)
            done = partial(_on_backed_up, self._actions, out)
            self._actions.in_background(self._actions, work, done, "file_not_saved")

    def _erase(self) -> None:
        # A name must be typed, as no slip of the mouse may cost anyone their messages.
        if not (typed := ask_text(self, "ask_erase")):
            return
        if not is_same_name(typed, self._profile.name):
            self._actions.say(tr("not_erased"), theme.POOR)
            return
        with self._actions.reporting("not_saved"):
            erase_profile(self._profile)
            self._actions.home_wanted.emit()
            self._actions.say(tr("erased", name=self._profile.name))


def _on_backed_up(actions: Actions, out: Path, left_out: list[str]) -> None:
    saved = tr("file_saved", path=out)
    if left_out:
        actions.say(with_details(f"{saved} {tr('left_out')}", " ".join(left_out)), theme.POOR)
    else:
        actions.say(saved)
