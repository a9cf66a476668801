"""Installing the optional parts, "voice" and "send", by way of `run.py add`."""

import importlib
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from configs.errors import SpellerError

Extra = Literal["voice", "send"]

PROJECT = Path(__file__).parents[2]
MODULES: dict[Extra, tuple[str, ...]] = {"voice": ("piper",), "send": ("pynput", "pyperclip")}
# Phrases of console.toml, by words in the advice with which run.py ends.
INSTALL_CAUSES = {
    "install_no_room": ("The disk is full",),
    "install_offline": ("cannot be reached",),
    "install_forbidden": ("may not be written",),
    "install_unavailable": ("ready-built",),
}


def is_installed(extra: Extra) -> bool:
    """Whether all the libraries of an extra can be imported."""
    return all(map(find_spec, MODULES[extra]))


def can_install() -> bool:
    """Whether we run in the environment that run.py has made, the only one that it adds to."""
    is_ours = Path(sys.prefix).resolve() == (PROJECT / ".venv").resolve()
    return is_ours and (PROJECT / "run.py").is_file()


def install(extra: Extra) -> None:
    """Install an extra, and wait for that. `SpellerError` gives the installer's reason."""
    # With a pipe, closing the console would break the installer off half-way.
    with tempfile.TemporaryFile() as log:
        code = subprocess.call(
            [sys.executable, str(PROJECT / "run.py"), "add", extra],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        log.seek(0)
        printed = log.read().decode(errors="replace")
    importlib.invalidate_caches()
    if code or not is_installed(extra):
        # run.py ends with its verdict, after the installer's last word.
        lines = [line for line in printed.splitlines() if line and not line.startswith("Then run")]
        raise SpellerError(" ".join(reversed(lines[-2:])))
