"""What a window needs of Windows beyond what pyglet gives."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import wintypes
from typing import Any

from stimuli.layout import Box

assert sys.platform == "win32"

_MONITOR_DEFAULTTONEAREST = 2
_WS_CAPTION = 0x00C00000
# After each, Windows keeps the thread until the user lets go: WM_NCLBUTTONDOWN and
# WM_NCRBUTTONDOWN for the title bar and its buttons, WM_ENTERMENULOOP and WM_ENTERSIZEMOVE.
_HOLDING_MESSAGES = (0x00A1, 0x00A4, 0x0211, 0x0231)


class _MonitorInfo(ctypes.Structure):
    _fields_ = (
        ("size", wintypes.DWORD),
        ("monitor", wintypes.RECT),
        ("work", wintypes.RECT),
        ("flags", wintypes.DWORD),
    )


def room_in_work_area(monitor: Box) -> Box:
    """The monitor less its taskbar, and less a window's title bar and borders."""
    # A copy of our own, as pyglet gives the shared one its own argument types.
    user32 = ctypes.WinDLL("user32")
    user32.MonitorFromPoint.restype = wintypes.HANDLE
    corner = wintypes.POINT(monitor.left, monitor.top)
    handle = wintypes.HANDLE(user32.MonitorFromPoint(corner, _MONITOR_DEFAULTTONEAREST))
    info, frame = _MonitorInfo(ctypes.sizeof(_MonitorInfo)), wintypes.RECT()
    if not user32.GetMonitorInfoW(handle, ctypes.byref(info)):
        return monitor
    user32.AdjustWindowRectEx(ctypes.byref(frame), _WS_CAPTION, False, 0)
    work = info.work
    return Box(
        work.left - frame.left,
        work.top - frame.top,
        work.right - frame.right,
        work.bottom - frame.bottom,
    )


def report_holds(pyglet_window: Any, on_hold: Callable[[], None]) -> None:
    """Call `on_hold` just before Windows takes the thread, as for a drag of the title bar."""
    handlers = pyglet_window._event_handlers

    def reporting(handler: Callable[..., int | None] | None) -> Callable[..., int | None]:
        def handle(*message: int) -> int | None:
            on_hold()
            return handler(*message) if handler else None  # None leaves the rest to Windows

        return handle

    for number in _HOLDING_MESSAGES:
        handlers[number] = reporting(handlers.get(number))


def wait_for_compositor() -> None:
    """Return when the desktop's compositor has presented what was swapped."""
    ctypes.windll.dwmapi.DwmFlush()
