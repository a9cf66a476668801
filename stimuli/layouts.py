"""The layout that a run's settings ask for."""

from configs.settings import Settings
from stimuli.four_boards import plan_layout, plan_pair
from stimuli.key_grid import LEAST_KEY_DEGREES, plan_grid
from stimuli.layout import Layout

_CHECK = "Check screen.width_cm and screen.distance_cm, or try --fullscreen."


def layout_for(
    size: tuple[int, int], monitor_pixels: int, settings: Settings, is_pair: bool = False
) -> Layout:
    """The layout of a window of `size`, on a monitor that is `monitor_pixels` wide."""
    if settings.is_direct and not is_pair:
        return plan_grid(size, monitor_pixels, settings.screen)
    layout = plan_layout(size, monitor_pixels, settings.screen, settings.stimulus)
    return plan_pair(layout) if is_pair else layout


def layout_warnings(layout: Layout) -> list[str]:
    """A sentence if the targets are smaller than they should be."""
    if not layout.shrunk:
        return []
    if layout.boards:
        return [
            f"The boards are smaller than the settings ask, to leave room for the text. {_CHECK}"
        ]
    return [
        f"The keys are less than {LEAST_KEY_DEGREES}° wide, so the response will be weaker. "
        f"Move the screen nearer. {_CHECK}"
    ]
