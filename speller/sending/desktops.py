"""Other programs' windows and the keyboard's focus, on X11, Windows and macOS."""

import ctypes
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from importlib import import_module
from typing import Any, Protocol

# For a program to take in a change of the keyboard's layout.
_KEYMAP_SECONDS = 0.25


class Desktop(Protocol):
    """A window is known by the system's number for it."""

    def windows(self) -> dict[int, str]:
        """The title of each window that can be typed into."""

    def focused(self) -> int:
        """The window that has the keyboard's focus."""

    def has_focus(self, window: int) -> bool:
        """Whether keys now go to `window`, or to a part of it."""

    def focus(self, window: int) -> None:
        """Ask for `window` to have the focus. The system may refuse."""

    def is_modifier_down(self) -> bool:
        """Whether Ctrl, Alt or the system's own key is held."""

    def typable_parts(self, text: str) -> Generator[str, None, None]:
        """The text in parts. While a part is current, the keyboard has all of its characters."""


def open_desktop() -> Desktop | None:
    """None where the system lets no program type, as on Wayland without XWayland."""
    if sys.platform == "win32":
        return _Windows()
    if sys.platform == "darwin":
        return _MacOS() if import_module("HIServices").AXIsProcessTrusted() else None
    try:
        return _X11()
    except import_module("Xlib.error").DisplayError:
        return None


class _X11:
    def __init__(self) -> None:
        self._x, self._error = import_module("Xlib.X"), import_module("Xlib.error").XError
        self._display = import_module("Xlib.display").Display()
        self._root = self._display.screen().root

    def windows(self) -> dict[int, str]:
        return dict(self._titled(self._root))

    def _titled(self, parent: Any) -> Iterator[tuple[int, str]]:
        """A window manager's frame has the program's own window inside it, and no class."""
        for window in parent.query_tree().children:
            with suppress(self._error):  # it has just closed
                if window.get_attributes().map_state != self._x.IsViewable:
                    continue
                if window.get_wm_class() and (title := self._title(window)):
                    yield window.id, title
                else:
                    yield from self._titled(window)

    def _title(self, window: Any) -> str:
        name = window.get_full_property(self._display.get_atom("_NET_WM_NAME"), 0)
        return str(name.value.decode(errors="replace") if name else window.get_wm_name() or "")

    def focused(self) -> int:
        focus = self._display.get_input_focus().focus
        return int(getattr(focus, "id", focus))

    def has_focus(self, window: int) -> bool:
        at = self.focused()
        with suppress(self._error):
            while at not in (window, self._root.id, self._x.NONE, self._x.PointerRoot):
                at = self._display.create_resource_object("window", at).query_tree().parent.id
        return at == window

    def focus(self, window: int) -> None:
        self._display.set_input_focus(window, self._x.RevertToParent, self._x.CurrentTime)
        self._display.sync()

    def is_modifier_down(self) -> bool:
        modifiers = self._x.ControlMask | self._x.Mod1Mask | self._x.Mod4Mask
        return bool(self._root.query_pointer().mask & modifiers)

    def typable_parts(self, text: str) -> Generator[str, None, None]:
        """Characters that the layout lacks are put on its spare keys, and taken off afterwards.

        pynput does that by itself, but types at once, and a program may then write "ñ" for "ë".
        """
        info = self._display.display.info
        rows = self._display.get_keyboard_mapping(
            info.min_keycode, info.max_keycode - info.min_keycode + 1
        )
        spare = [code for code, row in enumerate(rows, info.min_keycode) if not any(row)]
        present = {keysym for row in rows for keysym in row[:2]}
        while text:
            lacking: dict[int, None] = {}
            end = 0
            for keysym in map(_keysym, text):
                if keysym not in present and keysym not in lacking:
                    if len(lacking) == 2 * len(spare):
                        break
                    lacking[keysym] = None
                end += 1
            if not end:
                raise LookupError("the keyboard's layout has no spare key")
            keysyms = list(lacking)
            # Without and with Shift. A letter that stood alone would be taken for a small one.
            pairs = [(keysyms[at : at + 2] * 2)[:2] for at in range(0, len(keysyms), 2)]
            try:
                self._assign(dict(zip(spare, pairs, strict=False)))
                yield text[:end]
            finally:
                time.sleep(_KEYMAP_SECONDS * bool(pairs))
                self._assign({code: [0, 0] for code in spare[: len(pairs)]})
            text = text[end:]

    def _assign(self, keys: dict[int, list[int]]) -> None:
        for code, keysyms in keys.items():
            self._display.change_keyboard_mapping(code, [keysyms])
        self._display.sync()
        time.sleep(_KEYMAP_SECONDS * bool(keys))


