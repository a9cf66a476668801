"""The monitors, in the order that `screen.monitor` counts them, and the room that each has.

`python -m stimuli.monitors` prints them as JSON, for windows whose toolkit has another order.
"""

import ctypes
import json
import sys

from stimuli.layout import Box

# A tall one, as neither X11 nor macOS gives its height before there is a window.
_TITLE_BAR = 40


def use_physical_pixels() -> None:
    """Keep Windows from stretching our windows, after which a degree is no longer a degree."""
    if sys.platform == "win32":
        ctypes.windll.shcore.SetProcessDpiAwareness(2)


def list_monitors() -> list[Box]:
    """Each monitor's place on the desktop."""
    import pyglet

    screens = pyglet.canvas.get_display().get_screens()
    return [_box(each.x, each.y, each.width, each.height) for each in screens]


def room_on(monitor: Box) -> Box:
    """The part of a monitor that a window's contents can fill: no taskbar, dock or title bar."""
    if sys.platform == "win32":
        from stimuli.win32 import room_in_work_area

        return room_in_work_area(monitor)
    area = _macos_work_area(monitor) if sys.platform == "darwin" else _x11_work_area()
    if area is None:
        return monitor
    left, right = max(area.left, monitor.left), min(area.right, monitor.right)
    top, bottom = max(area.top, monitor.top), min(area.bottom, monitor.bottom)
    # Some window managers give the work area of one monitor alone.
    is_ours = 2 * (right - left) > monitor.width and 2 * (bottom - top) > monitor.height
    free = Box(left, top, right, bottom) if is_ours else monitor
    return free._replace(top=free.top + _TITLE_BAR)


def place_window(wanted: tuple[int, int], room: Box) -> Box:
    """A window in the middle of the room, and as large as wanted if that fits."""
    width, height = min(wanted[0], room.width), min(wanted[1], room.height)
    left, top = room.left + (room.width - width) // 2, room.top + (room.height - height) // 2
    return _box(left, top, width, height)


def _box(left: float, top: float, width: float, height: float) -> Box:
    return Box(int(left), int(top), int(left + width), int(top + height))


def _x11_work_area() -> Box | None:
    """None with no window manager, which also means no panel and no title bar."""
    from Xlib import Xatom, display, error

    try:
        server = display.Display()
    except (error.DisplayError, error.XauthError):
        return None
    try:
        area = server.screen().root.get_full_property(
            server.intern_atom("_NET_WORKAREA"), Xatom.CARDINAL
        )
    finally:
        server.close()
    return _box(*area.value[:4]) if area and len(area.value) >= 4 else None


def _macos_work_area(monitor: Box) -> Box | None:
    from AppKit import NSScreen

    screens = NSScreen.screens()
    # AppKit counts upwards from the foot of the first screen.
    foot = screens[0].frame().size.height
    for screen in screens:
        (left, bottom), (width, height) = screen.visibleFrame()
        area = _box(left, foot - bottom - height, width, height)
        if monitor.left <= area.left < monitor.right and monitor.top <= area.top < monitor.bottom:
            return area
    return None


if __name__ == "__main__":
    import pyglet

    pyglet.options["shadow_window"] = False
    use_physical_pixels()
    print(json.dumps(list_monitors()))
