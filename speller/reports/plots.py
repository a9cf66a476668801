"""Plots for a report's page, in colours that colour-blind eyes tell apart."""

import base64
import io
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from speller.reports.page import Plot

# Okabe and Ito's palette.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000")
GREY = "#7d8791"
# In inches. Two half plots sit side by side.
HALF, WIDE = (4.7, 3.2), (9.7, 3.0)

Curves = Mapping[str, tuple[ArrayLike, ArrayLike]]


def plot(draw: Callable[[Axes], object], caption: str, size: tuple[float, float] = HALF) -> Plot:
    """Whatever `draw` puts on one pair of axes."""
    style = rc_context(
        {
            "font.size": 9,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
            "legend.frameon": False,
            "text.parse_math": False,  # a name may hold dollar signs
            "svg.hashsalt": "speller",
        }
    )
    svg = io.BytesIO()
    with style, warnings.catch_warnings():
        # A name in another script, or too long to fit, spoils one label and no more.
        warnings.simplefilter("ignore", UserWarning)
        figure = Figure(figsize=size, layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return Plot(base64.b64encode(svg.getvalue()).decode(), caption)


def bars(
    labels: Sequence[str],
    values: Sequence[float],
    caption: str,
    *,
    x_label: str = "",
    y_label: str = "",
    reference: tuple[str, float] | None = None,
    size: tuple[float, float] = HALF,
) -> Plot:
    """`reference` is a named level to compare with."""

    def draw(axes: Axes) -> None:
        axes.bar(range(len(labels)), values, color=COLOURS[0])
        is_crowded = sum(len(label) + 1 for label in labels) > 12 * size[0]
        axes.set_xticks(range(len(labels)), labels, rotation=90 if is_crowded else 0)
        axes.set(xlabel=x_label, ylabel=y_label)
        if all(isinstance(value, int) for value in values):
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        _mark_level(axes, reference)

    return plot(draw, caption, size)


def lines(
    curves: Curves,
    caption: str,
    *,
    x_label: str,
    y_label: str,
    shares: bool = False,
    reference: tuple[str, float] | None = None,
    size: tuple[float, float] = HALF,
) -> Plot:
    """An (x, y) curve for each name. With `shares`, y runs from 0 to 1 and shows as percent."""

    def draw(axes: Axes) -> None:
        for name, (x, y) in curves.items():
            axes.plot(x, y, marker="o" if np.size(x) <= 20 else None, markersize=4, label=name)
        axes.set(xlabel=x_label, ylabel=y_label, ylim=(0, 1.02 if shares else None))
        if shares:
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        ticks = sorted({tick for x, _ in curves.values() for tick in np.ravel(x)})
        if shares and len(ticks) <= 12:
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        _mark_level(axes, reference)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))

    return plot(draw, caption, size)


def confusion(counts: ArrayLike, rows: Sequence[str], columns: Sequence[str], caption: str) -> Plot:
    """`counts[meant, chosen]`, shaded by its share of the row."""
    table = np.asarray(counts)
    shares = table / np.maximum(table.sum(axis=1, keepdims=True), 1)

    def draw(axes: Axes) -> None:
        axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=1, edgecolors="white")
        axes.set_xticks(np.arange(len(columns)) + 0.5, columns, rotation=90 * (len(columns) > 7))
        axes.set_yticks(np.arange(len(rows)) + 0.5, rows)
        axes.set(xlabel="Chosen", ylabel="Meant", ylim=(len(rows), 0))
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        if len(columns) <= 14:
            for (row, column), count in np.ndenumerate(table):
                colour = "white" if shares[row, column] > 0.55 else "black"
                axes.text(column + 0.5, row + 0.5, f"{count:g}", ha="center", va="center", c=colour)

    return plot(draw, caption)


def roc(curves: Curves, caption: str) -> Plot:
    """A (false positive rate, true positive rate) curve for each name."""

    def draw(axes: Axes) -> None:
        axes.plot([0, 1], [0, 1], color=GREY, linestyle=":", linewidth=1)
        for name, (false_rate, true_rate) in curves.items():
            axes.plot(false_rate, true_rate, label=name)
        axes.set(xlabel="False positive rate", ylabel="True positive rate")
        axes.legend(loc="lower right", fontsize=8)

    return plot(draw, caption)


def _mark_level(axes: Axes, reference: tuple[str, float] | None) -> None:
    if reference:
        name, level = reference
        axes.axhline(level, color=GREY, linestyle=":", linewidth=1)
        axes.text(1, level, name, ha="right", va="bottom", transform=axes.get_yaxis_transform())
