"""Moving a person to another computer: making a profile's backup, and restoring one."""

import io
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from filelock import FileLock, Timeout

from acquisition.sessions.writing import sessions_folder
from configs.errors import SpellerError
from configs.folders import data_folder, private_folder, write_whole
from configs.loading import load_settings
from configs.replacing import keeping_replaced
from configs.settings import Settings
from speller.profiles.backup_format import (
    BEFORE_FOLDER,
    FILES_FOLDER,
    MANIFEST_FILE,
    MAX_BYTES,
    MAX_FILES,
    SETTINGS_FILE,
    Manifest,
    StoredFile,
    is_portable,
    open_backup,
)
from speller.profiles.profile import Profile
from speller.profiles.settings_file import read_settings, settings_text

# An unanswered alarm would ring on the other computer, and the count of days is of this one's
# sessions.
_NOT_MOVED = ("alarm.jsonl", "retention.json", BEFORE_FOLDER)
_OUTSIDE_MODEL_FOLDER = "model-from-backup"


class ProfileExistsError(SpellerError):
    """Restoring would replace a profile, and nobody has asked for that."""


@dataclass(frozen=True)
class Restored:
    """The profile that a backup has become."""

    profile: Profile
    # Where the profile that it replaced is kept.
    earlier: Path | None
    # What should be checked on this computer.
    notes: tuple[str, ...]


def back_up_profile(profile: Profile, out: Path) -> list[str]:
    """Write the profile, without its sessions, to the ZIP file `out`. Gives what was left out."""
    from speller.reports.progress import summarise_progress

    profile.require()
    # Sessions stay behind, so their figures must be in progress.json by now.
    with suppress(SpellerError, OSError):
        summarise_progress(profile)
    settings, folder = profile.settings(), profile.folder
    files: dict[str, Path] = {}
    left_out = []
    for path in _paths_in(folder, {out.resolve(), sessions_folder(settings).resolve()}):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and is_portable(name):
            files[name] = path
        else:
            left_out.append(f"{path} is left out: it is a link, or its name is not allowed.")
    rewritten = {}
    if (model := settings.decoder.model) and model.is_file() and model not in _absolute(files):
        files[name := f"{_OUTSIDE_MODEL_FOLDER}/model{model.suffix}"] = model
        moved = profile.changed({"decoder.model": folder.absolute() / name})
        rewritten[SETTINGS_FILE] = settings_text(moved, folder).encode()
    states = {name: path.stat() for name, path in files.items()}
    if len(files) > MAX_FILES or sum(each.st_size for each in states.values()) > MAX_BYTES:
        raise SpellerError(
            f"{folder} holds over 2 GB or {MAX_FILES:,} files. Move out what is not the profile's."
        )
    stored = {
        name: StoredFile(modified=each.st_mtime, executable=bool(each.st_mode & stat.S_IXUSR))
        for name, each in states.items()
    }
    made = datetime.now().astimezone().replace(microsecond=0)
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        manifest = Manifest(name=profile.name, made=made, files=stored)
        archive.writestr(MANIFEST_FILE, manifest.model_dump_json(indent=1))
        for name, path in files.items():
            archive.writestr(f"{FILES_FOLDER}/{name}", rewritten.get(name) or path.read_bytes())
    with keeping_replaced([out]):
        write_whole(out, content.getvalue())
    return left_out


def describe_backup(path: Path) -> Manifest:
    """Whose backup it is (`name`), and when it was `made`."""
    with open_backup(path) as (manifest, _, _):
        return manifest


