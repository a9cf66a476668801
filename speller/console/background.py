"""Slow work off the window's thread, so that Stop always answers."""

from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

from configs.errors import SpellerError


class BackgroundJobs(QObject):
    """Runs each job on a thread. Only the newest job's result, or its error, is passed on."""

    _done = pyqtSignal(int, object, object, arguments=["job", "then", "result"])

    def __init__(self, owner: QObject, on_failure: Callable[[Exception], None]) -> None:
        super().__init__(owner)  # type: ignore[arg-type]  # PyQt's stub has Self for QObject
        self._on_failure, self._job = on_failure, 0
        self._done.connect(self._on_done)

    def start(self, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Run `work`, and give its result to `then` on the window's thread."""
        self._job += 1

        def run(job: int) -> None:
            try:
                result = work()
            except Exception as error:  # raised again on the window's thread
                result = error
            with suppress(RuntimeError):  # the window has closed
                self._done.emit(job, then, result)

        Thread(target=run, args=(self._job,), daemon=True).start()

    def cancel(self) -> None:
        """Ignore the result of the job that is under way."""
        self._job += 1

    def _on_done(self, job: int, then: Callable[[Any], None], result: Any) -> None:
        if job != self._job:
            return
        if isinstance(result, Exception):
            self._on_failure(result)
            if not isinstance(result, SpellerError):
                raise result
        else:
            then(result)
