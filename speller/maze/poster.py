"""Painting on a 1280×800 plan, centred in a window of any size, in the visitor's language."""

from collections.abc import Sequence
from typing import Literal

from configs.translations import screen_text
from speller.maze.visit import Figures
from stimuli.canvas import (
    BLACK,
    PANEL,
    WHITE,
    Canvas,
    Colour,
    fitting_size,
    text_width,
    wrap,
)
from stimuli.layout import Box

_KEYS_HEIGHT = 715


class Poster:
    def __init__(self, canvas: Canvas, language: str) -> None:
        self.canvas = canvas
        self.words = screen_text(language, "booth")
        whole = canvas.layout.whole
        self._scale = min(whole.width / 1280, whole.height / 800)

    def at(self, x: float, y: float) -> tuple[int, int]:
        across, down = self.canvas.layout.whole.middle
        return round(across + (x - 640) * self._scale), round(down + (y - 400) * self._scale)

    def box(self, left: float, top: float, right: float, bottom: float) -> Box:
        return Box(*self.at(left, top), *self.at(right, bottom))

    def panel(self, corners: tuple[float, float, float, float], colour: Colour = PANEL) -> None:
        radius = min(20, (corners[3] - corners[1]) / 4)
        self.canvas.draw.rounded_rectangle(self.box(*corners), self.canvas.scaled(radius), colour)

    def line(
        self,
        at: tuple[float, float],
        text: str,
        size: int,
        colour: Colour = WHITE,
        *,
        width: float = 1180,
        align: Literal["left", "centre", "right"] = "centre",
        bold: bool = False,
    ) -> None:
        size = fitting_size(text, self.canvas.scaled(size), width * self._scale, bold)
        self.canvas.text(self.at(*at), text, size, colour, align=align, bold=bold)

    def paragraph(
        self, at: tuple[float, float], text: str, size: int, width: float, colour: Colour = WHITE
    ) -> float:
        """Centred lines from `at` downwards. Gives the height at which another line would go."""
        x, y = at
        for line in wrap(text, size, width):
            self.line((x, y), line, size, colour, width=width)
            y += 1.35 * size
        return y

    def key(self, at: tuple[float, float], name: str, action: str, size: int = 26) -> None:
        """A key cap, starting at `at`, and what the key does."""
        (x, y), cap = at, _cap_width(name, size)
        self.panel((x, y - 0.9 * size, x + cap, y + 0.9 * size), WHITE)
        self.line((x + cap / 2, y), name, size, BLACK, bold=True)
        self.line((x + cap + 14, y), action, size, align="left", width=1200 - x - cap)

    def keys(self, pairs: Sequence[tuple[str, str]]) -> None:
        """The keys that act now, in a row at the foot."""
        size, gap = 26, 56
        widths = [_cap_width(name, size) + 14 + text_width(action, size) for name, action in pairs]
        x = 640 - (sum(widths) + gap * (len(pairs) - 1)) / 2
        for (name, action), width in zip(pairs, widths, strict=True):
            self.key((x, _KEYS_HEIGHT), name, action, size)
            x += width + gap

    def figures(self, figures: Figures, rate_digits: int = 1) -> tuple[str, str, str]:
        accuracy, seconds, rate = figures
        point = self.words["decimal_point"]
        return (
            f"{accuracy:.0%}",
            f"{seconds:.1f} s".replace(".", point),
            f"{rate:.{rate_digits}f}".replace(".", point),
        )


def _cap_width(name: str, size: int) -> float:
    return max(text_width(name, size, True), 0.8 * size) + size
