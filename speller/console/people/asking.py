"""Starting the yes-or-no screen, with those answers or the carer's own."""

from PyQt6.QtWidgets import QLineEdit, QWidget

from speller.console import theme
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.tasks import ask_task
from speller.console.people.widgets import column, form, hint, push, row
from speller.console.theme import PlainLabel
from speller.profiles import Profile

_MOST_ANSWERS = 4
_LONGEST_ANSWER = 60


class AskSection(QWidget):
    """One button for yes and no, and one for up to four typed answers."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self.yes_or_no = push("ask_yes_no", lambda: actions.run(profile, ask_task()), "main")
        self.own = push("ask_own", self._ask_with_answers, "main")
        self.answers = [QLineEdit() for _ in range(_MOST_ANSWERS)]
        for line in self.answers:
            line.setMaxLength(_LONGEST_ANSWER)
        lines = form({tr("answer", number=n): line for n, line in enumerate(self.answers, 1)})
        first = PlainLabel(tr("ask_text")), row(self.yes_or_no, None)
        column(*first, hint("ask_own_text"), lines, row(self.own, None), None, on=self)

    def _ask_with_answers(self) -> None:
        answers = [text for line in self.answers if (text := " ".join(line.text().split()))]
        different = {each.casefold() for each in answers}
        if len(different) < max(len(answers), 1):
            self._actions.say(tr("answers_unusable"), theme.POOR)
        else:
            self._actions.run(self._profile, ask_task(answers))
