"""NumPy's .npy and .npz, read as a MATLAB file's variables are. No pickle is loaded."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition.files.contents import Column, Contents, Hints, UnreadableError, check_column_count
from acquisition.files.formats import damage_reported
from acquisition.files.formats.variables import read_variables
from configs.limits import MAX_RECORDING_BYTES


def read(path: Path, hints: Hints) -> Contents:
    """The channels of an array, of its named fields, or of an archive's likeliest array."""
    with damage_reported("NumPy"), path.open("rb") as file:
        if not file.read(6).startswith((b"\x93NUMPY", b"PK")):
            raise ValueError("it does not begin as one")
        file.seek(0)
        try:
            loaded = np.load(file, allow_pickle=False)
            arrays = {"array": loaded} if isinstance(loaded, np.ndarray) else _unpacked(loaded)
        except ValueError as error:
            if "allow_pickle" not in str(error):
                raise
            raise UnreadableError(
                "holds Python objects, which are not safe to load. Save arrays of numbers."
            ) from error
    table = arrays.get("array")
    if table is not None and table.dtype.names and table.ndim == 1:
        fields = [name for name in table.dtype.names if table.dtype[name].kind in "fiu"]
        check_column_count(len(fields))
        return Contents("NumPy", [Column(name, table[name]) for name in fields])
    return read_variables("NumPy", arrays, hints)


def _unpacked(archive: Any) -> dict[str, NDArray[Any]]:
    if sum(entry.file_size for entry in archive.zip.infolist()) > MAX_RECORDING_BYTES:
        raise UnreadableError("is too large when unpacked. Split it into parts.")
    return dict(archive)
