"""The activity that takes a person through a cued protocol."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import Literal

from configs.settings import Settings
from configs.targets import Target
from configs.translations import screen_text
from speller.activity import Effect, Event, Finish, Key, Note, StopRecording, Tick, View
from speller.calibration.key_page import KeyCuePage
from speller.calibration.pages import ColourPage, CuePage, Progress
from speller.calibration.plan import Condition, Step, plan_steps
from speller.wearing import WearDetector
from stimuli.pages import MessagePage, Page

# How long a virtual user "reads" a page that waits for a key.
_READING_SECONDS = 3
# Notice before a protocol goes on after a stop, so that flicker is never a surprise.
_READY_SECONDS = 3
# For the last marker and the last samples to reach the session.
_CLOSING_SECONDS = 1

_Stage = Literal[
    "instruction", "running", "paused", "lost", "ready", "closing", "training", "verdict"
]


@dataclass(frozen=True)
class Train(Effect):
    """Learn from the session just closed, and give the outcome to `Calibration.conclude`."""


def follow_cue(view: View) -> Target | None:
    """The gaze of a virtual user who does as asked."""
    return view.cue


class Calibration:
    """Space pauses and resumes. A trial that a pause or a lost signal cuts short is run again."""

    def __init__(self, settings: Settings) -> None:
        self._protocol = settings.calibration
        self._is_attended = settings.source.is_person
        self._text = screen_text(settings.language, "calibration")
        self._direct = settings.direct if settings.is_direct else None
        self._steps = plan_steps(
            self._protocol, settings.stimulus_in_use, Random(self._protocol.seed)
        )
        self._seconds_left = [*accumulate(step.seconds for step in reversed(self._steps))][::-1]
        self.trials = sum(step.kind == "trial" for step in self._steps)
        self.trials_done = self.repeated = 0
        self._wearing = WearDetector()
        self._stage: _Stage = "instruction"
        self._index = 0
        self._seconds = 0.0
        self._has_spoiled = False
        self._verdict: Page | None = None

    @property
    def seconds(self) -> float:
        """How long the protocol takes with no pause."""
        return self._seconds_left[0]

    def conclude(self, verdict: Page) -> None:
        """End the wait that `Train` began."""
        self._verdict = verdict

    def handle(self, event: Event) -> Sequence[Effect]:
        """Advance with time, or with Space or Enter. Selections are ignored."""
        if isinstance(event, Tick):
            self._wearing.update(event)
            self._seconds += event.seconds
            return self._pass_time()
        if isinstance(event, Key) and event.name in ("space", "return"):
            return self._press()
        return ()

    def _press(self) -> Sequence[Effect]:
        match self._stage:
            case "verdict":
                return (Finish(),)
            case "instruction" | "paused":
                self._enter("ready" if self._wearing.is_on else "lost")
            case "running" | "ready" | "lost":
                self._stop("paused")
        return ()

    def _pass_time(self) -> Sequence[Effect]:
        has_read = not self._is_attended and self._seconds >= _READING_SECONDS
        match self._stage:
            case "instruction" if has_read and self._wearing.is_on:
                self._enter("running")
            case "verdict" if has_read:
                return (Finish(),)
            case "running" | "ready" if not self._wearing.is_on:
                self._stop("lost")
            case "lost" if self._wearing.is_on:
                self._enter("ready")
            case "ready" if self._seconds >= _READY_SECONDS:
                self._enter("running")
            case "running" if self._seconds >= self._steps[self._index].seconds - 1e-9:
                return self._next_step()
            case "closing" if self._seconds >= _CLOSING_SECONDS:
                self._enter("training")
                return (StopRecording(), Train())
            case "training" if self._verdict:
                self._enter("verdict")
        return ()

    def _enter(self, stage: _Stage) -> None:
        self._stage, self._seconds = stage, 0.0
        self._has_spoiled &= stage != "running"

    def _stop(self, stage: _Stage) -> None:
        if self._stage == "running":
            step = self._steps[self._index]
            self._has_spoiled = self._label(step) is not None
            if step.kind == "trial":
                self.repeated += 1
                self._index -= bool(self._protocol.cue_seconds)
        self._enter(stage)

    def _next_step(self) -> Sequence[Effect]:
        # Each step is timed afresh: a stall must not shorten the trial that follows it.
        self._seconds = 0.0
        self.trials_done += self._steps[self._index].kind == "trial"
        if self._index + 1 < len(self._steps):
            self._index += 1
            return ()
        self._enter("closing")
        return (Note("calibration", {"trials": self.trials, "repeated": self.repeated}),)

    def view(self) -> View:
        """The page and the targets of the present stage."""
        text = self._text
        if self._stage == "running":
            return self._step_view(self._steps[self._index])
        if self._stage == "verdict" and self._verdict:
            return View(self._verdict)
        if self._stage == "instruction":
            length = text["length"].format(trials=self.trials, time=_clock(self.seconds))
            hint = text["start" if self._wearing.is_on else "no_signal"]
            task = text["direct_gaze" if self._direct else self._protocol.task]
            return View(MessagePage(text["title"], (task, length), hint))
        if self._stage in ("closing", "training"):
            return View(MessagePage(text["done"], (text["training"],)), marker="end")
        advice = text[f"{self._stage}_advice"].format(
            seconds=math.ceil(_READY_SECONDS - self._seconds)
        )
        page = MessagePage(text[self._stage], (advice,), self._progress().caption)
        return View(page, marker="spoiled" if self._has_spoiled else "paused")

    def _step_view(self, step: Step) -> View:
        condition, label = step.condition or Condition(""), self._label(step)
        if step.kind == "break":
            left = self._text["break_advice"].format(time=_clock(step.seconds - self._seconds))
            page = MessagePage(self._text["break"], (left,), self._progress().caption)
            return View(page, marker="break")
        cue, is_sweep = condition.cue, self._protocol.task == "sweep"
        name = f"{cue.frequency:.4g} Hz" if cue and is_sweep else condition.label
        return View(
            self._step_page(step),
            targets=condition.targets if step.kind == "trial" else (),
            cue=cue,
            label=label,
            marker=f"{step.kind} {name}".strip(),
        )

    def _step_page(self, step: Step) -> Page:
        condition, text = step.condition, self._text
        if self._protocol.task == "colours":
            if step.kind == "trial" and condition:
                return ColourPage(condition.label)
            return ColourPage(None, text["rest"] if step.kind == "rest" else "", self._progress())
        # A word that shows for a moment only draws the eyes.
        cue = condition.cue if condition else None
        line = text["rest"] if step.seconds >= 2 else ""
        if self._direct:
            line = text["look_key" if cue else "look_no_key"] if condition else line
            return KeyCuePage(self._direct, cue, line, self._progress())
        return CuePage(
            cue, text[f"look_{condition.label}"] if condition else line, self._progress()
        )

    def _label(self, step: Step) -> str | None:
        if step.kind == "trial" and step.condition:
            return step.condition.label
        return "idle" if step.kind == "pause" and self._protocol.pauses_are_idle else None

    def _progress(self) -> Progress:
        step = self._steps[self._index]
        # A trial shows what its cue showed, so that nothing but the flicker starts at its onset.
        index = self._index - (step.kind == "trial" and bool(self._protocol.cue_seconds))
        caption = self._text["progress"].format(
            done=step.trials_done, trials=self.trials, time=_clock(self._seconds_left[index])
        )
        return Progress(step.trials_done / self.trials, caption)


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(math.ceil(seconds), 60))
