"""What a format's reader hands over: every column of the file, EEG or not."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.origin import Origin
from acquisition.recording import Marker
from acquisition.source import Samples
from configs.errors import SpellerError
from configs.limits import MAX_CHANNELS

# Emotiv's exports hold some ten other columns for each EEG channel.
MAX_COLUMNS = 4 * MAX_CHANNELS
# No measurement is this large, and its square still fits a float.
_LARGEST = 1e30


class UnreadableError(SpellerError):
    """A file that cannot be read. The message is to follow the file's name in a sentence."""


@dataclass(frozen=True)
class Hints:
    """What the user says of a file. `read_recording` describes each."""

    rate: float | None = None
    unit: str | None = None
    channels: tuple[str, ...] | None = None
    variable: str | None = None
    layout: str | None = None
    stream: str | None = None
    serial: str | None = None


@dataclass(eq=False)
class Column:
    """One signal as it is stored, so that only those in use are ever widened to floats."""

    label: str
    stored: NDArray[Any]
    gain: float = 1.0
    offset: float = 0.0
    # µV in one unit of `values`, where the file says.
    microvolts: float | None = None
    # Where the file says; otherwise the label and the values decide.
    is_eeg: bool | None = None
    # The first cell that held no number, and where it is.
    first_junk: str | None = None

    def values(self) -> Samples:
        """A new (n,) array, with NaN for whatever is no ordinary number."""
        with np.errstate(all="ignore"):
            values = np.array(self.stored, dtype=np.float64).reshape(-1)
            values *= self.gain
            values += self.offset
            values[~(np.abs(values) < _LARGEST)] = np.nan
        return values


@dataclass
class Contents:
    """A file as its format's reader found it, before the EEG is picked out. `rate` is in Hz."""

    format: str
    columns: list[Column]
    rate: float | None = None
    markers: list[Marker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Whether the labels are already as other programs show them.
    keeps_labels: bool = False
    origin: Origin = "real"


def check_column_count(count: int) -> None:
    """Refuse a file with more columns than the limit, before they are read."""
    if count > MAX_COLUMNS:
        raise too_many_channels(count)


def too_many_channels(count: int) -> UnreadableError:
    """The error for a file with `count` channels, which is over the limit."""
    return UnreadableError(
        f"has {count} channels, and the limit is {MAX_CHANNELS}. Save those you need to a new file."
    )


def listed(names: list[str], most: int = 8) -> str:
    """The first `most` names for a message, with the number of the others."""
    shown = ", ".join(name[:40] for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
