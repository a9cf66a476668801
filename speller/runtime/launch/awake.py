"""Keeps the computer awake: a person who writes by gaze presses no key and moves no mouse."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

CANNOT_STAY_AWAKE = "This desktop does not let the speller keep it awake."
STAY_AWAKE_FIX = "Turn off the screen saver, the lock screen and sleep in the system's settings."

_log = logging.getLogger(__name__)


@contextmanager
def staying_awake(*, with_screen: bool = True) -> Iterator[bool]:
    """Hold off sleep, and with it the screen saver and the lock. Gives whether that worked."""
    from wakepy import keep

    with (keep.presenting if with_screen else keep.running)(on_fail="pass") as mode:
        _log.info("Kept awake by: %s", mode.active_method)
        yield bool(mode.active)
