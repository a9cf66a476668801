"""Rest: false waking over all the idle EEG, and how long each person takes to wake the speller.

    python -m benchmarks.rest [--method default] [--pace normal]

Idle EEG is played once, end to end. Its false selections are then given to the resting aid under
every assignment of the frequencies to the boards, so that no lucky assignment hides a waking.
The default decoder runs with the network that was fitted without that person.
"""

import sys
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path
from statistics import median
from typing import Annotated

import numpy as np
import typer
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from acquisition.datasets import Dataset
from benchmarks.fitting.held_out import held_out_network
from benchmarks.replaying import people, replaying
from configs.classes import ClassName
from configs.errors import SpellerError
from configs.settings import Settings
from decoding import create_decoder
from decoding.decoder import Decision, Decoder
from decoding.personal.rehearsal import Player, Takes
from speller.activity import Effect, Event, Finish, Key, Selected, Tick, View
from speller.runtime.offline import run_offline
from speller.writing.aid import Aid
from speller.writing.typist import Typist

_WAKINGS = 30
_PATIENCE_SECONDS = 60
# Before each try the person idles, so that no response is left over from the last.
_DOZE_SECONDS = 4


class _Timed:
    """A decoder that keeps its decisions, for their times."""

    def __init__(self, decoder: Decoder) -> None:
        self.decisions: list[Decision] = []
        self.reset, self.evidence, self._push = decoder.reset, decoder.evidence, decoder.push

    def push(self, samples: ArrayLike) -> list[Decision]:
        decisions = self._push(samples)
        self.decisions += decisions
        return decisions


def false_selections(settings: Settings) -> tuple[list[tuple[float, int]], float]:
    """The time and target of each, and the seconds of idle EEG."""
    assert settings.replayed.recordings and settings.replayed.person
    runs = Dataset(settings.replayed.recordings).runs(settings.replayed.person)
    recording = runs[0].recording
    decoder = create_decoder(
        settings.decoder.method,
        frequencies=list(settings.stimulus.frequencies.values()),
        rate=recording.rate,
        channels=recording.channels,
        pace=settings.decoder.pace,
    )
    timed = _Timed(decoder)
    player = Player(timed, recording.rate, np.random.default_rng(0))
    for run in runs:
        for rest in Takes.of(run).rests:
            player.play(rest)
    return [(each.sample / recording.rate, each.target) for each in timed.decisions], player.seconds


def wakings(
    settings: Settings, selections: list[tuple[float, int]], boards: Sequence[ClassName]
) -> int:
    aid, count, last = Aid(settings), 0, 0.0
    aid.handle(Key("space"))
    for time, target in selections:
        aid.handle(Tick(time - last))
        aid.handle(Selected(boards[target]))
        last = time
        if not aid.is_resting:
            count += 1
            aid.handle(Key("space"))
    return count


class Naps:
    """Rests again after each waking. A try that runs out of patience counts as endless."""

    def __init__(self, settings: Settings) -> None:
        self.seconds: list[float] = []
        self._settings, self._typist = settings, Typist("")
        self._doze()

    def view(self) -> View:
        view = self._aid.view()
        return View(view.page, view.boards, self._clock >= 0, len(self.seconds), view.dim)

    def gaze(self, view: View) -> ClassName | None:
        return self._typist(view) if view.listening else None

    def handle(self, event: Event) -> Sequence[Effect]:
        self._clock += event.seconds if isinstance(event, Tick) else 0
        self._aid.handle(event)
        if not self._aid.is_resting or self._clock > _PATIENCE_SECONDS:
            self.seconds.append(np.inf if self._aid.is_resting else self._clock)
            self._doze()
        return [Finish()] if len(self.seconds) == _WAKINGS else []

    def _doze(self) -> None:
        self._aid, self._clock = Aid(self._settings), -float(_DOZE_SECONDS)
        self._aid.handle(Key("space"))


def measure(folder: Path, dataset: str, person: str, method: str, pace: str) -> str:
    flags = {"decoder.method": method, "decoder.pace": pace, "writing.keyboard": "three-step"}
    settings = replaying(folder, person, flags)
    naps = Naps(settings)
    with held_out_network(dataset, person):
        selections, idle_seconds = false_selections(settings)
        run_offline(settings, naps, naps.gaze, time_limit=np.inf)
    orders = permutations(settings.stimulus.boards)
    as_set, *others = (wakings(settings, selections, boards) for boards in orders)
    usual = median(naps.seconds)
    cells = (
        f"{dataset} {person}",
        f"{idle_seconds / 60:.1f}",
        len(selections),
        as_set,
        sum(others),
        f"{usual:.1f}" if usual < np.inf else f"over {_PATIENCE_SECONDS}",
        f"{sum(seconds <= 15 for seconds in naps.seconds)} of {_WAKINGS}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main(
    method: str = "default", pace: str = "normal", jobs: Annotated[int, typer.Option(min=1)] = 1
) -> None:
    rows = Parallel(n_jobs=jobs)(delayed(measure)(*who, method, pace) for who in people())
    print(
        "| Person | Idle minutes | False selections | False wakings | with boards swapped "
        "| Median seconds to wake | Awake within 15 s |",
        "|---|--:|--:|--:|--:|--:|--:|",
        *rows,
        sep="\n",
    )


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
