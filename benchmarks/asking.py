"""The yes-or-no screen on replayed real EEG: time, accuracy, and answers that nobody meant.

    python -m benchmarks.asking [--people U003,S1] [--answers 2] [--calibrated] [--direct]
    python -m benchmarks.asking --unmeant [--people U004,signal-10]
    python -m benchmarks.asking --calls 5

Each sitting starts with nothing learned, or with a personal model if --calibrated. The decoder runs
with the network that was fitted without that person. docs/yes-or-no.md has the rest.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import ceil, inf
from pathlib import Path
from tempfile import TemporaryDirectory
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
from benchmarks.fitting.held_out import held_out_network, network_without
from benchmarks.fitting.people import HELD_BACK, RESTING, resting_people
from benchmarks.replaying import replaying
from benchmarks.rest import joined
from benchmarks.urgent import PATIENCE_SECONDS, median_text
from configs.errors import SpellerError
from configs.folders import public_data_folder
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from configs.settings.calibration import CalibrationSettings
from configs.targets import Target
from decoding.closed_loop import Trials
from decoding.personal import train_personal
from speller.activity import Effect, Event, Finish, Key, View
from speller.asking.activity import AskingActivity, Reply
from speller.asking.interview import Interview
from speller.asking.page import AskingPage
from speller.runtime.offline import run_offline
from speller.writing.effects import Alarm

# The questions of one sitting. They are few where the trials are, so that the decoder seldom meets
# a trial that it has learned from.
_SITTING = {"MAMEM": 10, "Kalunga": 10, HELD_BACK: 4, "Nakanishi": 4}
_WITH_REST = ("MAMEM", "Kalunga")
_ANSWERS = ("Yes", "No", "Later", "Perhaps")
_RESTING_RATE, _TRIAL_SECONDS, _STARE_SECONDS = 128, 5, 205
_LEAD_IN_SECONDS = 6

Who = tuple[Path, str, str]


@dataclass(frozen=True)
class Setup:
    """How the screen is set up for everybody."""

    answers: int = 2
    # The profile has the direct keyboard.
    is_direct: bool = False
    is_calibrated: bool = False

    @property
    def flags(self) -> dict[str, object]:
        return {"writing.keyboard": "direct"} if self.is_direct else {}


class Playback:
    """An `EegGenerator` that plays a recording, whatever is on screen."""

    def __init__(self, eeg: Samples, info: SignalInfo) -> None:
        self.info, self._rest = info, eeg

    def take(self, count: int, hertz: float | None, turns: float) -> Samples:
        samples, self._rest = self._rest[:, :count], self._rest[:, count:]
        return samples


class _Caller(AskingActivity):
    """A screen on which nothing is asked, and which finishes once the alarm rings."""

    def gaze(self, view: View) -> Target:
        assert isinstance(view.page, AskingPage)
        return view.targets[view.page.cards[0].side]

    def handle(self, event: Event) -> Sequence[Effect]:
        effects = super().handle(event)
        return [*effects, Finish()] if self.is_ringing else effects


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


def _calibration(runs: Sequence[LabelledRun], settings: Settings) -> list[LabelledRun]:
    """The first runs, cut down to the looks that a calibration of these boards would ask for."""
    hertz, wanted = tuple(settings.frequencies.values()), CalibrationSettings().trials_per_target
    board_of = {
        int(np.abs(np.array(runs[0].frequencies) - f).argmin()): n for n, f in enumerate(hertz)
    }
    looks, taken = Counter[int](), []
    for run in runs:
        trials = [trial for trial in run.trials if trial.target is None]
        for trial in run.trials:
            if trial.target in board_of and looks[board := board_of[trial.target]] < wanted:
                looks[board] += 1
                trials.append(replace(trial, target=board))
        classes = tuple(settings.frequencies)
        taken.append(replace(run, classes=classes, frequencies=hertz, trials=tuple(trials)))
        if looks.total() == wanted * len(hertz):
            break
    return taken


@contextmanager
def replayed(who: Who, setup: Setup) -> Iterator[tuple[Settings, list[LabelledRun]]]:
    """A person's settings and runs, which are read once, and their held-out network."""
    folder, dataset, person = who
    runs, flags = Dataset(folder).runs(person), setup.flags
    if dataset == HELD_BACK:
        runs = [_as_one_run(runs)]
        flags |= {"stimulus.frequencies": {"up": 8, "down": 7, "left": 6}}
    settings = replaying(folder, person, flags)
    with TemporaryDirectory() as scratch:
        if setup.is_calibrated:
            training = _calibration(runs, settings)
            runs = runs[len(training) :]
            result = train_personal(training, scorer=network_without(dataset, person))
            if result.model:
                result.save(model := Path(scratch) / "model.json")
                settings = load_settings(flag_layer({"decoder.model": model}), base=settings)
            else:
                print(f"{person}'s calibration gave no model.", file=sys.stderr)
        with patch.object(Dataset, "runs", return_value=runs), held_out_network(dataset, person):
            yield settings, runs


