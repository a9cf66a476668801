"""The yes-or-no screen as an activity: questions, and the call for help between them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from configs.settings import Settings
from configs.translations import screen_text
from decoding.evidence import Evidence
from speller.activity import Answered, Effect, Event, Finish, Key, Note, Selected, Tick, View
from speller.asking.choice import CallForHelp, TwoBoardChoice
from speller.asking.frequencies import FrequencyRatings, calibrated_snr
from speller.asking.page import ANSWER_COLOURS, AskingPage, Card
from speller.asking.question import Question
from speller.writing.effects import Alarm, Chime, LogMessage, Say
from speller.writing.guided.inference import Answer
from stimuli.canvas import AMBER, GREY, RED, WHITE
from stimuli.four_boards import SIDES

# A question that has no answer after this long is unclear. More than two answers get half as
# long again, as they take more looks.
PATIENCE_SECONDS = 60
# A second press of Space within this time is a slip, and does not withdraw the question.
_DOUBLE_PRESS_SECONDS = 1.0
# Then an answer leaves the screen, or it might pass for the reply to whoever comes next.
_SHOWN_SECONDS = 30


@dataclass(frozen=True)
class Reply:
    """How a question ended."""

    # None is "unclear".
    answer: str | None
    seconds: float
    # The arrow keys had a part in it.
    by_key: bool = False


@dataclass(frozen=True)
class LogEvent(Effect):
    """Add a line to the day's file that is nothing that the person said."""

    text: str


