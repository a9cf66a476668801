"""Where the EEG comes from."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from configs.limits import MAX_CHANNELS, MAX_RATE_HZ
from configs.settings.section import Choice, Section
from configs.sources import SOURCES

if TYPE_CHECKING:
    _SourceName = str
else:
    _SourceName = Literal[tuple(SOURCES)]


class SourceSettings(Section):
    """`[source]`: the kind of source, and what a stream or a file does not say of itself."""

    kind: Choice[_SourceName] = "simulated"
    stream: str | None = None
    file: Path | None = None
    # For files, streams and boards that do not say these themselves, or say them wrongly.
    rate: float | None = Field(default=None, gt=0, le=MAX_RATE_HZ)
    unit: str | None = None
    channels: tuple[str, ...] | None = Field(default=None, max_length=MAX_CHANNELS)
    # Channels of an LSL stream to record though they are no EEG, such as a photodiode's.
    other_channels: tuple[str, ...] = ()
    # For a MATLAB file: which matrix, and its axes in order, as in "channels,samples,trials".
    variable: str | None = None
    layout: str | None = None
    # An EPOC worn turned by 180°.
    turned: bool = False

    @property
    def is_virtual(self) -> bool:
        """Whether a simulated or replayed person does the looking."""
        return self.kind in ("simulated", "replayed")

    @property
    def is_person(self) -> bool:
        """Whether someone real is wearing electrodes."""
        return not self.is_virtual and self.kind != "file"


class SimulatedSettings(Section):
    """`[simulated]`: the simulated user's response; a `strength` of 1 is a good responder."""

    strength: float = Field(default=1, ge=0, le=20)
    delay_seconds: float = Field(default=0.12, ge=0, le=2)
    mains_hz: float = Field(default=50, ge=0, le=60)
    seed: int = Field(default=0, ge=0)


class ReplayedSettings(Section):
    """`[replayed]`: the public data set and the person whose EEG is replayed."""

    recordings: Path | None = None
    person: str | None = None
    seed: int = Field(default=0, ge=0)
