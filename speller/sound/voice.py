"""The person's voice: a phrase's recording, or else Piper, or else the system's voice."""

import logging
import subprocess
import sys
import textwrap
import threading
from collections import deque
from contextlib import closing, suppress
from pathlib import Path

from configs.errors import SpellerError
from configs.settings import Settings
from configs.settings.writing import VoiceSettings
from configs.translations import screen_text
from speller.sound.piper import Piper
from speller.sound.piper_voices import find_voice
from speller.sound.player import play
from speller.sound.recordings import find_recording, read_recording
from speller.sound.system_voice import has_voice, speak, speakable, voice_command
from speller.writing.text.editor import split_sentences

__all__ = ["Voice", "check_voice", "has_voice", "try_voice", "voice_command"]

_WAITING_MOST = 4
# Piper makes all of a piece before any of it is heard.
_LONGEST_PIECE = 200
_log = logging.getLogger(__name__)


class Voice:
    """Speaks in a thread of its own, so a slow or missing voice never holds up writing."""

    def __init__(self, language: str) -> None:
        # The last text could not be said at all; it was said, but not by the chosen voice.
        self.failed = self.fell_back = False
        self._language, self._settings = language, VoiceSettings()
        self._folder: Path | None = None
        self._piper: Piper | None = None
        self._lacks_piper = False
        self._waiting: deque[tuple[str, bool]] = deque(maxlen=_WAITING_MOST)
        self._changed, self._hushed = threading.Condition(), threading.Event()
        self._is_speaking = self._is_closed = False
        threading.Thread(target=self._work, name="voice", daemon=True).start()

    def choose(self, settings: VoiceSettings, profile_folder: Path | None) -> None:
        """Before anything is said: take a person's voice and recordings."""
        self._settings, self._folder = settings, profile_folder
        try:
            if model := find_voice(settings.name, self._language, profile_folder):
                self._piper = Piper(model, settings.speed, settings.volume)
        except (SpellerError, OSError):
            self._lacks_piper = self.fell_back = True

    def say(self, text: str, *, is_call: bool = False) -> None:
        """Queue a text. If too many wait, the oldest is dropped.

        A call for a carer waits for no neural voice, and is as loud as can be.
        """
        with self._changed:
            self._waiting.append((text, is_call))
            self._changed.notify_all()

    def hush(self) -> None:
        """Stop speaking at once, and drop what waits."""
        with self._changed:
            self._waiting.clear()
            self._hushed.set()

    def wait(self, seconds: float) -> bool:
        """Whether all was said within `seconds`."""
        with self._changed:
            return self._changed.wait_for(lambda: not (self._waiting or self._is_speaking), seconds)

    def close(self) -> None:
        """Stop speaking, and end the thread."""
        with self._changed:
            self.hush()
            self._is_closed = True
            self._changed.notify_all()
        self.wait(1)
        if self._piper:
            self._piper.close()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._is_speaking = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._waiting or self._is_closed)
                if self._is_closed:
                    return
                text, is_call = self._waiting.popleft()
                self._is_speaking = True
                self._hushed.clear()
            if is_call:
                spoke = self._say_by_system(text, VoiceSettings()) or not self._say_as_chosen(text)
            else:
                unsaid = self._say_as_chosen(text)
                spoke = not unsaid or self._say_by_system(unsaid, self._settings)
            if not self._hushed.is_set():
                self.failed = not spoke

    def _say_as_chosen(self, text: str) -> str:
        """By its recording or by Piper. Gives what is left for the system's voice to say."""
        recording, unsaid = None, text
        try:
            if self._folder and (recording := find_recording(self._folder, text)):
                with suppress(SpellerError):
                    if play(read_recording(recording, self._settings.volume), self._hushed):
                        self.fell_back = self._lacks_piper
                        return ""
            if self._piper:
                unsaid = self._say_by_piper(self._piper, text)
        except Exception:  # whatever it is, the message must still be spoken
            _log.exception("The chosen voice failed")
        if not self._hushed.is_set():
            self.fell_back = bool(recording or self._lacks_piper or (self._piper and unsaid))
        return unsaid

    def _say_by_piper(self, piper: Piper, text: str) -> str:
        sentences = split_sentences(speakable(text))
        pieces = [piece for each in sentences for piece in textwrap.wrap(each, _LONGEST_PIECE)]
        for at, piece in enumerate(pieces):
            sound = None if self._hushed.is_set() else piper.synthesise(piece, self._hushed)
            if not (sound and play(sound, self._hushed)):
                return " ".join(pieces[at:])
        return ""

    def _say_by_system(self, text: str, settings: VoiceSettings) -> bool:
        with suppress(OSError, subprocess.SubprocessError):
            how = voice_command(self._language, sys.platform, settings.speed, settings.volume)
            return how is not None and speak(how, text, settings, self._hushed)
        return False


def check_voice(settings: Settings, profile_folder: Path | None) -> str | None:
    """Why the system's voice would speak in place of the chosen one. It makes no sound."""
    try:
        find_voice(settings.voice.name, settings.language, profile_folder)
    except SpellerError as error:
        return str(error)
    return None


def try_voice(
    settings: Settings, profile_folder: Path | None, text: str | None = None
) -> str | None:
    """Say `text`, or a sample sentence, and wait. Gives what went wrong, if anything."""
    if fault := check_voice(settings, profile_folder):
        return fault
    text = text or screen_text(settings.language, "alarm")["try_voice"]
    with closing(Voice(settings.language)) as voice:
        voice.choose(settings.voice, profile_folder)
        voice.say(text)
        has_finished = voice.wait(150 + len(text))
    if voice.failed or not has_finished:
        return "Nothing could be said. Check the loudspeaker, and run: speller doctor"
    if voice.fell_back:
        return (
            "Another voice spoke, because the chosen voice or the recording failed. Its file may "
            "be damaged: delete it, and add it again."
        )
    return None