class AskingActivity:
    """Space opens a question, which ends in one of the `answers` or in "unclear".

    Between questions the boards are dim and offer Help. `problem` gives a warning to show, while
    there is one. `ringing` says that a call for help is still unanswered. It finishes after
    `questions`, if that is given. `snr` replaces the personal model's estimate for each target.
    """

    def __init__(
        self,
        settings: Settings,
        answers: Sequence[str],
        *,
        snr: Sequence[float] = (),
        questions: int | None = None,
        ringing: bool = False,
        problem: Callable[[], str | None] = lambda: None,
    ) -> None:
        self.answers, self.is_ringing = tuple(answers), ringing
        self.replies: list[Reply] = []
        self.is_asking, self._questions = False, questions
        self._settings, self._targets, self._problem = settings, settings.targets, problem
        language = settings.language
        self._text = screen_text(language, "writing") | screen_text(language, "asking")
        self._patience = PATIENCE_SECONDS * (1 if len(answers) <= 2 else 1.5)
        hertz = [target.frequency for target in self._targets]
        # Until the decoder has given its own estimate, which starts from the same model.
        self._ratings = FrequencyRatings(hertz, snr or calibrated_snr(settings))
        self._pair = self._ratings.best_pair()
        self._shown_reply: Reply | None = None
        self._warning, self._choices_begun = "", 0
        self._begin_choice()

    def view(self) -> View:
        """The page, and the two boards unless they are off between questions."""
        choice, is_dim = self._choice, not (self.is_asking or self.is_ringing)
        if is_dim and self._settings.writing.quiet_boards == "off":
            return View(self._page(has_boards=False))
        placed = zip(choice.pair, SIDES, strict=True)
        targets = tuple(replace(self._targets[index], name=side) for index, side in placed)
        turn = hash((self._choices_begun, choice.turn))
        return View(
            self._page(), targets, True, turn, is_dim, weighs=True, progress=choice.progress
        )

    def handle(self, event: Event) -> Sequence[Effect]:
        """Take time, evidence or a carer's key, and return the effects."""
        match event:
            case Tick():
                self._warning = self._problem() or ""
                self._seconds += event.seconds
                if self.is_asking and self._seconds >= self._patience:
                    return self._reply(None)
                if self._seconds >= _SHOWN_SECONDS:
                    self._shown_reply = None
            case Evidence():
                return self._weigh(event)
            case Selected(by_key=True) if event.target.name in SIDES:
                self._by_key, sides = True, self._choice.sides
                return self._apply(self._choice.press(SIDES.index(event.target.name)), sides)
            case Key("space" | "return" | "acknowledge") if self.is_ringing:
                return self._set_alarm(False)
            case Key("space" | "return") if not self.is_asking:
                self._begin_choice(is_asking=True)
                hertz = [self._targets[index].frequency for index in self._pair]
                return [Note("question", {"answers": self.answers, "frequencies": hertz})]
            case Key("space" | "return") if self._seconds >= _DOUBLE_PRESS_SECONDS:
                self._begin_choice()
                return [Note("withdrawn")]
        return ()

    def _begin_choice(self, is_asking: bool = False, shown_reply: Reply | None = None) -> None:
        """Begin a question, or else the wait for the next, with no evidence carried over."""
        self.is_asking, self._shown_reply = is_asking, shown_reply
        self._ratings.end_question()
        self._pair = self._ratings.best_pair(self._pair)
        call = self._text["stop_alarm" if self.is_ringing else "call_for_help"]
        options = self.answers if is_asking else (call, "")
        inference = (
            Question(len(options), self._settings.decoder.pace, self._pair)
            if is_asking
            else CallForHelp()
        )
        self._choice = TwoBoardChoice(inference, options, self._pair, len(self._targets))
        self._choices_begun += 1
        self._seconds, self._by_key = 0.0, False

    def _weigh(self, evidence: Evidence) -> list[Effect]:
        choice, ratings, sides = self._choice, self._ratings, self._choice.sides
        ratings.snr, answer = evidence.snr, choice.weigh(evidence)
        if answer and self.is_asking:
            for log_ratios in choice.last_turn:
                ratings.take_epoch(self._pair, log_ratios)
            if answer.entered is not None:
                ratings.take_answer(self._pair)
            # A quick turn shows that the pair works.
            elif len(choice.last_turn) > 1:
                self._pair = ratings.best_pair(self._pair, in_question=True)
                choice.show(self._pair)
        return self._apply(answer, sides)

    def _apply(self, answer: Answer | None, sides_before: tuple[int, ...]) -> list[Effect]:
        effects: list[Effect] = [Answered(answer.target, answer.labels)] if answer else []
        if answer is None or answer.entered is None:
            has_moved = self.is_asking and self._choice.sides != sides_before
            chimes = has_moved and self._settings.writing.chimes
            return [*effects, Chime("deal")] if chimes else effects
        if self.is_asking:
            return effects + self._reply(self.answers[answer.entered])
        if self._choice.options[answer.entered]:
            return effects + self._set_alarm(not self.is_ringing, by_gaze=True)
        self._begin_choice(shown_reply=self._shown_reply)
        return effects

    def _reply(self, answer: str | None) -> list[Effect]:
        reply = Reply(answer, round(self._seconds, 2), self._by_key)
        self.replies.append(reply)
        self._begin_choice(shown_reply=reply)
        line = answer or self._text["log_unclear"].format(answers=" / ".join(self.answers))
        # What the person did not say themselves must not read as if they had.
        log: Effect = LogMessage(line) if answer else LogEvent(line)
        if not self._settings.source.is_person:
            log = LogEvent(self._text["log_trial"].format(answer=line))
        elif answer and reply.by_key:
            log = LogEvent(self._text["log_keys"].format(answer=line))
        note = Note("answer", {"answer": answer, "seconds": reply.seconds, "by_key": reply.by_key})
        effects = [note, log, Say(answer or self._text["unclear"], at_once=True)]
        return [*effects, Finish()] if len(self.replies) == self._questions else effects

    def _set_alarm(self, is_ringing: bool, by_gaze: bool = False) -> list[Effect]:
        self.is_ringing = is_ringing
        self._begin_choice()
        if is_ringing:
            return [Note("alarm"), Alarm(True)]
        return [Note("wake"), Alarm(False, by_gaze=by_gaze)]

    def _page(self, has_boards: bool = True) -> AskingPage:
        text, choice, reply = self._text, self._choice, self._shown_reply
        # Between questions only the first option has a card.
        colours = ANSWER_COLOURS if self.is_asking else (GREY,)
        dealt = zip(choice.options, choice.sides, colours, strict=False)
        cards = tuple(Card(*each) for each in dealt if has_boards)
        caution = text["help_slow" if has_boards else "help_off"]
        if self.is_asking:
            left = 5 * math.ceil((self._patience - self._seconds) / 5)
            hint, caution = text["asking_hint"].format(seconds=left), text["help_paused"]
            title, colour = text["asking_title"], WHITE
        elif self.is_ringing:
            title, colour, hint, caution = text["calling"], RED, text["alarm_hint"], ""
        elif reply is None:
            title, colour, hint = text["ready_title"], WHITE, text["ready_hint"]
        elif reply.answer is None:
            title, colour, hint = text["unclear"], AMBER, text["unclear_hint"]
        else:
            title, hint = reply.answer, text["next_hint"]
            colour = ANSWER_COLOURS[self.answers.index(reply.answer)]
        is_news = self.is_ringing or reply is not None
        return AskingPage(cards, title, colour, is_news, hint, caution, self._warning)
