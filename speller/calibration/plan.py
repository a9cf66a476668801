"""A protocol's settings, dealt out as a list of timed steps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal

from configs.classes import ClassName
from configs.settings.calibration import CalibrationSettings

COLOURS = ("yellow", "blue", "red", "green")
# All frequencies of a sweep are shown in one place, so that the place favours none.
SWEEP_BOARD: ClassName = "up"


@dataclass(frozen=True)
class Target:
    """What one trial asks for, and what flickers during it."""

    label: str
    cue: ClassName | None = None
    boards: tuple[ClassName, ...] = ()
    hertz: float | None = None

    @property
    def frequencies(self) -> Mapping[ClassName, float] | None:
        return None if self.hertz is None else {SWEEP_BOARD: self.hertz}


@dataclass(frozen=True)
class Step:
    kind: Literal["rest", "cue", "trial", "pause", "break"]
    seconds: float
    trials_done: int
    target: Target | None = None


def plan_steps(
    protocol: CalibrationSettings, boards: Sequence[ClassName], random: Random
) -> list[Step]:
    order = _balanced_order(protocol, tuple(boards), random)

    def jittered(seconds: float) -> float:
        return seconds + random.uniform(0, protocol.jitter_seconds) if seconds else 0

    steps = [Step("rest", protocol.rest_seconds, 0)]
    for done, target in enumerate(order):
        if done and protocol.break_every and done % protocol.break_every == 0:
            steps.append(Step("break", protocol.break_seconds, done))
        steps += [
            Step("cue", jittered(protocol.cue_seconds), done, target),
            Step("trial", protocol.trial_seconds, done, target),
            Step("pause", jittered(protocol.pause_seconds), done + 1),
        ]
    steps.append(Step("rest", protocol.rest_seconds, len(order)))
    return [step for step in steps if step.seconds]


def _balanced_order(
    protocol: CalibrationSettings, boards: tuple[ClassName, ...], random: Random
) -> list[Target]:
    """Shuffled blocks with each target once, so that fatigue and drift fall on all alike."""
    if protocol.task == "colours":
        targets, boards = [Target(colour) for colour in COLOURS], ()
    elif protocol.task == "sweep":
        boards = (SWEEP_BOARD,)
        targets = [Target(SWEEP_BOARD, SWEEP_BOARD, boards, f) for f in protocol.sweep_frequencies]
    else:
        targets = [Target(name, name, boards) for name in boards]
    idle = Target("idle", None, boards if protocol.idle_flicker else ())
    blocks = [list(targets) for _ in range(protocol.trials_per_target)]
    for index in range(protocol.idle_trials):
        blocks[(2 * index + 1) * len(blocks) // (2 * protocol.idle_trials)].append(idle)
    order: list[Target] = []
    for block in blocks:
        random.shuffle(block)
        if order[-1:] == block[:1]:
            block.append(block.pop(0))  # a response that lingers would flatter a repeat
        order += block
    return order
