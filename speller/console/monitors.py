"""Qt's screens in the order of the flickering window, whose toolkit counts them differently."""

import json
import subprocess
import sys

from PyQt6.QtGui import QGuiApplication, QScreen

_PATIENCE_SECONDS = 10


def numbered_screens() -> list[QScreen]:
    """The screens, each at the index that `screen.monitor` and `--monitor` give it."""
    screens = QGuiApplication.screens()
    if len(screens) < 2 or not (corners := _monitor_corners()):
        return screens
    # Display scaling shrinks a screen's size in Qt, but leaves its top left corner in place.
    own = [(screen.geometry().left(), screen.geometry().top()) for screen in screens]
    return [screens[index] for index in match_corners(corners, own)]


def match_corners(wanted: list[tuple[int, int]], own: list[tuple[int, int]]) -> list[int]:
    """For each wanted corner, the index of the same monitor among our own."""
    if len(wanted) != len(own):  # one of the two counts a mirrored monitor twice
        return [
            min(range(len(own)), key=lambda n: abs(own[n][0] - x) + abs(own[n][1] - y))
            for x, y in wanted
        ]
    # By rank, since Wayland and its X server may measure one desktop in different units.
    ranked = zip(_ranking(wanted), _ranking(own), strict=True)
    return [index for _, index in sorted(ranked)]


def _ranking(corners: list[tuple[int, int]]) -> list[int]:
    return sorted(range(len(corners)), key=corners.__getitem__)


def _monitor_corners() -> list[tuple[int, int]]:
    """Asked of another process, as pyglet and Qt do not share one. Empty if that fails."""
    try:
        printed = subprocess.run(
            [sys.executable, "-m", "stimuli.monitors"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ).stdout
        return [(left, top) for left, top, _, _ in json.loads(printed.splitlines()[-1])]
    except (OSError, subprocess.TimeoutExpired, ValueError, IndexError):
        return []
