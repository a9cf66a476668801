"""Piper's neural voices: those on this computer, those on the model hub, and installing them."""

import json
import re
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from configs.errors import SpellerError, suggestion
from configs.folders import data_folder, private_folder
from configs.settings.writing import SYSTEM_VOICE

HUB = "https://huggingface.co/rhasspy/piper-voices/resolve/main/"
INSTALL_ADVICE = "In the project's folder, run: python3 run.py add voice"
_TIMEOUT_SECONDS = 60
_HUB_NAME = re.compile(r"[\w-]+")


@dataclass(frozen=True)
class PiperVoice:
    """A voice's name, the code of its language, and its size."""

    name: str
    language: str
    megabytes: int
    # Its .onnx file; None while it is only on the hub.
    model: Path | None = None


def has_piper() -> bool:
    """Whether the "voice" extra is installed."""
    return find_spec("piper") is not None


def installed_voices(profile_folder: Path | None = None) -> list[PiperVoice]:
    """The voices that every profile can use, after those kept in this profile's own folder."""
    folders = [each / "voices" for each in (profile_folder, data_folder()) if each]
    found: dict[str, PiperVoice] = {}
    for model in (path for folder in folders for path in sorted(folder.glob("*.onnx"))):
        with suppress(SpellerError):
            found.setdefault(model.stem.casefold(), _described(model))
    return list(found.values())


def find_voice(name: str, language: str, profile_folder: Path | None = None) -> Path | None:
    """The model of a voice, or None for the system's. `SpellerError` says why it cannot speak."""
    if name.casefold() == SYSTEM_VOICE:
        return None
    voices = {voice.name.casefold(): voice for voice in installed_voices(profile_folder)}
    if (voice := voices.get(name.casefold())) is None:
        known = [SYSTEM_VOICE, *(each.name for each in voices.values())]
        raise SpellerError(
            f"The voice '{name}' is not on this computer. {suggestion(name, known)} "
            "To add one, run: speller voice fetch NAME"
        )
    if voice.language != language:
        raise SpellerError(
            f"The voice '{voice.name}' speaks '{voice.language}', and the language is "
            f"'{language}'. Choose another voice, or '{SYSTEM_VOICE}'."
        )
    if not has_piper():
        raise SpellerError(f"The voice '{voice.name}' needs Piper. {INSTALL_ADVICE}")
    return voice.model


def hub_voices(language: str | None = None) -> list[PiperVoice]:
    """The voices that can be fetched, of one language or of all. It asks the network."""
    voices = (
        PiperVoice(
            name,
            entry["language"]["family"],
            round(sum(file["size_bytes"] for file in entry["files"].values()) / 1e6),
        )
        for name, entry in _catalogue().items()
    )
    return [voice for voice in voices if language in (None, voice.language)]


def fetch_voice(
    source: str, profile_folder: Path | None = None, *, shows_progress: bool = False
) -> list[PiperVoice]:
    """Install a voice of the hub by its name, or those of a folder or an .onnx file.

    With `profile_folder` they are kept there, and so are part of that profile's backup.
    """
    path = Path(source).expanduser()
    if path.exists() or not _HUB_NAME.fullmatch(source):
        models = sorted(path.glob("*.onnx")) if path.is_dir() else [path]
        if not (models and models[0].is_file() and models[0].suffix == ".onnx"):
            raise SpellerError(
                f"There is no Piper voice at {path}. Give an .onnx file with its .onnx.json "
                "beside it, or their folder."
            )
        for model in models:
            _described(model)
        return [_install(each.name, profile_folder, _copier(each)) for each in models]
    catalogue = _catalogue()
    if not (name := next((each for each in catalogue if each.casefold() == source.casefold()), "")):
        raise SpellerError(
            f"The hub has no voice '{source}'. To see those it has, run: speller voice list --hub"
        )

    def download(destination: Path) -> None:
        files = catalogue[name]["files"]
        remote = next(each for each in files if each.endswith(f"/{destination.name}"))
        _download(remote, destination, f"md5:{files[remote]['md5_digest']}", shows_progress)

    return [_install(f"{name}.onnx", profile_folder, download)]


def _copier(model: Path) -> Callable[[Path], object]:
    return lambda destination: shutil.copyfile(model.with_name(destination.name), destination)


def _install(name: str, profile_folder: Path | None, get: Callable[[Path], object]) -> PiperVoice:
    """`get` makes each of its two files. The voice is listed only once both are whole."""
    folder = private_folder(private_folder(profile_folder or data_folder()) / "voices")
    with tempfile.TemporaryDirectory(dir=folder, prefix=".fetching-") as scratch:
        files = Path(scratch, f"{name}.json"), Path(scratch, name)
        for file in files:
            get(file)
        # It may be someone's banked voice, of which there is no other copy.
        if (folder / name).exists() and (folder / name).read_bytes() != files[1].read_bytes():
            raise SpellerError(
                f"Another voice is installed as {folder / name}. Rename or delete its two files."
            )
        for file in files:
            file.replace(folder / file.name)
    return _described(folder / name)


def _described(model: Path) -> PiperVoice:
    config = model.with_name(f"{model.name}.json")
    try:
        stated = json.loads(config.read_bytes())
        # A voice that was trained for one person often names only its espeak voice.
        code = stated.get("language", {}).get("code") or stated["espeak"]["voice"]
        language = re.split("[-_]", code)[0].lower()
        return PiperVoice(model.stem, language, round(model.stat().st_size / 1e6), model)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise SpellerError(
            f"{config} is missing or damaged. A Piper voice needs it beside its .onnx file."
        ) from error


def _catalogue() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        _download("voices.json", path := Path(scratch, "voices.json"), None, False)
        try:
            return dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError) as error:
            raise SpellerError(
                f"{HUB}voices.json is no list of voices. The network may want you to sign in."
            ) from error


def _download(remote: str, path: Path, checksum: str | None, shows_progress: bool) -> None:
    import pooch

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(shows_progress, 2**16, timeout=_TIMEOUT_SECONDS)
    try:
        pooch.retrieve(HUB + remote, checksum, path.name, path.parent, downloader=downloader)
    except (OSError, ValueError) as error:  # the network's errors, and a wrong checksum
        raise SpellerError(
            f"Could not download {HUB}{remote} ({error}). Check the network and the free space, "
            "or bring the voice from another computer: speller voice fetch FOLDER"
        ) from error
