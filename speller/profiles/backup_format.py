"""A profile's backup: a ZIP file with `backup.json`, and the profile's files under `profile/`."""

import json
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path, PurePosixPath, PureWindowsPath
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel, Field

from configs.errors import SpellerError

VERSION = 1
MANIFEST_FILE, FILES_FOLDER, SETTINGS_FILE = "backup.json", "profile", "settings.toml"
# In a profile: what it held before a backup replaced it.
BEFORE_FOLDER = "before-restore"
MAX_BYTES, MAX_FILES = 2 * 2**30, 50_000
_MAX_MANIFEST_BYTES = 20 * 2**20


class StoredFile(BaseModel):
    """What ZIP does not keep exactly."""

    # In seconds since 1970. Some models' origin is told by it.
    modified: float = Field(ge=0, lt=2**33)
    executable: bool = False


class Manifest(BaseModel):
    """The contents of `backup.json`. Only the files that it lists are restored."""

    version: int = VERSION
    name: str
    made: datetime
    # By their paths in the profile, with / between the parts.
    files: dict[str, StoredFile] = Field(max_length=MAX_FILES)


def is_portable(name: str) -> bool:
    """Whether a path stays inside the profile on every system, and is none of the hidden ones."""
    parts = name.split("/")
    is_plain = name.isprintable() and "\\" not in name and ":" not in name
    is_device = sys.platform == "win32" and any(PureWindowsPath(p).is_reserved() for p in parts)
    is_inside = all(part and part[0] != "." and part[-1] not in ". " for part in parts)
    return is_plain and is_inside and not is_device and parts[0].casefold() != BEFORE_FOLDER


@contextmanager
def open_backup(path: Path) -> Iterator[tuple[Manifest, ZipFile, PurePosixPath]]:
    """A backup's manifest, the archive, and the folder in it that holds the profile's files."""
    try:
        with ZipFile(path) as archive:
            # Whoever unpacks it and packs it again puts a folder around everything.
            names = [PurePosixPath(each) for each in archive.namelist()]
            found = [each for each in names if each.name == MANIFEST_FILE]
            if not found:
                raise SpellerError(
                    f"{path} is not a profile's backup. 'speller profile backup' makes one."
                )
            place = min(found, key=lambda each: len(each.parts))
            with archive.open(str(place)) as file:
                manifest = _checked(json.loads(file.read(_MAX_MANIFEST_BYTES)), path)
            folder = place.parent / FILES_FOLDER
            sizes = (archive.getinfo(f"{folder}/{name}").file_size for name in manifest.files)
            if sum(sizes) > MAX_BYTES:
                raise SpellerError(f"{path} unpacks to over 2 GB, which no backup does.")
            yield manifest, archive, folder
    except SpellerError:
        raise
    # RuntimeError is a password, or a kind of compression that Python lacks.
    except (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError) as error:
        raise SpellerError(
            f"{path} is damaged, or is not a profile's backup, and nothing was restored. "
            "Copy it again, or make a new one with 'speller profile backup'."
        ) from error


def _checked(stored: object, path: Path) -> Manifest:
    match stored:
        case {"version": int(version)} if version > VERSION:
            raise SpellerError(
                f"{path} has version {version}, and this release reads up to {VERSION}. "
                "Update ssvep-speller."
            )
    manifest = Manifest.model_validate(stored)
    if outside := next((name for name in manifest.files if not is_portable(name)), None):
        raise SpellerError(
            f"{path} lists {outside!r}, which is no place in a profile, and nothing was restored. "
            "Make a new backup with 'speller profile backup'."
        )
    if SETTINGS_FILE not in manifest.files:
        raise KeyError(SETTINGS_FILE)
    return manifest
