"""Which two of a person's frequencies the boards show."""

from collections.abc import Sequence

import numpy as np

from configs.settings import Settings
from decoding.default.personal_model import PersonalModel

# The indices, among the run's targets, of those on the left board and on the right.
Pair = tuple[int, int]

# A frequency takes the place of another only if its SNR is this many times as high.
_CLEARLY_BETTER = 1.1


def calibrated_snr(settings: Settings) -> tuple[float, ...]:
    """Each target's mean SNR in the trials of the personal model; all 0 if there is no model."""
    frequencies = tuple(settings.frequencies.values())
    if settings.decoder.model is None:
        return (0.0,) * len(frequencies)
    memory = PersonalModel.load(settings.decoder.model).memory_for(frequencies)
    return tuple(np.maximum(memory.excess.sum(1) / np.maximum(memory.counts, 1), 0).tolist())


def best_pair(snr: Sequence[float], shown: Pair | None = None) -> Pair:
    """The two targets of the highest SNR. One that is `shown` already keeps its side."""
    worth = [each * _CLEARLY_BETTER ** (n in (shown or ())) for n, each in enumerate(snr)]
    first, second = sorted(range(len(snr)), key=lambda index: -worth[index])[:2]
    is_crossed = shown is not None and (first == shown[1] or second == shown[0])
    return (second, first) if is_crossed else (first, second)
