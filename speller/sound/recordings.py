"""Recordings of phrases in a person's own voice: sound files named after what they say."""

import hashlib
import unicodedata
from pathlib import Path
from urllib.parse import unquote

from configs.errors import SpellerError
from configs.folders import private_folder, write_whole
from speller.profiles.names import folder_name, plain_name
from speller.sound.tones import speech_wav

_FOLDER = "recordings"
_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3")
_LONGEST_SECONDS = 120
_LONGEST_NAME_BYTES = 100
# Of full scale. A microphone that was off gives less.
_QUIETEST_PEAK = 0.003


def find_recording(profile_folder: Path, phrase: str) -> Path | None:
    """The file that says `phrase`. Letter case and a last full stop make no difference."""
    wanted = _file_stem(phrase)
    for path in sorted((profile_folder / _FOLDER).glob("*")):
        names = unicodedata.normalize("NFC", path.stem), _file_stem(unquote(path.stem))
        if path.suffix.lower() in _SUFFIXES and wanted in names:
            return path
    return None


def add_recording(profile_folder: Path, phrase: str, file: Path) -> Path:
    """Copy a sound file into the profile, in place of any that `phrase` had."""
    if not _file_stem(phrase):
        raise SpellerError("Give the phrase that the recording says.")
    read_recording(file)
    earlier = find_recording(profile_folder, phrase)
    path = private_folder(profile_folder / _FOLDER) / f"{_file_stem(phrase)}{file.suffix.lower()}"
    content = file.read_bytes()
    if earlier and earlier.read_bytes() != content:
        remove_recording(profile_folder, phrase)
    elif earlier:
        return earlier
    write_whole(path, content)
    return path


def remove_recording(profile_folder: Path, phrase: str) -> Path | None:
    """Take a phrase's recording out of use. It can never be made again, so it is moved aside."""
    if not (path := find_recording(profile_folder, phrase)):
        return None
    aside = private_folder(path.parent / "replaced")
    number = len(list(aside.iterdir())) + 1
    while (place := aside / f"{path.stem}-{number}{path.suffix}").exists():
        number += 1
    return path.rename(place)


def read_recording(path: Path, volume: float = 1) -> bytes:
    """A sound file as the WAV file that is played, as loud as the other voices."""
    import soundfile

    advice = "Save the recording as WAV, FLAC, Ogg or MP3."
    if path.suffix.lower() not in _SUFFIXES:
        raise SpellerError(f"{path} is not a kind of file that can be played. {advice}")
    try:
        with path.open("rb") as file, soundfile.SoundFile(file) as sound:
            if sound.frames > _LONGEST_SECONDS * sound.samplerate:
                raise SpellerError(f"{path} lasts over {_LONGEST_SECONDS} s. Cut it to one phrase.")
            samples, rate = sound.read(dtype="float32", always_2d=True), sound.samplerate
    except OSError as error:
        raise SpellerError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    except soundfile.SoundFileError as error:
        raise SpellerError(f"{path} is damaged, or holds no sound. {advice}") from error
    samples = samples.mean(axis=1)
    if not (peak := abs(samples).max(initial=0)) >= _QUIETEST_PEAK:
        raise SpellerError(f"{path} is silent. Check the microphone, and record it again.")
    return speech_wav(samples / peak, rate, volume)


def _file_stem(phrase: str) -> str:
    """Other signs count: "No, more" is not "No more"."""
    stem = folder_name(plain_name(phrase).casefold().removesuffix("."))
    if len(encoded := stem.encode()) <= _LONGEST_NAME_BYTES:
        return stem
    start = encoded[: _LONGEST_NAME_BYTES - 17].decode(errors="ignore")
    return f"{start}-{hashlib.sha256(encoded).hexdigest()[:16]}"