def _keysym(character: str) -> int:
    """The keysym under which pynput looks for a character."""
    names = import_module("pynput._util.xorg_keysyms")
    if character in names.CHARS:
        return int(names.SYMBOLS[names.CHARS[character]][0])
    return ord(character) if ord(character) < 0x100 else ord(character) | 0x1000000


class _Windows:
    _MODIFIERS = (0x11, 0x12, 0x5B, 0x5C)  # Ctrl, Alt and the two Windows keys
    _SW_RESTORE = 9

    def __init__(self) -> None:
        self._ctypes: Any = ctypes  # its Windows parts are unknown to mypy elsewhere
        self._user = self._ctypes.windll.user32

    def windows(self) -> dict[int, str]:
        found, title = {}, ctypes.create_unicode_buffer(512)

        def note(window: int, _: int) -> bool:
            if self._user.IsWindowVisible(window) and self._user.GetWindowTextW(window, title, 512):
                found[window] = title.value
            return True

        # Only 32 bits of a window's handle count, on 64-bit Windows too.
        callback = self._ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_void_p)
        self._user.EnumWindows(callback(note), None)
        return found

    def focused(self) -> int:
        return int(self._user.GetForegroundWindow())

    def has_focus(self, window: int) -> bool:
        return self.focused() == window

    def focus(self, window: int) -> None:
        # A thread may move the focus only while it shares the input of the one that has it.
        own = self._ctypes.windll.kernel32.GetCurrentThreadId()
        holder = self._user.GetWindowThreadProcessId(self.focused(), None)
        self._user.AttachThreadInput(own, holder, True)
        if self._user.IsIconic(window):
            self._user.ShowWindow(window, self._SW_RESTORE)
        self._user.SetForegroundWindow(window)
        self._user.AttachThreadInput(own, holder, False)

    def is_modifier_down(self) -> bool:
        return any(self._user.GetAsyncKeyState(key) & 0x8000 for key in self._MODIFIERS)

    def typable_parts(self, text: str) -> Generator[str, None, None]:
        yield text


class _MacOS:
    """The focus belongs to a program here, so a "window" is a program and its title its name."""

    def __init__(self) -> None:
        self._kit, self._quartz = import_module("AppKit"), import_module("Quartz")
        self._workspace = self._kit.NSWorkspace.sharedWorkspace()

    def windows(self) -> dict[int, str]:
        return {
            int(program.processIdentifier()): str(program.localizedName())
            for program in self._workspace.runningApplications()
            if program.activationPolicy() == self._kit.NSApplicationActivationPolicyRegular
        }

    def focused(self) -> int:
        # The workspace hears of changes only while the run loop runs.
        self._kit.NSRunLoop.currentRunLoop().runUntilDate_(self._kit.NSDate.date())
        return int(self._workspace.frontmostApplication().processIdentifier())

    def has_focus(self, window: int) -> bool:
        return self.focused() == window

    def focus(self, window: int) -> None:
        program = self._kit.NSRunningApplication.runningApplicationWithProcessIdentifier_(window)
        program.activateWithOptions_(self._kit.NSApplicationActivateIgnoringOtherApps)

    def is_modifier_down(self) -> bool:
        quartz = self._quartz
        held = quartz.CGEventSourceFlagsState(quartz.kCGEventSourceStateHIDSystemState)
        modifiers = quartz.kCGEventFlagMaskCommand | quartz.kCGEventFlagMaskControl
        return bool(held & (modifiers | quartz.kCGEventFlagMaskAlternate))

    def typable_parts(self, text: str) -> Generator[str, None, None]:
        yield text
