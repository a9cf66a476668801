"""Real windows, all black, on desktops with a taskbar or with several monitors."""

import json
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from speller.console.monitors import match_corners
from stimuli.layout import Box
from stimuli.virtual_display import virtual_display

OPEN = """
import json
from configs.settings.display import ScreenSettings
from stimuli.window import Window
events = []
screen = ScreenSettings(monitor={monitor}, window_pixels=(9000, 9000))
window = Window(screen, on_hold=lambda: events.append("hold"))
window.blank()
handle = window._window.winHandle
left, top = handle.get_location()
box = [left, top, left + window.size[0], top + window.size[1]]
"""


def printed_by(code):
    output = subprocess.check_output([sys.executable, "-c", code], timeout=120)
    return json.loads(output.splitlines()[-1])


@pytest.mark.skipif(not shutil.which("xrandr"), reason="needs xrandr")
def test_the_window_opens_clear_of_the_panel_on_the_monitor_that_the_console_names(
    no_display, monkeypatch
):
    from Xlib import Xatom, display

    with virtual_display((1200, 500)) as name:
        monkeypatch.setenv("DISPLAY", name)
        for monitor in (
            ("A", "700/200x500/150+0+0", "screen"),
            ("*B", "500/150x500/150+700+0", "none"),
        ):
            subprocess.run(["xrandr", "--setmonitor", *monitor], check=True, capture_output=True)
        server = display.Display(name)
        work_area = server.intern_atom("_NET_WORKAREA")
        server.screen().root.change_property(work_area, Xatom.CARDINAL, 32, [0, 0, 1200, 460])
        server.sync()
        server.close()
        # Qt is made to count the other way round, as it does on some desktops.
        corners = printed_by("""
from PyQt6.QtGui import QGuiApplication
from speller.console import monitors
application = QGuiApplication([])
others = application.screens()[::-1]
monitors.QGuiApplication = type("Reversed", (), {"screens": lambda: others})
print([screen.geometry().left() for screen in monitors.numbered_screens()])
""")
        box = Box(*printed_by(OPEN.format(monitor=1) + "print(box)"))
    assert sorted(corners) == [0, 700] and box.left == corners[1]
    assert (box.top, box.bottom) == (40, 460)


@given(st.permutations([(0, 0), (1920, 0), (-1280, 56), (0, -1080)]), st.sampled_from([1, 2]))
def test_monitors_are_matched_by_their_place_in_any_order_and_unit(wanted, scale):
    own = [(x // scale, y // scale) for x, y in sorted(wanted, key=sum)]
    matched = [own[index] for index in match_corners(wanted, own)]
    assert matched == [(x // scale, y // scale) for x, y in wanted]


def test_a_mirrored_monitor_has_two_numbers():
    assert match_corners([(0, 0), (1920, 0), (0, 0)], [(1920, 0), (0, 0)]) == [1, 0, 1]


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_on_windows_it_fits_the_work_area_reports_a_drag_and_waits_after_the_swap():
    box, work, events = printed_by(
        OPEN.format(monitor=0)
        + """
import ctypes, win32api, win32con, win32gui
work = win32api.GetMonitorInfo(win32api.MonitorFromWindow(handle._hwnd))["Work"]
from pyglet.libs.win32 import _dwmapi
_dwmapi.DwmFlush = lambda: events.append("wait")
swap = handle.context.flip
handle.context.flip = lambda: (swap(), events.append("swap"))
win32gui.PostMessage(handle._hwnd, win32con.WM_ENTERSIZEMOVE, 0, 0)
window.flip()
print(json.dumps([box, work, events]))
"""
    )
    box, work = Box(*box), Box(*work)
    assert work.left <= box.left and work.top < box.top
    assert box.right <= work.right and work.bottom - 20 < box.bottom <= work.bottom
    assert events == ["hold", "swap", "wait"]
