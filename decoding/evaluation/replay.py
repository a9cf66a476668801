"""Trials played to a live decoder: how soon it selects, and how often when it should not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from acquisition.recording import LabelledRun
from decoding.decoder import Decoder
from decoding.evaluation.cutting import Case
from decoding.sliding import STEP_SECONDS

# What comes before a trial lets an adaptive decoder settle after the jump to it.
_LEAD_IN_SECONDS = 2


@dataclass
class Tally:
    trials: int = 0
    wrong: int = 0
    seconds_to_right: list[float] = field(default_factory=list)
    false: int = 0
    idle_seconds: float = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: value + vars(other)[name] for name, value in vars(self).items()})


def lead_in(decoder: Decoder, case: Case) -> None:
    decoder.reset()
    decoder.push(case.before(_LEAD_IN_SECONDS))
    decoder.reset()


def replay(
    decoder_for: Callable[[LabelledRun], Decoder], cases: Sequence[Case], window_seconds: float
) -> Tally:
    """Each gaze starts from a reset and ends at the first selection. Idle trials are played end
    to end, and the `window_seconds` in which the decoder cannot yet answer do not count."""
    tally = Tally()
    for case in cases:
        rate, eeg = case.run.recording.rate, case.eeg
        if case.is_idle or eeg.shape[1] / rate < window_seconds + STEP_SECONDS:
            continue
        decoder, step = decoder_for(case.run), round(STEP_SECONDS * rate)
        lead_in(decoder, case)
        tally.trials += 1
        for at in range(0, eeg.shape[1], step):
            if decisions := decoder.push(eeg[:, at : at + step]):
                if decisions[0].target == case.label:
                    tally.seconds_to_right.append(min(at + step, eeg.shape[1]) / rate)
                else:
                    tally.wrong += 1
                break

    idles = [case for case in cases if case.is_idle and case.eeg.size]
    seconds = sum(case.eeg.shape[1] / case.run.recording.rate for case in idles) - window_seconds
    if seconds > STEP_SECONDS:
        decoder, last = decoder_for(idles[0].run), idles[0].eeg[:, :1]
        decoder.reset()
        for case in idles:
            # Shifted to go on from where the one before ended: a step would be an artefact.
            eeg = case.eeg + np.nan_to_num(last - case.eeg[:, :1])
            tally.false += len(decoder.push(eeg))
            last = eeg[:, -1:]
        tally.idle_seconds = seconds
    return tally
