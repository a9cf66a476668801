"""A tone and a spoken call, again and again until stopped."""

import sys
import threading
from contextlib import suppress

from speller.sound.player import play
from speller.sound.tones import Tone, tone_wav
from speller.sound.voice import Voice

_PAUSE_SECONDS: dict[Tone, float] = {"alarm": 0.3, "attention": 4.0}
# A voice that is stuck must not keep the tone from coming again.
_SPEECH_SECONDS: dict[Tone, float] = {"alarm": 2.5, "attention": 8.0}


class Siren:
    """Repeats a tone and a spoken call, in a thread of its own."""

    def __init__(self, voice: Voice) -> None:
        # Neither the tone nor the words could be played.
        self.failed = False
        self._voice = voice
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    @property
    def is_sounding(self) -> bool:
        """Whether a call is being played."""
        return bool(self._thread and self._thread.is_alive()) and not self._stopped.is_set()

    def start(self, tone: Tone, words: str, *, once: bool = False) -> None:
        """Replace any call with this one. With `once`, it is not repeated."""
        self.stop()
        self._stopped = threading.Event()
        if tone == "alarm":
            self._voice.hush()
        work = (tone, words, once, self._stopped)
        self._thread = threading.Thread(target=self._sound, args=work, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """End the call."""
        self._stopped.set()
        self.failed = False

    def close(self) -> None:
        """End the call, and wait up to a second for its thread."""
        self.stop()
        if self._thread:
            self._thread.join(1)

    def _sound(self, tone: Tone, words: str, once: bool, stopped: threading.Event) -> None:
        if tone != "alarm":  # what the person is saying comes first
            self._voice.wait(_SPEECH_SECONDS[tone])
        while not stopped.is_set():
            played = play(tone_wav(tone), stopped)
            if stopped.is_set():
                return
            self._voice.say(words, is_call=True)
            self._voice.wait(_SPEECH_SECONDS[tone])
            if stopped.is_set():
                return
            self.failed = not played and self._voice.failed
            if not played:
                with suppress(OSError):  # whoever read it may have crashed
                    print("\a", end="", file=sys.stderr, flush=True)
            if once:
                return
            stopped.wait(_PAUSE_SECONDS[tone])
