"""The messages between a speller and a decoder that run apart, checked on arrival."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

from pydantic import BaseModel, Field, ValidationError

from configs.classes import CLASS_NAMES, TARGET_NAMES
from configs.settings.display import Hertz
from configs.targets import Targets
from decoding.commands import DecoderCommand

_LONGEST_LINE = 1024

if TYPE_CHECKING:
    _Name = str
else:
    _Name = Literal[TARGET_NAMES]


class LinkMessage(BaseModel):
    """A line that starts with "#" and holds JSON. Other programs may ignore it."""

    def line(self) -> str:
        """The message as it is sent, with no line end."""
        return "#" + self.model_dump_json()


class ScreenMessage(LinkMessage):
    """From the speller: what is on screen. Each new turn starts the evidence afresh."""

    frequencies: Annotated[Mapping[_Name, Hertz], Field(min_length=2)]
    turn: int
    listening: bool

    @classmethod
    def of(cls, command: DecoderCommand) -> "ScreenMessage":
        """The message that stands for a command."""
        shown = {target.name: round(target.frequency, 4) for target in command.targets}
        listening = command.after is not None
        return cls.model_validate(
            {"frequencies": shown, "turn": command.turn, "listening": listening}
        )


class EvidenceMessage(LinkMessage):
    """From the decoder: each target's probability, and the state of the signal."""

    evidence: Mapping[_Name, Annotated[float, Field(ge=0, le=1)]]
    signal: Literal["good", "poor", "lost"]

    @classmethod
    def of(cls, targets: Targets, evidence: tuple[float, ...], signal: str) -> "EvidenceMessage":
        """The message for `evidence` by index, which is empty while none is known."""
        shares = {
            each.name: round(share, 2) for each, share in zip(targets, evidence, strict=False)
        }
        if len(shares) > len(CLASS_NAMES):
            # A serial line has room for the likeliest alone.
            likeliest = sorted(shares, key=shares.__getitem__)[-len(CLASS_NAMES) :]
            shares = {name: shares[name] for name in likeliest}
        return cls.model_validate({"evidence": shares, "signal": signal})

    def by_index(self, targets: Targets) -> tuple[float, ...]:
        """The evidence for each of `targets`, or nothing if the message has none."""
        shares = {str(name): share for name, share in self.evidence.items()}
        return tuple(shares.get(target.name, 0.0) for target in targets) if shares else ()


_R = TypeVar("_R", bound=LinkMessage)


def parse_link_message(line: str, kind: type[_R]) -> _R | None:
    """The message of this kind on a line; None for junk, and for any other line."""
    if not line.startswith("#") or len(line) > _LONGEST_LINE:
        return None
    try:
        return kind.model_validate_json(line[1:])
    except ValidationError:
        return None
