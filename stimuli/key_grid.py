"""The direct layout: a band that never flickers, over a grid of keys that all do."""

from configs.settings.display import ScreenSettings
from stimuli.layout import Box, Layout, degrees_to_pixels

ROWS, COLUMNS = 5, 10
# On smaller keys the response is weaker, and the neighbours show in it.
LEAST_KEY_DEGREES = 3
# Shares of the window: the band's height, the gap between keys, and where the text and the place
# to rest the eyes end.
_BAND, _GAP, _TEXT, _REST = 0.21, 0.009, 0.58, 0.71


def plan_grid(size: tuple[int, int], monitor_pixels: int, screen: ScreenSettings) -> Layout:
    """Lay out a window of `size` on a monitor that is `monitor_pixels` wide."""
    width, height = size
    whole, corner = Box(0, 0, width, height), round(height * 0.06)
    least = degrees_to_pixels(LEAST_KEY_DEGREES, screen, monitor_pixels)
    return Layout(
        whole,
        boards={},
        centre=Box(width // 6, height // 4, width * 5 // 6, height * 3 // 4),
        notices=Box(round(width * _REST), 0, width, round(height * _BAND)),
        photodiode=Box(width - corner, 0, width, corner),
        shrunk=cell(whole, 0, 0).width < least,
    )


def cell(whole: Box, row: int, column: float, columns: float = 1, rows: int = 1) -> Box:
    """The box of a key in a window, in pixels."""
    gap, top = round(whole.width * _GAP), round(whole.height * _BAND)
    across, down = (whole.width - gap) / COLUMNS, (whole.height - top) / ROWS
    left, upper = round(column * across) + gap, top + round(row * down)
    return Box(left, upper, left + round(columns * across) - gap, upper + round(rows * down) - gap)


def text_band(whole: Box) -> Box:
    """The part of the band that holds the text."""
    first = cell(whole, 0, 0)
    return Box(first.left, first.left // 2, round(whole.width * _TEXT), first.top - 2 * first.left)


def resting_place(whole: Box) -> Box:
    """The part of the band in which to rest the eyes."""
    text = text_band(whole)
    return text._replace(left=text.right + text.left, right=round(whole.width * _REST))
