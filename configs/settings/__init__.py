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
from configs.settings.direct import DirectSettings
from configs.settings.display import ScreenSettings, StimulusSettings
from configs.settings.links import LinkSettings, SessionSettings
from configs.settings.section import Choice, Section
from configs.settings.source import ReplayedSettings, SimulatedSettings, SourceSettings
from configs.settings.writing import VoiceSettings, WritingSettings
from configs.targets import Targets
from configs.translations import languages


class Settings(Section):
    """All settings of a run: the language, and one section for each table of a settings file."""

    version: Annotated[Literal[1], BeforeValidator(lambda given: 1 if given == "1" else given)] = 1
    language: Choice[str] = "en"
    screen: ScreenSettings = ScreenSettings()
    stimulus: StimulusSettings = StimulusSettings()
    direct: DirectSettings = DirectSettings()
    source: SourceSettings = SourceSettings()
    simulated: SimulatedSettings = SimulatedSettings()
    replayed: ReplayedSettings = ReplayedSettings()
    emotiv: EmotivSettings = EmotivSettings()
    cortex: CortexSettings = CortexSettings()
    gusbamp: GusbampSettings = GusbampSettings()
    brainflow: BrainflowSettings = BrainflowSettings()
    decoder: DecoderSettings = DecoderSettings()
    writing: WritingSettings = WritingSettings()
    voice: VoiceSettings = VoiceSettings()
    alarm: AlarmSettings = AlarmSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    booth: BoothSettings = BoothSettings()
    link: LinkSettings = LinkSettings()
    session: SessionSettings = SessionSettings()

    @property
    def is_direct(self) -> bool:
        """Whether the keys themselves flicker, and not four boards."""
        return self.writing.keyboard == "direct"

    @property
    def stimulus_in_use(self) -> StimulusSettings | DirectSettings:
        """The section that says what flickers."""
        return self.direct if self.is_direct else self.stimulus

    @property
    def targets(self) -> Targets:
        """The targets in use, at the frequencies asked for."""
        return self.stimulus_in_use.targets

    @property
    def frequencies(self) -> dict[str, float]:
        """The frequency of each target in use, by its name."""
        return {target.name: target.frequency for target in self.targets}

    def on_boards(self) -> "Settings":
        """The same settings with four boards, for what the direct layout cannot show."""
        writing = self.writing.model_copy(update={"keyboard": "guided"})
        return self.model_copy(update={"writing": writing}) if self.is_direct else self

    @field_validator("language")
    @classmethod
    def _is_translated(cls, language: str) -> str:
        if language not in languages():
            raise ValueError(f"there is no such language. {suggestion(language, languages())}")
        return language
