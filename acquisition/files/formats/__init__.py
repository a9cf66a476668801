"""One module for each format that is no plain table. Each has `read(path, hints) -> Contents`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acquisition.files.contents import UnreadableError
from configs.errors import SpellerError


def companion(path: Path, suffix: str, what: str) -> Path:
    """The file with the name of `path` and another suffix, which holds the recording's `what`."""
    for other in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
        if other.is_file():
            return other
    raise UnreadableError(f"needs its {what} beside it: {path.stem}{suffix}.")


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Turn a library's errors, of any class, into one that calls the file damaged."""
    try:
        yield
    except (SpellerError, MemoryError, PermissionError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise UnreadableError(
            f"is damaged, or is no {kind} file ({reason}). Copy or export it again."
        ) from error
