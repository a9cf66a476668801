"""The maze at a public event."""

from configs.settings.section import Section


class BoothSettings(Section):
    seed: int | None = None
