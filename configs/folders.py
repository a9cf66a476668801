"""Where users' data lives, and how it is written so that a crash loses none of it."""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

# In seconds; about one in all.
_BUSY_FILE_PAUSES = [0.005 * number for number in range(1, 21)]


def data_folder() -> Path:
    """The home of profiles, sessions and the leaderboard; `SPELLER_HOME` moves it."""
    chosen = os.environ.get("SPELLER_HOME")
    return Path(chosen) if chosen else user_data_path("ssvep-speller", appauthor=False)


def public_data_folder() -> Path:
    """Where `speller data fetch` puts public recordings; `SPELLER_DATA` moves it."""
    chosen = os.environ.get("SPELLER_DATA")
    return Path(chosen) if chosen else user_cache_path("ssvep-speller", appauthor=False) / "data"


def private_folder(path: Path) -> Path:
    """Make `path`, if need be, as a folder that only its owner can read."""
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, readable by its owner alone. On failure the old file stays."""
    try:
        _write_and_rename(path, content)
    except OSError as error:
        # The temporary file's name would mean nothing to a user.
        error.filename, error.filename2 = str(path), None
        raise


def _write_and_rename(path: Path, content: str | bytes) -> None:
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".saving-")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _replace(draft: Path, path: Path) -> None:
    """Windows refuses while anything has either file open, as a virus scanner has for a moment."""
    for pause in _BUSY_FILE_PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)
