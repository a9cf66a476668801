"""A protocol's settings, dealt out as a list of timed steps."""

from dataclasses import dataclass
from random import Random
from typing import Literal

from configs.classes import names_in_layout
from configs.settings.calibration import CalibrationSettings
from configs.settings.direct import DirectSettings
from configs.settings.display import StimulusSettings
from configs.targets import Target, Targets, make_targets

COLOURS = ("yellow", "blue", "red", "green")


@dataclass(frozen=True)
class Condition:
    """What one trial asks for, and what flickers during it."""

    label: str
    cue: Target | None = None
    targets: Targets = ()


@dataclass(frozen=True)
class Step:
    """One timed part of a protocol."""

    kind: Literal["rest", "cue", "trial", "pause", "break"]
    seconds: float
    trials_done: int
    condition: Condition | None = None


def plan_steps(
    protocol: CalibrationSettings, stimulus: StimulusSettings | DirectSettings, random: Random
) -> list[Step]:
    """The steps of one run of the protocol, in a random order and with random jitter."""
    order = _balanced_order(protocol, stimulus, random)

    def jittered(seconds: float) -> float:
        return seconds + random.uniform(0, protocol.jitter_seconds) if seconds else 0

    steps = [Step("rest", protocol.rest_seconds, 0)]
    for done, condition in enumerate(order):
        if done and protocol.break_every and done % protocol.break_every == 0:
            steps.append(Step("break", protocol.break_seconds, done))
        steps += [
            Step("cue", jittered(protocol.cue_seconds), done, condition),
            Step("trial", protocol.trial_seconds, done, condition),
            Step("pause", jittered(protocol.pause_seconds), done + 1),
        ]
    steps.append(Step("rest", protocol.rest_seconds, len(order)))
    return [step for step in steps if step.seconds]


def _balanced_order(
    protocol: CalibrationSettings, stimulus: StimulusSettings | DirectSettings, random: Random
) -> list[Condition]:
    """Shuffled blocks with each condition once, so that fatigue and drift fall on all alike."""
    targets = stimulus.targets
    if protocol.task == "colours":
        conditions, targets = [Condition(colour) for colour in COLOURS], ()
    elif protocol.task == "sweep":
        # All frequencies are shown in the layout's first place, so that the place favours none.
        name = names_in_layout(target.name for target in targets)[0]
        phases = {target.name: target.phase for target in targets}
        swept = (make_targets({name: hertz}, phases) for hertz in protocol.sweep_frequencies)
        conditions = [Condition(name, alone[0], alone) for alone in swept]
        targets = tuple(target for target in targets if target.name == name)
    else:
        conditions = [Condition(target.name, target, targets) for target in targets]
    idle = Condition("idle", None, targets if protocol.idle_flicker else ())
    blocks = [list(conditions) for _ in range(protocol.trials_per_target)]
    for index in range(protocol.idle_trials):
        blocks[(2 * index + 1) * len(blocks) // (2 * protocol.idle_trials)].append(idle)
    order: list[Condition] = []
    for block in blocks:
        random.shuffle(block)
        if order[-1:] == block[:1]:
            block.append(block.pop(0))  # a response that lingers would flatter a repeat
        order += block
    return order
