"""Joins an activity to the screen, the decoder and the session."""

import logging
from collections.abc import Callable
from pathlib import Path

from typing_extensions import assert_never

from acquisition.lsl_identity import StreamIdentity
from acquisition.lsl_network import now
from acquisition.reports import DeviceState, Gap, SourceLost, SourceOpened
from configs.classes import parse_class
from configs.errors import SpellerError
from configs.settings import Settings
from configs.targets import Target, target_named
from decoding.commands import Choice, DecoderStep, TimedEvidence
from decoding.evidence import Evidence
from decoding.replay import stored_step
from speller.activity import Effect, Gaze, Key, Selected, Signal, Tick
from speller.runtime.control.decision_sources import DecisionSource
from speller.runtime.control.dispatcher import Dispatcher
from speller.runtime.control.gate import STALE_SECONDS, Gate, Input
from speller.runtime.control.health import Health
from speller.runtime.control.start_screen import StartScreen
from speller.runtime.control.turns import Outcome, Turns
from speller.runtime.display.screen_state import ScreenState
from speller.runtime.launch.children import Child
from speller.runtime.launch.status import Status
from speller.runtime.recording.event_recorder import EventRecorder
from speller.runtime.transport.messages import (
    Alive,
    Busy,
    CannotDecode,
    DecoderState,
    Failed,
    Frames,
    KeyPressed,
    LinkedChoice,
    Measured,
    Measuring,
    Preparing,
    Ready,
    RecordingTo,
    ScreenReady,
    Shown,
    StreamLost,
    ToLauncher,
    ToScreen,
)

_CONFIRM_SECONDS = 0.4
# How often a class name from a link is taken to be right, by a keyboard that weighs it.
_LINK_RELIABILITY = 0.9

_log = logging.getLogger(__name__)


