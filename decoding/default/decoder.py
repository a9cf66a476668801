"""Samples in, decisions out."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from decoding.arguments import checked_samples
from decoding.channels import find_channels, visual_channels
from decoding.decoder import Decision, Setup
from decoding.default.blocks import BlockCutter
from decoding.default.network import crowding, probabilities, shipped_network
from decoding.default.observer import Observer

THRESHOLDS = {"careful": 0.95, "normal": 0.89, "fast": 0.8}
# A response outlasts the look that caused it.
_PAUSE_BLOCKS = 4

Scorer = Callable[[Samples], Samples]


class DefaultDecoder:
    def __init__(
        self, setup: Setup, scorer: Scorer | None = None, threshold: float | None = None
    ) -> None:
        named = setup.use_channels
        self._rows = (
            find_channels(named, setup.channels) if named else visual_channels(setup.channels)
        )
        self._given = len(setup.channels)
        count = len(self._rows)
        self._cutter = BlockCutter(setup.rate, count, max(setup.frequencies))
        self._observer = Observer(setup.frequencies, self._cutter.rate, count, self._cutter.size)
        self._scorer = scorer or shipped_network()
        self._threshold = threshold or THRESHOLDS[setup.pace]
        self._crowding = crowding(len(setup.frequencies))
        self._samples = 0
        self._evidence = np.zeros(len(setup.frequencies))

    @property
    def evidence(self) -> Samples:
        return self._evidence.copy()

    def reset(self) -> None:
        self._observer.restart(1 if self._cutter.pending else 0)
        self._evidence[:] = 0

    def push(self, samples: ArrayLike) -> list[Decision]:
        decisions = []
        for block in self._cutter.cut(checked_samples(samples, self._given)[self._rows]):
            self._samples += self._cutter.raw_size
            features = self._observer.observe(block)
            if features is None:
                self._evidence[:] = 0
                continue
            self._evidence = probabilities(self._scorer(features) - self._crowding)
            target = int(self._evidence.argmax())
            if self._evidence[target] > self._threshold:
                decisions.append(Decision(target, self._samples, float(self._evidence[target])))
                self._observer.learn(target)
                self._observer.restart(_PAUSE_BLOCKS)
        return decisions
