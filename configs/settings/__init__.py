"""The one settings model. docs/settings.md describes each key."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, field_validator

from configs.errors import suggestion
from configs.settings.alarm import AlarmSettings
from configs.settings.booth import BoothSettings
from configs.settings.calibration import CalibrationSettings
from configs.settings.decoder import DecoderSettings
from configs.settings.devices import (
    BrainflowSettings,
    CortexSettings,
    EmotivSettings,
    GusbampSettings,
)
from configs.settings.display import ScreenSettings, StimulusSettings
from configs.settings.links import LinkSettings, SessionSettings
from configs.settings.section import Choice, Section
from configs.settings.source import ReplayedSettings, SimulatedSettings, SourceSettings
from configs.settings.writing import WritingSettings
from configs.translations import languages


class Settings(Section):
    """All settings of a run: the language, and one section for each table of a settings file."""

    version: Annotated[Literal[1], BeforeValidator(lambda given: 1 if given == "1" else given)] = 1
    language: Choice[str] = "en"
    screen: ScreenSettings = ScreenSettings()
    stimulus: StimulusSettings = StimulusSettings()
    source: SourceSettings = SourceSettings()
    simulated: SimulatedSettings = SimulatedSettings()
    replayed: ReplayedSettings = ReplayedSettings()
    emotiv: EmotivSettings = EmotivSettings()
    cortex: CortexSettings = CortexSettings()
    gusbamp: GusbampSettings = GusbampSettings()
    brainflow: BrainflowSettings = BrainflowSettings()
    decoder: DecoderSettings = DecoderSettings()
    writing: WritingSettings = WritingSettings()
    alarm: AlarmSettings = AlarmSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    booth: BoothSettings = BoothSettings()
    link: LinkSettings = LinkSettings()
    session: SessionSettings = SessionSettings()

    @field_validator("language")
    @classmethod
    def _is_translated(cls, language: str) -> str:
        if language not in languages():
            raise ValueError(f"there is no such language. {suggestion(language, languages())}")
        return language
