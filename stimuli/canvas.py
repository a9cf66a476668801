"""Painting with Pillow: everything that does not flicker, made away from the frame loop."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from PIL import Image, ImageDraw, ImageFont

from stimuli.layout import Colour as Colour
from stimuli.layout import Layout
from stimuli.tiles import Tile

BLACK: Colour = (0, 0, 0)
PANEL: Colour = (24, 26, 30)
GREY: Colour = (150, 154, 162)
WHITE: Colour = (238, 238, 238)
AMBER: Colour = (255, 190, 70)
GREEN: Colour = (60, 200, 140)
RED: Colour = (255, 95, 80)
_ARROW_OUTLINE = ((5, 0), (0, 5), (0, 1.7), (-5, 1.7), (-5, -1.7), (0, -1.7), (0, -5))


@cache
def _fonts_folder() -> Path:
    """DejaVu comes with matplotlib, so every machine has the same letters."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


@lru_cache(maxsize=128)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    path = _fonts_folder() / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return ImageFont.truetype(path, max(size, 1), layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=512)
def _rendered(text: str, size: int, bold: bool) -> tuple[Image.Image, int, int]:
    """The text as a mask, and the mask's offset from the middle of the line's left end."""
    left, top, right, bottom = map(int, _font(size, bold).getbbox(text, anchor="lm"))
    mask = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    ImageDraw.Draw(mask).text((-left, -top), text, 255, _font(size, bold), anchor="lm")
    return mask, left, top


@lru_cache(maxsize=4096)
def text_width(text: str, size: int, bold: bool = False) -> float:
    """The width of one line, in pixels."""
    return _font(size, bold).getlength(text)


def fitting_size(text: str, size: int, width: float, bold: bool = False) -> int:
    """`size`, or the smaller one at which `text` is no wider than `width`."""
    while size > 1 and text_width(text, size, bold) > width:
        size = min(size - 1, int(size * width / text_width(text, size, bold)) + 1)
    return max(size, 1)


def wrap(text: str, size: int, width: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`, broken at spaces, or inside a word too long for a line."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line: str | None = None
        for word in paragraph.split(" "):
            if line is not None and text_width(f"{line} {word}", size, bold) <= width:
                line = f"{line} {word}"
                continue
            if line is not None:
                lines.append(line)
            line = ""
            pieces = [word] if text_width(word, size, bold) <= width else word
            for piece in pieces:
                if line and text_width(line + piece, size, bold) > width:
                    lines.append(line)
                    line = ""
                line += piece
        lines.append(line or "")
    return lines


@lru_cache(maxsize=64)
def _arrow_mask(direction: tuple[float, float], size: int) -> Image.Image:
    large = size * 4  # shrinking it smooths the edges
    across, down = direction
    corners = [
        (large * (0.5 + (x * across - y * down) / 10), large * (0.5 + (x * down + y * across) / 10))
        for x, y in _ARROW_OUTLINE
    ]
    mask = Image.new("L", (large, large))
    ImageDraw.Draw(mask).polygon(corners, fill=255)
    return mask.reduce(4)


class Canvas:
    """A black picture of the whole window. Shapes go through `draw`, a Pillow `ImageDraw`."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.image = Image.new("RGB", (layout.whole.width, layout.whole.height))
        self.draw = ImageDraw.Draw(self.image)
        self.tiles: list[Tile] = []

    def tile(self, tile: Tile) -> None:
        """Paint a tile's white ground, and have the screen flicker all that is put on it."""
        self.image.paste((255, 255, 255), tile.box)
        self.tiles.append(tile)

    def scaled(self, pixels: float) -> int:
        """What `pixels` on a 1280×800 window come to on this one."""
        whole = self.layout.whole
        return max(1, round(pixels * min(whole.width / 1280, whole.height / 800)))

    def text(
        self,
        at: tuple[float, float],
        text: str,
        size: int,
        colour: Colour = WHITE,
        *,
        align: Literal["left", "centre", "right"] = "left",
        bold: bool = False,
    ) -> None:
        """Write one line, whose middle height is at `at`."""
        text = text.replace("\n", " ")
        mask, left, top = _rendered(text, size, bold)
        share = {"left": 0, "centre": 0.5, "right": 1}[align]
        start = at[0] - share * text_width(text, size, bold)
        self.image.paste(colour, (round(start + left), round(at[1] + top)), mask)

    def cross(self, middle: tuple[int, int], arm: int, colour: Colour = WHITE) -> None:
        """A fixation cross."""
        (x, y), half = middle, max(arm // 8, 1)
        self.draw.rectangle((x - arm, y - half, x + arm, y + half), colour)
        self.draw.rectangle((x - half, y - arm, x + half, y + arm), colour)

    def arrow(
        self, name: str, middle: tuple[float, float], size: int, colour: Colour | None = None
    ) -> None:
        """The arrow that points to the target `name`, in its colour unless another is given."""
        board = self.layout.boards[name]
        corner = (round(middle[0] - size / 2), round(middle[1] - size / 2))
        self.image.paste(colour or board.colour, corner, _arrow_mask(board.direction, size))
