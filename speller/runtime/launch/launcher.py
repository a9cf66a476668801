"""Starts the processes of a run, watches and restarts them, and leaves none behind."""

import logging
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from acquisition.lsl_network import allow_peers, now
from configs.errors import SpellerError
from configs.settings import Settings
from decoding.methods import find_method
from decoding.provenance import check_model
from speller.activity import Activity, Effect, Gaze
from speller.alarm.calls import Calls
from speller.run_log import run_log
from speller.runtime.control.controller import Controller
from speller.runtime.control.decision_sources import DecisionSource, LinkedDecoder, OwnProcesses
from speller.runtime.control.health import Health
from speller.runtime.control.start_screen import StartScreen
from speller.runtime.control.turns import Outcome
from speller.runtime.launch.awake import CANNOT_STAY_AWAKE, STAY_AWAKE_FIX, staying_awake
from speller.runtime.launch.children import Child, Inbox
from speller.runtime.launch.console_link import RemoteKeys, StatusLines
from speller.runtime.launch.status import STATUS_LINES_VARIABLE, Status
from speller.runtime.launch.status_log import StatusLog
from speller.runtime.launch.stopping import stop_requests
from speller.runtime.launch.supervisor import Supervisor
from speller.runtime.recording.event_recorder import EventRecorder
from speller.runtime.transport.messages import Briefing, ToScreen
from stimuli.virtual_display import has_display, virtual_display

_FAREWELL_SECONDS = 3.0
# The time to read the seizure warning before a virtual user starts; less where nobody can see it.
_COUNTDOWN_SECONDS, _UNSEEN_COUNTDOWN_SECONDS = 8.0, 3.0

_log = logging.getLogger(__name__)


def check_run(settings: Settings, link: str | None = None) -> str | None:
    """Refuse what cannot run, before anything is written. Gives any note on the model."""
    find_method(settings.decoder.method)
    note = None if link else check_model(settings)
    if (settings.source.is_person or link is not None) and not has_display():
        raise SpellerError(
            "There is no display for the person to look at. Run this on a desktop, or try "
            "'speller demo', which needs none."
        )
    return note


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
    calls: Calls | None = None,
    keys: RemoteKeys | None = None,
    is_pair: bool = False,
) -> Outcome:
    """Show an activity until it finishes, time runs out, or Esc or Ctrl-C stops it.

    `perform` gets the effects that are the activity's own; neither it nor `observe` may block.
    With `link`, only the screen is started, and class names come from that address. `calls` are
    watched over and answered, and `keys` are those pressed in another window of ours. `is_pair`
    lays the window out with two large boards.
    """
    allow_peers(settings.link.peers)
    if note := check_run(settings, link):
        print(f"Note: {note}", file=sys.stderr)
    is_for_a_person = settings.source.is_person or link is not None
    countdown = _COUNTDOWN_SECONDS if has_display() else _UNSEEN_COUNTDOWN_SECONDS
    # With no virtual user to gaze, someone is at the keys, and starts when ready.
    waits = is_for_a_person or (gaze is None and has_display())
    start_screen = StartScreen(
        activity,
        settings.language,
        None if waits else countdown,
        calls,
        settings.is_direct and not is_pair,
        is_pair,
    )
    start_screen.has_begun = not warn
    # The alarm's command may hold a password, and sessions are passed around.
    settings = settings.model_copy(
        update={"alarm": settings.alarm.model_copy(update={"command": ()})}
    )
    recorder = EventRecorder(settings, name, person)
    health = Health(settings, has_own_eeg=link is None)
    inbox: Inbox = SimpleQueue()

    with ExitStack() as stack:
        stack.enter_context(run_log())
        source, method = "link" if link else settings.source.kind, settings.decoder.method
        _log.info("%s began: source %s, method %s", name, source, method)
        stop = stack.enter_context(stop_requests())
        if not stack.enter_context(staying_awake()) and is_for_a_person:
            print(f"Note: {CANNOT_STAY_AWAKE} {STAY_AWAKE_FIX}", file=sys.stderr)
        environment = {}
        if not has_display():
            display = virtual_display(settings.screen.window_pixels)
            environment["DISPLAY"] = stack.enter_context(display)
        decision_source: DecisionSource | None = LinkedDecoder(link) if link else None
        if record_at_start:
            recorder.open(now())
        stack.callback(lambda: recorder.close(now()))
        stack.push(
            lambda error, *_: recorder.discard() if error and not start_screen.has_begun else None
        )
        decision_source = decision_source or OwnProcesses(
            inbox, settings, lambda: recorder.folder, lambda: health.has_had_signal
        )
        needs_vsync = is_for_a_person and not settings.screen.allow_no_vsync
        briefing = Briefing(settings, needs_vsync=needs_vsync, is_pair=is_pair)
        screen: Child[ToScreen] = Child("screen", inbox, lambda: briefing, environment)
        children = [*decision_source.children, screen]
        stack.callback(_end, children)
        controller = Controller(
            settings, start_screen, screen, decision_source, recorder, health, gaze, perform
        )
        keys = keys or RemoteKeys()
        lines = StatusLines(keys, stop) if os.environ.get(STATUS_LINES_VARIABLE) else None
        observers = [each for each in (StatusLog().show, observe, lines and lines.show) if each]
        supervisor = Supervisor(inbox, children, controller, observers, keys, calls)
        while not (stop.is_set() or controller.is_over):
            supervisor.step()
            briefing = replace(briefing, monitor=controller.monitor)
            if time_limit is not None and controller.seconds > time_limit:
                break
        supervisor.finish()
        last = controller.status()
        _log.info("Ended with %d of %d frames late", last.late_frames, last.frames)
    if lines:
        lines.require_console()
    return controller.outcome()


def _end(children: list[Child[Any]]) -> None:
    for child in children:
        child.hang_up()
    for child in children:
        # One that is still starting has nothing to save.
        child.end(_FAREWELL_SECONDS if child.state == "running" else 0)
