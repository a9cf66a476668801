"""TRCA against MetaBCI's on the same trials of Nakanishi's set: python -m benchmarks.trca"""

import sys
from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

from acquisition.datasets import Dataset
from acquisition.recording import LabelledRun
from acquisition.source import Samples
from benchmarks import metabci_reference
from configs.errors import SpellerError
from configs.folders import public_data_folder
from decoding.evaluation.cutting import cases_of
from decoding.evaluation.jobs import Job
from decoding.evaluation.schemes import Scheme
from decoding.methods import find_method
from decoding.trained.filters import Notch


def main(
    window: Annotated[float, typer.Option(min=0.5, max=4, help="Seconds of each trial.")] = 1,
) -> None:
    """Classify the start of each trial, as the papers do, by 5-fold cross-validation."""
    if not metabci_reference.is_installed():
        raise SpellerError(str(metabci_reference.__doc__))
    dataset = Dataset(public_data_folder() / "nakanishi-12")
    print("method  person    ours  MetaBCI  same answer  largest difference in a score")
    for method in ("trca", "etrca"):
        rows = []
        for person in dataset.people:
            rows.append(_compare(method, _first_windows(dataset.runs(person)[0], window), window))
            _print(method, person, rows[-1])
        _print(method, "all", np.hstack(rows))


def _first_windows(run: LabelledRun, seconds: float) -> LabelledRun:
    length = round(seconds * run.recording.rate)
    return replace(run, trials=tuple(replace(t, stop=t.start + length) for t in run.trials))


def _compare(method: str, run: LabelledRun, seconds: float) -> Samples:
    """(4, trials): whether ours is right, MetaBCI is right, they agree, and their scores' gap."""
    scheme, cases, rate = Scheme(), cases_of([run]), run.recording.rate
    job = Job(find_method(method), [run], seconds, None, scheme, idle_class=False, live=False)
    ours = np.array([a.scores for a in sorted(job.run().answers, key=lambda a: a.trial)])

    epochs, truth = np.array([case.eeg for case in cases]), np.array([c.label for c in cases])
    epochs = Notch(rate).transform(epochs - epochs.mean(axis=-1, keepdims=True))
    theirs = np.zeros_like(ours)
    for tested in scheme.held_out(cases):
        estimator = metabci_reference.fbtrca(run.frequencies, rate, method == "etrca")
        estimator.fit(epochs[~tested], truth[~tested])
        theirs[tested] = estimator.transform(epochs[tested])
    mine, other = ours.argmax(axis=1), theirs.argmax(axis=1)
    return np.array([mine == truth, other == truth, mine == other, abs(ours - theirs).max(axis=1)])


def _print(method: str, person: str, rows: Samples) -> None:
    ours, theirs, same, gaps = rows
    agreed = f"{same.sum():.0f} of {len(same)}"
    print(
        f"{method:8}{person:7}{ours.mean():7.1%}{theirs.mean():9.1%}{agreed:>13}  {gaps.max():.1e}",
        flush=True,
    )


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
