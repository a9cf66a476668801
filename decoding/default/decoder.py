"""Samples in, decisions out."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from acquisition.source import Samples
from configs.settings.decoder import Pace
from decoding.arguments import checked_samples
from decoding.channels import electrode
from decoding.decoder import Decision, Setup
from decoding.default.blocks import BlockCutter
from decoding.default.engagement import Engagement
from decoding.default.features import near_alpha
from decoding.default.lines import Lines
from decoding.default.montage import Montage
from decoding.default.network import crowding, probabilities, shipped_network, steepened
from decoding.default.observer import Observer
from decoding.default.personal_model import PersonalModel

# The probability at which a target is selected.
THRESHOLDS: dict[Pace, float] = {"careful": 0.95, "normal": 0.89, "fast": 0.8}
# How much likelier a look is in a bout of writing than at rest.
_WRITING_LOG_ODDS = 1.4
# At rest, a burst of alpha passes for a look at a target near 10 Hz, which so needs more evidence.
_ALPHA_LOG_ODDS, _ALPHA_WIDTH_HZ = 1.0, 1.0
# A response outlasts the look that caused it.
_PAUSE_BLOCKS = 4

# From (targets, features) to each target's log odds against idling.
Scorer = Callable[[Samples], Samples]


class DefaultDecoder:
    """`scorer` and `personal` stand in for the shipped network and for the file `setup.model`."""

    def __init__(
        self, setup: Setup, scorer: Scorer | None = None, personal: PersonalModel | None = None
    ) -> None:
        if personal is None and setup.model is not None:
            personal = PersonalModel.load(setup.model)
        montage = Montage.of(setup, personal)
        self.heard = tuple(setup.channels[row] for row in montage.heard)
        if personal and [*map(electrode, self.heard)] != [*map(electrode, personal.channels)]:
            personal = None  # the user has chosen other channels since
        self._rows, self._channel_count = montage.heard + montage.references, len(setup.channels)
        self._cutter = cutter = BlockCutter(setup.rate, len(self._rows), max(setup.frequencies))
        self.observer = Observer(
            Lines(setup.frequencies, cutter.rate, cutter.size),
            len(montage.heard),
            len(montage.references),
            personal.memory_for(setup.frequencies) if personal else None,
        )
        self._scorer = scorer or shipped_network()
        self._threshold = THRESHOLDS[setup.pace]
        self._caution = crowding(len(setup.frequencies)) + (personal.caution if personal else 0)
        in_alpha = near_alpha(np.array(setup.frequencies), _ALPHA_WIDTH_HZ)
        self._caution_at_rest = _ALPHA_LOG_ODDS * in_alpha
        self._engagement = Engagement()
        self._samples = 0
        self._evidence: Samples = np.zeros(len(setup.frequencies))
        _use_one_thread()

    @property
    def evidence(self) -> Samples:
        return self._evidence.copy()

    def reset(self) -> None:
        self.observer.restart(skipped_blocks=1 if self._cutter.pending else 0)
        self._evidence[:] = 0

    def push(self, samples: ArrayLike) -> list[Decision]:
        decisions = []
        for block in self._cutter.cut(checked_samples(samples, self._channel_count)[self._rows]):
            self._samples += self._cutter.raw_size
            decision = self._decide(self.observer.observe(block))
            self._engagement.step(selected=decision is not None)
            if decision:
                decisions.append(decision)
                self.observer.learn(decision.target)
                self.observer.restart(_PAUSE_BLOCKS)
        return decisions

    def _decide(self, features: Samples | None) -> Decision | None:
        if features is None:
            self._evidence[:] = 0
            return None
        writing = self._engagement.writing
        prior = _WRITING_LOG_ODDS * writing - self._caution_at_rest * (1 - writing) - self._caution
        shares = probabilities(self._scorer(features) + prior)
        self._evidence = steepened(shares, self._threshold)
        target = int(self._evidence.argmax())
        confidence = float(self._evidence[target])
        return Decision(target, self._samples, confidence) if confidence > self._threshold else None


@cache
def _use_one_thread() -> None:
    """Matrices this small gain nothing from more, and spinning threads take the screen's core."""
    threadpool_limits(1, user_api="blas")
