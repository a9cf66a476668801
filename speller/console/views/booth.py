"""The maze and the day's best times, for onlookers."""

from collections.abc import Sequence

from PIL import Image, ImageChops
from PyQt6.QtCore import QLocale, QRectF, Qt
from PyQt6.QtGui import QImage, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from configs.translations import screen_text
from speller.console import theme
from speller.maze.booth_status import BEST_TIMES_SHOWN
from speller.maze.game import Game
from speller.maze.grid import FIRST_MAZE
from speller.maze.scene import Scene
from stimuli.canvas import PANEL, Canvas
from stimuli.four_boards import BOARD_COLOURS, DIRECTIONS
from stimuli.layout import Box, Layout, Placement

# A larger picture is scaled up from this width: painting it would take time from the game.
_WIDEST_PIXELS = 960


class MazeView(QWidget):
    """The visitor's maze, painted as on their screen but without the boards."""

    def __init__(self) -> None:
        super().__init__()
        self.scene = Game(FIRST_MAZE).scene()
        self.setMinimumSize(280, 160)

    def draw(self, scene: Scene) -> None:
        """Show this moment of the game."""
        if scene != self.scene:
            self.scene = scene
            self.update()

    def paintEvent(self, _event: QPaintEvent | None) -> None:
        """Paint the scene, as large as fits."""
        scale = min(self.devicePixelRatioF(), _WIDEST_PIXELS / self.width())
        area = Box(0, 0, round(scale * self.width()), round(scale * self.height()))
        # The scene takes its arrows' colours and directions from the layout.
        boards = {
            str(name): Placement(area, BOARD_COLOURS[name], direction)
            for name, direction in DIRECTIONS.items()
        }
        canvas = Canvas(Layout(area, boards, area, area))
        self.scene.paint(canvas, area)
        # Its black ground becomes the panel's.
        pixels = ImageChops.lighter(canvas.image, Image.new("RGB", area[2:], PANEL)).tobytes()
        image = QImage(pixels, area.width, area.height, 3 * area.width, QImage.Format.Format_RGB888)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self.rect(), image)


class BestTimes(QWidget):
    """The day's quickest visitors. `rows` holds each one's caption and time as they are shown."""

    def __init__(self, language: str) -> None:
        super().__init__()
        self._language = language
        self.rows: list[tuple[str, str]] = []
        self._own_row: int | None = None
        self.setMinimumSize(240, BEST_TIMES_SHOWN * self.fontMetrics().height())

    def draw(self, times: Sequence[tuple[int, float]], visitor: int | None) -> None:
        """Show visitors' numbers with their seconds. The present `visitor` stands out."""
        caption = screen_text(self._language, "booth")["visitor"]
        in_figures = QLocale(self._language).toString
        rows = [
            (f"{place}.  {caption.format(number=number)}", f"{in_figures(seconds, 'f', 1)} s")
            for place, (number, seconds) in enumerate(times, 1)
        ]
        own_row = next((row for row, (number, _) in enumerate(times) if number == visitor), None)
        if (rows, own_row) != (self.rows, self._own_row):
            self.rows, self._own_row = rows, own_row
            self.update()

    def paintEvent(self, _event: QPaintEvent | None) -> None:
        """Paint the rows, or say that there are none yet."""
        height, align = self.height() / BEST_TIMES_SHOWN, Qt.AlignmentFlag
        with QPainter(self) as painter:
            if not self.rows:
                painter.setPen(theme.FAINT)
                nobody = screen_text(self._language, "onlookers")["nobody"]
                painter.drawText(self.rect(), align.AlignCenter, nobody)
            for row, (caption, time) in enumerate(self.rows):
                painter.setPen(theme.GOOD if row == self._own_row else theme.TEXT)
                line = QRectF(0.15 * self.width(), row * height, 0.7 * self.width(), height)
                painter.drawText(line, align.AlignVCenter, caption)
                painter.drawText(line, align.AlignVCenter | align.AlignRight, time)
