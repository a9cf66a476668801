"""The page on an evaluation, and the parts of it that a session's page shares."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from decoding.evaluation.results import IDLE, DatasetResults, Result, Spectra, read_evaluation
from speller.reports import plots
from speller.reports.advice import on_results
from speller.reports.page import (
    Block,
    Bullets,
    Plot,
    Section,
    Table,
    Text,
    Tiles,
    number,
    percent,
    write_page,
)

_MOST_DETAILED = 6


def write_evaluation_report(path: Path, page: Path) -> Path:
    """Write the HTML report of the evaluation at `path` to `page`, and return its path."""
    evaluation = read_evaluation(path)
    sections = []
    for dataset in filter(lambda dataset: dataset.results, evaluation.datasets):
        prefix = f"{dataset.name}: " if len(evaluation.datasets) > 1 else ""
        parts = [
            Section("Summary", _summary(dataset)),
            Section("What to change next time", [Bullets(on_results(dataset))]),
            *result_sections(dataset),
            Section("Each person", _people(dataset)),
            spectra_section(dataset.spectra, dataset.classes, dataset.frequencies),
        ]
        sections += [Section(f"{prefix}{part.title}", part.blocks) for part in parts]
    sections.append(Section("Notes", [Bullets(evaluation.warnings)] if evaluation.warnings else []))
    names = ", ".join(dataset.name for dataset in evaluation.datasets)
    is_trained = any(result.trained for d in evaluation.datasets for result in d.results)
    tested = f" Trained methods were tested by {evaluation.scheme}." if is_trained else ""
    return write_page(page, f"Evaluation: {path.stem}", f"Data: {names}.{tested}", sections)


def result_sections(dataset: DatasetResults) -> list[Section]:
    """The sections on the best result of each method, with confusion and ROC plots."""
    best = _best_of_each_method(dataset)[:_MOST_DETAILED]
    details: list[Block] = []
    for result in best:
        name, table = _name(result), result.confusion
        if table.rows and table.columns:
            caption = f"{name}: windows, by the target meant and the target chosen."
            details.append(plots.confusion(table.counts, table.rows, table.columns, caption))
        curves = {
            f"{curve.name} ({curve.auc:.2f})": (curve.false_positive_rate, curve.true_positive_rate)
            for curve in result.roc[-12:]
        }
        if curves:
            details.append(plots.roc(curves, f"{name}: ROC of each class, with the area under it."))
    return [
        Section("Accuracy against window length", [_by_window(dataset), *_tables(dataset)]),
        Section("Confusion and ROC", details),
    ]


def spectra_section(
    spectra: Spectra, classes: Sequence[str], frequencies: Sequence[float]
) -> Section:
    """The section with a spectrum for each target. `frequencies` are in Hz."""
    hertz_of = dict(zip(classes, frequencies, strict=False))
    blocks: list[Block] = [
        _spectrum(spectra, name, hertz_of.get(name))
        for name in list(spectra.amplitudes)[:41]
        if name != IDLE and spectra.hertz
    ]
    lines = " Dotted lines mark the frequency and its harmonics: a response peaks there."
    text = f"Channels: {', '.join(spectra.channels)}.{lines if hertz_of else ''}"
    return Section("Spectra for each target", [Text(text), *blocks] if blocks else [])


def _spectrum(spectra: Spectra, name: str, hertz: float | None) -> Plot:
    x = np.array(spectra.hertz)
    top = min(max(30, 2.3 * (hertz or 0)), x.max())
    shown = (x >= min(3, (hertz or 3) - 1)) & (x <= top)
    # One scale for all targets, so that their responses can be compared.
    highest = max(np.array(values)[shown].max(initial=0) for values in spectra.amplitudes.values())

    def draw(axes: Axes) -> None:
        if IDLE in spectra.amplitudes:
            idle = np.array(spectra.amplitudes[IDLE])
            axes.plot(x[shown], idle[shown], color=plots.GREY, linewidth=1, label=IDLE)
        amplitudes = np.array(spectra.amplitudes[name])
        axes.plot(x[shown], amplitudes[shown], color=plots.COLOURS[0], label=name)
        for harmonic in (hertz * n for n in (1, 2, 3) if hertz and hertz * n <= top):
            axes.axvline(harmonic, color=plots.COLOURS[4], linestyle=":", linewidth=1)
        axes.set(xlabel="Hz", ylabel="µV/√Hz", ylim=(0, 1.05 * highest or 1))
        axes.legend(loc="upper right")

    has_hertz = hertz and not name.endswith("Hz")
    return plots.plot(
        draw, f"{name}, {round(hertz, 2):g} Hz" if hertz and has_hertz else name, (4.7, 2.2)
    )


def _summary(dataset: DatasetResults) -> list[Block]:
    best = _best_of_each_method(dataset)[0]
    figures = {
        "People": str(len(dataset.people)),
        "Targets": str(len(dataset.classes)),
        "Trials": str(best.overall.trials),
        "Most accurate": _name(best),
        "Its accuracy": percent(best.overall.accuracy, 1),
        "Chance": percent(best.overall.chance),
    }
    return [Tiles(figures)]


def _by_window(dataset: DatasetResults) -> Plot:
    points: dict[str, dict[float, float]] = {}
    for result in sorted(dataset.results, key=lambda result: result.window_seconds):
        points.setdefault(result.method, {})[result.window_seconds] = result.overall.accuracy
    return plots.lines(
        {method: (list(line), list(line.values())) for method, line in points.items()},
        "The share of windows whose target was named rightly, when an answer is forced.",
        x_label="Window, s",
        y_label="Accuracy",
        shares=True,
        reference=("chance", dataset.results[0].overall.chance),
        size=plots.WIDE,
    )


def _tables(dataset: DatasetResults) -> list[Block]:
    header = ("Method", "Window, s", "Trials", "Accuracy", "95% interval", "Chance", "ROC area")
    rows, live_rows = [], []
    for result in dataset.results:
        found, start = result.overall, (result.method, f"{result.window_seconds:g}")
        interval = "–".join(percent(edge) for edge in found.interval)
        shares = (percent(found.accuracy, 1), interval, percent(found.chance))
        rows.append(
            (*start, found.trials, *shares, number(found.auc, 2), number(found.bits_per_minute))
        )
        if found.selected is not None:
            chosen = (percent(found.selected), percent(found.selected_right))
            idle = (number(found.false_per_minute, 2), number(found.idle_seconds / 60))
            speed = (number(found.seconds_to_select), number(found.net_per_minute))
            live_rows.append((*start, *chosen, *speed, *idle))
    blocks: list[Block] = [Table((*header, "Bits a minute"), rows)]
    if live_rows:
        live = (
            "Selected",
            "Of those, right",
            "Seconds to select",
            "Net a minute",
            "False a minute",
            "Idle minutes",
        )
        blocks += [
            Text("The same trials played as in live use, where a look goes on until an answer:"),
            Table((*header[:2], *live), live_rows),
        ]
    return blocks


def _people(dataset: DatasetResults) -> list[Block]:
    if len(dataset.people) < 2:
        return []
    best = _best_of_each_method(dataset)[:_MOST_DETAILED]
    rows = [
        (
            person,
            *(percent(r.people[person].accuracy if person in r.people else None) for r in best),
        )
        for person in dataset.people
    ]
    return [
        Text("Accuracy, at each method's best window."),
        Table(("Person", *map(_name, best)), rows),
    ]


def _best_of_each_method(dataset: DatasetResults) -> list[Result]:
    best: dict[str, Result] = {}
    for result in sorted(dataset.results, key=lambda r: (-r.overall.accuracy, r.window_seconds)):
        best.setdefault(result.method, result)
    return list(best.values())


def _name(result: Result) -> str:
    return f"{result.method}, {result.window_seconds:g} s"
