"""The booth's link to the onlookers' screen, which never makes the game wait."""

import subprocess
import sys
from contextlib import suppress
from queue import Full, Queue
from threading import Thread

from speller.maze.booth_status import BoothStatus
from speller.runtime.launch.console_link import RemoteKeys
from speller.runtime.launch.status import Status

_CLOSING_SECONDS = 2


class OnlookersProcess:
    """Starts `speller.console.onlookers`, sends it the run's status and reads its keys."""

    def __init__(self, monitor: int, language: str) -> None:
        command = [sys.executable, "-m", "speller.console.onlookers"]
        command += ["--monitor", str(monitor), "--language", language]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        # Esc and Space, when they are pressed in its window.
        self.keys = RemoteKeys()
        Thread(target=self._read_keys, daemon=True).start()
        self._lines: Queue[str | None] = Queue(maxsize=2)
        self._writer = Thread(target=self._write_lines, daemon=True)
        self._writer.start()

    def show(self, status: Status, booth: BoothStatus | None = None) -> None:
        """Send the run's status and the booth's. They are dropped if the screen is behind."""
        with suppress(Full):
            self._lines.put_nowait("\n".join(each.to_line() for each in (status, booth) if each))

    def close(self) -> None:
        """End the process by closing its input, and kill it if it does not end."""
        with suppress(Full):
            self._lines.put(None, timeout=0.2)
        try:
            self.process.wait(_CLOSING_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def _read_keys(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            self.keys.read(lines)

    def _write_lines(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while (line := self._lines.get()) is not None:
                pipe.write(f"{line}\n".encode())
                pipe.flush()
