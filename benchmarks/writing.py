"""Correct characters a minute, in closed loop on real EEG: the published system against ours.

    python -m benchmarks.writing [--minutes 20] [--jobs 2]

A replayed person copies phrases and corrects every mistake. Only the part of each phrase that is
right from its start counts. Nothing is learned, and letter case is not compared. The default
decoder runs with the network that was fitted without that person.
"""

import json
import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import cycle
from pathlib import Path
from statistics import mean
from typing import Annotated

import typer
from joblib import Parallel, delayed

from benchmarks.fitting.held_out import held_out_network
from benchmarks.keyboard import load_phrases
from benchmarks.replaying import people, replaying
from configs.classes import ClassName
from configs.errors import SpellerError
from configs.folders import public_data_folder
from configs.settings import Settings
from speller.activity import Effect, Event, Selected, View
from speller.runtime.offline import run_offline
from speller.writing.aid import Aid
from speller.writing.dictation import Dictation
from speller.writing.effects import Alarm

SYSTEMS = {"published": ("mec", "three-step"), "ours": ("default", "predictive")}


@dataclass(frozen=True)
class Result:
    dataset: str
    person: str
    system: str
    characters_per_minute: float
    selections: int
    wrong_selections: int
    false_alarms: int


class Copying:
    """One phrase after another. A phrase that gets nowhere is dropped, as a person would."""

    def __init__(self, settings: Settings, phrases: Iterator[str]) -> None:
        self._settings, self._phrases = settings, phrases
        self._earlier = self.wrong = self.alarms = 0
        self._dictation = self._next()

    @property
    def characters(self) -> int:
        return self._earlier + self._dictation.right

    def view(self) -> View:
        return self._dictation.view()

    def gaze(self, view: View) -> ClassName | None:
        return self._dictation.typist(view)

    def handle(self, event: Event) -> Sequence[Effect]:
        self.wrong += isinstance(event, Selected) and event.name != self.gaze(self.view())
        self.alarms += Alarm(True) in self._dictation.handle(event)
        if self._dictation.is_written or self._dictation.gave_up:
            self._earlier, self._dictation = self.characters, self._next()
        return ()

    def _next(self) -> Dictation:
        return Dictation(Aid(self._settings), next(self._phrases), match_case=False)


def measure(
    folder: Path, dataset: str, person: str, system: str, minutes: float, seed: int
) -> Result:
    method, keyboard = SYSTEMS[system]
    flags = {"decoder.method": method, "writing.keyboard": keyboard, "writing.learn": False}
    settings = replaying(folder, person, {**flags, "replayed.seed": seed})
    phrases = load_phrases(public_data_folder() / "phrases" / "english.txt", "en")
    random.Random(f"{person} {seed}").shuffle(phrases)
    copying = Copying(settings, cycle(phrases))
    with held_out_network(dataset, person):
        outcome = run_offline(settings, copying, copying.gaze, time_limit=60 * minutes)
    speed = round(copying.characters / minutes, 2)
    return Result(dataset, person, system, speed, outcome.selections, copying.wrong, copying.alarms)


def print_table(results: list[Result]) -> None:
    print("| Person | Published | wrong selections | Ours | wrong selections | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for dataset in dict.fromkeys(each.dataset for each in results):
        in_set = [each for each in results if each.dataset == dataset]
        groups = {
            name: [r for r in in_set if r.person == name] for name in (r.person for r in in_set)
        }
        for name, group in {**groups, f"**{dataset}, mean**": in_set}.items():
            cells, speeds = [name], []
            for system in SYSTEMS:
                own = [each for each in group if each.system == system]
                speeds.append(mean(each.characters_per_minute for each in own))
                wrong = sum(r.wrong_selections for r in own) / max(
                    sum(r.selections for r in own), 1
                )
                cells += [f"{speeds[-1]:.2f}", f"{wrong:.0%}"]
            print(
                "|", " | ".join(cells), f"| {speeds[1] / speeds[0]:.1f} |" if speeds[0] else "| – |"
            )
    for system in SYSTEMS:
        alarms = sum(each.false_alarms for each in results if each.system == system)
        print(f"Alarms sounded by mistake, {system}: {alarms}")


def main(
    minutes: Annotated[float, typer.Option(min=0.1, help="For each person and system.")] = 20,
    jobs: Annotated[int, typer.Option(min=1)] = 1,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    as_json: Annotated[bool, typer.Option("--json")] = False,
) -> None:
    runs = [delayed(measure)(*who, system, minutes, seed) for who in people() for system in SYSTEMS]
    results = Parallel(n_jobs=jobs)(runs)
    print_table(results)
    if as_json:
        print(json.dumps({"minutes": minutes, "results": [asdict(each) for each in results]}))


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
