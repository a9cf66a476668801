"""The alarm: two loud tones and a spoken call, again and again until stopped."""

import io
import shutil
import subprocess
import sys
import tempfile
import threading
import wave
from contextlib import suppress
from pathlib import Path

import numpy as np

from speller.writing.voice import Voice

_RATE = 22_050
_TONES_HZ = (960, 720) * 3
_TONE_SECONDS = 0.3
# Each reads a WAV file from standard input.
_LINUX_PLAYERS = (("paplay",), ("pw-play", "-"), ("aplay", "-q"), ("play", "-q", "-t", "wav", "-"))


def siren_wav() -> bytes:
    """Nearly square waves, which carry much further than sines of the same height."""
    times = np.arange(round(_RATE * _TONE_SECONDS)) / _RATE
    tones = [np.tanh(4 * np.sin(2 * np.pi * hertz * times)) for hertz in _TONES_HZ]
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes((32_000 * np.concatenate(tones)).astype("<i2").tobytes())
    return content.getvalue()


class Siren:
    def __init__(self, voice: Voice, call: str) -> None:
        self.failed = False
        self._voice, self._call = voice, call
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        self.stop()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._sound, args=[self._stopped], daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self.failed = False

    def close(self) -> None:
        self.stop()
        if self._thread:
            self._thread.join(3)

    def _sound(self, stopped: threading.Event) -> None:
        sound = siren_wav()
        self._voice.hush()
        while not stopped.is_set():
            played = _play(sound)
            if stopped.is_set():
                return
            self._voice.say(self._call)
            self._voice.wait(2)
            self.failed = not played and self._voice.failed and not stopped.is_set()
            if not played:
                print("\a", end="", file=sys.stderr, flush=True)
            stopped.wait(0.3)


def _play(sound: bytes) -> bool:
    if sys.platform == "win32":
        import winsound

        with suppress(RuntimeError):
            winsound.PlaySound(sound, winsound.SND_MEMORY)
            return True
        return False
    if sys.platform == "darwin":
        with suppress(OSError), tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "alarm.wav").write_bytes(sound)
            return _ran(("afplay", str(path)), b"")
        return False
    return any(_ran(player, sound) for player in _LINUX_PLAYERS if shutil.which(player[0]))


def _ran(command: tuple[str, ...], sound: bytes) -> bool:
    try:
        return subprocess.run(command, input=sound, capture_output=True, timeout=5).returncode == 0
    except (OSError, subprocess.SubprocessError):
        return False
