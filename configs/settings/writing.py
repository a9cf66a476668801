"""The keyboard, its sounds and its rests, and the person's voice."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from configs.settings.section import Choice, Section

SYSTEM_VOICE = "system"


class WritingSettings(Section):
    """`[writing]`: which keyboard, whether it learns and speaks, and when it rests."""

    keyboard: Choice[Literal["guided", "direct", "predictive", "three-step"]] = "guided"
    learn: bool = True
    # Say each word as it is finished.
    echo: bool = False
    # Short sounds that tell an entry from a new deal.
    chimes: bool = True
    # Rest after this long with no selection; 0 is never.
    rest_after_seconds: float = Field(default=120, ge=0, le=86_400)
    # At rest and during an alarm, where only class names come: those so far are forgotten after
    # this long without another. A short time would lock a slow responder out of the alarm.
    wake_seconds: float = Field(default=30, ge=3, le=120)
    # The boards in the rest that Space begins. With none, the person cannot wake it or call.
    quiet_boards: Choice[Literal["dim", "off"]] = "dim"
    # Offer to copy the message to the clipboard.
    allow_copy: bool = False
    # Offer to type the message into the window whose title contains this; "" is never.
    type_into: Annotated[str, StringConstraints(strip_whitespace=True, max_length=60)] = ""


class VoiceSettings(Section):
    """`[voice]`: how the person's messages are spoken. An alarm does not go by it."""

    # SYSTEM_VOICE, or the name of a Piper voice that `speller voice fetch` has installed.
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)] = SYSTEM_VOICE
    speed: float = Field(default=1, ge=0.5, le=2)
    volume: float = Field(default=1, ge=0.1, le=1)
