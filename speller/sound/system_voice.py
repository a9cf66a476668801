"""The system's own voice, offline. Text goes in by standard input, never as a command."""

import math
import re
import shutil
import subprocess
import threading
from functools import cache

from configs.settings.writing import VoiceSettings
from speller.sound.player import run_until
from speller.writing.text.alphabets import load_alphabet

# In words a minute, at a speed of 1.
_ESPEAK_RATE, _MACOS_RATE = 150, 175
_POWERSHELL = ("powershell", "-NoProfile", "-NonInteractive", "-Command")
_WINDOWS_VOICE = (
    "$ErrorActionPreference = 'Stop'; Add-Type -AssemblyName System.Speech; "
    "$s = New-Object System.Speech.Synthesis.SpeechSynthesizer; "
    "$v = $s.GetInstalledVoices() | Where-Object {{ $_.Enabled -and "
    "$_.VoiceInfo.Culture.TwoLetterISOLanguageName -eq '{language}' }} | Select-Object -First 1; "
)
_WINDOWS_SPEECH = (
    "if ($v) { $s.SelectVoice($v.VoiceInfo.Name) }; "
    "$s.Speak((New-Object IO.StreamReader([Console]::OpenStandardInput())).ReadToEnd())"
)
# espeak-ng ends with success even when it found no loudspeaker.
_SILENT = re.compile(rb"^error:|audio.*(fail|error)", re.IGNORECASE | re.MULTILINE)


@cache
def voice_command(
    language: str, platform: str, speed: float = 1, volume: float = 1
) -> list[str] | None:
    """The command that speaks its standard input in a language; None if there is no program."""
    if platform == "win32":
        # Its rate goes from -10 to 10, which is from a third of the speed to three times.
        how = f"$s.Rate = {round(10 * math.log(speed, 3))}; $s.Volume = {round(100 * volume)}; "
        return [*_POWERSHELL, _WINDOWS_VOICE.format(language=language) + how + _WINDOWS_SPEECH]
    if platform == "darwin":
        listed = subprocess.run(["say", "-v", "?"], capture_output=True, timeout=20).stdout
        names = re.findall(rf"^(.+?)\s+{language}_\w+\s+#", listed.decode(errors="replace"), re.M)
        # The list starts with novelty voices.
        plain = [name for name in names if name.startswith(load_alphabet(language).macos_voices)]
        rate = ["-r", str(round(_MACOS_RATE * speed))] if speed != 1 else []
        return ["say", *rate, "-v", (plain or names)[0]] if names else ["say", *rate]
    program = shutil.which("espeak-ng") or shutil.which("espeak")
    voice = load_alphabet(language).voice
    levels = "-s", str(round(_ESPEAK_RATE * speed)), "-a", str(round(100 * volume))
    return [program, "-v", voice, *levels, "-b", "1", "--stdin"] if program else None


def has_voice(language: str, platform: str) -> bool:
    """Whether the language has a voice. Windows and macOS would otherwise use another's."""
    if (command := voice_command(language, platform)) is None:
        return False
    if platform == "darwin":
        return "-v" in command
    asking = [*command, "-q"]
    if platform == "win32":
        asking = [*_POWERSHELL, _WINDOWS_VOICE.format(language=language) + "if (!$v) { exit 1 }"]
    return subprocess.run(asking, input=b".", capture_output=True, timeout=30).returncode == 0


def speakable(text: str) -> str:
    """The text without what voices would take as commands: [[…]] and control characters."""
    return "".join(each if each.isprintable() and each not in "[]" else " " for each in text)


def speak(command: list[str], text: str, settings: VoiceSettings, stopped: threading.Event) -> bool:
    """Whether `command`, from `voice_command`, said the text, or was cut short by `stopped`."""
    if stopped.is_set():
        return True
    # `say` takes its volume only from the text.
    prefix = f"[[volm {settings.volume}]] " if command[0] == "say" and settings.volume < 1 else ""
    seconds = (15 + len(text) / 5) / settings.speed
    errors = run_until(command, (prefix + speakable(text)).encode(), stopped, seconds)
    return errors is not None and not _SILENT.search(errors)
