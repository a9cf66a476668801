"""The seizure warning, which comes before any flicker."""

import math
from collections.abc import Sequence

from configs.translations import screen_text
from speller.activity import Activity, Effect, Event, Key, Tick, View
from stimuli.canvas import AMBER
from stimuli.pages import MessagePage


class Warned:
    """Holds an activity back until Space is pressed.

    With `countdown` seconds, for a stand-in person, it also starts by itself once EEG flows.
    """

    def __init__(self, activity: Activity, language: str, countdown: float | None) -> None:
        self._activity, self._countdown = activity, countdown
        self._text = screen_text(language, "screen")
        self.has_begun = False

    def view(self) -> View:
        if self.has_begun:
            return self._activity.view()
        text = self._text
        hint = text["warning_start"]
        if self._countdown is not None:
            hint = text["warning_countdown"].format(seconds=math.ceil(self._countdown))
        paragraphs = (text["warning_risk"], text["warning_stop"])
        return View(MessagePage(text["warning_title"], paragraphs, hint, AMBER))

    def handle(self, event: Event) -> Sequence[Effect]:
        if self.has_begun:
            return self._activity.handle(event)
        if isinstance(event, Key):
            self.has_begun = event.name in ("space", "return")
        elif isinstance(event, Tick) and self._countdown and event.signal.state != "lost":
            self._countdown -= event.seconds
            self.has_begun = self._countdown <= 0
        return ()
