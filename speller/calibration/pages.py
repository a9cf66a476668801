"""What a person sees during a protocol. Nothing here changes while boards flicker."""

from dataclasses import dataclass

from configs.targets import Target
from stimuli.canvas import BLACK, GREEN, GREY, PANEL, Canvas, Colour, fitting_size
from stimuli.layout import Box

_TASK_COLOURS: dict[str, Colour] = {
    "yellow": (255, 255, 0),
    "blue": (0, 0, 255),
    "red": (255, 0, 0),
    "green": (0, 200, 0),
}


@dataclass(frozen=True)
class Progress:
    """A progress bar, filled to `share` (0 to 1), with its caption."""

    share: float
    caption: str

    def paint(self, canvas: Canvas, area: Box, track: Colour = PANEL) -> None:
        """Draw the bar and the caption at the bottom of `area`."""
        middle, bottom, half = area.middle[0], area.bottom, canvas.scaled(200)
        top = bottom - canvas.scaled(40)
        for share, colour in ((1.0, track), (self.share, GREEN)):
            if share:
                bar = (middle - half, top, middle - half + 2 * half * share, top + canvas.scaled(8))
                canvas.draw.rounded_rectangle(bar, canvas.scaled(4), colour)
        at = (middle, bottom - canvas.scaled(12))
        canvas.text(at, self.caption, canvas.scaled(18), GREY, align="centre")


@dataclass(frozen=True)
class CuePage:
    """An arrow to the cued board, or else a cross to rest the eyes on."""

    cue: Target | None
    line: str
    progress: Progress

    def paint(self, canvas: Canvas) -> None:
        """Draw the cue's arrow or a fixation cross, the instruction and the progress."""
        area = canvas.layout.centre
        x, y = area.middle
        if self.cue:
            canvas.arrow(self.cue.name, (x, y), canvas.scaled(130))
        else:
            canvas.cross((x, y), canvas.scaled(26))
        size = fitting_size(self.line, canvas.scaled(30), area.width)
        canvas.text((x, y - canvas.scaled(115)), self.line, size, align="centre")
        self.progress.paint(canvas, area)


@dataclass(frozen=True)
class ColourPage:
    """Paredes et al.: the whole window in one colour, and white in between."""

    colour: str | None
    line: str = ""
    progress: Progress | None = None

    def paint(self, canvas: Canvas) -> None:
        """Fill the window with the colour, and draw the instruction and the progress."""
        whole = canvas.layout.whole
        canvas.draw.rectangle(whole, _TASK_COLOURS.get(self.colour or "", (255, 255, 255)))
        canvas.text(whole.middle, self.line, canvas.scaled(30), BLACK, align="centre")
        if self.progress:
            self.progress.paint(canvas, whole.inset(canvas.scaled(40)), (225, 225, 225))
