"""From blocks of EEG to each target's features, adapting to the person on the way."""

import numpy as np

from acquisition.source import Samples
from decoding.default.blocks import Block
from decoding.default.features import Features, totals
from decoding.default.lines import WINDOW_BLOCKS, Lines, Powers, Windows
from decoding.default.patterns import Patterns
from decoding.default.whitening import SEGMENT_BLOCKS, Whitener

_SEGMENT_WINDOW = WINDOW_BLOCKS.tolist().index(SEGMENT_BLOCKS)
# A line this much stronger than its neighbours is kept out of the model of the background.
_TONE = 3.0


class Observer:
    def __init__(self, frequencies: tuple[float, ...], rate: float, channels: int, size: int):
        self._lines = Lines(frequencies, rate)
        self._whitener = Whitener(rate, channels, size)
        self._windows = Windows(self._lines, rate, channels, size)
        self.patterns = Patterns(self._lines, channels)
        self._features = Features(self._lines, self.patterns)
        self._age = 0
        self._last: tuple[Powers, Samples] | None = None

    def restart(self, skipped_blocks: int) -> None:
        """Let evidence begin anew, after some blocks more."""
        self._age = min(self._age, -skipped_blocks)

    def observe(self, block: Block) -> Samples | None:
        """(targets, features), or None while there is nothing to judge by."""
        whitener = self._whitener
        residual = whitener.whiten(block)
        self._windows.add(residual)
        self._age += 1
        if not whitener.ready:
            self.restart(0)
        if whitener.segment_full:
            powers = self._measure(SEGMENT_BLOCKS)
            beside = np.maximum(powers.beside[_SEGMENT_WINDOW].mean(0), 0.5)
            tones = (powers.on[_SEGMENT_WINDOW] > _TONE * beside) & self._lines.usable
            whitener.learn(self._lines.hertz[tones])
        if self._age < WINDOW_BLOCKS[0] or not residual.any():
            return None
        powers = self._measure(self._age)
        features = self._features.describe(powers, self._age)
        self._last = powers, features
        return features

    def learn(self, target: int) -> None:
        """Take what was last observed as a look at `target`."""
        if self._last is None:
            return
        powers, features = self._last
        window = int(totals(features)[target].argmax())
        self.patterns.add(target, powers, window, self._whitener.precision)
        self.patterns.update(self._whitener.covariance)
        self._features.refresh()
        self._features.selected(target)

    def _measure(self, blocks: int) -> Powers:
        return self._windows.measure(blocks, self._whitener.covariance, self._whitener.precision)
