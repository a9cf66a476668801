"""The screen and the boards on it."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from configs.classes import CLASS_NAMES, ClassName
from configs.settings.section import Choice, Section
from configs.targets import Targets, make_targets

Hertz = Annotated[float, Field(ge=1, le=60)]
Pixels = Annotated[int, Field(ge=20, le=16_384)]


class ScreenSettings(Section):
    """The window, and the monitor's width and distance, which turn degrees into pixels."""

    monitor: int = Field(default=0, ge=0)
    fullscreen: bool = False
    window_pixels: tuple[Pixels, Pixels] = (1280, 800)
    width_cm: float = Field(default=34.5, ge=5, le=1000)
    distance_cm: float = Field(default=55, ge=10, le=1000)
    # Without vsync the flicker is paced by the clock, which is too rough for a real person.
    allow_no_vsync: bool = False
    # A patch in a corner that flickers as the cued target does, or else as the first.
    photodiode: bool = False


class StimulusSettings(Section):
    """The targets, and the pattern that each flickers with."""

    pattern: Choice[Literal["checkerboard", "patch"]] = "checkerboard"
    waveform: Choice[Literal["auto", "sine"]] = "auto"
    # The evoked frequency of each board in use. Leave a board out to switch it off.
    frequencies: dict[ClassName, Hertz] = Field(
        default={"up": 60 / 7, "down": 7.5, "left": 60 / 9, "right": 6.0}, min_length=2
    )
    phases_degrees: dict[ClassName, float] = Field(default_factory=dict)
    check_degrees: float = Field(default=1, ge=0.1, le=5)
    patch_pixels: tuple[Pixels, Pixels] = (200, 100)
    contrast: float = Field(default=1, ge=0.05, le=1)

    @field_validator("frequencies")
    @classmethod
    def _in_class_order(cls, given: dict[ClassName, float]) -> dict[ClassName, float]:
        return {name: given[name] for name in CLASS_NAMES if name in given}

    @property
    def targets(self) -> Targets:
        """The targets in use, at the frequencies asked for."""
        return make_targets(self.frequencies, self.phases_degrees)
