"""One small network scores every target; a softmax with idling turns scores into probabilities."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from acquisition.source import Samples

_USUAL_TARGETS = 4


@dataclass(frozen=True)
class Network:
    # (features, units), (units,), (units,) and a number.
    hidden: Samples
    hidden_bias: Samples
    output: Samples
    output_bias: float

    def __call__(self, features: Samples) -> Samples:
        """The log odds of each target against idling."""
        units = np.maximum(features @ self.hidden + self.hidden_bias, 0)
        scores: Samples = units @ self.output + self.output_bias
        return scores


@cache
def shipped_network() -> Network:
    stored = json.loads(files(__package__).joinpath("weights.json").read_text(encoding="utf-8"))
    arrays = (np.array(stored[name]) for name in ("hidden", "hidden_bias", "output"))
    return Network(next(arrays), next(arrays), next(arrays), stored["output_bias"])


def crowding(targets: int) -> float:
    """Taken off each score, so that more targets do not bring more false selections."""
    return float(np.log(max(targets / _USUAL_TARGETS, 1)))


def probabilities(scores: Samples) -> Samples:
    """For each target; the rest of 1 is idling."""
    top = max(scores.max(), 0)
    odds = np.exp(scores - top)
    shares: Samples = odds / (odds.sum() + np.exp(-top))
    return shares
