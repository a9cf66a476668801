"""Traces and spectra."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from acquisition.source import Samples
from speller.console import theme
from speller.console.preprocessing import LOWEST_HZ

LANE_MICROVOLTS = 50
MOST_TRACES = 32


class Plot(QWidget):
    """A plot in the console's colours, which the mouse does not move."""

    def __init__(self, x_label: str, y_label: str = "") -> None:
        super().__init__()
        self._plot = pg.PlotWidget(background=theme.PANEL, enableMenu=False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.disableAutoRange()
        for side, title in (("bottom", x_label), ("left", y_label)):
            axis = self._plot.getAxis(side)
            axis.setPen(theme.EDGE)
            axis.setTextPen(theme.FAINT)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)
            axis.setLabel(title or None)
        self.curves: list[Any] = []
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._plot)

    def _set_curve_count(self, count: int) -> None:
        while len(self.curves) > count:
            self._plot.removeItem(self.curves.pop())
        while len(self.curves) < count:
            self.curves.append(pg.PlotCurveItem())
            self._plot.addItem(self.curves[-1])

    def clear(self) -> None:
        """Take away the curves."""
        self._set_curve_count(0)


class Traces(Plot):
    """The last `seconds` of EEG, with a lane for each of the first `MOST_TRACES` channels."""

    def __init__(self, seconds: float) -> None:
        super().__init__("s")
        self._plot.setXRange(-seconds, 0, padding=0.01)
        self._names: Sequence[str] = ()
        self._label([])

    def draw(
        self, samples: Samples, seconds: float, names: Sequence[str], faulty: Sequence[bool]
    ) -> None:
        """Show `samples`, (channels, n) in µV, which span `seconds`. Faulty channels are amber."""
        if (names := names[:MOST_TRACES]) != self._names:
            self._label(names)
        self._set_curve_count(len(names))
        times = np.linspace(-seconds, 0, samples.shape[1])
        for lane, curve in enumerate(self.curves):
            heights = np.clip(samples[lane] / LANE_MICROVOLTS, -0.9, 0.9) - lane
            pen = theme.POOR if faulty[lane] else theme.TEXT
            curve.setData(times, heights, pen=pen, connect="finite")

    def _label(self, names: Sequence[str]) -> None:
        self._names = names
        self._plot.getAxis("left").setTicks(
            [[(-lane, name[:8]) for lane, name in enumerate(names)]]
        )
        self._plot.getAxis("left").setWidth(12 + 11 * max((len(n[:8]) for n in names), default=0))
        self._plot.setYRange(0.3 - max(len(names), 1), 0.7, padding=0)


class Spectrum(Plot):
    """An amplitude spectrum, with the targets' frequencies marked."""

    def __init__(self, thickness: int = 1, highest_hz: float = 30) -> None:
        super().__init__("Hz", "µV")
        self._thickness = thickness
        self._targets: Mapping[str, float] = {}
        self._lines: list[Any] = []
        self._top, self._highest_hz = 0.0, highest_hz
        self._plot.getAxis("bottom").setTickSpacing(2, 1)
        self._plot.setYRange(0, 4.5, padding=0)
        self.mark_targets({})

    def draw(self, hertz: Samples, amplitudes: Samples, *, is_live: bool = False) -> None:
        """Show `amplitudes` in µV, (bins,) or (curves, bins); the first curve stands out."""
        rows = np.atleast_2d(amplitudes)
        self._set_curve_count(len(rows))
        for index, (curve, row) in enumerate(zip(self.curves, rows, strict=True)):
            colour = theme.FAINT if index else theme.TEXT
            curve.setData(hertz, row, pen=pg.mkPen(colour, width=self._thickness), antialias=True)
        # Below the targets' frequencies, blinks would set the scale.
        floor = min([*self._targets.values(), 5]) - 0.5
        in_view = (hertz >= floor) & (hertz <= self._plot.viewRange()[0][1])
        peak = float(np.nanmax(rows[:, in_view], initial=0.01))
        # A scale that followed every update would make the picture pulse.
        if not is_live or not 0.35 * self._top < peak < self._top:
            self._top = 1.4 * peak
            self._plot.setYRange(0, self._top, padding=0)

    def mark_targets(self, targets: Mapping[str, float]) -> None:
        """Mark each target's frequency (Hz, by name) with a line, and dot its double."""
        highest = max([self._highest_hz, *(hertz + 2 for hertz in targets.values())])
        self._plot.setXRange(LOWEST_HZ, highest, padding=0.01)
        if targets == self._targets:
            return
        self._targets = targets
        while self._lines:
            self._plot.removeItem(self._lines.pop())
        for name, hertz in targets.items():
            colour = theme.BOARD_COLOURS.get(name, theme.GOOD)
            pen = pg.mkPen(colour, width=self._thickness)
            dotted = pg.mkPen(colour, width=1, style=Qt.PenStyle.DotLine)
            label = {
                "position": 1,
                "color": colour,
                "anchors": [(0.5, 0.9)] * 2,
            }
            self._lines += [
                pg.InfiniteLine(
                    hertz, pen=pen, span=(0, 0.88), label=theme.ARROWS.get(name), labelOpts=label
                ),
                pg.InfiniteLine(2 * hertz, pen=dotted, span=(0, 0.88)),
            ]
        for line in self._lines:
            line.setZValue(-1)
            self._plot.addItem(line)