class Controller:
    """Routes each message of a run, and tells the decoder of each turn.

    `seconds` is the time for which the activity has been on screen, after the start screen.
    """

    def __init__(
        self,
        settings: Settings,
        activity: StartScreen,
        screen: Child[ToScreen],
        decision_source: DecisionSource,
        recorder: EventRecorder,
        health: Health,
        gaze: Gaze | None,
        perform: Callable[[Effect], None] | None,
    ) -> None:
        self._activity, self._targets = activity, settings.targets
        self._screen, self._decision_source = screen, decision_source
        self._recorder, self._health = recorder, health
        self._turns = Turns(settings.decoder.pause_seconds, gaze)
        # Behind a link there may be anyone.
        self._gate = Gate(self._turns, settings.source.is_person or not decision_source.children)
        self._dispatcher = Dispatcher(
            activity, decision_source, recorder, self._turns, self._forget, perform
        )
        self._display = ScreenState(settings, screen, self._gate, recorder, health)
        self._weighed_turn: int | None = None
        self._last_tick = now()
        self._signal = Signal()
        self._open_session: Path | None = recorder.folder
        self._is_stopped = False
        self.seconds = 0.0

    @property
    def monitor(self) -> tuple[float, bool] | None:
        """The refresh rate in Hz and whether there is vsync, once they are measured."""
        return self._display.monitor

    @property
    def is_over(self) -> bool:
        """Whether the activity has finished, or Esc was pressed."""
        return self._is_stopped or self._dispatcher.is_finished

    def take(self, message: ToLauncher, role: str = "") -> None:
        """Act on a message. `role` names the child that sent it."""
        match message:
            case Ready():
                self._on_ready(message, role)
            case Failed(reason):
                # Safe to log: no child process is ever told the text.
                _log.error("The %s process failed: %s", role, reason)
                raise SpellerError(reason)
            case Alive() | Busy() | StreamLost():
                return

            case SourceOpened(info):
                self._health.take_origin(info.origin)
            case SourceLost() | CannotDecode():
                self._health.take_trouble(message)
            case StreamIdentity():
                self._decision_source.source_identity = message
            case Gap(time, samples, seconds):
                self._recorder.write("gap", time, samples=samples, seconds=seconds)
            case DeviceState():
                self._health.take_device(message.battery_percent, message.contact)
                self._health.cannot_save_eeg = message.disk_problem is not None
            case RecordingTo(session, since):
                self._open_session = session
                if session:
                    # A replay of the session can know nothing of the EEG before it.
                    self._forget(since)

            case Choice(target, confidence, time, turn):
                self._gate.offer(Input("gaze", Selected(target, confidence), time, turn))
            case TimedEvidence(evidence, time):
                self._gate.offer(Input("gaze", evidence, time, evidence.turn))
            case LinkedChoice(name, time):
                reliability = _LINK_RELIABILITY if self._activity.view().weighs else 1.0
                selected = Selected(target_named(name, self._targets), reliability)
                self._gate.offer(Input("link", selected, time))
            case DecoderState():
                self._on_decoder_state(message)
            case DecoderStep():
                self._recorder.write("decoder", message.time, **stored_step(message))
            case Preparing():
                self._health.expect_silence(now())

            case Measuring():
                self._display.take_measuring()
            case Measured():
                self._display.take_measured(message)
                # The new turn's command tells the decoder the frequencies now shown.
                self._turns.start_again()
            case Shown():
                self._on_shown(message)
            case Frames():
                self._display.take_frames(message)
            case KeyPressed(key, time):
                self._on_key(key, time)
            case _:
                assert_never(message)
        self._open_gate()

    def take_restart(self, role: str) -> None:
        """Note that the child of this role was restarted, which ends the turn."""
        self._recorder.write("restart", now(), process=role)
        self._health.take_restart(role)
        if role == "screen":
            self._display.take_restart()
        elif role == "acquisition":
            self._open_session = self._recorder.folder
        self._turns.start_again()

    def tick(self) -> None:
        """Poll the decision source, judge the signal, and give the activity its `Tick`."""
        for message in self._decision_source.poll():
            self.take(message)
        time = now()
        # In whole milliseconds, which a session keeps exactly.
        elapsed = round(1000 * (time - self._last_tick)) / 1000
        self._last_tick += elapsed
        signal = self._signal = self._health.signal(time)
        self._open_gate()
        self._recorder.write_state("signal", time, state=signal.state, faults=signal.faults)
        self._health.cannot_save_events = self._recorder.has_problem
        self._health.is_disk_low = self._recorder.storage.poll()
        # An activity's time stands still while nobody can see it.
        if self._display.shown:
            self.seconds += elapsed if self._activity.has_begun else 0
            self._dispatcher.handle(Tick(elapsed, signal, self._display.rings), time)

    def present(self) -> None:
        """Send the activity's view to the screen, if it has changed."""
        view = self._activity.view()
        target, chosen_at = self._dispatcher.last_selection or (None, 0.0)
        confirmed = target if now() - chosen_at < _CONFIRM_SECONDS and view.targets else None
        self._display.show(view, self._turns.follow(view), confirmed)

    def status(self) -> Status:
        """How the run is going now."""
        children, time = [*self._decision_source.children, self._screen], now()
        shown = self._display.shown.targets if self._display.shown else ()
        rings = self._display.rings
        ringed = (target for target in (*self._targets, *shown) if target.index < len(rings))
        notices, last = self._health.notices(time), self._dispatcher.last_selection
        advice = filter(None, [*self._health.advice, self._recorder.storage.warning])
        return Status(
            stream=self._decision_source.stream,
            processes={child.role: child.state for child in children},
            pids={child.role: child.pid for child in children},
            signal=self._signal,
            frequencies={target.name: target.frequency for target in shown},
            # One that is shown in another's place comes last, and so takes that name.
            evidence={target.name: rings[target.index] for target in ringed},
            selections=self._dispatcher.selections,
            last_selection=last[0].name if last else None,
            frames=self._health.frames,
            late_frames=self._health.late_frames,
            is_screen_true=self._gate.is_screen_true(time),
            notices=(*(notice.text for notice in notices), *advice),
            session=str(self._open_session) if self._open_session else None,
        )

    def outcome(self) -> Outcome:
        """How the run went, for when it is over."""
        session, late = self._recorder.last_folder, self._health.late_frames
        done = self._dispatcher
        return Outcome(done.is_finished, self.seconds, done.selections, session, late)

    def _on_ready(self, message: Ready, role: str) -> None:
        self._turns.start_again()
        self._health.take_recovery(now(), role)
        if isinstance(message, ScreenReady):
            self._display.take_ready(message)

    def _on_shown(self, message: Shown) -> None:
        scene = self._display.take_shown(message)
        if command := self._turns.command_for(scene, message.time):
            self._decision_source.command(command)
            self._recorder.write("turn", message.time, number=command.turn)
        if gaze_command := self._turns.gaze_command_for(scene, message.time):
            self._decision_source.show(gaze_command)

    def _on_key(self, key: str, time: float) -> None:
        if key == "escape":
            self._is_stopped = True
        elif name := parse_class(key):
            # A view may show a target in another's place. One that is not shown is refused.
            shown = (each for each in self._activity.view().targets if each.name == name)
            selected = Selected(next(shown, Target(len(self._targets), 0, 0, name)), by_key=True)
            self._gate.offer(Input("key", selected, time))
        elif key == "acknowledge" or (
            self._display.shown and (self._activity.has_begun or now() - time < STALE_SECONDS)
        ):
            self._dispatcher.handle(Key(key), time)

    def _on_decoder_state(self, state: DecoderState) -> None:
        self._health.take_signal(now(), state.signal)
        if state.turn != self._turns.number:
            return
        if state.is_interrupted:
            self._turns.start_again()
        elif state.turn != self._weighed_turn:
            self._display.show_rings(state.evidence)

    def _forget(self, since: float = 0.0) -> None:
        self._decision_source.forget(since)
        self._health.expect_silence(now())
        self._turns.start_again()

    def _open_gate(self) -> None:
        """The only way by which a choice or evidence reaches the activity."""
        self._gate.take_signal(self._health.signal(now()).state != "lost")
        while not self.is_over and (judged := self._gate.judge_next(self._activity.view(), now())):
            given, refusal = judged
            self._dispatcher.take(given, refusal)
            if refusal == "stale" and given.source == "gaze":
                self._health.take_lag(now())
            elif not refusal and isinstance(given.event, Evidence):
                self._weighed_turn = given.turn
                self._display.show_rings(self._activity.view().progress)
