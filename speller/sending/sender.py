"""Sends messages from a process of their own, so that writing never waits for another program."""

import json
import subprocess
import sys
import threading
import time
from importlib.util import find_spec

from configs.settings.writing import WritingSettings
from speller.sending.outcomes import Outcome
from speller.writing.effects import Send

INSTALL_ADVICE = "In the project's folder, run: python3 run.py add send"
_SHOWN_SECONDS = 20.0
# The focus is back this long before the boards flicker again.
_SPARE_SECONDS = 1.0
_HUNG_SECONDS = 10.0


def check_sending(settings: WritingSettings) -> str | None:
    """What must be installed before the sending that the settings allow can work."""
    needs = {"pyperclip": settings.allow_copy, "pynput": settings.type_into}
    missing = [name for name, is_wanted in needs.items() if is_wanted and not find_spec(name)]
    return f"Sending needs {' and '.join(missing)}. {INSTALL_ADVICE}" if missing else None


def send_now(settings: WritingSettings, message: Send) -> Outcome:
    """Send a message, if the settings allow its route, and wait for the outcome."""
    if not (settings.allow_copy if message.route == "copy" else settings.type_into):
        return Outcome.REFUSED
    order = {
        "route": message.route,
        "text": message.text,
        "title": settings.type_into,
        "deadline": time.time() + message.seconds - _SPARE_SECONDS,
    }
    try:
        # No pipe comes back, as the program that keeps the clipboard would hold it open.
        done = subprocess.run(
            [sys.executable, "-m", "speller.sending.process"],
            input=json.dumps(order).encode(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=message.seconds + _HUNG_SECONDS,
        )
        return Outcome(done.returncode)
    except (OSError, ValueError, subprocess.SubprocessError):
        return Outcome.FAILED


class Sender:
    """Sends in the background, and keeps the last outcome for a while."""

    def __init__(self, settings: WritingSettings) -> None:
        self.settings = settings
        self._last: tuple[Outcome, float] | None = None
        self._thread: threading.Thread | None = None

    @property
    def outcome(self) -> Outcome | None:
        """How the last message fared, if that was a short while ago."""
        last = self._last
        return last[0] if last and time.monotonic() < last[1] + _SHOWN_SECONDS else None

    def send(self, message: Send) -> None:
        """Start sending, and return at once."""

        def work() -> None:
            self._last = send_now(self.settings, message), time.monotonic()

        self._last, self._thread = None, threading.Thread(target=work, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Wait a little for what is being sent."""
        if self._thread:
            self._thread.join(_HUNG_SECONDS)
