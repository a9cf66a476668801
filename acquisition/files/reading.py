"""Tells a file's format from its first bytes, and reads it."""

import logging
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from acquisition.devices.emotiv.capture import is_capture, read_capture
from acquisition.files.contents import Contents, Hints, UnreadableError
from acquisition.files.interpreting import interpret
from acquisition.files.names import microvolts_per
from acquisition.recording import Recording
from acquisition.sessions.layout import is_session
from configs.errors import SpellerError
from configs.limits import MAX_RATE_HZ, MAX_RECORDING_BYTES

# The module under acquisition.files, how its files begin, and how they are named.
_FORMATS: tuple[tuple[str, tuple[bytes, ...], tuple[str, ...]], ...] = (
    ("formats.through_mne", (b"GDF ",), (".gdf", ".fif", ".fif.gz")),
    ("formats.through_mne", (), (".vhdr", ".vmrk", ".eeg")),
    ("formats.edf", (b"\xffBIOSEMI",), (".edf", ".bdf")),
    ("formats.bci2000", (b"BCI2000V=", b"HeaderLen="), ()),
    ("formats.xdf", (b"XDF:",), (".xdf", ".xdfz", ".xdf.gz")),
    ("formats.matlab", (b"MATLAB ",), (".mat", ".set", ".fdt")),
    ("formats.g_recorder", (b"\x89HDF\r\n",), (".hdf5", ".h5")),
    ("formats.npy", (b"\x93NUMPY",), (".npy", ".npz")),
    ("formats.enobio", (), (".easy", ".info")),
)
_PACKED = {
    b"PK\x03\x04": "a workbook or a zip archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "a workbook. Save the sheet as CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
}


def read_with_format(path: Path, hints: Hints) -> tuple[Recording, str]:
    """The recording in a file or a session's folder, and the name of its format."""
    _check(hints)
    try:
        if path.is_file() and is_capture(path):
            return read_capture(path, hints.serial), "Emotiv capture"
        # The libraries' own remarks would name options that users of this program do not have.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
            contents = _reader_of(path)(path, hints)
            return interpret(contents, hints), contents.format
    except UnreadableError as error:
        raise SpellerError(f"{path} {error}") from error
    except OSError as error:
        reason = error.strerror or error
        raise SpellerError(f"Cannot read {path}: {reason}. Check the path.") from error
    except MemoryError as error:
        raise SpellerError(f"{path} is damaged, or too large for memory: split it.") from error


def _check(hints: Hints) -> None:
    if hints.rate is not None and not 1 <= hints.rate <= MAX_RATE_HZ:
        raise SpellerError(f"--rate cannot be {hints.rate:g}. Give 1 to {MAX_RATE_HZ} Hz.")
    if hints.unit is not None and microvolts_per(hints.unit) is None:
        raise SpellerError(f"--unit cannot be '{hints.unit}'. Choose from: uV, mV, V, nV.")


def _reader_of(path: Path) -> Callable[[Path, Hints], Contents]:
    module = "formats.session" if is_session(path) else _format_of(path)
    reader: Callable[[Path, Hints], Contents] = import_module(f"acquisition.files.{module}").read
    return reader


def _format_of(path: Path) -> str:
    size = path.stat().st_size
    if path.is_dir():
        raise UnreadableError("is a folder, and no session. Give a file or one session's folder.")
    if not size or not path.is_file():
        raise UnreadableError("is empty. Record or export it again.")
    if size > MAX_RECORDING_BYTES:
        limit = MAX_RECORDING_BYTES / 2**30
        raise UnreadableError(f"is larger than the limit of {limit:g} GB. Split it into parts.")
    with path.open("rb") as file:
        start = file.read(256)
    name = path.name.casefold()
    for module, marks, _ in _FORMATS:
        if start.startswith(marks):
            return module
    for module, _, endings in _FORMATS:
        if name.endswith(endings):
            return module
    if name.endswith(".dat") and path.with_suffix(".vhdr").is_file():
        return "formats.through_mne"
    for mark, advice in _PACKED.items():
        if start.startswith(mark):
            raise UnreadableError(f"is {advice}.")
    return "text.table"
