"""The message, and what is done with it on every keyboard: edits, speech, keeping and undo."""

import re
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise

from configs.limits import MAX_MESSAGE_CHARACTERS
from configs.settings import Settings
from configs.translations import screen_text
from speller.activity import Effect, Note
from speller.writing.effects import LearnWords, LogMessage, SaveDraft, SavePhrase, Say, Send
from speller.writing.options import Option, Route
from speller.writing.text.draft import Draft, last_word, shared_length
from speller.writing.text.phrases import MAX_PHRASES, Phrases, by_category, every_phrase

RECENT_MESSAGES = 8
_UNDO_DEPTH = 50
_SENTENCE_END = re.compile(r"[.?!]+ ")


class Editor:
    """Applies chosen options to the message, and gives the effects that follow.

    `spoken` is the text as it stood when it was last said. `learn` gets finished sentences.
    """

    def __init__(
        self,
        settings: Settings,
        draft: Draft,
        *,
        phrases: Phrases | Sequence[str],
        recent: Sequence[str],
        spoken: str,
        learn: Callable[[str], None],
    ) -> None:
        self.draft, self.phrases = draft, by_category(phrases)
        self.labels = screen_text(settings.language, "writing")
        answers = self.labels["yes"], self.labels["no"]
        self.recent = [each for each in recent if each not in answers]
        self.spoken = self._kept = spoken
        # What was last said, to stand above the text until the next edit.
        self.heading = ""
        self.settings, self._learn = settings.writing, learn
        # For each thing done: the draft and `spoken` before it, and whether it spoke.
        self._done: deque[tuple[Draft, str, bool]] = deque(maxlen=_UNDO_DEPTH)

    @property
    def has_spoken(self) -> bool:
        """Whether the text, as it now stands, has been said."""
        return bool(self.spoken) and self.spoken == self.draft.text and not self.draft.tail

    @property
    def undone(self) -> Draft | None:
        """What undo would make of the message."""
        return self._done[-1][0] if self._done else None

    def apply(self, option: Option) -> list[Effect]:
        """Carry out an option: say a phrase, speak or send the message, undo, or edit."""
        match option.action:
            case "say":
                return [*self._say(option.text), LogMessage(option.text)]
            case "speak":
                return self._speak()
            case "undo":
                return self._undo()
            case "save_phrase":
                return self._save_phrase(option.text)
            case "copy" | "type" as route:
                return self._send(route)
        return self._edit(option)

    def clear(self) -> None:
        """Empty the message, and keep nothing of the last."""
        self.draft = Draft()
        self.spoken = self._kept = self.heading = ""
        self._done.clear()

    def _edit(self, option: Option) -> list[Effect]:
        before, after = self.draft, option.draft
        if after is None or not after.fits(MAX_MESSAGE_CHARACTERS, before) or after == before:
            return []
        # Mending is over once the word has been ended, by a space or by a word on offer.
        is_ended = option.action in ("write", "complete") and after.spaced.endswith(" ")
        self.draft = after.mended() if is_ended else after
        self.heading = self.labels["mending"] if self.draft.tail else ""
        self._done.append((before, self.spoken, False))
        effects: list[Effect] = [Note("text", {"text": self.draft.whole})]
        if option.action == "new":
            effects += self._keep(before.whole)
            self.spoken = self._kept = ""
        ends_word = before.word or option.action == "complete"
        is_longer = after.text > before.text and after.tail == before.tail
        if self.settings.echo and ends_word and not after.word and is_longer:
            effects.append(Say(last_word(after.text.rstrip(" .,?!:;"))))
        return [*effects, self._saving()]

    def _saving(self) -> SaveDraft:
        return SaveDraft(self.draft.mended(), self.spoken)

    def _save_phrase(self, text: str) -> list[Effect]:
        known, category = every_phrase(self.phrases), self.labels["saved_category"]
        if text in known or len(known) >= MAX_PHRASES:
            self.heading = self.labels["phrase_known" if text in known else "phrases_full"]
            return []
        self.phrases = {**self.phrases, category: (*self.phrases.get(category, ()), text)}
        self.heading = self.labels["phrase_saved"].format(category=category)
        return [SavePhrase(text, category)]

    def _send(self, route: Route) -> list[Effect]:
        self.draft, self.heading = self.draft.mended(), ""
        text = self.draft.text
        return [Send(route, text), Note("sent", {"route": route}), *self._keep(text)]

    def _speak(self) -> list[Effect]:
        """Says the sentences that are new; when none is, the whole message."""
        self.draft = self.draft.mended()
        text = self.draft.text
        sentences = _changed_sentences(text, self.spoken) or text.strip()
        if not sentences:
            return []
        said, self.spoken = self._say(sentences), text
        return [*said, *self._keep(text), self._saving()]

    def _say(self, text: str) -> list[Effect]:
        self._done.append((self.draft, self.spoken, True))
        self.heading = self.labels["said"].format(text=text)
        return [Say(text), Note("said", {"text": text})]

    def _keep(self, text: str) -> list[Effect]:
        """Keep and learn the new sentences of a text that is spoken or put away."""
        sentences, self._kept = _changed_sentences(text, self._kept), text
        if not sentences:
            return []
        others = (each for each in self.recent if each != sentences)
        self.recent = [sentences, *others][:RECENT_MESSAGES]
        if not self.settings.learn:
            return [LogMessage(sentences)]
        self._learn(sentences)
        return [LogMessage(sentences), LearnWords(sentences)]

    def _undo(self) -> list[Effect]:
        if not self._done:
            return []
        self.draft, self.spoken, spoke = self._done.pop()
        if not spoke:
            self.heading = self.labels["mending"] if self.draft.tail else ""
            return [Note("text", {"text": self.draft.whole}), self._saving()]
        # What was said cannot be unsaid, so it is taken back aloud.
        self.heading = self.labels["mistake"]
        return [Say(self.heading, at_once=True), LogMessage(self.heading), self._saving()]


def split_sentences(text: str) -> list[str]:
    """The sentences of a text, each with its closing sign."""
    ends = [0, *(found.end() for found in _SENTENCE_END.finditer(text)), len(text)]
    return [each for start, end in pairwise(ends) if (each := text[start:end].strip())]


def _changed_sentences(text: str, before: str) -> str:
    """`text` from the sentence in which it first differs from `before`."""
    same = shared_length(text, before)
    if not text[same:].strip():
        return ""
    ends = [found.end() for found in _SENTENCE_END.finditer(text[: same + 1])]
    return text[ends[-1] if ends else 0 :].strip()