def restore_profile(path: Path, name: str | None = None, *, replace: bool = False) -> Restored:
    """Make a profile of a backup, under its own name or `name`. It happens whole or not at all.

    A profile of that name raises `ProfileExistsError`, unless `replace` is set.
    """
    profile = Profile(describe_backup(path).name if name is None else name)
    if profile.folder.is_symlink():
        raise SpellerError(f"{profile.folder} is a link. Restore under another name, with --as.")
    if profile.folder.exists() and not replace:
        raise ProfileExistsError(
            f"There is a profile '{profile.name}' already, and nothing was changed. Give --as NAME "
            "to restore under another name, or --replace to put the backup in its place."
        )
    private_folder(data_folder())
    parent = private_folder(profile.folder.parent)
    with tempfile.TemporaryDirectory(dir=parent, prefix=".restoring-") as scratch:
        unpacked = private_folder(Path(scratch, FILES_FOLDER))
        _unpack(path, unpacked)
        try:
            load_settings(read_settings(unpacked / SETTINGS_FILE))
        except SpellerError as error:
            reason = str(error).replace(str(unpacked) + os.sep, "")
            raise SpellerError(f"Nothing was restored from {path}. {reason}") from error
        earlier = _put_in_place(unpacked, profile)
    return Restored(profile, earlier, tuple(_notes(profile.settings(), profile.folder)))


def _absolute(files: dict[str, Path]) -> set[Path]:
    return {path.absolute() for path in files.values()}


def _paths_in(folder: Path, skipped: set[Path], *, is_top: bool = True) -> Iterator[Path]:
    """Hidden files are locks and half-written files. A link to a folder is not followed."""
    for path in sorted(folder.iterdir()):
        if path.name[0] == "." or (is_top and path.name in _NOT_MOVED) or path.resolve() in skipped:
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _paths_in(path, skipped, is_top=False)
        else:
            yield path


def _unpack(path: Path, folder: Path) -> None:
    """Only plain files are made, whatever the archive calls them, so none can lead outside."""
    with open_backup(path) as (manifest, archive, inside):
        for name, stored in manifest.files.items():
            destination = folder / name
            private_folder(destination.parent)
            destination.touch(0o700 if stored.executable else 0o600, exist_ok=False)
            with archive.open(f"{inside}/{name}") as source, destination.open("wb") as file:
                shutil.copyfileobj(source, file)
                file.flush()
                os.fsync(file.fileno())
            os.utime(destination, (stored.modified, stored.modified))


def _put_in_place(unpacked: Path, profile: Profile) -> Path | None:
    """The earlier profile ends up inside the new one. It is never in a temporary folder."""
    folder = profile.folder
    if not folder.exists():
        unpacked.rename(folder)
        return None
    _require_unused(profile)
    names = (folder.with_name(f"{folder.name} before restore {number}") for number in count(1))
    aside = folder.rename(next(each for each in names if not each.exists()))
    try:
        unpacked.rename(folder)
    except BaseException:
        aside.rename(folder)
        raise
    if (aside / BEFORE_FOLDER).is_dir():
        (aside / BEFORE_FOLDER).rename(folder / BEFORE_FOLDER)
    places = (private_folder(folder / BEFORE_FOLDER) / str(number) for number in count(1))
    return aside.rename(next(each for each in places if not each.exists()))


def _require_unused(profile: Profile) -> None:
    try:
        with ExitStack() as locks:
            for path in profile.folder.glob(".draft-*.lock"):
                locks.enter_context(FileLock(path, timeout=0))
    except Timeout as error:
        raise SpellerError(
            f"A speller is running for '{profile.name}'. Stop it, and restore again."
        ) from error


def _notes(settings: Settings, folder: Path) -> Iterator[str]:
    from speller.sending.sender import check_sending
    from speller.sound.voice import check_voice

    if command := settings.alarm.command:
        yield f"With each alarm it runs {list(command)}. Check that you trust that program."
    if title := settings.writing.type_into:
        yield f"It may type messages into a window called {title!r}."
    if sessions := settings.session.folder:
        yield f"Its sessions will be recorded in {sessions}."
    if (model := settings.decoder.model) and not model.is_file():
        yield f"Its model, {model}, is not on this computer. Calibrate again."
    yield from filter(None, (check_voice(settings, folder), check_sending(settings.writing)))
