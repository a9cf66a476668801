"""`python -m stimuli.probe [MONITOR] [fullscreen]`: what a window finds, as JSON. No flicker."""

import json
import sys
import time
from typing import Any

from configs.errors import SpellerError
from configs.settings.display import ScreenSettings
from stimuli.timing import measure_monitor
from stimuli.window import Window


def probe(monitor: int, fullscreen: bool = False) -> dict[str, Any]:
    """Open a black window, and give its renderer, refresh rate and monitors, or an `error`."""
    screen = ScreenSettings(monitor=monitor, fullscreen=fullscreen, window_pixels=(400, 300))
    try:
        window = Window(screen)
    except SpellerError as error:
        return {"error": str(error)}
    window.blank()
    refresh_hz = measure_monitor(window.flip, time.perf_counter)
    window.close()
    return {
        "renderer": window.renderer,
        "refresh_hz": refresh_hz,
        "vsync": refresh_hz is not None,
        "monitors": window.monitors,
    }


if __name__ == "__main__":
    number = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    print(json.dumps(probe(number, "fullscreen" in sys.argv[2:])))
