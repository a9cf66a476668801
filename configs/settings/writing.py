"""The keyboard and the rest of the communication aid."""

from typing import Literal

from configs.settings.section import Choice, Section


class WritingSettings(Section):
    keyboard: Choice[Literal["three-step", "predictive"]] = "predictive"
