"""A virtual user is asked one question after another, and means answers drawn at random."""

import random
from collections.abc import Sequence
from dataclasses import replace

from configs.targets import Target
from speller.activity import Effect, Event, Key, Tick, View
from speller.asking.activity import AskingActivity
from speller.asking.page import AskingPage

# The time in which a carer would ask the next question, and that in which the person finds their
# answer once it is open.
_BETWEEN_SECONDS, _FINDING_SECONDS = 5.0, 1.0


class Interview:
    """An activity that presses Space for the carer.

    `gaze` is the virtual user's. They look at nothing between questions.
    """

    def __init__(self, activity: AskingActivity, seed: int = 0) -> None:
        self._activity = activity
        # Since the last question opened or ended.
        self._seconds = 0.0
        self._random = random.Random(seed)
        self._meant: list[str] = []

    def meant(self, question: int) -> str:
        """The answer that the virtual user means to give to a question, counted from 0."""
        answers = self._activity.answers
        # Each comes up once in every round.
        while len(self._meant) <= question:
            self._meant += self._random.sample(answers, len(answers))
        return self._meant[question]

    def view(self) -> View:
        """The activity's view. Its marker says what is meant, once the user has found it."""
        view, activity = self._activity.view(), self._activity
        if activity.is_asking and self._seconds >= _FINDING_SECONDS:
            return replace(view, marker=f"means {self.meant(len(activity.replies))}")
        return view

    def gaze(self, view: View) -> Target | None:
        """The board below the answer that is meant."""
        assert isinstance(view.page, AskingPage)
        sides = (card.side for card in view.page.cards if view.marker == f"means {card.text}")
        return next((view.targets[side] for side in sides), None)

    def handle(self, event: Event) -> Sequence[Effect]:
        """Pass the event on, and open the next question when it is due."""
        activity, was_asking = self._activity, self._activity.is_asking
        effects = [*activity.handle(event)]
        self._seconds += event.seconds if isinstance(event, Tick) else 0
        is_due = self._seconds >= _BETWEEN_SECONDS and not (was_asking or activity.is_ringing)
        if is_due and isinstance(event, Tick) and event.signal.state != "lost":
            effects += activity.handle(Key("space"))
        if activity.is_asking != was_asking:
            self._seconds = 0
        return effects
