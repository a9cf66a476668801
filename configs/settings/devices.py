"""Headsets and amplifiers."""

from configs.settings.section import Section


class EmotivSettings(Section):
    serial: str | None = None


class CortexSettings(Section):
    url: str = "wss://localhost:6868"


class GusbampSettings(Section):
    serial: str | None = None
