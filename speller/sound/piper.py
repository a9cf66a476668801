"""Speech from Piper, which runs in a process of its own, where a crash or a hang harms nothing."""

import base64
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from speller.sound.tones import speech_wav

# Several times what a sentence takes on one core; see docs/voices.md.
_PATIENCE_SECONDS, _SECONDS_PER_CHARACTER = 6.0, 0.05
# After a failure it is left alone for so long, so that each message does not wait for it again.
_RETRY_SECONDS = 300.0
_POLL_SECONDS = 0.02


class Piper:
    """One voice. It starts loading at once, and only one thread may ask it for speech."""

    def __init__(self, model: Path, speed: float, volume: float) -> None:
        module = "speller.sound.piper_process"
        self._command = [sys.executable, "-m", module, str(model), str(speed)]
        self._volume, self._retry_at = volume, 0.0
        self._process: subprocess.Popen[bytes] | None = None
        self._start()

    def synthesise(self, sentence: str, stopped: threading.Event) -> bytes | None:
        """A short text of one line as a WAV file. None if Piper fails, or once `stopped` is set."""
        if time.monotonic() < self._retry_at:
            return None
        if not self._process:
            self._start()
        try:
            if (answer := self._ask(sentence, stopped)) is None:
                return None
            rate, _, encoded = answer.partition(b" ")
            samples = np.frombuffer(base64.b64decode(encoded), "<f4")
            is_audible = np.isfinite(samples).all() and samples.any()
            if is_audible or not any(map(str.isalnum, sentence)):
                return speech_wav(samples, int(rate), self._volume)
        except (OSError, ValueError):
            pass
        self.close()
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        return None

    def close(self) -> None:
        """End the process."""
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()

    def _start(self) -> None:
        pipe, self._unanswered = subprocess.PIPE, 0
        self._answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        with suppress(OSError):
            self._process = subprocess.Popen(
                self._command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
            )
            work = (self._process, self._answers)
            threading.Thread(target=_read_answers, args=work, daemon=True).start()

    def _ask(self, sentence: str, stopped: threading.Event) -> bytes | None:
        if not (process := self._process) or not process.stdin:
            raise ChildProcessError
        process.stdin.write(f"{sentence}\n".encode())
        process.stdin.flush()
        # The answers to sentences that were hushed come first.
        self._unanswered += 1
        deadline = time.monotonic() + _PATIENCE_SECONDS + _SECONDS_PER_CHARACTER * len(sentence)
        while not stopped.is_set():
            if time.monotonic() > deadline:
                raise TimeoutError
            with suppress(queue.Empty):
                if not (answer := self._answers.get(timeout=_POLL_SECONDS)).endswith(b"\n"):
                    raise ChildProcessError
                self._unanswered -= 1
                if not self._unanswered:
                    return answer
        return None


def _read_answers(process: "subprocess.Popen[bytes]", answers: "queue.SimpleQueue[bytes]") -> None:
    assert process.stdout
    with suppress(OSError), process:
        for line in process.stdout:
            answers.put(line)
    answers.put(b"")
