"""The Qt windows: the console for carers and experimenters, and the onlookers' screen."""

import sys

_ON_LINUX = (
    "It needs a desktop. On Debian or Ubuntu also run: sudo apt-get install libegl1 libfontconfig1 "
    "libdbus-1-3 libglib2.0-0 libxkbcommon-x11-0 libx11-xcb1 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xkb1"
)
_ELSEWHERE = "It needs a desktop. If there is one, delete the .venv folder and start run.py again."
QT_ADVICE = _ON_LINUX if sys.platform == "linux" else _ELSEWHERE
