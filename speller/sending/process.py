"""The process that sends one message: JSON on standard input, an `Outcome` as its exit code."""

import json
import sys
import time
from contextlib import closing

from speller.sending.desktops import Desktop, open_desktop
from speller.sending.outcomes import Outcome

# The speller's own windows, in which a space would begin a rest.
_OWN_TITLE = "ssvep-speller"
# For the boards to stop, and for a program to notice that it has or has lost the focus.
_SETTLE_SECONDS = 0.3
_KEY_SECONDS = 0.004


def plain_text(text: str) -> str:
    """Printable characters alone: no Enter, Tab or Esc, which would act and not write."""
    return "".join(each if each.isprintable() else " " for each in text)


def copy(text: str) -> Outcome:
    """Put the text on the clipboard."""
    import pyperclip

    try:
        pyperclip.copy(text)
        # Its Linux helpers fail without a word, and take the clipboard only after a moment.
        for _ in range(10):
            if pyperclip.paste() == text:
                return Outcome.COPIED
            time.sleep(0.05)
    except pyperclip.PyperclipException:
        return Outcome.NO_CLIPBOARD
    return Outcome.FAILED


def type_into(desktop: Desktop, title: str, text: str, deadline: float) -> Outcome:
    """Lend the keyboard's focus to the one window with `title` in its own, and type there."""
    windows = [
        window
        for window, name in desktop.windows().items()
        if title.casefold() in name.casefold() and not name.startswith(_OWN_TITLE)
    ]
    if len(windows) != 1:
        return Outcome.MANY_WINDOWS if windows else Outcome.NO_WINDOW
    time.sleep(_SETTLE_SECONDS)
    before = desktop.focused()
    try:
        outcome = _type(desktop, windows[0], text, deadline - 3 * _SETTLE_SECONDS)
    finally:
        time.sleep(_SETTLE_SECONDS)
        is_back = _give_focus(desktop, before)
    return outcome if is_back else Outcome.NO_FOCUS


def _type(desktop: Desktop, window: int, text: str, deadline: float) -> Outcome:
    from pynput.keyboard import Controller, KeyCode

    if time.time() > deadline:
        return Outcome.FAILED
    if not _give_focus(desktop, window):
        return Outcome.REFUSED
    with closing(desktop.typable_parts(text)) as parts:
        for part in parts:
            keyboard = Controller()  # it reads the layout once
            for character in part:
                # With Ctrl held down by someone at the keyboard, a letter would be a shortcut.
                is_safe = desktop.has_focus(window) and not desktop.is_modifier_down()
                if not is_safe or time.time() > deadline:
                    return Outcome.INTERRUPTED
                keyboard.tap(KeyCode.from_char(character))
                time.sleep(_KEY_SECONDS)
    return Outcome.TYPED


def _give_focus(desktop: Desktop, window: int) -> bool:
    desktop.focus(window)
    time.sleep(_SETTLE_SECONDS)
    return desktop.has_focus(window)


def main() -> Outcome:
    """Carry out the order on standard input."""
    order = json.load(sys.stdin.buffer)
    text = plain_text(order["text"])
    try:
        if order["route"] == "copy":
            return copy(text)
        if not (desktop := open_desktop()):
            return Outcome.REFUSED
        return type_into(desktop, order["title"], text, order["deadline"])
    except ModuleNotFoundError:
        return Outcome.NOT_INSTALLED


if __name__ == "__main__":
    sys.exit(main())
