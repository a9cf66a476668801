"""The communication aid: writing, with speech, phrases, undo, an alarm and rest."""

import re
from collections import deque
from collections.abc import Callable, Sequence

from configs.limits import MAX_MESSAGE_CHARACTERS
from configs.settings import Settings
from speller.activity import Effect, Event, Key, Note, Selected, Tick, View
from speller.writing.draft import Draft, last_word, shared_length
from speller.writing.effects import Alarm, Keep, Learn, Save, Say
from speller.writing.menu import RECENT_MESSAGES, help_option, tools
from speller.writing.options import Keyboard, Option, Row
from speller.writing.phrases import standard_phrases
from speller.writing.rest import LookSequence, SequencePage
from speller.writing.writer import Writer

_UNDO_DEPTH = 50
_SENTENCE_END = re.compile(r"[.?!]+ ")


class Aid(Writer):
    """`problem` gives the key of a warning to show, such as "not_saved", while there is one."""

    def __init__(
        self,
        settings: Settings,
        keyboard: Keyboard | None = None,
        draft: Draft | None = None,
        *,
        phrases: Sequence[str] | None = None,
        recent: Sequence[str] = (),
        problem: Callable[[], str | None] = lambda: None,
    ) -> None:
        self._settings, self._problem = settings.writing, problem
        self._phrases = standard_phrases(settings.language) if phrases is None else phrases
        self._recent = list(recent)
        # For each thing done: the draft before it, and whether it spoke.
        self._done: deque[tuple[Draft, bool]] = deque(maxlen=_UNDO_DEPTH)
        self._spoken = self._kept = ""
        self._sequence: LookSequence | None = None
        self._is_alarm = False
        self._idle_seconds = 0.0
        super().__init__(settings, keyboard, draft)

    @property
    def is_resting(self) -> bool:
        return self._sequence is not None and not self._is_alarm

    @property
    def has_spoken(self) -> bool:
        """Whether the text, as it now stands, has been said."""
        return bool(self.text) and self._spoken == self.text

    def view(self) -> View:
        if (sequence := self._sequence) is None:
            return super().view()
        keys = ("calling", "stop_alarm") if self._is_alarm else ("resting", "wake")
        title, hint = (self._labels[key] for key in keys)
        page = SequencePage(
            self.draft,
            title,
            hint,
            sequence.boards,
            sequence.reached,
            self._is_alarm,
            self._warning,
        )
        return View(page, self._boards, listening=True, dim=True)

    def handle(self, event: Event) -> Sequence[Effect]:
        if isinstance(event, Tick):
            return self._pass_time(event.seconds)
        if event == Key("space"):
            return self._resume() if self._sequence else self._pause()
        if not isinstance(event, Selected):
            return ()
        self._idle_seconds = 0
        if self._sequence is None:
            return super().handle(event)
        self._sequence.select(event.name)
        return self._resume() if self._sequence.is_complete else ()

    def _pass_time(self, seconds: float) -> Sequence[Effect]:
        is_full = len(self.text) >= MAX_MESSAGE_CHARACTERS
        self._warning = self._labels.get(self._problem() or ("full" if is_full else ""), "")
        if self._sequence:
            self._sequence.wait(seconds)
            return ()
        self._idle_seconds += seconds
        return self._pause() if 0 < self._settings.rest_after_seconds <= self._idle_seconds else ()

    def _pause(self, *, alarm: bool = False) -> list[Effect]:
        self._sequence = LookSequence(self._boards, self._settings.wake_seconds)
        self._is_alarm = alarm
        return [Note("alarm"), Alarm(True)] if alarm else [Note("rest")]

    def _resume(self) -> list[Effect]:
        was_alarm = self._is_alarm
        self._sequence, self._is_alarm, self._idle_seconds = None, False, 0
        self._start_letter()
        return [Note("wake"), Alarm(False)] if was_alarm else [Note("wake")]

    def _tools(self) -> tuple[Row, Option]:
        row = tools(
            self.draft,
            self._labels,
            signs=self._keyboard.signs(self.draft),
            phrases=self._phrases,
            recent=self._recent,
            undone=self._done[-1][0] if self._done else None,
            has_spoken=self.has_spoken,
        )
        return row, help_option(self._labels)

    def _choose(self, option: Option) -> list[Effect]:
        match option.action:
            case "alarm" | "rest":
                return self._pause(alarm=option.action == "alarm")
            case "say":
                return self._say(option.text)
            case "speak":
                return self._speak()
            case "undo":
                return self._undo(option)
        return self._edit(option)

    def _edit(self, option: Option) -> list[Effect]:
        before = self.draft
        effects = super()._choose(option)
        if self.draft == before:
            return []
        self._done.append((before, False))
        self._heading = ""
        if option.action == "new":
            effects += self._keep(before.text)
            self._spoken = self._kept = ""
        ends_word = before.word or option.action == "complete"
        if self._settings.echo and ends_word and not self.draft.word and self.text > before.text:
            effects.append(Say(last_word(self.text.rstrip(" .,?!:;"))))
        return [*effects, Save(self.draft)]

    def _speak(self) -> list[Effect]:
        """Says the sentences that are new; when none is, the whole message."""
        sentences = _changed_sentences(self.text, self._spoken) or self.text.strip()
        if not sentences:
            return []
        self._spoken = self.text
        return [*self._say(sentences, keep=False), *self._keep(self.text)]

    def _say(self, text: str, keep: bool = True) -> list[Effect]:
        self._done.append((self.draft, True))
        self._heading = self._labels["said"].format(text=text)
        return [Say(text), Note("said", {"text": text}), *([Keep(text)] if keep else [])]

    def _keep(self, text: str) -> list[Effect]:
        """Words are learned only from what is spoken or put away, when mistakes have been fixed."""
        sentences, self._kept = _changed_sentences(text, self._kept), text
        if not sentences:
            return []
        others = (each for each in self._recent if each != sentences)
        self._recent = [sentences, *others][:RECENT_MESSAGES]
        if not self._settings.learn:
            return [Keep(sentences)]
        self._keyboard.learn(sentences)
        return [Keep(sentences), Learn(sentences)]

    def _undo(self, option: Option) -> list[Effect]:
        if not self._done:
            return []
        _, spoke = self._done.pop()
        if not spoke:
            return [*super()._choose(option), Save(self.draft)]
        # What was said cannot be unsaid, so it is taken back aloud.
        self._heading, self._spoken = self._labels["mistake"], ""
        return [Say(self._heading, at_once=True), Keep(self._heading)]


def _changed_sentences(text: str, before: str) -> str:
    """`text` from the sentence in which it first differs from `before`."""
    same = shared_length(text, before)
    if not text[same:].strip():
        return ""
    ends = [found.end() for found in _SENTENCE_END.finditer(text[: same + 1])]
    return text[ends[-1] if ends else 0 :].strip()
