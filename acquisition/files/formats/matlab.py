"""MATLAB files of any version, EEGLAB's among them."""

from pathlib import Path
from typing import Any

from pymatreader import read_mat

from acquisition.files.contents import Contents, Hints, UnreadableError
from acquisition.files.formats import companion, damage_reported, eeglab
from acquisition.files.formats.structure import check_matlab
from acquisition.files.formats.variables import read_variables


def read(path: Path, hints: Hints) -> Contents:
    """EEGLAB's data set if the file holds one, and otherwise the matrix likeliest to be EEG."""
    if path.suffix.casefold() == ".fdt":
        path = companion(path, ".set", "EEGLAB data set")
    is_set = path.suffix.casefold() == ".set"
    with damage_reported("EEGLAB" if is_set else "MATLAB"):
        check_matlab(path)
        variables = read_mat(path)
        if "__header__" not in variables:
            variables = _sorted(variables)
        if fields := eeglab.find_data_set(variables, Hints() if is_set else hints):
            return eeglab.read_data_set(fields, path)
    if is_set:
        raise UnreadableError("holds no EEGLAB data set, or several. Save one again from EEGLAB.")
    return read_variables("MATLAB", variables, hints)


def _sorted(value: Any) -> Any:
    """pymatreader gives the fields of a 7.3 file in an order that changes from run to run."""
    if isinstance(value, dict):
        return {name: _sorted(value[name]) for name in sorted(value)}
    return [_sorted(inner) for inner in value] if isinstance(value, list) else value
