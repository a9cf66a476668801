"""Keyboards, the maze and protocols are activities: events in, a view and effects out.

An activity knows nothing of PsychoPy, LSL, the disk or the clock. One frame loop shows any of them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from configs.targets import Target, Targets
from decoding.evidence import Evidence, Label
from stimuli.pages import Page


@dataclass(frozen=True)
class View:
    """What an activity wants on screen, and what kind of answer it wants."""

    page: Page
    # Those that flicker: any of the settings' targets, or else its own, as in a sweep. With none,
    # the page has the whole window.
    targets: Targets = ()
    # Whether the decoder's selections are wanted.
    listening: bool = False
    # Whether `Evidence` is wanted in their place, from a decoder that can give it.
    weighs: bool = field(default=False, kw_only=True)
    # Evidence starts afresh after each selection, and whenever this number changes.
    turn: int = 0
    # Small and dim boards, for rest.
    dim: bool = False
    # The target that the person is asked to gaze at. It is framed, flickering or not.
    cue: Target | None = None
    # While this is set the EEG is a labelled trial: a target's name, "idle", or a task's own word.
    label: str | None = None
    # Sent to the session and to other recorders at the flip on which it changes.
    marker: str | None = None
    # While it weighs: how full each target's ring is, from 0 to 1. A change repaints no page.
    progress: tuple[float, ...] = field(default=(), compare=False)

    def target_at(self, index: int) -> Target | None:
        """The target of that index, if it flickers."""
        return next((target for target in self.targets if target.index == index), None)


@dataclass(frozen=True)
class Signal:
    """The state of the EEG and of the headset."""

    state: Literal["good", "poor", "lost"] = "lost"
    # The fault of each channel that has one: a key of `acquisition.quality.ADVICE`.
    faults: Mapping[str, str] = field(default_factory=dict)
    channels: tuple[str, ...] = ()
    # Those of the channels that the decoder depends on; `state` sums them up.
    needed: tuple[str, ...] = ()
    battery_percent: float | None = None
    contact: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Selected:
    """A target was chosen by gaze, link or arrow key. It comes only while the view listens."""

    target: Target
    confidence: float = 1.0
    by_key: bool = False


@dataclass(frozen=True)
class Key:
    """A key other than the arrows and Esc: "space", "return", "n", "1" and so on."""

    name: str


@dataclass(frozen=True)
class Tick:
    """Time has passed: `seconds` since the last tick, about a thirtieth of one."""

    seconds: float
    signal: Signal = field(default_factory=lambda: Signal("good"))
    # By the target's index, the probability that it is being looked at. Empty if none is known.
    evidence: tuple[float, ...] = ()


Event = Selected | Evidence | Key | Tick


class Effect:
    """Something for the edges to do. An activity may define more, for its own `perform`."""


@dataclass(frozen=True)
class Note(Effect):
    """An event for the session's log; `data` must fit JSON."""

    kind: str
    data: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Answered(Effect):
    """Evidence has ended the turn: it counts as a selection of `target`."""

    target: int
    # For the decoder to learn from.
    labels: tuple[Label, ...] = ()


@dataclass(frozen=True)
class Started(Effect):
    """The state, as JSON, in which the activity met this event, its first.

    The session then keeps it and every event from this one on, so that the run can be replayed.
    """

    state: Mapping[str, Any]


class StartReport:
    """Puts `Started` before the effects of an activity's first event."""

    def __init__(self, state: Mapping[str, Any]) -> None:
        self._unreported: list[Effect] = [Started(state)]

    def before(self, effects: Sequence[Effect]) -> Sequence[Effect]:
        """`effects`, led by the starting state if that is still unreported."""
        started, self._unreported = self._unreported, []
        return [*started, *effects]


@dataclass(frozen=True)
class Finish(Effect):
    """End the run."""


@dataclass(frozen=True)
class NextPerson(Effect):
    """Close the session, and have the decoder forget all that it has learned."""


@dataclass(frozen=True)
class StartRecording(Effect):
    """Open a new session, unless one is open."""


@dataclass(frozen=True)
class StopRecording(Effect):
    """Close the session. `Status.session` turns None once all of it is on disk."""


class Activity(Protocol):
    """A state machine that the runtime can show."""

    def view(self) -> View:
        """The present view. It is asked for after every event, so it must be cheap."""

    def handle(self, event: Event) -> Sequence[Effect]:
        """Take an event, and give the effects that it calls for."""


# A virtual user's intent: which target to gaze at, given the screen alone.
Gaze = Callable[[View], Target | None]