def answering(
    who: Who, questions: int, sitting_length: int | None, setup: Setup, seed: int
) -> list[tuple[int, str, Reply]]:
    """Each question's place in its sitting, the answer that was meant, and the reply."""
    found, length = [], min(sitting_length or _SITTING[who[1]], questions)
    with replayed(who, setup) as (settings, _):
        for sitting in range(ceil(questions / length)):
            seeded = load_settings(flag_layer({"replayed.seed": seed + sitting}), base=settings)
            activity = AskingActivity(seeded, _ANSWERS[: setup.answers], questions=length)
            interview = Interview(activity, seed + sitting)
            _run(seeded, activity, interview, inf)
            found += [(n, interview.meant(n), each) for n, each in enumerate(activity.replies)]
    return found


def calling(who: Who, calls: int, setup: Setup, seed: int) -> list[float]:
    """The seconds that each call for help takes, each at the start of a sitting."""
    with replayed(who, setup) as (settings, _):
        layers = (flag_layer({"replayed.seed": seed + call}) for call in range(calls))
        return [_call(load_settings(layer, base=settings)) for layer in layers]


def _call(settings: Settings) -> float:
    caller = _Caller(settings, _ANSWERS[:2])
    outcome = run_offline(settings, caller, caller.gaze, time_limit=PATIENCE_SECONDS)
    return outcome.seconds if outcome.finished else inf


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


def idling_and_staring(who: Who, setup: Setup) -> dict[str, Counter[str]]:
    """All of a person's idle EEG, and then their response to one frequency with no break."""
    with replayed(who, setup) as (settings, runs):
        info, counts = ReplayedEeg(settings.replayed).info, {}
        rate = info.rate
        if who[1] in _WITH_REST:
            eeg = joined([rest for run in runs for rest in Trials.of(run).rests], rate)
            counts[f"{who[1]}, idle"] = unmeant(settings, eeg, info, setup.answers)
        stares = counts["A stare at one frequency, all sets"] = Counter()
        # Every set has three.
        for target in settings.targets[:3]:
            person = ReplayedEeg(settings.replayed)
            eeg = person.take(round(_STARE_SECONDS * rate), target.frequency, 0)
            stares.update(unmeant(settings, eeg, info, setup.answers))
    return counts


def resting(name: str, eeg: Samples, setup: Setup) -> dict[str, Counter[str]]:
    """One person's rest: with the usual frequencies, and with a board on their own alpha peak."""
    info = SignalInfo(name, _RESTING_RATE, EPOC_CHANNELS)
    occipital = eeg[[EPOC_CHANNELS.index("O1"), EPOC_CHANNELS.index("O2")]]
    hertz, power = welch(occipital, _RESTING_RATE, nperseg=4 * _RESTING_RATE)
    peak = hertz[np.where((hertz >= 8) & (hertz <= 13), power.sum(0), 0).argmax()]
    on_alpha: dict[str, object] = {"stimulus.frequencies": {"left": float(peak), "right": 60 / 9}}
    cases = {"idle": setup.flags}
    # The keys' frequencies run through the alpha band as it is.
    cases |= {} if setup.is_direct else {"a board on the alpha peak": on_alpha}
    with held_out_network(RESTING, name):
        return {
            f"{RESTING}, {title}": unmeant(
                load_settings(flag_layer(flags)), eeg, info, setup.answers
            )
            for title, flags in cases.items()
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
    is_direct: Annotated[bool, typer.Option("--direct", help="With that keyboard.")] = False,
    is_calibrated: Annotated[bool, typer.Option("--calibrated", help="Train first.")] = False,
    calls: Annotated[int, typer.Option(min=0, help="Time so many calls for help.")] = 0,
    jobs: Annotated[int, typer.Option(min=1)] = 1,
) -> None:
    data, each = public_data_folder(), Parallel(jobs, return_as="generator")

    def is_chosen(name: str) -> bool:
        return names is None or name in names.split(",")

    sets = {path: Dataset(path) for path in sorted(data.glob("*")) if Dataset.is_in(path)}
    if not sets:
        raise SpellerError(f"{data} holds no recordings. Run 'speller data fetch mamem3-epoc'.")
    people = [(at, s.name, name) for at, s in sets.items() for name in s.people if is_chosen(name)]
    setup = Setup(answers, is_direct, is_calibrated)
    # Only Nakanishi's has enough frequencies for keys, and only these two have rests to train with.
    if is_direct:
        people = [who for who in people if who[1] == "Nakanishi"]
    if is_calibrated:
        people = [who for who in people if who[1] in _WITH_REST]
    if calls:
        print("| Person | Calls that rang | Median seconds |\n|---|--:|--:|")
        timed = each(delayed(calling)(who, calls, setup, seed) for who in people)
        for (_, dataset, name), seconds in zip(people, timed, strict=True):
            rang = f"{sum(each < inf for each in seconds)} of {calls}"
            print(f"| {dataset} {name} | {rang} | {median_text(seconds)} |", flush=True)
        return
    if not is_unmeant:
        print("| Person | Right answers | Unclear | Median seconds | First of a sitting |")
        print("|---|--:|--:|--:|--:|")
        results = each(delayed(answering)(who, questions, sitting, setup, seed) for who in people)
        for (_, dataset, name), found in zip(people, results, strict=True):
            print(_row(f"{dataset} {name}", found), flush=True)
        return
    rests = [(name, eeg) for name, eeg in resting_people(data).items() if is_chosen(name)]
    tasks = [delayed(idling_and_staring)(who, setup) for who in people]
    totals: dict[str, Counter[str]] = {}
    for counts in each([*tasks, *(delayed(resting)(*who, setup) for who in rests)]):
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
