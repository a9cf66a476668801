"""One of the three processes, as the launcher sees it: started, watched, restarted, stopped."""

import logging
import os
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Generic, Literal, TypeVar

from configs.errors import SpellerError
from configs.threads import ONE_THREAD
from speller.runtime.transport.messages import (
    Briefing,
    Busy,
    Closed,
    Ready,
    ToAcquisition,
    ToDecoder,
    ToLauncher,
    ToScreen,
)
from speller.runtime.transport.pipes import Pipe

# With the sender's pid, as a message can outlive its process.
Inbox = SimpleQueue[tuple["Child[Any]", int, ToLauncher | Closed]]
Role = Literal["acquisition", "decoder", "screen"]
_Command = TypeVar("_Command", ToAcquisition, ToDecoder, ToScreen)

_START_SECONDS = 90
_HUNG_SECONDS = 2.0
_MOST_FAILED_STARTS = 4
_MOST_RESTARTS, _RESTART_MEMORY_SECONDS = 15, 300
# One thread each, so that the screen keeps its core.
CHILD_ENVIRONMENT = {
    **ONE_THREAD,
    "LP_NUM_THREADS": "0",
    # Their errors go to the same place as the launcher's.
    "PYTHONIOENCODING": "utf-8",
    # A folder of the user's called "configs" must not be taken for ours.
    "PYTHONSAFEPATH": "1",
}

_log = logging.getLogger(__name__)


class Child(Generic[_Command]):
    """A child process and its pipe. `briefing` gives the first message of each new process."""

    def __init__(
        self,
        role: Role,
        inbox: Inbox,
        briefing: Callable[[], Briefing],
        environment: dict[str, str] | None = None,
    ) -> None:
        self.role, self._inbox, self._briefing = role, inbox, briefing
        self._environment = {**os.environ, **CHILD_ENVIRONMENT, **(environment or {})}
        self._restarts: deque[float] = deque(maxlen=_MOST_RESTARTS + 1)
        self._failed_starts = 0
        self.state = "starting"
        self._start()

    def _start(self) -> None:
        # Ctrl-C is for the launcher alone, which then ends its children in order.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self._process = subprocess.Popen(
            [sys.executable, "-m", "speller.runtime.processes", self.role],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
            **apart,
        )
        assert self._process.stdin and self._process.stdout
        pid = self.pid = self._process.pid
        self._pipe = Pipe(
            self._process.stdout,
            self._process.stdin,
            lambda message: self._inbox.put((self, pid, message)),
        )
        self._last_message_at = time.monotonic()
        self._patience: float = _START_SECONDS
        self._pipe.send(self._briefing())

    def send(self, message: _Command) -> None:
        """Queue a message for the process."""
        self._pipe.send(message)

    def note_message(self, message: ToLauncher) -> None:
        """Take a message as a sign of life, and set how long the next may take."""
        self._last_message_at = time.monotonic()
        if isinstance(message, Ready):
            self.state, self._failed_starts = "running", 0
        if self.state == "running":
            self._patience = message.seconds if isinstance(message, Busy) else _HUNG_SECONDS

    @property
    def silent_seconds(self) -> float:
        """The time since its last message."""
        return time.monotonic() - self._last_message_at

    @property
    def is_hung(self) -> bool:
        """Whether it has been silent for longer than its state allows."""
        return self.silent_seconds > self._patience

    def excuse_silence(self) -> None:
        """Forgive its silence so far, as the launcher itself was held up or the machine slept."""
        self._last_message_at = time.monotonic()

    def restart(self) -> None:
        """Kill the process and start another. Raises `SpellerError` if it keeps failing."""
        why = "hung" if self.is_hung else "ended"
        self.hang_up()
        self.end(0)
        _log.warning("The %s process %s; exit code %s", self.role, why, self._process.returncode)
        self._failed_starts += self.state != "running"
        self._restarts.append(time.monotonic())
        span = self._restarts[-1] - self._restarts[0]
        is_endless = len(self._restarts) > _MOST_RESTARTS and span < _RESTART_MEMORY_SECONDS
        if is_endless or self._failed_starts >= _MOST_FAILED_STARTS:
            raise SpellerError(
                f"The {self.role} process keeps failing (last exit code "
                f"{self._process.returncode}), so the run has stopped. What was written is saved. "
                "Run 'speller doctor' to find the cause."
            )
        self.state = "restarting"
        self._start()

    def hang_up(self) -> None:
        """Close the pipe. A child then ends, so none outlives even a killed launcher."""
        self._pipe.close()

    def end(self, wait_seconds: float) -> None:
        """Wait this long for the process to end, and then kill it."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(wait_seconds)
        self._process.kill()
        self._process.wait()
        self._pipe.wait_for_other_end(wait_seconds)
