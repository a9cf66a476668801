"""The default decoder on real EEG resampled to low rates: python -m benchmarks.low_rates"""

from dataclasses import replace
from typing import Annotated

import numpy as np
import typer
from scipy.signal import resample_poly
from typer import Option

from acquisition.source import Samples
from benchmarks.decoders import figures
from benchmarks.fitting.held_out import network_without
from benchmarks.fitting.people import Person, public_people
from configs.folders import public_data_folder
from decoding.arguments import checked_setup
from decoding.closed_loop import Tally, Trials, run_closed_loop
from decoding.default import DefaultDecoder


def _resampled(trials: Trials, rate: int) -> Trials:
    def convert(epoch: Samples) -> Samples:
        return np.asarray(resample_poly(epoch, rate, round(trials.rate), axis=1, padtype="line"))

    gazes = [(target, convert(epoch)) for target, epoch in trials.gazes]
    return replace(trials, rate=rate, gazes=gazes, rests=list(map(convert, trials.rests)))


def _tally(person: Person, rate: int, runs: int | None) -> Tally:
    rate = rate or round(person.setup.rate)
    setup = checked_setup(person.setup.frequencies, rate, person.setup.channels)
    decoder = DefaultDecoder(setup, network_without(person.dataset, person.name))
    return run_closed_loop(decoder, [_resampled(run, rate) for run in person.runs[:runs]])


def main(
    runs: Annotated[int | None, Option(min=1, help="Only each person's first runs.")] = None,
) -> None:
    """Replay each data set at its own rate, at 125 Hz and at 100 Hz, and print the figures.

    The decoder runs on a network that was fitted without the person.
    """
    everybody = public_people(public_data_folder())
    for dataset in dict.fromkeys(person.dataset for person in everybody):
        people = [person for person in everybody if person.dataset == dataset]
        for rate in (0, 125, 100):
            tallies = [_tally(person, rate, runs) for person in people]
            print(
                f"{dataset:10}{rate or people[0].setup.rate:4g} Hz {figures(tallies)}", flush=True
            )


if __name__ == "__main__":
    typer.run(main)
