"""`python -m speller.shortcut ARGS`: a shortcut on the desktop that runs this Python with ARGS."""

import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import platformdirs

from configs.output import print_in_utf8

NAME = "SSVEP speller"
_SHOW_MINIMISED = 7


def make_shortcut(command: Sequence[str]) -> Path:
    """Write this system's kind of shortcut, replacing an earlier one, and give its path."""
    folder = platformdirs.user_desktop_path()
    if sys.platform == "win32":
        path = folder / f"{NAME}.lnk"
        _save_windows_link(path, command)
    else:
        if sys.platform == "darwin":
            path, text = folder / f"{NAME}.command", f"#!/bin/sh\nexec {shlex.join(command)}\n"
        else:
            if not folder.is_dir():  # the menu of applications
                folder = platformdirs.user_data_path("applications", ensure_exists=True)
            path, text = folder / "ssvep-speller.desktop", desktop_entry(command)
        path.write_text(text, "utf-8")
        path.chmod(0o755)
    return path


def desktop_entry(command: Sequence[str]) -> str:
    """The text of a .desktop file, quoted as the Desktop Entry Specification asks."""
    words = ('"' + re.sub(r'(["`$\\])', r"\\\1", word) + '"' for word in command)
    line = " ".join(words).replace("\\", "\\\\").replace("%", "%%")
    return (
        f"[Desktop Entry]\nType=Application\nName={NAME}\nComment=Write by gaze\n"
        f"Exec={line}\nIcon=input-keyboard\nCategories=Utility;Accessibility;\n"
    )


def _save_windows_link(path: Path, command: Sequence[str]) -> None:
    from comtypes import CoCreateInstance, COMError, persist, shelllink

    link = CoCreateInstance(shelllink.ShellLink._reg_clsid_, shelllink.IShellLinkW)
    link.SetPath(command[0])
    link.SetArguments(subprocess.list2cmdline(command[1:]))
    link.SetWorkingDirectory(str(Path.home()))
    # Under pythonw.exe, which has no terminal, each program that we start would open its own.
    link.ShowCmd = _SHOW_MINIMISED
    try:
        link.QueryInterface(persist.IPersistFile).Save(str(path), True)
    except COMError as error:
        raise OSError(f"{path}: {error.text}") from error


if __name__ == "__main__":
    print_in_utf8()
    try:
        print(f"The shortcut is {make_shortcut([sys.executable, *sys.argv[1:]])}")
    except OSError as error:
        sys.exit(f"No shortcut was made ({error}). Check that you may write to the desktop.")
