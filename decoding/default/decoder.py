"""Samples in, decisions out."""

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from decoding.channels import find_channels, visual_channels
from decoding.decoder import Decision, Setup
from decoding.default.blocks import BlockCutter
from decoding.default.lines import Lines, Windows
from decoding.default.whitening import Whitener

_THRESHOLDS = {"careful": 0.99, "normal": 0.95, "fast": 0.8}


class DefaultDecoder:
    def __init__(self, setup: Setup) -> None:
        named = setup.use_channels
        self._rows = (
            find_channels(named, setup.channels) if named else visual_channels(setup.channels)
        )
        count = len(self._rows)
        self._cutter = BlockCutter(setup.rate, count, max(setup.frequencies))
        self._whitener = Whitener(self._cutter.rate, count, self._cutter.size)
        self._lines = Lines(setup.frequencies, self._cutter.rate)
        self._windows = Windows(self._lines, self._cutter.rate, count, self._cutter.size)
        self._threshold = _THRESHOLDS[setup.pace]
        self._age = self._samples = 0
        self._evidence = np.zeros(len(setup.frequencies))

    @property
    def evidence(self) -> Samples:
        return self._evidence.copy()

    def reset(self) -> None:
        self._age = -1 if self._cutter.pending else 0
        self._evidence[:] = 0

    def push(self, samples: ArrayLike) -> list[Decision]:
        decisions = []
        whitener, usable = self._whitener, self._lines.usable
        for block in self._cutter.cut(np.asarray(samples, dtype=float)[self._rows]):
            self._samples += self._cutter.raw_size
            self._age += 1
            self._windows.add(whitener.whiten(block))
            self._evidence[:] = 0
            if whitener.segment_full:
                powers = self._windows.measure(16, whitener.covariance, whitener.precision)
                self._age *= whitener.ready
                strong = powers.on[3] > 3 * np.maximum(powers.beside[3].mean(0), 0.5)
                whitener.learn(self._lines.hertz[strong & usable])
            if self._age < 6 or not whitener.ready:
                continue
            powers = self._windows.measure(self._age, whitener.covariance, whitener.precision)
            excess = (powers.on - np.maximum(powers.beside.mean(1), 1)) * usable
            scores = (excess[..., :3].sum(-1) * np.sqrt(powers.freedom / 3)[:, None]).max(0)
            odds = np.exp(np.minimum(2 * (scores - 3.5), 200))
            self._evidence = odds / (1 + odds.sum())
            target = int(self._evidence.argmax())
            if self._evidence[target] > self._threshold:
                decisions.append(Decision(target, self._samples, float(self._evidence[target])))
                self._age = -4
        return decisions
