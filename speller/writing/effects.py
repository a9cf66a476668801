"""What the communication aid asks of the disk, the loudspeaker and other programs."""

from dataclasses import dataclass
from typing import Literal

from speller.activity import Effect
from speller.writing.options import Route
from speller.writing.text.draft import Draft


@dataclass(frozen=True)
class SaveDraft(Effect):
    """Save the unfinished message."""

    draft: Draft
    # The text as it stood when it was last spoken.
    spoken: str = ""


@dataclass(frozen=True)
class LogMessage(Effect):
    """Add a message to the day's file."""

    text: str


@dataclass(frozen=True)
class LearnWords(Effect):
    """Add a text's words to the person's own."""

    text: str


@dataclass(frozen=True)
class SavePhrase(Effect):
    """Add a quick phrase to the person's own."""

    text: str
    category: str


@dataclass(frozen=True)
class Send(Effect):
    """Copy a text, or type it into another program."""

    route: Route
    text: str

    @property
    def seconds(self) -> float:
        """The time allowed for typing. The boards are off for so long, as Esc goes elsewhere."""
        return 6 + len(self.text) / 80 if self.route == "type" else 0


@dataclass(frozen=True)
class Say(Effect):
    """Speak a text aloud."""

    text: str
    # Cut short whatever is being said.
    at_once: bool = False


@dataclass(frozen=True)
class Alarm(Effect):
    """Start or stop the call for help."""

    sounding: bool
    # The person stopped it, and nobody may have come.
    by_gaze: bool = False


@dataclass(frozen=True)
class Chime(Effect):
    """A short sound that tells an entry from a new deal."""

    kind: Literal["entry", "deal"]
