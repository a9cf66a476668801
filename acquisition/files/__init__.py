"""EEG files as users bring them. docs/files.md lists the formats."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acquisition.recording import Recording

__all__ = ["read_recording"]


def read_recording(
    path: Path | str,
    *,
    rate: float | None = None,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    variable: str | None = None,
    layout: str | None = None,
    stream: str | None = None,
    serial: str | None = None,
) -> "Recording":
    """The EEG channels of a file or a session folder, in µV, with its markers and warnings.

    The options replace what the file says. `channels` picks channels by name, or names all of them
    in order. `variable` and `layout` are for MATLAB and NumPy files, `stream` for XDF, and `serial`
    for an Emotiv capture. Whatever cannot be read raises `SpellerError`, a `ValueError`.
    """
    from acquisition.files.contents import Hints
    from acquisition.files.reading import read_with_format

    names = tuple(channels) if channels else None
    hints = Hints(rate, unit, names, variable, layout, stream, serial)
    return read_with_format(Path(path), hints)[0]
