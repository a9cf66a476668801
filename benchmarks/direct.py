"""The direct keyboard and its decoder on other sets than Nakanishi's, and at rest.

    python -m benchmarks.direct [--count 12] [--every 1] [--jobs 2]

Nakanishi's recordings hold no idling, so the idle EEG is that of the other sets, played to keys at
the default frequencies. Each person gets a new decoder, a speller that never rests, and one that
rests again at once. The decoder also gets MAMEM's and Kalunga's looks, among twelve targets of
which only their own three or five are ever looked at.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from math import inf
from pathlib import Path
from typing import Annotated

import typer
from joblib import Parallel, delayed

from acquisition.datasets import Dataset
from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.recording import Recording
from benchmarks.decoders import figures
from benchmarks.fitting.people import RESTING, Person, public_people, resting_people
from benchmarks.replaying import people, replaying
from benchmarks.rest import GOALS, RESTING_RATE, Naps, count_unasked, idle_recording, idling
from benchmarks.urgent import median_text
from configs.errors import SpellerError
from configs.folders import public_data_folder
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from decoding import create_decoder
from decoding.closed_loop import Tally, run_closed_loop
from speller.runtime.offline import run_offline

_FLAGS = {"writing.keyboard": "direct", "writing.learn": False}
_COLUMNS = {
    "selections": "The decoder alone: selections",
    "awake text": "On the letters: entries",
    "awake said": "speech",
    "awake alarm": "alarms",
    "resting wake": "At rest: wakings",
    "resting said": "speech",
    "resting alarm": "alarms",
}
_TRIES, _RUNS = 5, 3


def _idle_eeg(every: int) -> Iterator[tuple[str, Recording]]:
    for folder, dataset, person in [*people()][::every]:
        yield dataset, idle_recording(Dataset(folder).runs(person))
    for eeg in [*resting_people(public_data_folder()).values()][::every]:
        yield RESTING, Recording(eeg, RESTING_RATE, EPOC_CHANNELS)


def _unasked(settings: Settings, dataset: str, idle: Recording) -> tuple[str, Counter[str]]:
    decoder = create_decoder("default", settings.frequencies.values(), idle.rate, idle.channels)
    counts = Counter(selections=len(decoder.push(idle.samples)), people=1)
    for state in ("awake", "resting"):
        notes = count_unasked(idling(settings, awake=state == "awake"), idle)
        counts.update({f"{state} {kind}": count for kind, count in notes.items()})
    return dataset, counts


def _among_twelve(person: Person) -> tuple[str, Tally]:
    """The other targets lie half a hertz or more from those recorded, and from each other."""
    own, setup = person.setup.frequencies, person.setup
    beside = (hertz + step for step in (0.5, -0.5, 1, -1, 1.5) for hertz in own)
    frequencies = [*own]
    for hertz in beside:
        if len(frequencies) < 12 and min(abs(hertz - other) for other in frequencies) > 0.4:
            frequencies.append(hertz)
    decoder = create_decoder("default", frequencies, setup.rate, setup.channels)
    return person.dataset, run_closed_loop(decoder, person.runs[:_RUNS])


def _leaving_rest(folder: Path, person: str) -> str:
    settings = replaying(folder, person, _FLAGS)
    naps = Naps(settings, _TRIES)
    run_offline(settings, naps, naps.gaze, time_limit=inf)
    seconds = ([each.seconds for each in naps.done if each.label == label] for label in GOALS)
    return f"| {person} | {' | '.join(map(median_text, seconds))} |"


def main(
    count: Annotated[int, typer.Option(help="How many frequencies.")] = 12,
    every: Annotated[int, typer.Option(min=1, help="Take only each nth person.")] = 1,
    jobs: Annotated[int, typer.Option(min=1)] = 1,
) -> None:
    settings = load_settings(flag_layer({**_FLAGS, "direct.count": count}))
    totals: dict[str, Counter[str]] = {}
    with Parallel(n_jobs=jobs) as each:
        for dataset, counts in each(delayed(_unasked)(settings, *one) for one in _idle_eeg(every)):
            totals.setdefault(dataset, Counter()).update(counts)
        print(f"| Idle EEG | People | Minutes | {' | '.join(_COLUMNS.values())} |")
        print("|---" + "|--:" * (2 + len(_COLUMNS)) + "|")
        for dataset, counts in totals.items():
            cells = (
                counts["people"],
                round(counts["awake seconds"] / 60),
                *(counts[key] for key in _COLUMNS),
            )
            print(f"| {dataset} | {' | '.join(map(str, cells))} |", flush=True)
        if count != len(Settings().direct.targets):
            return
        lookers = [one for one in public_people(public_data_folder()) if one.dataset in totals]
        tallies = each(delayed(_among_twelve)(one) for one in lookers[::every])
        for dataset in dict.fromkeys(name for name, _ in tallies):
            own = [tally for name, tally in tallies if name == dataset]
            speeds = ", ".join(f"{tally.net_per_minute:.1f}" for tally in own)
            print(f"\n{dataset} among twelve targets: {figures(own)}; each: {speeds}", flush=True)
        if Dataset.is_in(folder := public_data_folder() / "nakanishi-12"):
            print("\n| Person | Median seconds to the alarm | to wake |\n|---|--:|--:|")
            print(
                *each(delayed(_leaving_rest)(folder, one) for one in Dataset(folder).people),
                sep="\n",
            )


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
