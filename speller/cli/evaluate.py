"""`speller methods` and `speller evaluate`."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from configs.errors import SpellerError, suggestion
from speller.cli.options import (
    Json,
    Presets,
    Rate,
    SettingsFile,
    Unit,
    gather_settings,
    or_newest_cued_session,
)

if TYPE_CHECKING:
    from acquisition.recording import LabelledRun
    from decoding.evaluation.results import Evaluation
    from decoding.evaluation.running import Plan

app = typer.Typer()
_Runs = list[tuple[str, "LabelledRun"]]
_List = list[str] | None
_GUIDED_NOTE = (
    "In live use 'default' has no window: the live columns show it on the guided keyboard, where "
    "a letter takes a few selections. Its false/min counts the keys entered while idle."
)


@app.command()
def methods(as_json: Json = False) -> None:
    """List the decoding methods, and the parts to make others of.

    Example: speller methods
    """
    from decoding.methods import METHODS
    from decoding.recipes import CLASSIFIER_NAMES, FEATURES, FILTERS

    trained = [name for name, method in METHODS.items() if method.needs_training]
    if as_json:
        print(json.dumps({"methods": list(METHODS), "needs_training": trained}))
        return
    for heading, names in (
        ("Ready to use", [name for name in METHODS if name not in trained]),
        ("After 'speller train SESSION --method NAME'", trained),
    ):
        print(f"{heading}:", *(f"  {n:20}{METHODS[n].summary}" for n in names), "", sep="\n")
    print("Or join any filters, a feature and a classifier, as in car+psd+forest, and train that:")
    for kind, parts in (
        ("filters", FILTERS),
        ("features", FEATURES),
        ("classifiers", CLASSIFIER_NAMES),
    ):
        print(f"  {kind:13}{' '.join(parts)}")


@app.command()
def evaluate(
    paths: Annotated[
        list[Path],
        Argument(
            metavar="DATA",
            help="Sessions, labelled files, public data sets, or folders of them. "
            "'last' is the newest session with cued trials.",
        ),
    ],
    method: Annotated[
        _List,
        Option(
            "--method",
            "--methods",
            metavar="NAMES",
            help="Methods to compare.  [default: default,mec]",
        ),
    ] = None,
    window: Annotated[
        _List,
        Option(
            "--window",
            "--windows",
            metavar="SECONDS",
            help="Window lengths.  [default: each method's own]",
        ),
    ] = None,
    channels: Annotated[
        _List, Option(metavar="NAMES", help="Channels.  [default: each method's own]")
    ] = None,
    classes: Annotated[
        _List, Option(metavar="NAMES", help="Only these classes or frequencies.")
    ] = None,
    person: Annotated[_List, Option(metavar="NAMES", help="Only these people.")] = None,
    scheme: Annotated[
        str,
        Option(
            metavar="NAME",
            help="How trained methods are tested: k-fold, leave-one-out, 80/20, "
            "leave-one-run-out or leave-one-person-out.",
        ),
    ] = "k-fold",
    folds: Annotated[int, Option(min=2, max=1000, metavar="K", help="For k-fold.")] = 5,
    repeats: Annotated[int, Option(min=1, max=1000, metavar="N", help="For 80/20.")] = 100,
    seed: Annotated[int, Option(min=0, metavar="N", help="For the random splits and orders.")] = 0,
    idle: Annotated[bool, Option("--idle", help="Count idle as a class of its own.")] = False,
    live: Annotated[bool, Option(help="Also replay the trials in closed loop; slower.")] = True,
    look: Annotated[
        float,
        Option(
            min=0,
            max=600,
            metavar="SECONDS",
            help="In closed loop, how long a look may go on; 0 ends it with its trial.",
        ),
    ] = 15,
    keyboard: Annotated[
        str | None,
        Option(metavar="NAME", help="Decide as this keyboard does.  [default: guided]"),
    ] = None,
    by_person: Annotated[bool, Option("--by-person", help="Print a row for each person.")] = False,
    jobs: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes.  [default: one a core]")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="NAME", help="Write NAME.json and NAME.csv. Earlier ones go to replaced/."),
    ] = None,
    presets: Presets = None,
    settings_file: SettingsFile = None,
    rate: Rate = None,
    unit: Unit = None,
    as_json: Json = False,
) -> None:
    """Measure how well methods decode labelled EEG.

    Lists take commas. --preset or --settings gives the frequencies of files whose labels are up,
    down, left and right.

    Example: speller evaluate last --method mec,car-centroid --window 1,2,3 --out results
    """
    from decoding.evaluation.jobs import Loop
    from decoding.evaluation.labelled import keep_classes, load_with_origins
    from decoding.evaluation.running import Plan
    from decoding.evaluation.schemes import Scheme
    from decoding.evaluation.tables import save_evaluation
    from decoding.methods import Method, find_method
    from speller.writing.guided.turn_decoder import guided_decoder

    flags = {"writing.keyboard": keyboard}
    settings = gather_settings(presets=presets, file=settings_file, flags=flags)
    is_guided = settings.writing.keyboard == "guided"
    plan = Plan(
        [find_method(name) for name in _split(method) or ("default", "mec")],
        [_seconds(text) for text in _split(window)],
        _split(channels) or None,
        Scheme(Scheme.full_name(scheme), folds, repeats, seed),
        idle,
        live,
        Loop(look, guided_decoder if is_guided else Method.decoder),
    )
    stem = _stem(out) if out else None
    boards = settings.stimulus.frequencies
    paths = [or_newest_cued_session(path) for path in paths]
    runs = _of_people(load_with_origins(paths, rate=rate, unit=unit, boards=boards), _split(person))
    if wanted := _split(classes):
        runs = [(origin, keep_classes(run, wanted)) for origin, run in runs]

    evaluation = _run_with_progress(runs, plan, jobs or os.cpu_count() or 1)
    if live and is_guided and any(each.make_evidence_decoder for each in plan.methods):
        evaluation.warnings.append(_GUIDED_NOTE)
    _print(evaluation, by_person)
    if stem:
        json_file, csv_file = save_evaluation(evaluation, stem)
        print(f"Wrote {json_file} and {csv_file}. For charts: speller report {json_file}")
    if as_json:
        print(json.dumps(evaluation.model_dump(mode="json")))


def _split(values: _List) -> list[str]:
    return [item.strip() for value in values or () for item in value.split(",") if item.strip()]


def _seconds(text: str) -> float:
    from decoding.arguments import checked_window

    try:
        seconds = float(text.casefold().removesuffix("s"))
    except ValueError:
        raise SpellerError(f"--window takes seconds, such as 1,2.5,4, not '{text}'.") from None
    return checked_window(seconds)


def _stem(out: Path) -> Path:
    """Checked before the work, so that none of it is lost to a mistyped folder."""
    from decoding.evaluation.tables import check_evaluation_name

    if out.is_dir():
        out /= "evaluation"
    stem = out.with_suffix("") if out.suffix.casefold() in (".json", ".csv") else out
    if not stem.parent.is_dir():
        raise SpellerError(f"There is no folder {stem.parent} for --out. Make it first.")
    check_evaluation_name(stem)
    return stem


def _of_people(runs: _Runs, wanted: Sequence[str]) -> _Runs:
    known = {run.person.casefold(): run.person for _, run in runs}
    for name in wanted:
        if name.casefold() not in known:
            raise SpellerError(f"There is no person '{name}'. {suggestion(name, known.values())}")
    kept = {name.casefold() for name in wanted or known}
    return [(origin, run) for origin, run in runs if run.person.casefold() in kept]


def _run_with_progress(runs: _Runs, plan: "Plan", processes: int) -> "Evaluation":
    from rich.console import Console
    from rich.progress import Progress

    from decoding.evaluation import running

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Evaluating", total=None)
        return running.evaluate(
            runs,
            plan,
            processes=processes,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )


def _print(evaluation: "Evaluation", by_person: bool) -> None:
    from decoding.evaluation.tables import text_table

    for dataset in evaluation.datasets:
        count = len(dataset.people)
        trained = any(result.trained for result in dataset.results)
        tested = f"; trained methods by {evaluation.scheme}" if trained else ""
        print(
            f"{dataset.name}: {count} {'person' if count == 1 else 'people'}; "
            f"{', '.join(dataset.classes)}{tested}"
        )
        print(text_table(dataset, by_person), end="\n\n")
    for warning in evaluation.warnings:
        print(f"Note: {warning}", file=sys.stderr)
