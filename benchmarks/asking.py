"""The yes-or-no screen on replayed real EEG: time, accuracy, and answers that nobody meant.

    python -m benchmarks.asking [--people U003,S1] [--questions 20] [--answers 2] [--jobs 2]
    python -m benchmarks.asking --unmeant [--people U004,signal-10]

Each sitting starts with no calibration, and the screen picks its two frequencies as it goes. The
decoder runs with the network that was fitted without that person. docs/yes-or-no.md has the rest.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import ceil, inf
from pathlib import Path
from typing import Annotated
from unittest.mock import patch

import numpy as np
import typer
from joblib import Parallel, delayed
from scipy.signal import welch

from acquisition.datasets import Dataset
from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.recording import LabelledRun, Trial
from acquisition.source import Samples, SignalInfo
from acquisition.virtual_user.eyes import VirtualUser
from acquisition.virtual_user.replayed import ReplayedEeg
from benchmarks.fitting.held_out import held_out_network
from benchmarks.fitting.people import HELD_BACK, RESTING, resting_people
from benchmarks.replaying import replaying
from benchmarks.rest import joined
from benchmarks.urgent import median_text
from configs.errors import SpellerError
from configs.folders import public_data_folder
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from decoding.closed_loop import Trials
from speller.activity import Effect, Key
from speller.asking.activity import AskingActivity, Reply
from speller.asking.interview import Interview
from speller.runtime.offline import run_offline
from speller.writing.effects import Alarm

# The questions of one sitting. They are few where the trials are, so that the decoder seldom meets
# a trial that it has learned from.
_SITTING = {"MAMEM": 10, "Kalunga": 10, HELD_BACK: 4, "Nakanishi": 4}
_ANSWERS = ("Yes", "No", "Later", "Perhaps")
_RESTING_RATE, _TRIAL_SECONDS, _STARE_SECONDS = 128, 5, 205
_LEAD_IN_SECONDS = 6

Who = tuple[Path, str, str]


class Playback:
    """An `EegGenerator` that plays a recording, whatever is on screen."""

    def __init__(self, eeg: Samples, info: SignalInfo) -> None:
        self.info, self._rest = info, eeg

    def take(self, count: int, hertz: float | None, turns: float) -> Samples:
        samples, self._rest = self._rest[:, :count], self._rest[:, count:]
        return samples


def _as_one_run(runs: Sequence[LabelledRun]) -> LabelledRun:
    """Kołodziej's four long looks, cut into trials. That at 5 Hz stands in for idling."""
    eeg, length = [run.recording.samples for run in runs], _TRIAL_SECONDS * runs[0].recording.rate
    starts = np.cumsum([0, *(each.shape[1] for each in eeg)]).tolist()
    trials = [
        Trial(start, start + round(length), run.trials[0].target or None)
        for run, first, end in zip(runs, starts, starts[1:], strict=False)
        for start in range(first, end - round(length) + 1, round(length))
    ]
    level = np.hstack([each - np.median(each, axis=1, keepdims=True) for each in eeg])
    return replace(runs[0], recording=replace(runs[0].recording, samples=level), trials=(*trials,))


@contextmanager
def replayed(who: Who) -> Iterator[tuple[Settings, list[LabelledRun]]]:
    """A person's settings and runs, which are read once, and their held-out network."""
    folder, dataset, person = who
    runs, flags = Dataset(folder).runs(person), {}
    if dataset == HELD_BACK:
        runs, flags = [_as_one_run(runs)], {"stimulus.frequencies": {"up": 8, "down": 7, "left": 6}}
    with patch.object(Dataset, "runs", return_value=runs), held_out_network(dataset, person):
        yield replaying(folder, person, flags), runs


def answering(
    who: Who, questions: int, sitting_length: int | None, answers: int, seed: int
) -> list[tuple[int, str, Reply]]:
    """Each question's place in its sitting, the answer that was meant, and the reply."""
    found, length = [], min(sitting_length or _SITTING[who[1]], questions)
    with replayed(who) as (settings, _):
        for sitting in range(ceil(questions / length)):
            seeded = load_settings(flag_layer({"replayed.seed": seed + sitting}), base=settings)
            activity = AskingActivity(seeded, _ANSWERS[:answers], questions=length)
            interview = Interview(activity, seed + sitting)
            _run(seeded, activity, interview, inf)
            found += [(n, interview.meant(n), each) for n, each in enumerate(activity.replies)]
    return found


def _run(settings: Settings, activity: AskingActivity, interview: Interview, limit: float) -> int:
    """Play the interview, and count the alarms, each of which is answered at once."""
    alarms = []

    def perform(effect: Effect) -> None:
        if isinstance(effect, Alarm):
            alarms.append(activity.handle(Key("acknowledge")))

    run_offline(settings, interview, interview.gaze, time_limit=limit, perform=perform)
    return len(alarms)


