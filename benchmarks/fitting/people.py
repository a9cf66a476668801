"""The public recordings, as people who can be played in closed loop."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition.datasets import Dataset
from acquisition.recording import LabelledRun
from acquisition.source import Samples
from configs.errors import SpellerError
from decoding.closed_loop import Trials
from decoding.decoder import Setup

# Its licence allows no derived works, so nothing is ever fitted to it.
HELD_BACK = "Kołodziej"
RESTING = "Guinea-Bissau"
_LOOK_SECONDS = 5
_STEPS_PER_UV = 1.95


@dataclass(frozen=True)
class Person:
    dataset: str
    name: str
    setup: Setup
    runs: Sequence[Trials]


def datasets(folder: Path) -> list[Dataset]:
    found = [Dataset(path) for path in sorted(folder.glob("*")) if Dataset.is_in(path)]
    # It has no idling, and no licence to fit a model to it.
    found = [dataset for dataset in found if dataset.name != "Nakanishi"]
    if not found:
        raise SpellerError(
            f"{folder} holds no public data set. Run 'speller data fetch mamem3-epoc kalunga-exo', "
            "or set SPELLER_DATA."
        )
    return found


def public_people(folder: Path) -> list[Person]:
    return [
        _person(dataset.name, name, dataset.runs(name))
        for dataset in datasets(folder)
        for name in dataset.people
    ]


def _person(dataset: str, name: str, runs: Sequence[LabelledRun]) -> Person:
    recording, frequencies = runs[0].recording, runs[0].frequencies
    trials = [Trials.of(run) for run in runs]
    if dataset == HELD_BACK:
        # It has no rest. Looking at the first light, which is then no target, stands in for it.
        length = round(_LOOK_SECONDS * recording.rate)
        cuts = [
            (target, eeg[:, start : start + length])
            for run in trials
            for target, eeg in run.gazes
            for start in range(0, eeg.shape[1] - length + 1, length)
        ]
        looks = [(target - 1, cut) for target, cut in cuts if target]
        trials = [Trials(recording.rate, looks, [cut for target, cut in cuts if not target])]
        frequencies = frequencies[1:]
    return Person(dataset, name, Setup(frequencies, recording.rate, recording.channels), trials)


def resting_people(folder: Path) -> dict[str, Samples]:
    """Each person's unbroken rest in an Emotiv EPOC, (14, samples) in µV at 128 Hz."""
    paths = sorted((folder / "guinea-bissau-rest").glob("*.csv.xz"))
    if not paths:
        raise SpellerError(
            f"{folder} holds no guinea-bissau-rest. Run 'speller data fetch guinea-bissau-rest', "
            "or set SPELLER_DATA."
        )
    return {
        path.name.partition(".")[0]: np.loadtxt(path, delimiter=",", skiprows=1).T / _STEPS_PER_UV
        for path in paths
    }
