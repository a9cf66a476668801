"""Erasing a profile. Its sessions stay."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from configs.errors import SpellerError
from configs.folders import write_whole
from speller.profiles.profile import Profile
from speller.profiles.retention import sessions_of

_KEEP_FILE = "keep.txt"
_KEEP_TEXT = "Its profile was erased. This file keeps it from deletion.\n"


def erase_profile(profile: Profile) -> None:
    """Delete a profile's folder, and mark its sessions to be kept."""
    if profile.folder.is_symlink():
        raise SpellerError(f"{profile.folder} is a link. Erase the folder that it leads to.")
    sessions = sessions_of(profile)
    # Moved in one step first: where a file is in use, that fails and the profile stays whole.
    aside = Path(mkdtemp(dir=profile.folder.parent, prefix=".erasing-"))
    try:
        profile.folder.rename(aside / "profile")
    finally:
        shutil.rmtree(aside)
    # Someone else may be given the same name, and ask for old sessions to be deleted.
    for entry in sessions:
        with suppress(OSError):
            if not (note := entry.folder / _KEEP_FILE).exists():
                write_whole(note, _KEEP_TEXT)


def is_of_erased_profile(session: Path) -> bool:
    """Whether a session outlived its profile, so that it may be a namesake's."""
    with suppress(OSError):
        return (session / _KEEP_FILE).read_bytes() == _KEEP_TEXT.encode()
    return False
