"""Carries out the effects of writing without blocking: saving, speaking and sending."""

from pathlib import Path

from configs.settings import Settings
from configs.settings.alarm import AlarmSettings
from configs.translations import screen_text
from speller.activity import Effect
from speller.alarm.calls import Calls
from speller.sending.sender import Sender
from speller.sound.chimes import Chimes
from speller.writing.activity import WritingActivity
from speller.writing.effects import (
    Alarm,
    Chime,
    LearnWords,
    LogMessage,
    SaveDraft,
    SavePhrase,
    Say,
    Send,
)
from speller.writing.storage.autosaver import Autosaver
from speller.writing.storage.starting_state import ReplayableWriting, StartingState
from speller.writing.storage.store import WritingStore
from speller.writing.text.editor import RECENT_MESSAGES
from speller.writing.text.phrases import every_phrase


class EffectRunner:
    """With no autosaver nothing is saved, and with no sender nothing is sent."""

    def __init__(
        self,
        language: str,
        autosaver: Autosaver | None,
        alarm: AlarmSettings | None = None,
        sender: Sender | None = None,
    ) -> None:
        self.calls = Calls(language, autosaver, alarm)
        self.voice, self.autosaver = self.calls.annunciator.voice, autosaver
        self._chimes, self._sender = Chimes(), sender
        self._text = screen_text(language, "alarm") | screen_text(language, "writing")

    def perform(self, effect: Effect) -> None:
        """Start carrying out an effect, and return at once."""
        match effect:
            case Chime() if self.voice.wait(0) and not self.calls.annunciator.siren.is_sounding:
                self._chimes.play(effect.kind)
            case Say():
                self._chimes.hush()
                if effect.at_once:
                    self.voice.hush()
                self.voice.say(effect.text)
            case Alarm(sounding=True):
                self._chimes.hush()
                self.calls.start("help")
            case Alarm():
                self.calls.end("by_gaze" if effect.by_gaze else "answered")
            case SaveDraft() if self.autosaver:
                self.autosaver.save(effect.draft, effect.spoken)
            case LogMessage() if self.autosaver:
                self.autosaver.log(effect.text)
            case LearnWords() if self.autosaver:
                self.autosaver.learn(effect.text)
            case SavePhrase() if self.autosaver:
                self.autosaver.add_phrase(effect.text, effect.category)
            case Send() if self._sender:
                self._sender.send(effect)

    def problem(self) -> str | None:
        """The gravest thing that is not working, or how a message has just been sent, in words."""
        if self.calls.reason not in (None, "help"):
            return self._text["calling_carer"]
        if not self.calls.reason and self._sender and (outcome := self._sender.outcome):
            line = self._text[f"send_{outcome.name.lower()}"]
            return line.format(window=self._sender.settings.type_into)
        fallback = self._text["voice_fallback"] if self.voice.fell_back else None
        return next(iter(self.calls.problems()), fallback)

    def close(self) -> None:
        """Stop all sound, and finish saving."""
        self._chimes.close()
        self.calls.close()
        if self.autosaver:
            self.autosaver.close()
        if self._sender:
            self._sender.close()


def open_writing(settings: Settings, folder: Path) -> tuple[WritingActivity, EffectRunner]:
    """The activity as it was left in `folder`, and the runner that saves it there."""
    store = WritingStore(folder, settings.language)
    phrases, words = store.phrases(), store.words().entries()
    saved, is_ringing = store.claim_draft(), store.has_alarm()
    not_written = {*every_phrase(phrases), screen_text(settings.language, "writing")["mistake"]}
    recent = [each for each in store.recent() if each not in not_written][:RECENT_MESSAGES]
    state = StartingState(
        text=saved.draft.text,
        gap=saved.draft.gap,
        spoken=saved.spoken,
        ringing=is_ringing,
        phrases=phrases,
        recent=recent,
        words=words,
    )
    autosaver, sender = Autosaver(store, saved), Sender(settings.writing)
    runner = EffectRunner(settings.language, autosaver, settings.alarm, sender)
    runner.voice.choose(settings.voice, folder)
    activity = ReplayableWriting(settings, state, runner.problem)
    if is_ringing:
        runner.calls.ring_again()
    return activity, runner
