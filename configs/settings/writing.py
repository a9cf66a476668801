"""The keyboard and the rest of the communication aid."""

from typing import Literal

from pydantic import Field

from configs.settings.section import Choice, Section


class WritingSettings(Section):
    keyboard: Choice[Literal["three-step", "predictive"]] = "predictive"
    learn: bool = True
    # Say each word as it is finished.
    echo: bool = False
    # Rest after this long with no selection; 0 is never.
    rest_after_seconds: float = Field(default=120, ge=0, le=86_400)
    # The time allowed for each look of the sequence that ends a rest. A short one would lock a
    # slow responder out of the alarm.
    wake_seconds: float = Field(default=30, ge=3, le=120)
