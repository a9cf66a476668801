"""One method at one window length, tested on one person or across people."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from acquisition.recording import LabelledRun
from acquisition.source import Samples
from configs.errors import SpellerError
from decoding.analysis import read_decoder
from decoding.arguments import checked_rate, checked_setup
from decoding.channels import find_channels
from decoding.closed_loop import Tally, Trials, high_passed_epochs, run_closed_loop
from decoding.decoder import Decoder, Setup
from decoding.evaluation.cutting import Case, cases_of
from decoding.evaluation.outcome import Answer, Outcome
from decoding.evaluation.schemes import Mask, Scheme
from decoding.methods import Method
from decoding.recipes import REFERENCES, Recipe
from decoding.sliding import SlidingDecoder
from decoding.trained.detector import TrainedDetector
from decoding.trained.model import Design, Labels, Model, phases_after
from decoding.windows import Reading, usable_window

_FEWEST_TRAINING_WINDOWS = 3
# The EEG before a trial lets an adaptive decoder settle after the jump to it.
_LEAD_IN_SECONDS = 2


@dataclass(frozen=True)
class Loop:
    """How the closed loop is run."""

    # A person looks until the speller answers, and not only for as long as one trial lasted.
    look_seconds: float = 15
    # For a method that needs no training. A keyboard may decide in a way of its own.
    make_decoder: Callable[[Method, Setup], Decoder] = Method.decoder

    def run(self, decoder: Decoder, runs: Sequence[Trials], seed: int) -> Tally:
        """Replay one person's runs to `decoder`."""
        return run_closed_loop(decoder, runs, seed, self.look_seconds)


@dataclass(frozen=True)
class Job:
    """One unit of parallel work: a method, a window of `seconds`, and the runs to test it on."""

    method: Method
    # All of one set-up; and of one person, unless a trained method is tested across people.
    runs: Sequence[LabelledRun]
    seconds: float
    use_channels: Sequence[str] | None
    scheme: Scheme
    idle_class: bool
    live: bool
    loop: Loop = Loop()

    def run(self) -> Outcome:
        """Test the method: by cross-validation if it is trained, or else once on every trial."""
        if self.method.needs_training:
            return TrainingSet(self).cross_validate()
        return self._test_as_it_is()

    def setup(self, run: LabelledRun) -> Setup:
        """The setup of a decoder for `run`, which must have flicker."""
        if not run.frequencies:
            raise SpellerError(
                f"'{self.method.name}' needs flicker, and this task has none. "
                "Try seg-svm, or another method that is trained."
            )
        return checked_setup(
            run.frequencies,
            run.recording.rate,
            run.recording.channels,
            use_channels=self.use_channels,
            window_seconds=None if self.method.make_decoder else self.seconds,
            phases=run.phases or None,
        )

    def design(self) -> Design:
        """The design of a trained method's models on these runs."""
        method, run = self.method, self.runs[0]
        recipe, recording = Recipe.parse(method.recipe), run.recording
        # TRCA can do with each trial's own phases, while `phase` is for one set of them.
        is_unlocked = not all(case.phases or case.is_idle for case in cases_of(self.runs))
        if (recipe.uses_phase and is_unlocked) or (recipe.has("phase") and not run.phases):
            raise SpellerError(
                f"'{method.name}' needs trials locked to the flicker's phase, and these are not. "
                "Record some with 'speller calibrate', or use a method that needs no phase, "
                "such as fbcca."
            )
        everything = list(range(len(recording.channels)))
        is_free = recipe.has("auto") or method.every_channel or not run.frequencies
        picks = method.picks(recording.channels, self.use_channels)
        picks = everything if is_free and not self.use_channels else picks
        read = everything if recipe.has(*REFERENCES) else picks
        return Design(
            method.recipe,
            recording.rate,
            round(self.seconds * recording.rate),
            tuple(recording.channels[index] for index in read),
            tuple(read.index(index) for index in picks),
            run.classes,
            run.frequencies,
            run.phases,
        )

    def _test_as_it_is(self) -> Outcome:
        setup, cases = self.setup(self.runs[0]), cases_of(self.runs)
        idle, answers = len(setup.frequencies), []
        for index, reading in self._readings(setup, cases):
            case, strength = cases[index], float(reading.strengths.max())
            is_silent = self.idle_class and strength <= 1
            answer = idle if reading.choice is None or is_silent else reading.choice
            answers.append(
                Answer(case.run.person, index, case.label, answer, reading.scores, strength)
            )
        tallies = {}
        if self.live:
            runs = [Trials.of(run) for run in self.runs]
            if not all(run.gazes and run.rests for run in runs):  # as with a file for each trial
                runs = [Trials.of(*self.runs)]
            decoder = self.loop.make_decoder(self.method, setup)
            tallies[self.runs[0].person] = self.loop.run(decoder, runs, self.scheme.seed)
        picks = self.method.picks(setup.channels, self.use_channels)
        return Outcome(answers, tallies, tuple(setup.channels[index] for index in picks))

    def _readings(self, setup: Setup, cases: Sequence[Case]) -> Iterator[tuple[int, Reading]]:
        length = round(self.seconds * setup.rate)
        if self.method.make_decoder:
            decoder = self.method.decoder(setup)
            for index, case in enumerate(cases):
                decoder.reset()
                decoder.push(case.before(_LEAD_IN_SECONDS))
                yield from ((index, read_decoder(decoder, raw)) for _, raw in case.windows(length))
            return
        detector = self.method.detector(setup)
        for index, case in enumerate(cases):
            for _, raw in case.windows(length):
                if window := usable_window(raw[list(detector.picks)]):
                    yield index, detector.read(window)


