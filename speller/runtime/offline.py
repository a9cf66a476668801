"""The launcher's closed loop in one process and at full speed: no window, no LSL, no session."""

from collections.abc import Callable, Sequence

import numpy as np

from acquisition.source import Samples
from acquisition.virtual_user import create_virtual_user
from configs.settings import Settings
from decoding.commands import Choice, DecoderCommand, TimedEvidence
from decoding.live import LiveDecoder
from speller.activity import (
    Activity,
    Answered,
    Effect,
    Finish,
    Gaze,
    NextPerson,
    Note,
    Selected,
    Signal,
    Started,
    StartRecording,
    StopRecording,
    Tick,
)
from speller.runtime.control.turns import Outcome, Scene, Turns
from stimuli.flicker import plan_flicker

_REFRESH_HZ = 60
_STEP_SECONDS = 1 / 16
# As long as the seizure warning gives a live decoder to learn the noise.
_LEAD_IN_SECONDS = 5
_FOR_THE_SESSION = (Note, Started, StartRecording, StopRecording)


def run_offline(
    settings: Settings,
    activity: Activity,
    gaze: Gaze,
    *,
    time_limit: float,
    perform: Callable[[Effect], None] | None = None,
    record: Callable[[Samples, Samples], None] | None = None,
) -> Outcome:
    """Run an activity with a virtual user until it finishes or `time_limit` seconds pass.

    Time is that of the EEG.

    `perform` gets the effects that are the activity's own. `record` gets all samples, (channels, n)
    in µV, and their stamps.
    """
    loop = _Loop(settings, activity, gaze, perform, record)
    while not loop.is_finished and loop.time < time_limit:
        loop.step()
    return Outcome(loop.is_finished, loop.time, loop.selections)


class _Loop:
    def __init__(
        self,
        settings: Settings,
        activity: Activity,
        gaze: Gaze,
        perform: Callable[[Effect], None] | None,
        record: Callable[[Samples, Samples], None] | None,
    ) -> None:
        self._record = record
        self._settings, self._activity, self._perform = settings, activity, perform
        self._user = create_virtual_user(settings)
        self._turns = Turns(settings.decoder.pause_seconds, gaze)
        self._scene: Scene | None = None
        self._live = LiveDecoder(self._user.info, settings.decoder)
        self._taken = -round(_LEAD_IN_SECONDS * self._user.info.rate)
        self.selections = 0
        self.is_finished = False
        targets = tuple(each.target for each in plan_flicker(settings.stimulus_in_use, _REFRESH_HZ))
        self._live.apply(DecoderCommand(targets, weighs=activity.view().weighs))
        self._push(-self._taken)

    @property
    def time(self) -> float:
        return self._taken / self._user.info.rate

    def step(self) -> None:
        view = self._activity.view()
        plan = plan_flicker(self._settings.stimulus_in_use, _REFRESH_HZ, view.targets)
        scene = self._scene = Scene.after(self._scene, view, self._turns.follow(view), plan)
        if command := self._turns.command_for(scene, self.time):
            self._live.apply(command)
        if gaze_command := self._turns.gaze_command_for(scene, self.time):
            gaze_command.show_to(self._user, self.time)

        began = self.time
        for found in self._push(round(_STEP_SECONDS * self._user.info.rate)):
            if isinstance(found, TimedEvidence):
                if found.evidence.turn == self._turns.follow(self._activity.view()):
                    self._apply(self._activity.handle(found.evidence))
            elif view.target_at(found.target.index):
                self._count()
                selected = Selected(found.target, found.confidence)
                self._apply(self._activity.handle(selected), is_counted=True)
            else:
                self._turns.answered()
        live = self._live
        if live.is_interrupted:
            self._turns.start_again()
        signal = Signal(live.state, live.faults, self._user.info.channels, live.needed)
        self._apply(self._activity.handle(Tick(self.time - began, signal, live.evidence)))

    def _count(self) -> None:
        self.selections += 1
        self._turns.answered()

    def _push(self, count: int) -> list[Choice | TimedEvidence]:
        stamps = (self._taken + np.arange(count) + 0.5) / self._user.info.rate
        self._taken += count
        samples = self._user.take(count)
        if self._record:
            self._record(samples, stamps)
        return self._live.push(samples, stamps)

    def _apply(self, effects: Sequence[Effect], is_counted: bool = False) -> None:
        for effect in effects:
            if isinstance(effect, Finish):
                self.is_finished = True
            elif isinstance(effect, NextPerson):
                self._live = LiveDecoder(self._user.info, self._settings.decoder)
                self._turns.start_again()
            elif isinstance(effect, Answered):
                self._live.learn(effect.labels)
                if not is_counted:
                    self._count()
            elif self._perform and not isinstance(effect, _FOR_THE_SESSION):
                self._perform(effect)
