"""Where the guided keyboard's parts stand in a window, and how a key is drawn."""

from dataclasses import dataclass

from configs.targets import Target
from speller.writing.guided.keys import COLUMNS, ZONES, GuidedKey, Place, Zone
from stimuli.canvas import BLACK, WHITE, Canvas, Colour, fitting_size, text_width, wrap
from stimuli.four_boards import corner
from stimuli.layout import Box, Layout

# The text's share of the centre's height.
_TEXT = 0.23
# Where boards are small, the centre gives this share of the window's height to each row of corners.
_LEAST_CORNER = 0.23
# A dim key's ground has this share of its board's colour.
_DIM_GROUND = 0.17
_DIM_LABEL: Colour = (210, 213, 219)
# On a 1280×800 window, a taller key than this has no larger letters.
_TALLEST_LABEL = 96
# Letters shrink to this share before a line is broken.
_LEAST_FOR_ONE_LINE = 0.82
# Anything longer without a space is broken into lines.
_LONGEST_WORD = 36
SMALL_SIGNS = tuple(".,':;-\"")


@dataclass(frozen=True)
class Geometry:
    """Letters and text fill the centre. Tools and notices stand in the corners."""

    text: Box
    zones: dict[Zone, Box]
    heading: Box
    warning: Box
    gap: int

    @classmethod
    def of(cls, layout: Layout) -> "Geometry":
        """The geometry that fits between the boards of `layout`."""
        whole, centre = layout.whole, layout.centre
        top = max(centre.top, round(whole.height * _LEAST_CORNER))
        centre = centre._replace(top=top, bottom=whole.bottom - top)
        gap = max(round(whole.height / 256), 1)
        split = top + round(centre.height * _TEXT)
        grid = centre._replace(top=split + gap)
        height = grid.height // ZONES["grid"][0]
        left, right = corner(layout, "up", "left"), corner(layout, "up", "right")
        below = corner(layout, "down", "right")
        upper, lower = top - height - 3 * gap, centre.bottom + 3 * gap
        return cls(
            Box(centre.left + gap, top, centre.right - gap, split - gap),
            {
                "grid": grid,
                "answers": Box(min(centre.left, left.middle[0]), upper, left.right, upper + height),
                "help": Box(right.left, upper, max(centre.right, right.middle[0]), upper + height),
                "tools": below._replace(top=lower, bottom=lower + height),
            },
            left._replace(bottom=upper - gap),
            right._replace(bottom=upper - gap),
            gap,
        )

    @property
    def title(self) -> Box:
        """The box of the title at rest and during an alarm, in pixels."""
        return self.box(Place("grid", 0, 0, COLUMNS))

    @property
    def hint(self) -> Box:
        """The box of the line under the title, in pixels."""
        return self.box(Place("grid", 1, 0, COLUMNS))

    @property
    def frame(self) -> Box:
        """Around the text and the grid."""
        return self.zones["grid"]._replace(top=self.text.top - self.gap).inset(-2 * self.gap)

    def box(self, place: Place) -> Box:
        """The box of a key's place, in pixels."""
        zone, (rows, columns) = self.zones[place.zone], ZONES[place.zone]
        width, height = zone.width / columns, zone.height / rows
        left, top = zone.left + place.column * width, zone.top + place.row * height
        right, bottom = left + place.columns * width, top + place.rows * height
        return Box(round(left), round(top), round(right), round(bottom)).inset(self.gap)


def paint_key(canvas: Canvas, box: Box, key: GuidedKey, target: Target, is_dim: bool) -> None:
    """A likely key is filled with its board's colour; a dim one is outlined in it."""
    option, colour = key.option, canvas.layout.boards[target.name].colour
    red, green, blue = (round(part * _DIM_GROUND) for part in colour)
    ground = (red, green, blue) if is_dim else colour
    canvas.draw.rounded_rectangle(box, canvas.scaled(8), ground, colour, canvas.scaled(2))
    is_character = len(option.label) == 1 and option.action == "write"
    height = min(box.height, canvas.scaled(_TALLEST_LABEL))
    arrow = round(min(height * 0.44, box.width * 0.36))
    margin = round(arrow * (0.16 if is_character else 0.3))
    middle = box.right - margin - arrow / 2, box.middle[1]
    canvas.arrow(target.name, middle, arrow, colour if is_dim else BLACK)
    room = box._replace(left=box.left + margin, right=box.right - arrow - round(1.5 * margin))
    size = round(height * (0.64 if is_character else 0.48))
    # A full stop is too small otherwise, and the answer No must not look like the word.
    bold = option.label in SMALL_SIGNS or key.place.zone in ("answers", "help")
    paint_lines(canvas, room, option.label, size, _DIM_LABEL if is_dim else BLACK, bold, whole=True)


def paint_entered(canvas: Canvas, box: Box) -> None:
    """A ring, so that the key beneath can be read for the next deal."""
    width = canvas.scaled(6)
    canvas.draw.rounded_rectangle(box.inset(-width // 2), 2 * width, None, WHITE, width)


def paint_lines(
    canvas: Canvas,
    box: Box,
    text: str,
    largest: int,
    colour: Colour,
    bold: bool = False,
    whole: bool = False,
) -> None:
    """Centred in `box`, as large as fits. What is too long is cut short, unless `whole`."""
    if not text:
        return
    size, lines = fit_lines(text, box, largest, bold, whole)
    for at, line in enumerate(lines):
        y = box.middle[1] + (at - (len(lines) - 1) / 2) * size * 1.15
        canvas.text((box.middle[0], y), line, size, colour, align="centre", bold=bold)


def fit_lines(
    text: str, box: Box, largest: int, bold: bool = False, whole: bool = False
) -> tuple[int, list[str]]:
    """The size of the letters, and the lines."""
    size = max(min(largest, round(box.height / 1.15)), 1)
    is_word = " " not in text and len(text) <= _LONGEST_WORD
    if is_word or text_width(text, size, bold) * _LEAST_FOR_ONE_LINE <= box.width:
        return fitting_size(text, size, box.width, bold), [text]
    for share in (1, 0.9, 0.8, 0.7, 0.6):
        smaller = max(round(size * share), 1)
        lines = wrap(text[:300], smaller, box.width, bold)
        most = max(int(box.height / (smaller * 1.15)), 1)
        if len(lines) <= most and " ".join(lines) == text:
            return smaller, lines
    if whole:
        while len(lines := wrap(text, smaller, box.width, bold)) > most and smaller > 1:
            smaller -= 1
            most = max(int(box.height / (smaller * 1.15)), 1)
    elif len(lines) > most:
        lines[most - 1 :] = [lines[most - 1][:-2] + "…"]
    return smaller, lines
