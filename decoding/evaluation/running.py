"""A whole evaluation: every method at every window on every set of runs, in parallel."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from acquisition.origin import is_virtual, least_trusted
from acquisition.recording import LabelledRun
from configs.errors import SpellerError
from decoding.channels import find_channels, visual_channels
from decoding.evaluation.cutting import window_for
from decoding.evaluation.figures import confusion, figures, roc_curves, spectra
from decoding.evaluation.jobs import Job, Loop
from decoding.evaluation.labelled import OWN_ORIGINS, conditions
from decoding.evaluation.outcome import Outcome
from decoding.evaluation.results import DatasetResults, Evaluation, Result
from decoding.evaluation.schemes import Scheme
from decoding.methods import Method

_DEFAULT_NOTE = (
    "The default decoder's weights were fitted on people of the public sets, who may be among "
    "these. docs/performance.md has its figures for people it has not seen."
)

_Runs = list[LabelledRun]
# A set's name, a method and a window: one row of the results.
_Row = tuple[str, Method, float]


@dataclass(frozen=True)
class Plan:
    """What to evaluate, and how. `live` adds the closed loop."""

    methods: Sequence[Method]
    # In seconds; with none, each method's own.
    windows: Sequence[float] = ()
    channels: Sequence[str] | None = None
    scheme: Scheme = field(default_factory=Scheme)
    idle_class: bool = False
    live: bool = True
    loop: Loop = field(default_factory=Loop)


def evaluate(
    runs: Sequence[tuple[str, LabelledRun]],
    plan: Plan,
    *,
    processes: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Evaluation:
    """Carry out `plan` on `runs`, each of which comes after the name of its data set.

    What cannot be tested becomes a warning; if nothing can, it raises `SpellerError`.
    """
    sets, notes = _sets(runs), []
    work: list[tuple[_Row, Job]] = []
    for name, members in sets.items():
        for method in dict.fromkeys(plan.methods):
            own_plan = plan
            for asked in dict.fromkeys(plan.windows) or [None]:
                try:
                    seconds = window_for(method, members, asked)
                except SpellerError as error:
                    notes.append(f"{name}: {error}")
                    continue
                row = name, method, seconds
                work += [(row, job) for job in _jobs(method, members, seconds, own_plan)]
                if method.make_decoder:  # live it has no window, so one closed loop serves them all
                    own_plan = replace(plan, live=False)

    outcomes: dict[_Row, list[Outcome]] = defaultdict(list)
    progress(0, len(work))
    pool = Parallel(max(min(processes, len(work)), 1), return_as="generator")
    attempts = pool(delayed(_attempt)(job) for _, job in work)
    for done, ((row, _), found) in enumerate(zip(work, attempts, strict=True), start=1):
        if isinstance(found, str):
            notes.append(f"{row[0]}: {found}")
        else:
            outcomes[row].append(found)
        progress(done, len(work))
    if not outcomes:
        raise SpellerError("\n".join(["Nothing could be evaluated.", *dict.fromkeys(notes)]))

    datasets, joined = [], _joined(outcomes)
    for name, members in sets.items():
        results = [
            _result(method, seconds, outcome, members[0].classes, plan.idle_class)
            for (owner, method, seconds), outcome in joined.items()
            if owner == name
        ]
        if results:
            datasets.append(_dataset(name, members, results, plan.channels))
        origin = least_trusted(run.recording.origin for run in members)
        is_own = name.startswith(OWN_ORIGINS)
        if is_own and is_virtual(origin):
            notes.append(f"{name}: these figures come from {origin} EEG.")
        may_be_public = not is_own or origin == "replayed"
        if may_be_public and any(r.method == "default" for r in results):
            notes.append(_DEFAULT_NOTE)
    return Evaluation(
        scheme=plan.scheme.name,
        idle_class=plan.idle_class,
        datasets=datasets,
        warnings=list(dict.fromkeys(notes)),
    )


def _joined(outcomes: dict[_Row, list[Outcome]]) -> dict[_Row, Outcome]:
    """Each row's people as one. A method with no window gets its first row's tallies in all."""
    rows, firsts = {}, dict[tuple[str, Method], Outcome]()
    for (name, method, seconds), parts in outcomes.items():
        outcome = Outcome.joined(parts)
        if method.make_decoder:
            outcome = replace(outcome, tallies=firsts.setdefault((name, method), outcome).tallies)
        rows[name, method, seconds] = outcome
    return rows


def _sets(runs: Sequence[tuple[str, LabelledRun]]) -> dict[str, _Runs]:
    grouped: dict[str, dict[object, _Runs]] = defaultdict(lambda: defaultdict(list))
    for origin, run in runs:
        grouped[origin][conditions(run)].append(run)
    return {
        origin if len(groups) == 1 else f"{origin} {number}": members
        for origin, groups in grouped.items()
        for number, members in enumerate(groups.values(), start=1)
    }


def _jobs(method: Method, runs: _Runs, seconds: float, plan: Plan) -> list[Job]:
    together = method.needs_training and plan.scheme.crosses_people
    shares: dict[str, _Runs] = defaultdict(list)
    for run in runs:
        shares["" if together else run.person].append(run)
    return [
        Job(
            method,
            share,
            seconds,
            plan.channels,
            plan.scheme,
            plan.idle_class,
            plan.live,
            plan.loop,
        )
        for share in shares.values()
    ]


def _attempt(job: Job) -> Outcome | str:
    try:
        # The matrices are too small to gain from threads. A fit that did not converge shows in
        # the accuracy, and would otherwise say so once for every fold.
        with threadpool_limits(1), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*(converge|terminated early)")
            outcome = job.run()
    except SpellerError as error:
        return str(error)
    if not (outcome.truth < len(job.runs[0].classes)).any():
        return f"{job.runs[0].person} has no trial with usable EEG of {job.seconds:g} s."
    return outcome


def _result(
    method: Method, seconds: float, outcome: Outcome, classes: Sequence[str], idle_class: bool
) -> Result:
    people = dict.fromkeys(a.person for a in outcome.answers if a.truth < len(classes))
    return Result(
        method=method.name,
        window_seconds=seconds,
        channels=list(outcome.channels),
        trained=method.needs_training,
        overall=figures(outcome, len(classes), seconds, idle_class),
        people={
            name: figures(outcome.of(name), len(classes), seconds, idle_class) for name in people
        },
        confusion=confusion(outcome, classes, idle_class),
        roc=roc_curves(outcome, classes),
    )


def _dataset(
    name: str, runs: _Runs, results: list[Result], channels: Sequence[str] | None
) -> DatasetResults:
    first = runs[0]
    present = first.recording.channels
    return DatasetResults(
        name=name,
        rate=first.recording.rate,
        classes=list(first.classes),
        frequencies=list(first.frequencies),
        people=list(dict.fromkeys(run.person for run in runs)),
        spectra=spectra(
            runs, find_channels(channels, present) if channels else visual_channels(present)
        ),
        results=results,
    )