def unmeant(settings: Settings, eeg: Samples, info: SignalInfo, answers: int) -> Counter[str]:
    """What comes of asking one question after another while `eeg` plays."""
    activity = AskingActivity(settings, _ANSWERS[:answers])
    seconds = eeg.shape[1] / info.rate - _LEAD_IN_SECONDS
    user = VirtualUser(Playback(eeg, info), seed=0)
    with patch("speller.runtime.offline.create_virtual_user", return_value=user):
        alarms = _run(settings, activity, Interview(activity), seconds)
    answered = sum(each.answer is not None for each in activity.replies)
    return Counter(
        seconds=round(seconds), questions=len(activity.replies), answered=answered, alarms=alarms
    )


def idling_and_staring(who: Who, answers: int) -> dict[str, Counter[str]]:
    """All of a person's idle EEG, and then their response to one board with no break."""
    with replayed(who) as (settings, runs):
        person, counts = ReplayedEeg(settings.replayed), {}
        rate = person.info.rate
        if who[1] in ("MAMEM", "Kalunga"):
            eeg = joined([rest for run in runs for rest in Trials.of(run).rests], rate)
            counts[f"{who[1]}, idle"] = unmeant(settings, eeg, person.info, answers)
        eeg = person.take(round(_STARE_SECONDS * rate), settings.targets[0].frequency, 0)
        counts["A stare at one board, all sets"] = unmeant(settings, eeg, person.info, answers)
    return counts


def resting(name: str, eeg: Samples, answers: int) -> dict[str, Counter[str]]:
    """One person's rest: with the usual frequencies, and with a board on their own alpha peak."""
    info = SignalInfo(name, _RESTING_RATE, EPOC_CHANNELS)
    occipital = eeg[[EPOC_CHANNELS.index("O1"), EPOC_CHANNELS.index("O2")]]
    hertz, power = welch(occipital, _RESTING_RATE, nperseg=4 * _RESTING_RATE)
    peak = hertz[np.where((hertz >= 8) & (hertz <= 13), power.sum(0), 0).argmax()]
    on_alpha = {"stimulus.frequencies": {"left": float(peak), "right": 60 / 9}}
    with held_out_network(RESTING, name):
        return {
            f"{RESTING}, {title}": unmeant(load_settings(flag_layer(flags)), eeg, info, answers)
            for title, flags in (("idle", {}), ("a board on the alpha peak", on_alpha))
        }


def _row(name: str, found: Sequence[tuple[int, str, Reply]]) -> str:
    given = [(meant, reply.answer) for _, meant, reply in found if reply.answer is not None]
    right = sum(meant == answer for meant, answer in given)
    # An unclear question counts as endless.
    seconds = [(n, inf if reply.answer is None else reply.seconds) for n, _, reply in found]
    cells = (
        name,
        f"{right} of {len(given)}",
        f"{1 - len(given) / len(found):.0%}",
        median_text([each for _, each in seconds], 1),
        median_text([each for n, each in seconds if n == 0]),
    )
    return f"| {' | '.join(cells)} |"


def main(
    names: Annotated[str | None, typer.Option("--people", help="Such as U003,S1.")] = None,
    questions: Annotated[int, typer.Option(min=1, help="For each person.")] = 20,
    sitting: Annotated[int | None, typer.Option(min=1, help="Questions from each start.")] = None,
    answers: Annotated[int, typer.Option(min=2, max=len(_ANSWERS))] = 2,
    seed: Annotated[int, typer.Option(min=0, help="That of the first sitting.")] = 0,
    is_unmeant: Annotated[bool, typer.Option("--unmeant", help="Nobody answers.")] = False,
    jobs: Annotated[int, typer.Option(min=1)] = 1,
) -> None:
    data, each = public_data_folder(), Parallel(jobs, return_as="generator")

    def is_chosen(name: str) -> bool:
        return names is None or name in names.split(",")

    sets = {path: Dataset(path) for path in sorted(data.glob("*")) if Dataset.is_in(path)}
    if not sets:
        raise SpellerError(f"{data} holds no recordings. Run 'speller data fetch mamem3-epoc'.")
    people = [(at, s.name, name) for at, s in sets.items() for name in s.people if is_chosen(name)]
    if not is_unmeant:
        print("| Person | Right answers | Unclear | Median seconds | First of a sitting |")
        print("|---|--:|--:|--:|--:|")
        results = each(delayed(answering)(who, questions, sitting, answers, seed) for who in people)
        for (_, dataset, name), found in zip(people, results, strict=True):
            print(_row(f"{dataset} {name}", found), flush=True)
        return
    rests = [(name, eeg) for name, eeg in resting_people(data).items() if is_chosen(name)]
    tasks = [delayed(idling_and_staring)(who, answers) for who in people]
    totals: dict[str, Counter[str]] = {}
    for counts in each([*tasks, *(delayed(resting)(*who, answers) for who in rests)]):
        for title, count in counts.items():
            totals.setdefault(title, Counter()).update(count)
    print("| EEG | Minutes | Questions | Answered | Alarms |\n|---|--:|--:|--:|--:|")
    for title, total in sorted(totals.items()):
        cells = total["seconds"] // 60, total["questions"], total["answered"], total["alarms"]
        print(f"| {title} | {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
