"""Whether an alarm would be heard, found out without making a sound."""

import os
import re
import subprocess
import sys
import threading
from typing import Literal

from speller.sound.player import play
from speller.sound.system_voice import has_voice, voice_command
from speller.sound.tones import tone_wav

# These are keys of alarm.toml.
OutputFault = Literal["no_device", "muted", "quiet"]
VoiceFault = Literal["no_voice", "no_language"]

FIXES: dict[OutputFault | VoiceFault, str] = {
    "no_device": "Connect a loudspeaker, and choose it in the system's sound settings.",
    "muted": "Switch the sound on.",
    "quiet": "Turn the volume up.",
    "no_voice": "Install one: sudo apt-get install espeak-ng"
    if sys.platform == "linux"
    else "Add a voice in the system's speech settings.",
    "no_language": "Add a voice for the language in the system's speech settings.",
}
_QUIET_PERCENT = 20
_RECHECK_SECONDS = 5.0


def output_fault(*, plays_silence: bool = True) -> OutputFault | None:
    """A loudspeaker that is switched off, or has a volume of its own, cannot be told."""
    if sys.platform == "win32":
        fault = _windows_mixer()
    else:
        fault = _macos_mixer() if sys.platform == "darwin" else _linux_mixer()
    return "no_device" if plays_silence and not play(tone_wav("silence")) else fault


def voice_fault(language: str) -> VoiceFault | None:
    """What keeps the computer from speaking `language`, or None."""
    try:
        if voice_command(language, sys.platform) is None:
            return "no_voice"
        return None if has_voice(language, sys.platform) else "no_language"
    except (OSError, subprocess.SubprocessError):
        return "no_voice"


class SoundMonitor:
    """Checks again and again, since the sound can be muted at any time."""

    def __init__(self, language: str) -> None:
        # None until the first check is done.
        self.faults: tuple[OutputFault | VoiceFault, ...] | None = None
        self._closed = threading.Event()
        threading.Thread(target=self._check, args=[language], daemon=True).start()

    def close(self) -> None:
        """Stop checking."""
        self._closed.set()

    def _check(self, language: str) -> None:
        voice = voice_fault(language)
        output: OutputFault | None = "no_device"
        while not self._closed.is_set():
            # On a card that works, even silence could be in the way of speech.
            output = output_fault(plays_silence=output == "no_device")
            self.faults = tuple(fault for fault in (output, voice) if fault)
            self._closed.wait(_RECHECK_SECONDS)


def _volume_fault(is_muted: bool, percents: list[float]) -> OutputFault | None:
    loudest = max(percents, default=100)
    return "muted" if is_muted or not loudest else "quiet" if loudest < _QUIET_PERCENT else None


def _linux_mixer() -> OutputFault | None:
    """PulseAudio, PipeWire or bare ALSA, in the order in which their players are tried."""
    if muting := _output_of("pactl", "get-sink-mute", "@DEFAULT_SINK@"):
        # With no card it plays, and successfully, into a dummy.
        if _output_of("pactl", "get-default-sink").strip() == "auto_null":
            return "no_device"
        volumes = _output_of("pactl", "get-sink-volume", "@DEFAULT_SINK@")
        return _volume_fault("yes" in muting, _numbers(r"(\d+)%", volumes))
    if volume := _output_of("wpctl", "get-volume", "@DEFAULT_AUDIO_SINK@"):
        shares = _numbers(r"Volume: (\d+\.\d+)", volume)
        return _volume_fault("[MUTED]" in volume, [100 * share for share in shares])
    master = _output_of("amixer", "-M", "get", "Master")
    return _volume_fault(
        "[off]" in master and "[on]" not in master, _numbers(r"\[(\d+)%\]", master)
    )


def _macos_mixer() -> OutputFault | None:
    """An output with no volume of the system's, such as HDMI, gives "missing value"."""
    answer = _output_of("osascript", "-e", "get volume settings")
    return _volume_fault("output muted:true" in answer, _numbers(r"output volume:(\d+)", answer))


def _windows_mixer() -> OutputFault | None:
    import comtypes
    from pycaw.utils import AudioUtilities

    comtypes.CoInitialize()  # each thread needs its own
    try:
        volume = AudioUtilities.GetSpeakers().EndpointVolume
        return _volume_fault(bool(volume.GetMute()), [100 * volume.GetMasterVolumeLevelScalar()])
    except (OSError, comtypes.COMError):
        return "no_device"


def _numbers(pattern: str, text: str) -> list[float]:
    return [float(found) for found in re.findall(pattern, text)]


def _output_of(*command: str) -> str:
    """What the program prints, in English; nothing if it is not there, or fails."""
    try:
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, "LC_ALL": "C"},
            errors="replace",
            timeout=5,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return ""
