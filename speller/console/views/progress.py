"""A person's writing over the weeks."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from functools import partial
from math import ceil

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QDate, QLocale
from PyQt6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from configs.translations import screen_text
from speller.console import theme
from speller.console.background import BackgroundJobs
from speller.console.theme import PlainLabel, panel
from speller.console.views.plots import Plot
from speller.profiles import Profile
from speller.reports.progress import Progress, summarise_progress
from speller.reports.writing import WritingFigures

_FEWEST_DAYS, _MOST_DATES = 28, 5


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


# By their keys in progress.toml. Each takes some days' totals, and the number of those days.
_MEASURES: dict[str, Callable[[WritingFigures, int], float | None]] = {
    "speed": lambda figures, _: figures.characters_per_minute,
    "corrections": lambda figures, _: _percent(figures.correction_share),
    "rest": lambda figures, _: _percent(figures.rest_share),
    "characters": lambda figures, days: max(figures.characters, 0) / days,
}


class DailyPlot(Plot):
    """One measure, with a dot for each day and a line through the weeks."""

    def __init__(self) -> None:
        super().__init__("")
        self.days = pg.ScatterPlotItem(pen=None, brush=theme.FAINT, size=5)
        self.weeks = pg.PlotDataItem(
            pen=pg.mkPen(theme.GOOD, width=2), symbolBrush=theme.GOOD, symbolPen=None, symbolSize=7
        )
        for item in (self.days, self.weeks):
            self._plot.addItem(item)
        self._plot.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("000000"))
        self.setMinimumHeight(6 * self.fontMetrics().height())

    def draw(
        self,
        days: Mapping[float, float | None],
        weeks: Mapping[float, float | None],
        dates: Mapping[int, str],
        span: tuple[int, int],
    ) -> None:
        """Show values by day number, over a `span` of those, with `dates` along the axis."""
        top = 1.0
        for item, values in ((self.days, days), (self.weeks, weeks)):
            known = sorted((day, value) for day, value in values.items() if value is not None)
            x, y = np.array(known, dtype=float).reshape(-1, 2).T
            item.setData(x, y)
            top = y.max(initial=top)
        self._plot.getAxis("bottom").setTicks([list(dates.items())])
        self._plot.setXRange(*span, padding=0.07)
        self._plot.setYRange(0, 1.1 * top, padding=0.03)


class ProgressView(QWidget):
    """The plots of one profile, under a sentence on its last week. It never makes a window wait."""

    def __init__(self) -> None:
        super().__init__()
        self._language = "en"
        self._jobs = BackgroundJobs(self, self._on_failure)
        self.headline, self.legend = PlainLabel(scale=1.15), PlainLabel()
        self.plots = {measure: DailyPlot() for measure in _MEASURES}
        self._panels = {measure: panel("", plot) for measure, plot in self.plots.items()}
        self._charts = QWidget()
        grid = QGridLayout(self._charts)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, box in enumerate(self._panels.values()):
            grid.addWidget(box, *divmod(index, 2))
            grid.setColumnStretch(index % 2, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.headline)
        layout.addWidget(self._charts, 1)
        layout.addWidget(self.legend)
        layout.addStretch()
        self.show_profile(None)

    @property
    def _text(self) -> dict[str, str]:
        return screen_text(self._language, "progress")

    def show_profile(self, name: str | None, language: str = "en") -> None:
        """Read a profile's sessions in the background, and plot them. Call again to refresh."""
        self._language = language
        self._jobs.cancel()
        self._charts.hide()
        self.legend.show_text("")
        self.headline.show_text(self._text["reading" if name else "choose"], theme.FAINT)
        if name:
            self._jobs.start(lambda: summarise_progress(Profile(name)), partial(self._draw, name))

    def _on_failure(self, error: Exception) -> None:
        self.headline.show_text(self._text["failed"].format(reason=error), theme.BAD)

    def _draw(self, name: str, progress: Progress) -> None:
        text = self._text
        notes = [text["legend"]] if progress.days else []
        notes += [text["left_out"].format(count=progress.left_out)] if progress.left_out else []
        self.legend.show_text(" ".join(notes), theme.FAINT)
        if not progress.days:
            self.headline.show_text(text["empty"].format(name=name))
            return
        self._say_last_week(name, progress)
        last = max(progress.days)
        length = max((last - min(progress.days)).days, _FEWEST_DAYS)
        ticks = (
            last - timedelta(back)
            for back in range(0, length + 1, 7 * ceil(length / 7 / (_MOST_DATES - 1)))
        )
        dates = {day.toordinal(): self._date(day) for day in ticks}
        weeks = progress.weeks()
        for measure, value in _MEASURES.items():
            self._panels[measure].setTitle(text[measure])
            self.plots[measure].draw(
                {day.toordinal(): value(figures, 1) for day, figures in progress.days.items()},
                {week.middle: value(week.figures, len(week.days)) for week in weeks.values()},
                dates,
                (last.toordinal() - length, last.toordinal()),
            )
        self._charts.show()

    def _say_last_week(self, name: str, progress: Progress) -> None:
        text, in_figures = self._text, QLocale(self._language).toString
        speed = progress.weeks()[0].figures.characters_per_minute
        best = progress.best_earlier_speed()
        keys = ["nothing" if speed is None else "last_week"]
        keys += ["best"] if best else []
        keys += ["decline"] if progress.has_declined else []
        sentence = " ".join(text[key] for key in keys).format(
            name=name,
            date=self._date(max(progress.days)),
            speed=in_figures(float(speed or 0), "f", 1),
            best=in_figures(float(best or 0), "f", 1),
        )
        self.headline.show_text(sentence, theme.POOR if progress.has_declined else theme.TEXT)

    def _date(self, day: date) -> str:
        return QLocale(self._language).toString(QDate(day.year, day.month, day.day), "d MMM")
