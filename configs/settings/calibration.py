"""A cued protocol."""

from configs.settings.section import Section


class CalibrationSettings(Section):
    seed: int | None = None
