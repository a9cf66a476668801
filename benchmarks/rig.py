"""Real runs, watched from outside, and an amplifier that fails on request."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import psutil

from acquisition.lsl_outlet import EegOutlet
from acquisition.source import Samples, SignalInfo
from acquisition.virtual_user.source import GazeCommand, VirtualUserSource
from configs.classes import ClassName
from configs.settings import Settings
from configs.targets import target_named
from speller.runtime.control.gate import STALE_SECONDS
from speller.runtime.launch.status import STATUS_LINES_VARIABLE, Status

_T = TypeVar("_T")
# Past this, the gate has refused what was sent, if only as stale.
_ANSWER_SECONDS = STALE_SECONDS + 0.5
_MOST_TRIES = 20


def wait_until(condition: Callable[[], _T | None], seconds: float = 90) -> _T:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(0.01)
    return result


def press(key: str) -> None:
    """Press a key on the window in the middle of DISPLAY."""
    subprocess.run(["xdotool", "key", key], check=True)


def is_gone(pid: int) -> bool:
    try:
        return bool(psutil.Process(pid).status() == psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return True


@contextmanager
def stopped(pid: int) -> Iterator[None]:
    """The process hangs for as long as this lasts."""
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGCONT)


def try_out_settings(folder: Path, more: str = "") -> Path:
    """A settings file that lets a real source run on a screen with no vsync."""
    path = folder / "try-out.toml"
    path.write_text(f"[screen]\nallow_no_vsync = true\n{more}", encoding="utf-8")
    return path


class Run:
    """`speller ARGUMENTS` in a process of its own; `status` is the last that it printed."""

    def __init__(self, *arguments: object, prefix: tuple[str, ...] = (), **variables: str) -> None:
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self.process = subprocess.Popen(
            [*prefix, sys.executable, "-m", "speller", *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            encoding="utf-8",
            env={**os.environ, STATUS_LINES_VARIABLE: "1", **variables},
        )
        self.status = Status()
        self.lines: list[str] = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self.process.stdout
        for line in self.process.stdout:
            with suppress(ValueError):  # a killed run leaves half a line
                if status := Status.from_line(line):
                    self.status = status
                else:
                    self.lines.append(line.rstrip("\n"))

    @property
    def errors(self) -> str:
        self._errors.seek(0)
        return self._errors.read().decode(errors="replace")

    def wait_for(self, condition: Callable[[Status], Any], seconds: float = 90) -> float:
        """The seconds until the status meets the condition."""
        began = time.monotonic()
        with suppress(TimeoutError):
            wait_until(lambda: condition(self.status) or self.process.poll() is not None, seconds)
        if not condition(self.status):
            raise RuntimeError(f"{self.status}\nexit code {self.process.poll()}\n{self.errors}")
        return time.monotonic() - began

    def begin(self) -> None:
        """Pass the seizure warning, as a carer does."""
        self.wait_for(lambda status: status.frames)
        press("space")
        self.wait_for(lambda status: status.frequencies)

    def choose(self, send: Callable[[], object], look_seconds: float = 0) -> None:
        """Send a key or a class name as a person would: again, if it came too soon to count."""
        before = self.status.selections
        for _ in range(_MOST_TRIES):
            time.sleep(look_seconds)
            send()
            with suppress(TimeoutError):
                wait_until(lambda: self.status.selections > before, _ANSWER_SECONDS)
                return
        raise RuntimeError(f"nothing was selected\n{self.status}\n{self.errors}")

    def finish(self, seconds: float = 60) -> int:
        code = self.process.wait(seconds)
        self._reader.join(seconds)
        return code

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.finish(10)
        self.process.kill()


class Amplifier:
    """Someone else's LSL program, with a simulated person under its electrodes."""

    def __init__(self, strength: float = 1.5, name: str = "") -> None:
        self.name = name or f"amplifier-{uuid.uuid4().hex[:8]}"
        self.spoil: Callable[[Samples], Samples] = lambda samples: samples
        self.lost_share = 0.0
        self.is_stalled = False
        self._source = VirtualUserSource(
            Settings.model_validate({"simulated": {"strength": strength}})
        )
        self._info = self._source.open()
        self._is_on = True
        self._lock = threading.Lock()
        self.plug_in()
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()

    def look_at(self, board: ClassName | None) -> None:
        targets = Settings().stimulus.targets
        self._source.see(GazeCommand(targets, target_named(board, targets) if board else None))

    def plug_in(self, speed_up: int = 1, channels: slice = slice(None)) -> None:
        info = SignalInfo(self.name, self._info.rate * speed_up, self._info.channels[channels])
        with self._lock:
            self._speed_up, self._channels = speed_up, channels
            self._outlet: EegOutlet | None = EegOutlet(info, self.name, self.name)

    def unplug(self) -> None:
        with self._lock:
            self._outlet = None

    def _send(self) -> None:
        random = np.random.default_rng(0)
        while self._is_on:
            chunk = self._source.read(0.1)
            with self._lock:
                if chunk is None or chunk.stamps is None or self.is_stalled or not self._outlet:
                    continue
                samples = np.repeat(self.spoil(chunk.samples)[self._channels], self._speed_up, 1)
                before = np.arange(samples.shape[1])[::-1] / (self._info.rate * self._speed_up)
                kept = random.random(len(before)) >= self.lost_share
                self._outlet.push(samples[:, kept], (chunk.stamps[-1] - before)[kept])

    def __enter__(self) -> "Amplifier":
        return self

    def __exit__(self, *_: object) -> None:
        self._is_on = False
        self._sender.join()
        self.unplug()
