"""The layouts of boards: one at the middle of each edge, or a large pair side by side."""

from dataclasses import replace
from typing import Literal

from configs.classes import ClassName
from configs.settings.display import ScreenSettings, StimulusSettings
from stimuli.layout import CHECKS_PER_SIDE, Box, Colour, Layout, Placement, degrees_to_pixels

# Blue, yellow, pink and green, in the shades that lie furthest apart for all three kinds of
# dichromat and still carry black letters. The arrow says it again.
BOARD_COLOURS: dict[str, Colour] = {
    "up": (58, 127, 232),
    "down": (239, 233, 56),
    "left": (215, 111, 157),
    "right": (39, 230, 117),
}
DIRECTIONS: dict[ClassName, tuple[int, int]] = {
    "up": (0, -1),
    "down": (0, 1),
    "left": (-1, 0),
    "right": (1, 0),
}
ARROWS = {"up": "↑", "down": "↓", "left": "←", "right": "→"}
# Larger boards would leave the text too little room to be read.
_LARGEST_BOARD_SHARE = 0.24
# The places of the pair, and the most that one takes of the window's width and of its height.
SIDES: tuple[ClassName, ClassName] = ("left", "right")
_PAIR_SHARES = (0.36, 0.63)
# A board this wide takes about 3 ms to redraw. One that filled a 4K window took 12 ms, and two of
# those would make frames late.
_LARGEST_PAIR_PIXELS = 800
_PAIR_COLOUR = (255, 190, 70)


def plan_layout(
    size: tuple[int, int], monitor_pixels: int, screen: ScreenSettings, stimulus: StimulusSettings
) -> Layout:
    """Lay out a window of `size` on a monitor that is `monitor_pixels` wide."""
    width, height = size
    largest = int(min(size) * _LARGEST_BOARD_SHARE)
    if stimulus.pattern == "patch":
        wanted = stimulus.patch_pixels
        across, down = min(wanted[0], int(width * _LARGEST_BOARD_SHARE)), min(wanted[1], largest)
    else:
        check = max(1, round(degrees_to_pixels(stimulus.check_degrees, screen, monitor_pixels)))
        wanted = (check * CHECKS_PER_SIDE, check * CHECKS_PER_SIDE)
        across = down = min(check, largest // CHECKS_PER_SIDE) * CHECKS_PER_SIDE
    margin, clearance = round(min(size) * 0.016), round(min(size) * 0.04)

    def board(left: int, top: int) -> Box:
        return Box(left, top, left + across, top + down)

    boxes: dict[ClassName, Box] = {
        "up": board((width - across) // 2, margin),
        "down": board((width - across) // 2, height - margin - down),
        "left": board(margin, (height - down) // 2),
        "right": board(width - margin - across, (height - down) // 2),
    }
    between = Box(boxes["left"].right, boxes["up"].bottom, boxes["right"].left, boxes["down"].top)
    return Layout(
        Box(0, 0, *size),
        {
            name: Placement(box, BOARD_COLOURS[name], DIRECTIONS[name])
            for name, box in boxes.items()
        },
        centre=between.inset(clearance),
        notices=Box(0, between.bottom, boxes["down"].left, height),
        photodiode=Box(width - 4 * margin, height - 4 * margin, width, height),
        shrunk=(across, down) != wanted,
    )


def plan_pair(usual: Layout) -> Layout:
    """Two boards as large as leave room for words above them, between them and below them.

    `centre` stays that of the `usual` layout, for pages that are shown with no boards.
    """
    width, height = usual.whole.width, usual.whole.height
    largest = int(min(width * _PAIR_SHARES[0], height * _PAIR_SHARES[1], _LARGEST_PAIR_PIXELS))
    side, margin = largest // CHECKS_PER_SIDE * CHECKS_PER_SIDE, usual.boards["left"].box.left
    top = round((height - side) * 0.58)
    boards = {
        str(name): Placement(
            Box(left, top, left + side, top + side), _PAIR_COLOUR, DIRECTIONS[name]
        )
        for name, left in zip(SIDES, (margin, width - margin - side), strict=True)
    }
    notices = Box(0, top + side, usual.photodiode.left, height)
    return replace(usual, boards=boards, notices=notices, shrunk=False)


def corner(layout: Layout, board: Literal["up", "down"], side: Literal["left", "right"]) -> Box:
    """The corner of the window on one side of a board, as clear of it as the centre is."""
    box, upper, centre = layout.boards[board].box, layout.boards["up"].box, layout.centre
    inner, clearance = layout.whole.inset(upper.top), centre.top - upper.bottom
    if side == "left":
        left, right = inner.left, box.left - clearance
    else:
        left, right = box.right + clearance, inner.right
    top, bottom = (inner.top, centre.top) if board == "up" else (centre.bottom, inner.bottom)
    return Box(left, top, right, bottom)
