"""The message being written, and the edits that can be made to it."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

# These sit against the word before them, so they take the place of a gap.
CLOSING_SIGNS = ".,?!:;)'-"
_CLAUSE_ENDS = tuple(".,?!:;")
_ENTRIES_REMEMBERED = 40
_LONGEST_WORD = 60
_LAST_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|')*$")


@dataclass(frozen=True)
class Draft:
    """An immutable state of the message. Each edit gives a new one."""

    text: str = ""
    # A word was completed, so a space is due unless a closing sign comes next.
    gap: bool = False
    # Completions that were on offer during this word, and were not taken.
    passed: frozenset[str] = field(default=frozenset(), compare=False)
    # What the draft was before each of its last entries, so that delete takes back a whole one.
    earlier: tuple["Draft", ...] = field(default=(), compare=False, repr=False)
    # While an earlier word is mended, `text` ends at the cursor and this is what follows it.
    tail: str = ""

    @property
    def whole(self) -> str:
        """All of the message, also while an earlier word is being mended."""
        return self.mended().text

    @property
    def spaced(self) -> str:
        """The text, with the space that is due after it."""
        return self.text + " " * self.gap

    @cached_property
    def word(self) -> str:
        """The unfinished word at the end, if there is one."""
        return last_word(self.spaced)

    @property
    def before_word(self) -> str:
        """The text up to the unfinished word."""
        return self.spaced.removesuffix(self.word)

    @property
    def ends_sentence(self) -> bool:
        """Whether the text ends in a full stop, a question mark or an exclamation mark."""
        return not self.tail and self.text.rstrip()[-1:] in (".", "?", "!")

    @property
    def recased_at(self) -> int:
        """The index of the letter whose case can change: the last, or a completed word's first."""
        return len(self.text) - (len(last_word(self.text)) if self.gap else 1)

    def fits(self, longest: int, before: "Draft") -> bool:
        """Whether it may follow `before`. A text that is too long already can still be cut."""
        return len(self.whole) <= max(longest, len(before.whole))

    def then(self, text: str, gap: bool = False, passed: frozenset[str] = frozenset()) -> "Draft":
        """The draft after one more entry, which made it `text`."""
        last = Draft(self.text, self.gap, self.passed, tail=self.tail)
        return Draft(text, gap, passed, (*self.earlier[-_ENTRIES_REMEMBERED:], last), self.tail)

    def mended(self) -> "Draft":
        """The draft with its tail joined on, and the cursor at the end again."""
        if not self.tail:
            return self
        head, tail = self.text.rstrip(" "), self.tail
        # A sign that is written in mending takes the place of the one that was there.
        if tail.startswith(_CLAUSE_ENDS) and (not head or head.endswith(_CLAUSE_ENDS)):
            tail = tail[1:]
        text = head + tail if head else tail.lstrip(" ")
        return Draft(text.removesuffix(" "), text.endswith(" "), earlier=self.earlier)

    def adding(self, characters: str, gap: bool = False) -> "Draft":
        """The draft with `characters` added, after the space that is due unless they close up."""
        hugs = characters in CLOSING_SIGNS or characters == " "
        return self.then((self.text if hugs else self.spaced) + characters, gap)

    def recased(self) -> "Draft":
        """The draft with the case of the letter at `recased_at` swapped."""
        at = self.recased_at
        text = self.text[:at] + self.text[at : at + 1].swapcase() + self.text[at + 1 :]
        return self.then(text, self.gap, self.passed)

    def without_entry(self) -> "Draft":
        """The draft before its last entry; with none remembered, without its last character."""
        if self.earlier:
            return replace(self.earlier[-1], earlier=self.earlier[:-1])
        # Deleting on past the start of a mended word ends the mending, and spares the other words.
        if self.tail and not self.text[-1:].strip():
            return self.mended()
        return Draft(self.text[:-1], tail=self.tail)

    def without_word(self) -> "Draft":
        """The draft without its last word."""
        kept, space, _ = self.text.rstrip().rpartition(" ")
        return Draft(kept + space, tail=self.tail)


def last_word(text: str) -> str:
    """The letters and apostrophes at the very end of `text`, from the first letter on."""
    found = _LAST_WORD.search(text[-_LONGEST_WORD:])
    return found[0] if found else ""


def shared_length(text: str, other: str) -> int:
    """How many characters the two start alike."""
    shortest = min(len(text), len(other))
    return next((at for at in range(shortest) if text[at] != other[at]), shortest)
