"""The first page: a card for each person."""

from functools import partial

from PyQt6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from acquisition.sessions.space import space_warning
from configs.errors import SpellerError
from configs.settings import Settings
from speller.console import theme
from speller.console.choices import WRITE, latest_profile
from speller.console.language import choose_language, console_language, language_names, tr
from speller.console.people.actions import Actions
from speller.console.people.backups import restore_from_file
from speller.console.people.guide import guide_path
from speller.console.people.widgets import (
    Choice,
    column,
    focused_first,
    heading,
    hint,
    push,
    row,
)
from speller.console.theme import PlainLabel
from speller.profiles import Profile, profile_names

_COLUMNS = 2


class PersonCard(QFrame):
    """A person's name, one large Start, and the way to their other pages."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self.setObjectName("card")
        self.start = push("start", lambda: actions.run(profile, WRITE), "start")
        others = [
            push(key, partial(actions.person_wanted.emit, profile.name, section))
            for key, section in (
                ("section_fit", "fit"),
                ("section_ask", "ask"),
                ("section_messages", "messages"),
                ("more", "remedies"),
            )
        ]
        for each in (self.start, *others):
            each.setAccessibleName(f"{each.text()}: {profile.name}")
        name = heading(profile.name)
        # A long name must not widen the card.
        name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        parts = name, _summary(profile), self.start, row(*others[:2]), row(*others[2:])
        column(*parts, on=self).setContentsMargins(16, 10, 16, 14)


def _summary(profile: Profile) -> PlainLabel:
    try:
        settings = profile.settings()
    except (SpellerError, OSError):
        return PlainLabel(tr("card_damaged"), theme.BAD)
    if "kind" not in settings.source.model_fields_set:
        state = "card_no_headset"
    elif not settings.source.is_person:
        state = "card_simulated"
    else:
        state = "card_calibrated" if settings.decoder.model else "card_not_calibrated"
    return PlainLabel(f"{language_names()[settings.language]} · {tr(state)}", theme.FAINT)


class HomePage(QWidget):
    """The cards, in the order of the names. The focus begins on whoever wrote last."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.cards = {name: PersonCard(actions, Profile(name)) for name in profile_names()}
        self.language = Choice(language_names(), console_language(), choose_language)
        self.language.setAccessibleName(tr("console_language"))
        self.language.setToolTip(tr("console_language"))
        self.new = push("new_person", actions.set_up_wanted.emit, "" if self.cards else "start")
        restore = push("restore", lambda: restore_from_file(actions, self))
        self.tabs = push("experimenter", actions.tabs_wanted.emit)

        top = row(heading(tr("home_title" if self.cards else "welcome")), self.language)
        if guide_path(console_language()).is_file():
            top.insertWidget(1, push("guide", actions.guide_wanted.emit))
        top.setStretch(0, 1)
        layout = column(top, on=self)
        if space_warning(Settings()):
            layout.addWidget(PlainLabel(tr("disk_low"), theme.POOR))
        if self.cards:
            grid = QGridLayout()
            for index, card in enumerate(self.cards.values()):
                grid.addWidget(card, *divmod(index, _COLUMNS))
            for index in range(_COLUMNS):
                grid.setColumnStretch(index, 1)
            layout.addLayout(column(grid, None, row(self.new, restore, None, self.tabs)))
        else:
            introduction = PlainLabel(tr("welcome_text"), scale=1.15)
            foot = row(restore, None, self.tabs)
            parts = introduction, row(self.new, None), hint("not_medical"), None, foot
            layout.addLayout(inner := column(*parts))
            inner.setSpacing(16)
        latest = self.cards.get(latest_profile() or "")
        focused_first(latest.start if latest else self.new)
