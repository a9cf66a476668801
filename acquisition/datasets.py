"""Four public SSVEP data sets, read as labelled runs. docs/data.md credits them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.recording import LabelledRun, Recording, Trial
from configs.errors import SpellerError, suggestion

_KALUNGA_CHANNELS = ("Oz", "O1", "O2", "PO3", "POz", "PO7", "PO8", "PO4")
_KOLODZIEJ_CHANNELS = (
    *("O2", "AF3", "AF4", "P4", "P3", "F4", "Fz", "F3"),
    *("FCz", "Pz", "C4", "C3", "CPz", "Cz", "Oz", "O1"),
)
_NAKANISHI_CHANNELS = ("PO7", "PO3", "POz", "PO4", "PO8", "O1", "Oz", "O2")
# OpenViBE's stimulation codes, as MAMEM stores them.
_FIRST_LABEL, _FLICKER_ON, _FLICKER_OFF = 33025, 32779, 32780
_KALUNGA_TARGETS = {2: 0, 4: 1, 3: 2}

_Contents = tuple[Recording, list[Trial]]


def _read_mamem(path: Path) -> _Contents:
    rate = 128
    contents = loadmat(path)
    codes, at = contents["events"][:, 1].astype(int), contents["events"][:, 2].astype(int) - 1
    labels = codes[(codes >= _FIRST_LABEL) & (codes < _FIRST_LABEL + 5)] - _FIRST_LABEL
    spans = zip(at[codes == _FLICKER_ON], at[codes == _FLICKER_OFF], labels, strict=False)
    gazes = [Trial(int(on), int(off), int(label)) for on, off, label in spans]
    # The response takes up to a second to die away.
    idles = [Trial(before.stop + rate, after.start, None) for before, after in pairwise(gazes)]
    return Recording(contents["eeg"][:14].astype(float), rate, EPOC_CHANNELS), gazes + idles


def _read_kalunga(path: Path) -> _Contents:
    import mne

    rate = 256
    eeg = mne.io.read_raw_fif(path, verbose="error").get_data()
    # The unit is uncalibrated: scale the waves to the size of ordinary EEG.
    eeg *= 7 / np.median(np.abs(eeg - np.median(eeg, axis=1, keepdims=True)))
    events_file = path.with_name(path.name.replace("_raw.fif", "-eve.fif"))
    trials: list[Trial] = []
    for cue, _, code in mne.read_events(events_file, verbose="error").tolist():
        end = cue + 5 * rate
        if code in _KALUNGA_TARGETS:
            # The eyes need half a second to leave the target before.
            trials.append(Trial(cue + rate // 2, end + rate // 2, _KALUNGA_TARGETS[code]))
        elif trials and trials[-1].target is None:
            trials[-1] = Trial(trials[-1].start, end, None)
        else:
            trials.append(Trial(cue + 3 * rate // 2, end, None))
    return Recording(eeg, rate, _KALUNGA_CHANNELS), trials


def _read_kolodziej(path: Path) -> _Contents:
    volts = loadmat(path)["X"]
    eeg = 1e6 * (volts.T if volts.shape[0] > volts.shape[1] else volts)
    hertz = int(re.findall(r"(\d+)Hz", path.name)[0])
    return Recording(eeg, 256, _KOLODZIEJ_CHANNELS), [Trial(0, eeg.shape[1], hertz - 5)]


def _read_nakanishi(path: Path) -> _Contents:
    """The file holds the 4 s trials alone. They are put end to end, a block after a block."""
    length, contents = 1024, loadmat(path)
    epochs, targets = contents["X"].T[..., :length], contents["y"].ravel().astype(int) - 1
    blocks = [np.count_nonzero(targets[:at] == target) for at, target in enumerate(targets)]
    order = np.argsort(blocks, kind="stable")
    trials = [Trial(n * length, (n + 1) * length, int(targets[at])) for n, at in enumerate(order)]
    return Recording(np.hstack(list(epochs[order])), 256, _NAKANISHI_CHANNELS), trials


@dataclass(frozen=True)
class _Kind:
    name: str
    pattern: str
    frequencies: tuple[float, ...]
    person_of: Callable[[Path], str]
    read: Callable[[Path], _Contents]
    phases: tuple[float, ...] = ()


_KINDS = (
    _Kind(
        "MAMEM",
        "U[0-9][0-9][0-9]*.mat",
        (12, 10, 60 / 7, 7.5, 60 / 9),
        lambda path: path.name[:4],
        _read_mamem,
    ),
    _Kind(
        "Kalunga", "subject*/*_raw.fif", (13, 17, 21), lambda path: path.parent.name, _read_kalunga
    ),
    _Kind(
        "Kołodziej",
        "S*_[5-8]Hz.mat",
        (5, 6, 7, 8),
        lambda path: path.name.partition("_")[0],
        _read_kolodziej,
    ),
    _Kind(
        "Nakanishi",
        "S[0-9][0-9]*EEG.mat",
        tuple(base + step for step in (0, 0.5, 1, 1.5) for base in (9.25, 11.25, 13.25)),
        lambda path: path.name[:3],
        _read_nakanishi,
        tuple(90.0 * (target // 3) for target in range(12)),
    ),
)


class Dataset:
    """A folder that holds one of the public sets, whichever it is."""

    def __init__(self, folder: Path) -> None:
        for kind in _KINDS:
            if files := sorted(folder.glob(kind.pattern)):
                self._kind, self._files = kind, files
                break
        else:
            expected = ", ".join(f"{kind.name} ({kind.pattern})" for kind in _KINDS)
            raise SpellerError(
                f"{folder} holds no public recordings. Give a folder of {expected}. "
                "'speller data fetch mamem3-epoc' downloads one, and says where it is."
            )
        self.name = self._kind.name
        self.frequencies = self._kind.frequencies
        self.people: Sequence[str] = sorted({self._kind.person_of(path) for path in files})

    @staticmethod
    def is_in(folder: Path) -> bool:
        """Whether `folder` holds files of one of the sets."""
        return any(any(folder.glob(kind.pattern)) for kind in _KINDS)

    def find_person(self, name: str) -> str:
        """The set's own spelling of a person's name, given in any letter case."""
        for person in self.people:
            if person.casefold() == name.casefold():
                return person
        raise SpellerError(f"{self.name} has no person '{name}'. {suggestion(name, self.people)}")

    def runs(self, person: str) -> list[LabelledRun]:
        """A person's recordings with their trials, one run for each file."""
        person = self.find_person(person)
        mine = (path for path in self._files if self._kind.person_of(path) == person)
        return [self._run(person, path) for path in mine]

    def _run(self, person: str, path: Path) -> LabelledRun:
        try:
            recording, trials = self._kind.read(path)
        except Exception as error:  # each library has its own errors for a damaged file
            raise SpellerError(
                f"{path} is not a {self.name} recording as published ({error}). Download it again."
            ) from error
        classes = tuple(f"{round(hertz, 2):g} Hz" for hertz in self.frequencies)
        recording = replace(recording, origin="replayed")
        in_order = tuple(sorted(trials, key=lambda trial: trial.start))
        described = classes, self.frequencies, in_order, self._kind.phases
        return LabelledRun(person, path.stem, recording, *described)
