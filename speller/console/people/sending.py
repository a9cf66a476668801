"""Letting a person copy a message, or type it into another program."""

from PyQt6.QtWidgets import QLineEdit, QWidget

from speller.console import theme
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.installing import InstallPanel
from speller.console.people.widgets import column, form, hint, tick_box
from speller.console.theme import PlainLabel
from speller.profiles import Profile
from speller.sending.sender import check_sending

_LONGEST_TITLE = 60


class SendingSection(QWidget):
    """Both ways are off until a carer turns them on."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        writing = profile.settings().writing
        self.copying = tick_box(tr("allow_copy"), writing.allow_copy, lambda _: self._save())
        self.typing = tick_box(tr("allow_typing"), bool(writing.type_into), lambda _: self._save())
        self.install = InstallPanel(actions.installer, "send")
        self.title = QLineEdit(writing.type_into)
        self.title.setMaxLength(_LONGEST_TITLE)
        self.title.setPlaceholderText(tr("window_example"))
        self.title.textEdited.connect(self._on_typing)
        self.title.editingFinished.connect(self._save)
        title = form({tr("window_title"): self.title})
        parts = PlainLabel(tr("sending_text")), self.install, self.copying, self.typing, title
        column(*parts, hint("typing_hint"), None, on=self).setSpacing(10)

    def _on_typing(self) -> None:
        self._actions.say(tr("press_enter"), theme.FAINT)

    def _save(self) -> None:
        title = self.title.text().strip() if self.typing.isChecked() else ""
        changes = {"writing.allow_copy": self.copying.isChecked(), "writing.type_into": title}
        if not self._actions.save(self._profile, changes):
            return
        if self.typing.isChecked() and not title:
            self._actions.say(tr("window_needed"), theme.POOR)
        elif check_sending(self._profile.settings().writing):
            self._actions.say(tr("no_sending"), theme.POOR)
