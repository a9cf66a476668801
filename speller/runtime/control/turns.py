"""A turn is one question to the person. Evidence from an earlier turn never answers a later one."""

from dataclasses import dataclass, replace
from pathlib import Path

from acquisition.virtual_user.source import GazeCommand
from configs.targets import Targets
from decoding.commands import DecoderCommand
from speller.activity import Gaze, View
from stimuli.flicker import Plan, is_phase_coded

_SHORTEST_PHASE_PAUSE_SECONDS = 0.25


@dataclass(frozen=True)
class Scene:
    """A view as it goes to the screen: with its turn, and with the flicker for this monitor."""

    view: View
    turn: int
    # All the targets that the decoder knows of; the view says which of them flicker.
    plan: Plan
    # Whether the flicker starts from its first frame.
    is_onset: bool

    @property
    def flickers(self) -> Plan:
        """The part of the plan that is on screen, each flicker under the name of its place."""
        names = {target.index: target.name for target in self.view.targets}
        shown = (flicker for flicker in self.plan if flicker.target.index in names)
        return tuple(
            replace(each, target=replace(each.target, name=names[each.target.index]))
            for each in shown
        )

    @property
    def targets(self) -> Targets:
        """Those that flicker, at the frequencies really shown."""
        return tuple(flicker.target for flicker in self.flickers)

    @classmethod
    def after(cls, last: "Scene | None", view: View, turn: int, plan: Plan) -> "Scene":
        """The scene that follows `last`. Its flicker goes on unless that has to start anew."""
        scene = cls(view, turn, plan, is_onset=False)
        is_onset = last is None or last.flickers != scene.flickers
        # Phase means something only from a known start, so each turn then has its own.
        is_onset |= last is not None and last.turn != turn and is_phase_coded(plan)
        return replace(scene, is_onset=is_onset)


@dataclass(frozen=True)
class Outcome:
    """How a run ended."""

    # False when the run was stopped, or ran out of time.
    finished: bool
    # From the end of the seizure warning.
    seconds: float
    selections: int
    session: Path | None = None
    late_frames: int = 0


class Turns:
    """Numbers the turns, and says what the decoder and a virtual user are told of each."""

    def __init__(self, pause_seconds: float, gaze: Gaze | None) -> None:
        self._pause_seconds, self._gaze = pause_seconds, gaze
        self._question: object = None
        self._commanded = self._seen = -1
        self._shown: View | None = None
        self._onset = 0.0
        self._has_answered = False
        self.number = 0
        # A break starts a new turn, but asks the same question: this is the turn that first did.
        self.first_of_question = 0

    def follow(self, view: View) -> int:
        """The number of the turn that `view` belongs to."""
        question = (view.turn, view.listening, view.weighs, view.targets, view.dim)
        if question != self._question:
            self._question = question
            self._ask_anew()
        return self.number

    def start_again(self) -> None:
        """Begin a new turn that asks the same question, as after a break."""
        self.number += 1

    def answered(self) -> None:
        """Begin a new turn and a new question, after a selection."""
        self._has_answered = True
        self._ask_anew()

    def _ask_anew(self) -> None:
        self.start_again()
        self.first_of_question = self.number

    def command_for(self, scene: Scene, time: float) -> DecoderCommand | None:
        """The decoder's command for a scene shown at `time`; None if it has this turn's."""
        if scene.turn == self._commanded:
            return None
        self._commanded = scene.turn
        targets, pause = tuple(each.target for each in scene.plan), self._pause_seconds
        if has_phases := is_phase_coded(scene.plan):
            # The command must reach the decoder before the sample at which the phases hold.
            pause = max(pause, _SHORTEST_PHASE_PAUSE_SECONDS)
            targets = tuple(
                replace(each.target, phase=each.phase_after(pause)) for each in scene.plan
            )
        is_asking = scene.view.listening and scene.flickers
        after = time + pause if is_asking else None
        return DecoderCommand(targets, scene.turn, after, scene.view.weighs, has_phases)

    def gaze_command_for(self, scene: Scene, time: float) -> GazeCommand | None:
        """A virtual user's command for a scene shown at `time`; None if nothing has changed."""
        self._onset = time if scene.is_onset else self._onset
        if scene.turn == self._seen and scene.view == self._shown and not scene.is_onset:
            return None
        search = self._has_answered and scene.turn != self._seen
        self._has_answered &= not search
        self._seen, self._shown = scene.turn, scene.view
        looking_at = self._gaze(scene.view) if self._gaze and scene.flickers else None
        return GazeCommand(scene.targets, looking_at, search, self._onset)
