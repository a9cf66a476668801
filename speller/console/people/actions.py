"""What every page can do: start a task, save a setting, open another page, and say how it went."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QColor

from configs.errors import SpellerError
from configs.settings import Settings
from configs.sources import SOURCES
from speller.console import theme
from speller.console.advice import AdviceLabel, failure_advice, headset_advice, with_details
from speller.console.background import BackgroundJobs
from speller.console.choices import Task
from speller.console.language import tr
from speller.console.people.installing import Installer
from speller.console.people.tasks import PersonChoices
from speller.console.runner import Runner
from speller.console.signal_tab import SignalTab
from speller.console.start_tab import StartTab
from speller.profiles import Profile
from speller.runtime.launch.status import Status

Result = Mapping[str, Any]


class Actions(QObject):
    """The pages' way to the rest of the console. `notice` is the line beside Stop."""

    home_wanted = pyqtSignal(arguments=[])
    set_up_wanted = pyqtSignal(arguments=[])
    guide_wanted = pyqtSignal(arguments=[])
    tabs_wanted = pyqtSignal(arguments=[])
    person_wanted = pyqtSignal(str, str, arguments=["name", "section"])

    def __init__(self, runner: Runner, start: StartTab, signal: SignalTab) -> None:
        QObject.__init__(self, start)
        self.start, self.signal, self.notice = start, signal, AdviceLabel()
        self.installer = Installer(self)
        self._callbacks: dict[Task, Callable[[Result], None]] = {}
        self._result: Result | None = None
        self._source, self._lacks_signal = "", False
        start.began.connect(self._on_begin)
        start.finished.connect(self._on_finish)
        start.failed.connect(self._on_failure)
        runner.printed.connect(self._on_line)
        runner.status_came.connect(self._on_status)

    def say(self, text: str, colour: QColor = theme.GOOD) -> None:
        """Show a line beside Stop."""
        self.notice.show_text(text, colour)

    @contextmanager
    def reporting(self, advice_key: str) -> Iterator[None]:
        """A block whose refusal, or a fault of the disk, is shown with this advice."""
        try:
            yield
        except (SpellerError, OSError) as error:
            self.say(with_details(tr(advice_key), error), theme.BAD)

    def save(self, profile: Profile, changes: Mapping[str, Any]) -> bool:
        """Change some of a person's settings, and return whether they were saved."""
        with self.reporting("not_saved"):
            profile.update(changes)
            self.say(tr("saved"))
            return True
        return False

    def in_background(
        self, owner: QObject, work: Callable[[], Any], then: Callable[[Any], None], advice_key: str
    ) -> None:
        """Do slow work on a thread. `then` is not called if it fails, or if `owner` has gone."""

        def guarded() -> Any:
            try:
                return work()
            except OSError as error:
                raise SpellerError(str(error)) from error

        def report(error: Exception) -> None:
            self.say(with_details(tr(advice_key), error), theme.BAD)

        self.say(tr("working"), theme.FAINT)
        BackgroundJobs(owner, report).start(guarded, then)

    def lacks_headset(self, settings: Settings) -> bool:
        """Whether no headset is chosen, or it needs something that has not been typed today."""
        known = {**os.environ, **self.start.form.environment()}
        variables = (
            each.key for each in SOURCES[settings.source.kind].fields if not each.is_setting
        )
        is_chosen = "kind" in settings.source.model_fields_set
        return not (is_chosen and all(known.get(name, "").strip() for name in variables))

    def run(
        self, profile: Profile, task: Task, then: Callable[[Result], None] | None = None
    ) -> None:
        """Start a task for a person. `then` gets its line of JSON, if it prints one."""
        with self.reporting("failed_settings"):
            settings = profile.settings()
            if self.lacks_headset(settings):
                self.person_wanted.emit(profile.name, "headset")
                self.say(tr("choose_headset"), theme.POOR)
                return
            if then:
                self._callbacks[task] = then
            self._source, self._result, self._lacks_signal = settings.source.kind, None, False
            self.say("")
            self.start.start(task, PersonChoices(profile))

    def leave_page(self) -> None:
        """End what the page has started that does not flicker, such as the fit check."""
        self._callbacks.clear()
        task = self.start.task
        if task and not task.flickers and isinstance(self.start.choices, PersonChoices):
            self.start.stop()
        self.say("")

    def _on_begin(self, _task: Task) -> None:
        self._result, self._lacks_signal = None, True

    def _on_status(self, status: Status) -> None:
        self._lacks_signal = status.signal.state == "lost"

    def _on_line(self, line: str) -> None:
        if line.startswith("{"):
            with suppress(ValueError):
                self._result = json.loads(line)

    def _on_finish(self, task: Task) -> None:
        if (then := self._callbacks.pop(task, None)) and self._result is not None:
            then(self._result)

    def _on_failure(self, reason: str) -> None:
        if self._result is not None:  # it has told its own outcome
            return
        is_headsets = reason and self._lacks_signal
        otherwise = headset_advice(self._source) if is_headsets else tr("failed_run")
        self.say(with_details(failure_advice(reason) or otherwise, reason), theme.BAD)
