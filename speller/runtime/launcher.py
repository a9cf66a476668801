"""Starts the processes of a run, watches and restarts them, and leaves none behind."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue

from acquisition.lsl_network import allow_peers, now
from configs.errors import SpellerError
from configs.settings import Settings
from decoding.methods import find_method
from speller.activity import Activity, Effect, Gaze
from speller.runtime.children import Child, Inbox
from speller.runtime.conductor import Conductor
from speller.runtime.deciders import Decider, LinkedDecoder, OwnProcesses
from speller.runtime.health import Health
from speller.runtime.journal import Journal
from speller.runtime.pipes import CLOSED, Message
from speller.runtime.standard_input import take_standard_input
from speller.runtime.status import STATUS_LINES_VARIABLE, Status
from speller.runtime.stopping import stop_requests
from speller.runtime.turns import Outcome
from speller.runtime.warning import Warned
from stimuli.virtual_display import has_display, virtual_display

_TICK_SECONDS = 1 / 30
_STATUS_SECONDS = 0.1
_HELD_UP_SECONDS = 0.5
_FAREWELL_SECONDS = 3.0
# The time to read the seizure warning before a stand-in starts; nobody reads a screen in memory.
_COUNTDOWN_SECONDS, _UNSEEN_COUNTDOWN_SECONDS = 8.0, 3.0


def run(
    settings: Settings,
    activity: Activity,
    *,
    name: str,
    person: str | None = None,
    gaze: Gaze | None = None,
    perform: Callable[[Effect], None] | None = None,
    observe: Callable[[Status], None] | None = None,
    warn: bool = True,
    record_at_start: bool = True,
    time_limit: float | None = None,
    link: str | None = None,
) -> Outcome:
    """Show an activity until it finishes, time runs out, or Esc or Ctrl-C stops it.

    `perform` gets the effects that are the activity's own; neither it nor `observe` may block.
    With `link`, only the screen is started, and class names come from that address.
    """
    allow_peers(settings.link.peers)
    find_method(settings.decoder.method)
    is_for_a_person = settings.source.is_person or link is not None
    countdown = _COUNTDOWN_SECONDS if has_display() else _UNSEEN_COUNTDOWN_SECONDS
    # With no stand-in to do the looking, someone is at the keys, and starts when they are ready.
    waits = is_for_a_person or (gaze is None and has_display())
    warned = Warned(activity, settings.language, None if waits else countdown)
    warned.has_begun = not warn
    journal = Journal(settings, name, person)
    health = Health(settings, has_own_eeg=link is None)
    inbox: Inbox = SimpleQueue()
    plain_settings = settings.model_dump(mode="json")

    with ExitStack() as stack:
        stop = stack.enter_context(stop_requests())
        environment = {}
        if not has_display():
            if is_for_a_person:
                raise SpellerError(
                    "There is no display for the person to look at. Run this on a desktop, or try "
                    "'speller demo', which needs none."
                )
            display = virtual_display(settings.screen.window_pixels)
            environment["DISPLAY"] = stack.enter_context(display)
        decider: Decider | None = LinkedDecoder(link) if link else None
        if record_at_start:
            journal.open(now())
        stack.callback(lambda: journal.close(now()))
        stack.push(lambda error, *_: journal.discard() if error and not warned.has_begun else None)
        decider = decider or OwnProcesses(
            inbox, plain_settings, lambda: journal.folder, lambda: health.has_had_signal
        )
        briefing: Message = {
            "settings": plain_settings,
            "needs_vsync": is_for_a_person and not settings.screen.allow_no_vsync,
            "monitor": None,
        }
        screen = Child("screen", inbox, lambda: briefing, environment)
        children = [*decider.children, screen]
        stack.callback(_end, children)
        conductor = Conductor(settings, warned, screen, decider, journal, health, gaze, perform)
        observers = [*([observe] if observe else []), *_console_observers(stop)]
        supervisor = _Supervisor(inbox, children, conductor, observers)
        while not (stop.is_set() or conductor.is_over):
            supervisor.step()
            briefing["monitor"] = conductor.monitor
            if time_limit is not None and conductor.seconds > time_limit:
                break
    return conductor.outcome()


class _Supervisor:
    """Hands the children's messages and the passing of time to the conductor."""

    def __init__(
        self,
        inbox: Inbox,
        children: list[Child],
        conductor: Conductor,
        observers: list[Callable[[Status], None]],
    ) -> None:
        self._inbox, self._children = inbox, children
        self._conductor, self._observers = conductor, observers
        self._next_tick = self._last_tick = self._next_status = now()

    def step(self) -> None:
        with suppress(Empty):
            self._take(*self._inbox.get(timeout=max(self._next_tick - now(), 0)))
            # Catch up before painting, so that no picture is out of date when it is sent.
            while not self._conductor.is_over:
                self._take(*self._inbox.get_nowait())
        if self._conductor.is_over:
            return
        if (time := now()) >= self._next_tick:
            self._restart_the_hung(time)
            self._next_tick, self._last_tick = max(self._next_tick + _TICK_SECONDS, time), time
            self._conductor.tick()
        self._conductor.present()
        if self._observers and time >= self._next_status:
            self._next_status, status = time + _STATUS_SECONDS, self._conductor.status()
            for observer in self._observers:
                observer(status)

    def _take(self, child: Child, pid: int, message: Message) -> None:
        if pid != child.pid:
            return
        if message["kind"] == CLOSED:
            self._restart(child)
        else:
            child.heard(message)
            self._conductor.take(message, child.role)

    def _restart_the_hung(self, time: float) -> None:
        for child in self._children:
            if time - self._last_tick > _HELD_UP_SECONDS:
                child.excuse_silence()
            elif child.is_hung:
                self._restart(child)

    def _restart(self, child: Child) -> None:
        child.restart()
        self._conductor.take_restart(child.role)


def _end(children: list[Child]) -> None:
    for child in children:
        child.hang_up()
    for child in children:
        # One that is still starting has nothing to save.
        child.end(_FAREWELL_SECONDS if child.state == "running" else 0)


def _console_observers(stop: threading.Event) -> list[Callable[[Status], None]]:
    """A console that stops reading must not hold up the person's screen, so a thread prints."""
    if not os.environ.get(STATUS_LINES_VARIABLE):
        return []
    waiting: SimpleQueue[Status] = SimpleQueue()
    standard_input = take_standard_input()

    def print_lines() -> None:
        with suppress(OSError):
            while status := waiting.get():
                os.write(sys.stdout.fileno(), f"{status.to_line()}\n".encode())

    def wait_for_end_of_input() -> None:
        with suppress(OSError):
            while os.read(standard_input, 1024):
                pass
        stop.set()

    for work in (print_lines, wait_for_end_of_input):
        threading.Thread(target=work, daemon=True).start()
    return [lambda status: waiting.put(status) if waiting.empty() else None]
