"""The encoding of what our programs print."""

import io
import sys


def print_in_utf8() -> None:
    """Write UTF-8 to pipes and files, where Windows would use its code page.

    A terminal keeps its own encoding, and shows what that lacks as an escape.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
