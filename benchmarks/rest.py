"""Rest: how long each person takes to call for help or to wake it, and what idle EEG does to it.

    python -m benchmarks.rest [--method default] [--pace normal] [--people U001,signal-10] [--awake]

Each try starts from a timed rest in which the person has idled. A try that takes over two minutes
counts as endless. Then all their idle EEG is played, end to end, to a speller that rests again at
once; with --awake, to one that never rests. The Guinea-Bissau recordings hold only idling, and
each gets a new speller. The default decoder runs with the network fitted without that person.
"""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from math import inf
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from joblib import Parallel, delayed

from acquisition.datasets import Dataset
from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.recording import LabelledRun, Recording
from acquisition.source import Samples
from benchmarks.fitting.held_out import held_out_network
from benchmarks.fitting.people import RESTING, resting_people
from benchmarks.replaying import replaying
from benchmarks.urgent import Try, chosen_people, median_text
from configs.errors import SpellerError
from configs.folders import public_data_folder
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from configs.targets import Target
from decoding.arguments import checked_setup
from decoding.closed_loop import Trials
from speller.activity import Effect, Event, Finish, Key, Note, Tick, View
from speller.embedded import DecodingLoop
from speller.runtime.offline import run_offline
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.typist import target_of

# The label of each key, and the note that it leaves.
GOALS = {"Help": Note("alarm"), "Write again": Note("wake")}
# Before each try the person idles, so that nothing is left over from the last.
_DOZE_SECONDS = 15
_FADE_SECONDS = 1 / 16
RESTING_RATE = 128


def send_to_rest(activity: WritingActivity, settings: Settings) -> None:
    activity.handle(Key("acknowledge"))
    if not activity.is_resting:
        activity.handle(Tick(settings.writing.rest_after_seconds))


class Naps:
    """An activity: rest, left `tries` times by each way."""

    def __init__(self, settings: Settings, tries: int) -> None:
        self.done: list[Try] = []
        self._settings, self._activity = settings, WritingActivity(settings)
        self._labels, self._count = cycle(GOALS), tries * len(GOALS)
        self._doze()

    def view(self) -> View:
        # A virtual user looks anew only when the view changes.
        return replace(
            self._activity.view(), marker=self._try.label if self._try.seconds >= 0 else None
        )

    def gaze(self, view: View) -> Target | None:
        return target_of(view, view.marker) if view.marker else None

    def handle(self, event: Event) -> Sequence[Effect]:
        effects = self._activity.handle(event)
        self._try.count(event, effects)
        is_reached = self._try.seconds >= 0 and GOALS[self._try.label] in effects
        if is_reached or self._try.seconds == inf:
            self.done.append(self._try)
            self._doze()
        send_to_rest(self._activity, self._settings)
        return [*effects, Finish()] if len(self.done) == self._count else effects

    def _doze(self) -> None:
        send_to_rest(self._activity, self._settings)
        self._try = Try(next(self._labels), seconds=-_DOZE_SECONDS)


def joined(stretches: Sequence[Samples], rate: float) -> Samples:
    """End to end, with cross-fades that keep the power of the noise."""
    fade = round(_FADE_SECONDS * rate)
    rise = np.sin(np.linspace(0, np.pi / 2, fade))
    pieces = [each[:, :-fade].copy() for each in stretches]
    for piece, before in zip(pieces[1:], stretches, strict=False):
        piece[:, :fade] = piece[:, :fade] * rise + before[:, -fade:] * rise[::-1]
    return np.hstack(pieces)


def idle_recording(runs: Sequence[LabelledRun]) -> Recording:
    """All of a person's idle trials as one recording."""
    rate, channels = runs[0].recording.rate, runs[0].recording.channels
    rests = [rest for run in runs for rest in Trials.of(run).rests]
    return Recording(joined(rests, rate), rate, channels)


def count_unasked(settings: Settings, idle: Recording) -> Counter[str]:
    """The kinds of note that the keyboard leaves, and the "seconds" of EEG."""
    activity, rests = WritingActivity(settings), settings.writing.rest_after_seconds > 0
    setup = checked_setup(settings.frequencies.values(), idle.rate, idle.channels)
    loop, step = DecodingLoop(activity, setup, settings.decoder), round(idle.rate)
    counts = Counter(seconds=round(idle.samples.shape[1] / idle.rate))
    for start in range(0, idle.samples.shape[1], step):
        send_to_rest(activity, settings)
        if activity.is_resting and not rests:
            activity.handle(Key("space"))
        effects = loop.push(idle.samples[:, start : start + step])
        counts.update(each.kind for each in effects if isinstance(each, Note))
    return counts


def measure(
    folder: Path, dataset: str, person: str, flags: dict[str, Any], tries: int, awake: bool
) -> tuple[str, list[Try], Counter[str]]:
    settings, runs = replaying(folder, person, flags), Dataset(folder).runs(person)
    idle, naps = idle_recording(runs), Naps(settings, tries)
    with held_out_network(dataset, person):
        if tries:
            run_offline(settings, naps, naps.gaze, time_limit=inf)
        return f"{dataset} {person}", naps.done, count_unasked(idling(settings, awake), idle)


def measure_resting(name: str, eeg: Samples, flags: dict[str, Any], awake: bool) -> Counter[str]:
    settings = idling(load_settings(flag_layer(flags)), awake)
    with held_out_network(RESTING, name):
        return count_unasked(settings, Recording(eeg, RESTING_RATE, EPOC_CHANNELS))


def idling(settings: Settings, awake: bool) -> Settings:
    flags = {"writing.rest_after_seconds": 0} if awake else {}
    return load_settings(flag_layer(flags), base=settings)


def _row(name: str, tries: Sequence[Try], unasked: Counter[str]) -> str:
    cells = [name]
    for label in GOALS:
        seconds = [each.seconds for each in tries if each.label == label]
        quick = f"{sum(each <= 60 for each in seconds)} of {len(seconds)}"
        cells += (median_text(seconds), quick) if seconds else ("", "")
    cells.append(f"{unasked['seconds'] / 60:.1f}")
    cells += (str(unasked[kind]) for kind in ("alarm", "wake", "said", "text"))
    return f"| {' | '.join(cells)} |"


def main(
    method: str = "default",
    pace: str = "normal",
    names: Annotated[str | None, typer.Option("--people")] = None,
    tries: Annotated[int, typer.Option(min=0, help="For each way out and person.")] = 10,
    awake: Annotated[bool, typer.Option("--awake", help="Idle on the letters.")] = False,
    jobs: Annotated[int, typer.Option(min=1)] = 1,
) -> None:
    flags = {"decoder.method": method, "decoder.pace": pace, "writing.learn": False}
    rests = resting_people(public_data_folder())
    chosen = [(name, eeg) for name, eeg in rests.items() if not names or name in names.split(",")]
    with Parallel(n_jobs=jobs) as each:
        rows = each(delayed(measure)(*who, flags, tries, awake) for who in chosen_people(names))
        resting = each(delayed(measure_resting)(*who, flags, awake) for who in chosen)
    if resting:
        rows.append((f"Guinea-Bissau, {len(resting)} people", [], sum(resting, Counter())))
    all_tries = [one for _, own, _ in rows for one in own]
    unasked: Counter[str] = sum((counts for _, _, counts in rows), Counter())
    print(
        "| Person | Median seconds to alarm | within a minute | Median seconds to wake "
        "| within a minute | Idle minutes | False alarms | wakings | speech | edits |",
        "|---" + "|--:" * 9 + "|",
        *(_row(*row) for row in [*rows, ("**All**", all_tries, unasked)]),
        sep="\n",
    )


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
