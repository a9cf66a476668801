"""Plays a WAV file through whatever the system has for it."""

import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from speller.sound.tones import RATE

# Each reads from standard input, so a full disk silences nothing. Some releases of pw-play take
# what comes that way for bare samples, and must be told their format.
_LINUX_PLAYERS = (
    ("paplay",),
    ("pw-play", f"--rate={RATE}", "--channels=1", "--format=s16", "-"),
    ("aplay", "-q"),
    ("play", "-q", "-t", "wav", "-"),
)
# Beyond the sound's own length.
_TIMEOUT_SECONDS = 4
# Longer than any tone.
_SPEECH_SECONDS = 2
_POLL_SECONDS = 0.01


def play(sound: bytes, stopped: threading.Event | None = None) -> bool:
    """Whether it played, or was cut short by `stopped`. Windows cuts only speech short."""
    stopped, seconds = stopped or threading.Event(), len(sound) / (2 * RATE)
    if sys.platform == "win32":
        import winsound

        if seconds > _SPEECH_SECONDS:  # only from a file does it play in the background
            with suppress(OSError, RuntimeError), tempfile.TemporaryDirectory() as folder:
                (path := Path(folder) / "sound.wav").write_bytes(sound)
                flags = winsound.SND_FILENAME | winsound.SND_ASYNC | winsound.SND_NODEFAULT
                winsound.PlaySound(str(path), flags)
                stopped.wait(seconds + 0.2)
                winsound.PlaySound(None, 0)
                return True
        with suppress(RuntimeError):
            winsound.PlaySound(sound, winsound.SND_MEMORY | winsound.SND_NODEFAULT)
            return True
        return False
    if sys.platform == "darwin":
        with suppress(OSError), tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "sound.wav").write_bytes(sound)
            return _run_player(("afplay", str(path)), b"", stopped, seconds)
        return False
    return any(
        _run_player(player, sound, stopped, seconds)
        for player in _LINUX_PLAYERS
        if shutil.which(player[0])
    )


def run_until(
    command: Sequence[str], given: bytes, stopped: threading.Event, seconds: float
) -> bytes | None:
    """Feed a program that makes a sound. Gives its standard error, or None if it failed.

    It is ended after `seconds`, which is a failure, or by `stopped`, which is none.
    """
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=subprocess.DEVNULL, stderr=pipe)
    except OSError:
        return None
    output: list[bytes] = []
    feeding = threading.Thread(
        target=lambda: output.extend(process.communicate(given)), daemon=True
    )
    feeding.start()
    deadline = time.monotonic() + seconds
    while feeding.is_alive() and not stopped.is_set() and time.monotonic() < deadline:
        feeding.join(_POLL_SECONDS)
    process.kill()
    if process.wait() == 0:
        return output[-1] if output else b""
    return b"" if stopped.is_set() else None


def _run_player(
    command: tuple[str, ...], given: bytes, stopped: threading.Event, seconds: float
) -> bool:
    return run_until(command, given, stopped, seconds + _TIMEOUT_SECONDS) is not None
