"""The PsychoPy window. It copies ready pixels to the screen, and does nothing slower."""

import ctypes
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from configs.errors import SpellerError
from configs.settings.display import ScreenSettings
from stimuli.boards import Pixels
from stimuli.layout import Box
from stimuli.monitors import list_monitors, place_window, room_on, use_physical_pixels

TITLE = "ssvep-speller"


def _load_psychopy() -> tuple[Any, Any]:
    use_physical_pixels()
    try:
        import pyglet

        pyglet.options["debug_gl"] = False
        from psychopy import logging

        logging.console.setLevel(logging.ERROR)
        from psychopy.visual.window import Window as PsychoPyWindow
    except Exception as error:  # pyglet has its own errors for no display and no OpenGL
        raise _no_window(error) from error
    return pyglet, PsychoPyWindow


def _no_window(error: Exception) -> SpellerError:
    advice = "Check that there is a desktop, and install the graphics card's own OpenGL 3 driver"
    if sys.platform == "linux":
        advice += " (on Debian: apt-get install libgl1 libglu1-mesa libgl1-mesa-dri)"
    return SpellerError(f"The window cannot open: {error}. {advice}.")


class Surface:
    """Pixels held by the graphics card."""

    def __init__(self, gl: Any, width: int, height: int) -> None:
        self._gl, self._size = gl, (width, height)
        self._texture, self._frame_buffer = gl.GLuint(), gl.GLuint()
        gl.glGenTextures(1, ctypes.byref(self._texture))
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._texture)
        # In the window's own byte order, a software renderer copies 15 times faster.
        self._format = (gl.GL_BGRA, gl.GL_UNSIGNED_BYTE)
        black = np.zeros((height, width, 4), np.uint8)
        gl.glTexImage2D(
            gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, width, height, 0, *self._format, black.ctypes.data
        )
        gl.glGenFramebuffers(1, ctypes.byref(self._frame_buffer))
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame_buffer)
        gl.glFramebufferTexture2D(
            gl.GL_READ_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, self._texture, 0
        )

    def write(self, pixels: Pixels, left: int = 0, top: int = 0) -> None:
        """Replace the pixels from (left, top) on."""
        gl, (height, width, _) = self._gl, pixels.shape
        packed = np.ascontiguousarray(pixels)
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._texture)
        gl.glTexSubImage2D(
            gl.GL_TEXTURE_2D, 0, left, top, width, height, *self._format, packed.ctypes.data
        )
        gl.glBindTexture(gl.GL_TEXTURE_2D, 0)

    def copy_to(self, box: Box, window_height: int) -> None:
        """Copy all of it to a box in the window's back buffer."""
        gl = self._gl
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame_buffer)
        # OpenGL counts rows from the bottom.
        place = (box.left, window_height - box.top, box.right, window_height - box.bottom)
        gl.glBlitFramebuffer(0, 0, *self._size, *place, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, 0)


class Window:
    """The window, with sizes in physical pixels. Use it on the main thread, as macOS requires.

    On Windows, `flip` does not return while the user holds the title bar or its menu. `on_hold` is
    called as that begins.
    """

    def __init__(
        self,
        screen: ScreenSettings,
        clock: Callable[[], float] = time.perf_counter,
        on_hold: Callable[[], None] = lambda: None,
    ) -> None:
        pyglet, psychopy_window = _load_psychopy()
        self._gl, self._clock = pyglet.gl, clock
        self._key_name = pyglet.window.key.symbol_string
        self._keys: list[str] = []
        monitors = list_monitors()
        self.monitors = [(monitor.width, monitor.height) for monitor in monitors]
        if screen.monitor >= len(monitors):
            found = ", ".join(f"{n} ({w}×{h})" for n, (w, h) in enumerate(self.monitors))
            raise SpellerError(
                f"There is no monitor {screen.monitor}. Found: {found}. Choose one with --monitor."
            )
        monitor = monitors[screen.monitor]
        box = monitor if screen.fullscreen else place_window(screen.window_pixels, room_on(monitor))
        try:
            self._window = psychopy_window(
                (box.width, box.height),
                pos=(box.left - monitor.left, box.top - monitor.top),
                screen=screen.monitor,
                fullscr=screen.fullscreen,
                allowGUI=not screen.fullscreen,
                title=TITLE,
                color="black",
                checkTiming=False,
                autoLog=False,
            )
        except Exception as error:  # as above
            raise _no_window(error) from error
        width, height = map(int, self._window.frameBufferSize)
        self.size = (width, height)
        # A Retina screen has two pixels to each point.
        self.monitor_pixels = round(monitor.width * width / self._window.clientSize[0])
        self.renderer = str(self._gl.gl_info.get_renderer())
        self._window.winHandle.on_key_press = self._on_key
        self._window.winHandle.on_close = lambda: self._keys.append("escape")
        self._wait_until_shown: Callable[[], None] = lambda: None
        if sys.platform == "win32":
            from stimuli import win32

            win32.report_holds(self._window.winHandle, on_hold)
            if not screen.fullscreen:
                # pyglet would wait for the compositor before the swap, not after it. Each frame
                # would then appear a whole refresh later than the time that `flip` gives.
                self._window.winHandle.set_vsync(False)
                self._wait_until_shown = win32.wait_for_compositor
        self._keep_early_escape()
        # Or Esc would go to the window from which the run was started.
        self._window.winHandle.activate()

    def _keep_early_escape(self) -> None:
        """PsychoPy's own handlers had the keys while the window was opening."""
        from psychopy import event

        if "escape" in event.getKeys() or self._window.winHandle.has_exit:
            self._keys.append("escape")

    def _on_key(self, symbol: int, _modifiers: int) -> bool:
        name = self._key_name(symbol).lower().removeprefix("num_").lstrip("_")
        self._keys.append("return" if name == "enter" else name)
        return True

    def take_keys(self) -> list[str]:
        """The keys pressed since last asked. Closing the window counts as "escape"."""
        keys, self._keys = self._keys, []
        return keys

    def surface(self, width: int, height: int) -> Surface:
        """A new black surface."""
        return Surface(self._gl, width, height)

    def draw(self, surface: Surface, box: Box) -> None:
        """Copy a surface to a box of the next frame."""
        surface.copy_to(box, self.size[1])

    def finish_drawing(self) -> None:
        """Wait for the graphics card, so that a benchmark can time its work."""
        self._gl.glFinish()

    def flip(self) -> float:
        """Show the frame, and give the clock's time once it is shown."""
        self._window.flip(clearBuffer=False)
        self._wait_until_shown()
        return self._clock()

    def blank(self) -> None:
        """Show a black frame at once."""
        self._window.clearBuffer()
        self.flip()

    def close(self) -> None:
        """Close the PsychoPy window."""
        self._window.close()
