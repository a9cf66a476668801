"""The keyboard, its sounds and its rests."""

from typing import Literal

from pydantic import Field

from configs.settings.section import Choice, Section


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
