"""The decoder's evidence for each target, as bars."""

from collections.abc import Mapping

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from configs.classes import names_in_layout
from speller.console import theme

_MOST_ROWS, _LEAST_NAMED = 6, 0.2
_Align = Qt.AlignmentFlag


class EvidenceBars(QWidget):
    """One bar for each target. `captions` replaces the targets' names, as in a translation."""

    def __init__(self, captions: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self._captions = captions or {}
        self.evidence: Mapping[str, float] = {}
        self._frequencies: Mapping[str, float] = {}
        self.setMinimumSize(240, 112)

    def draw(self, evidence: Mapping[str, float], frequencies: Mapping[str, float]) -> None:
        """Show the evidence (0 to 1) and the flickering targets' frequencies (Hz), both by name."""
        if (evidence, frequencies) != (self.evidence, self._frequencies):
            self.evidence, self._frequencies = evidence, frequencies
            self.update()

    def paintEvent(self, _event: QPaintEvent | None) -> None:
        """Paint the captions and the bars, grey for targets that do not flicker."""
        names = names_in_layout(self._frequencies)
        if len(names) > _MOST_ROWS:
            self._paint_columns()
            return
        captions = {name: self._caption(name) for name in names}
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            # Room for a frequency is always kept, so that the bars never jump.
            bare = (f"→ {self._captions.get(name, name)}  88.8 Hz " for name in captions)
            left = max(map(painter.fontMetrics().horizontalAdvance, bare))
            row = self.height() / len(captions)
            for index, (name, caption) in enumerate(captions.items()):
                colour = theme.BOARD_COLOURS.get(name, theme.GOOD)
                colour = colour if name in self._frequencies else theme.FAINT
                painter.setPen(colour)
                painter.drawText(
                    QRectF(0, index * row, left, row), Qt.AlignmentFlag.AlignVCenter, caption
                )
                painter.setPen(Qt.PenStyle.NoPen)
                for share, brush in ((1, theme.BACKGROUND), (self.evidence.get(name, 0), colour)):
                    bar = QRectF(
                        left, (index + 0.2) * row, share * (self.width() - left), 0.6 * row
                    )
                    painter.setBrush(brush)
                    painter.drawRoundedRect(bar, 4, 4)

    def _paint_columns(self) -> None:
        """Upright bars from the lowest frequency to the highest, under the leader's name."""
        names = sorted(self._frequencies, key=self._frequencies.__getitem__)
        leader = max(names, key=lambda name: self.evidence.get(name, 0))
        with QPainter(self) as painter:
            line, width = painter.fontMetrics().height(), self.width()
            column, height = width / len(names), self.height() - 2 * line
            painter.setPen(theme.GOOD)
            if self.evidence.get(leader, 0) > _LEAST_NAMED:
                painter.drawText(
                    QRectF(0, 0, width, line), _Align.AlignHCenter, self._caption(leader)
                )
            painter.setPen(self.palette().text().color())
            for name, side in ((names[0], _Align.AlignLeft), (names[-1], _Align.AlignRight)):
                hertz = f"{self._frequencies[name]:.4g} Hz"
                painter.drawText(QRectF(0, line + height, width, line), side, hertz)
            for index, name in enumerate(names):
                for share, brush in (
                    (1, theme.BACKGROUND),
                    (self.evidence.get(name, 0), theme.GOOD),
                ):
                    top = line + (1 - share) * height
                    painter.fillRect(
                        QRectF((index + 0.1) * column, top, 0.8 * column, share * height), brush
                    )

    def _caption(self, name: str) -> str:
        hertz = (
            f"  {self._frequencies[name]:.{3 if name in theme.ARROWS else 4}g} Hz"
            if name in self._frequencies
            else ""
        )
        return f"{theme.ARROWS.get(name, '')} {self._captions.get(name, name)}{hertz}"