class TrainingSet:
    """A job's windows and their `labels`, after the steps of its method that learn nothing."""

    def __init__(self, job: Job) -> None:
        self._job, first = job, job.runs[0]
        checked_rate(first.recording.rate)
        if Recipe.parse(job.method.recipe).needs_frequencies:
            job.setup(first)
        job.method.check_targets(first.frequencies)
        self._design = design = job.design()
        self._all_cases = cases_of(job.runs)
        self._cases = [case for case in self._all_cases if job.idle_class or not case.is_idle]
        model, picks = Model(design), find_channels(design.channels, first.recording.channels)
        prepared, phases, owners = [], [], []
        for index, case in enumerate(self._cases):
            cut = [(at, usable_window(raw[picks])) for at, raw in case.windows(design.length)]
            if usable := {at: window.filled() for at, window in cut if window}:
                hertz = case.run.frequencies
                here = [phases_after(at, case.phases, hertz, design.rate) for at in usable]
                prepared.append(model.prepare(np.array(list(usable.values())), np.array(here)))
                phases += here
                owners += [index] * len(usable)
        if not prepared:
            raise SpellerError(f"{first.person} has no trial with usable EEG of {job.seconds:g} s.")
        self._prepared, self._phases = np.concatenate(prepared), np.array(phases)
        self._owners = np.array(owners)
        self.labels = np.array([self._cases[owner].label for owner in owners])

    def fit(self, windows: Mask) -> Model:
        """A model fitted to the windows that the mask `windows` selects.

        Idle is thinned to the size of the largest other class, or it would win most ties.
        """
        is_idle = self.labels == len(self._design.classes)
        gaze, idle = np.flatnonzero(windows & ~is_idle), np.flatnonzero(windows & is_idle)
        count = min(len(idle), int(np.bincount(self.labels[gaze]).max()))
        kept = np.concatenate([gaze, idle[np.linspace(0, len(idle) - 1, count).astype(int)]])
        return Model(self._design).fit(self._prepared[kept], self._phases[kept], self.labels[kept])

    def cross_validate(self) -> Outcome:
        """Test a model on each round's held-out trials, having fitted it to all the others."""
        design = self._design
        answers: list[Answer] = []
        replay = _FoldReplay(self._job, self._all_cases)
        for held_out in self._job.scheme.held_out(self._cases):
            tested = held_out[self._owners]
            if not tested.any():
                continue
            self._check_enough(self.labels[~tested])
            model = self.fit(~tested)
            answers += self._answers(model, tested)
            if self._job.live and design.frequencies:
                replay.add(model, list(compress(self._cases, held_out)))
        picks = tuple(design.channels[index] for index in design.picks)
        return Outcome(answers, dict(replay.tallies), picks)

    def _check_enough(self, labels: Labels) -> None:
        classes, scheme = self._design.classes, self._job.scheme
        seen = set(self.labels.tolist()) - {len(classes)}
        if len(seen) < 2:
            raise SpellerError("Training needs usable trials of two classes or more.")
        missing = sorted(seen - set(labels.tolist()))
        if missing or len(labels) < _FEWEST_TRAINING_WINDOWS:
            whose = "" if scheme.crosses_people else f" of {self._job.runs[0].person}"
            what = f"no trial of '{classes[missing[0]]}'" if missing else "too few trials"
            raise SpellerError(
                f"With {scheme.name}, the recordings{whose} leave {what} to train on. "
                "Give more of them, or evaluate with another --scheme."
            )

    def _answers(self, model: Model, tested: Mask) -> Iterator[Answer]:
        all_scores = model.scores(self._prepared[tested], self._phases[tested])
        for owner, scores in zip(self._owners[tested].tolist(), all_scores, strict=True):
            case, gaze = self._cases[owner], scores[:-1].max() - scores[-1]
            gaze = gaze if np.isfinite(gaze) else np.nan
            yield Answer(
                case.run.person, owner, case.label, int(scores.argmax()), scores[:-1], gaze
            )


class _FoldReplay:
    """The closed loop of a cross-validation: a model gets only EEG that it was not fitted to."""

    def __init__(self, job: Job, cases: Sequence[Case]) -> None:
        self._job, self._cases = job, cases
        self._scored: set[int] = set()
        self.tallies: dict[str, Tally] = defaultdict(Tally)

    def add(self, model: Model, unseen: list[Case]) -> None:
        """Score those of one person's trials, `unseen` by `model`, that no earlier round scored."""
        person = unseen[0].run.person
        if not self._job.idle_class:  # then no idle trial was trained on
            unseen += [case for case in self._cases if case.is_idle and case.run.person == person]
        fresh = [case for case in unseen if id(case) not in self._scored]
        self._scored.update(map(id, fresh))
        # A decoder is made for one set of phases, and sessions may differ in theirs.
        for run in {case.run.phases: case.run for case in fresh}.values():
            trials = self._trials(run, [case for case in fresh if case.run.phases == run.phases])
            trials = replace(trials, background=self._trials(run, unseen).rests)
            setup = self._job.setup(run)
            decoder = SlidingDecoder(setup, TrainedDetector(setup, model, range(len(run.classes))))
            self.tallies[person] += self._job.loop.run(decoder, [trials], self._job.scheme.seed)

    def _trials(self, run: LabelledRun, cases: Sequence[Case]) -> Trials:
        return Trials.of_epochs(run, [self._epochs[id(case)] for case in cases])

    @cached_property
    def _epochs(self) -> dict[int, tuple[int | None, Samples]]:
        epochs = (epoch for run in self._job.runs for epoch in high_passed_epochs(run))
        return dict(zip(map(id, self._cases), epochs, strict=True))
