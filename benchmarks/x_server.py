"""The X server of DISPLAY, seen from outside: the light of the boards, and the keyboard's focus."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager

import numpy as np
from Xlib import XK, X
from Xlib.display import Display

from acquisition.source import Samples
from configs.settings import Settings
from stimuli.four_boards import plan_layout


class BoardWatcher:
    """Reads a corner of each board of a full screen back, as a photodiode would."""

    def __init__(self) -> None:
        settings, self._root = Settings(), Display().screen().root
        size = self._root.get_geometry()
        layout = plan_layout(
            (size.width, size.height), size.width, settings.screen, settings.stimulus
        )
        self._corners = {
            name: (box.left + 5, box.top + 5) for name, (box, *_) in layout.boards.items()
        }

    def watch(self, looks: int) -> dict[str, Samples]:
        """For each board, the times of the looks and the light seen, (2, looks)."""
        seen: dict[str, list[tuple[float, int]]] = {name: [] for name in self._corners}
        for _ in range(looks):
            for name, corner in self._corners.items():
                pixel = self._root.get_image(*corner, 1, 1, X.ZPixmap, 0xFFFFFF).data[:1]
                seen[name].append((time.monotonic(), ord(pixel)))
            time.sleep(0.01)
        return {name: np.array(samples).T for name, samples in seen.items()}

    def is_dark(self, looks: int = 30) -> bool:
        return not any(light.any() for _, light in self.watch(looks).values())

    def time_of_darkness(self, patience_seconds: float = 20) -> float:
        """When the boards were first seen dark for good, on the monotonic clock."""
        deadline = time.monotonic() + patience_seconds
        while time.monotonic() < deadline:
            if self.is_dark(1):
                seen = time.monotonic()
                if self.is_dark():
                    return seen
        raise TimeoutError(f"the boards still flicker after {patience_seconds} s")


def press_in_process(key: str) -> None:
    """With no program to start first, so that the time of the press is known."""
    with closing(Display()) as display:
        code = display.keysym_to_keycode(XK.string_to_keysym(key))
        for event in (X.KeyPress, X.KeyRelease):
            display.xtest_fake_input(event, code)
        display.sync()


@contextmanager
def other_window_with_focus() -> Iterator[Callable[[], bool]]:
    """Like the console from which a run is started. Gives a test of whether it still has it."""
    with closing(Display()) as display:
        window = display.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        window.map()
        display.sync()
        window.set_input_focus(X.RevertToPointerRoot, X.CurrentTime)
        display.sync()
        yield lambda: bool(display.get_input_focus().focus == window)


def light_at(points: Sequence[tuple[int, int]], seconds: float) -> tuple[Samples, Samples]:
    """The times of the looks, (looks,), and the pixel value at each point, (looks, points)."""
    times, seen = [], []
    with closing(Display()) as display:
        root, began = display.screen().root, time.monotonic()
        width = root.get_geometry().width
        while time.monotonic() - began < seconds:
            times.append(time.monotonic())
            rows = {
                y: root.get_image(0, y, width, 1, X.ZPixmap, 0xFFFFFF).data
                for y in {y for _, y in points}
            }
            seen.append([rows[y][4 * x] for x, y in points])
            time.sleep(0.008)
    return np.array(times), np.array(seen, dtype=float)
