"""The start screen: the seizure warning, which comes before any flicker."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from configs.translations import screen_text
from speller.activity import Activity, Effect, Event, Key, Tick, View
from speller.alarm.annunciator import CallOutput
from speller.alarm.calls import Calls
from stimuli.canvas import AMBER, GREEN, GREY, RED, Canvas, fitting_size
from stimuli.pages import MessagePage

_OUTPUT_BY_KEY: dict[str, CallOutput] = {"a": "alarm", "v": "voice", "c": "command"}


@dataclass(frozen=True)
class StartPage:
    """A message, with what is wrong with the sound above it and the way to try it below."""

    message: MessagePage
    problems: tuple[str, ...]
    offer: str
    success: str

    def paint(self, canvas: Canvas) -> None:
        """Paint the problems, the message, the offer and the last trial's outcome."""
        self.message.paint(canvas)
        whole, centre, step = canvas.layout.whole, canvas.layout.centre, canvas.scaled(38)
        lines = [
            *(((row + 1) * step, text, RED, True) for row, text in enumerate(self.problems[:4])),
            (centre.bottom + step / 2, self.offer, GREY, False),
            (centre.bottom + 3 * step / 2, self.success, GREEN, False),
        ]
        for y, text, colour, bold in lines:
            size = fitting_size(text, canvas.scaled(24), whole.width - 2 * step, bold)
            canvas.text((whole.middle[0], y), text, size, colour, align="centre", bold=bold)


class StartScreen:
    """An activity that holds another back until Space is pressed.

    With `countdown` seconds, for a virtual user, it also starts by itself once EEG flows. With
    `calls`, it offers to try them, and an unanswered one takes the warning's place. `is_direct`
    adds that most of the screen will flicker, and `is_pair` that the boards are large.
    """

    def __init__(
        self,
        activity: Activity,
        language: str,
        countdown: float | None,
        calls: Calls | None = None,
        is_direct: bool = False,
        is_pair: bool = False,
    ) -> None:
        extra = ["warning_direct"] * is_direct + ["warning_pair"] * is_pair
        self._warnings = ("warning_risk", *extra, "warning_stop")
        self._activity, self._countdown, self._calls = activity, countdown, calls
        self._text = screen_text(language, "screen") | screen_text(language, "alarm")
        self.has_begun = False

    def view(self) -> View:
        """The warning, until the activity has begun."""
        if self.has_begun:
            return self._activity.view()
        text, calls = self._text, self._calls
        hint = text["warning_start"]
        if self._countdown is not None:
            hint = text["warning_countdown"].format(seconds=math.ceil(self._countdown))
        paragraphs = tuple(text[key] for key in self._warnings)
        message = MessagePage(text["warning_title"], paragraphs, hint, AMBER)
        if calls is None:
            return View(message)
        problems, annunciator = tuple(calls.problems()), calls.annunciator
        if calls.reason:
            message = MessagePage(calls.words, (text["again"],), text["answer"], RED)
            return View(StartPage(message, problems, "", ""))
        offers = [text["try_keys"], *[text["try_command_key"]] * bool(annunciator.command)]
        return View(StartPage(message, problems, "      ".join(offers), annunciator.success))

    def handle(self, event: Event) -> Sequence[Effect]:
        """Wait for the start; from then on, pass each event to the activity."""
        if self.has_begun or event == Key("acknowledge"):
            return self._activity.handle(event)
        if isinstance(event, Key):
            self.has_begun = event.name in ("space", "return")
            if self._calls and not self._calls.reason and event.name in _OUTPUT_BY_KEY:
                self._calls.annunciator.try_out(_OUTPUT_BY_KEY[event.name])
        elif isinstance(event, Tick) and self._countdown and event.signal.state != "lost":
            self._countdown -= event.seconds
            self.has_begun = self._countdown <= 0
        return ()
