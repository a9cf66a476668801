"""What the network is told about each target. Nothing here says which target it is."""

import numpy as np

from acquisition.source import Samples
from decoding.default.lines import HARMONIC_WEIGHTS, HARMONICS, WINDOW_BLOCKS, Lines, Powers
from decoding.default.patterns import Patterns

_WINDOWS = len(WINDOW_BLOCKS)
# The columns of each window.
_ON = slice(0, HARMONICS)
_OWN, _OTHERS, _BESIDE = (slice(start, start + 3) for start in (5, 8, 11))
_TOTAL, _UNSHARED, _RIVAL = 14, 15, 16
_PER_WINDOW = 17
_USUAL_WINDOW = 3
_USUAL_MEMORY_BLOCKS = 720
_USUAL_PRIOR_BLOCKS = 40
# What was selected counts little as background, or a board in much use would get harder to choose.
_SELECTED_WEIGHT = 0.15
_ALPHA_HZ, _ALPHA_WIDTH_HZ = 10.0, 2.0


def totals(features: Samples) -> Samples:
    """(targets, windows): a plain sum of the evidence, which needs no network."""
    return features[:, _TOTAL : _WINDOWS * _PER_WINDOW : _PER_WINDOW]


def _standardised(power: Samples, freedom: Samples | float) -> Samples:
    """About the same spread in background for any number of channels, and large values tamed."""
    return np.arcsinh((np.sqrt(power) - 1) * (np.sqrt(freedom) / 2) + 0.06 / np.sqrt(freedom)) * 2


class Features:
    def __init__(self, lines: Lines, patterns: Patterns) -> None:
        self._lines, self._patterns = lines, patterns
        targets = len(lines.hertz)
        self._weighted = lines.usable * HARMONIC_WEIGHTS
        self._weighted /= np.linalg.norm(self._weighted, axis=1, keepdims=True)
        self._unshared = self._weighted[..., None] * ~lines.shared
        self._self = np.where(np.eye(targets, dtype=bool), -np.inf, 0)[:, None]
        self._usual = _Usual(targets)
        self.refresh()

    def refresh(self) -> None:
        """Take up what the patterns have learned."""
        lines, patterns = self._lines, self._patterns
        counts = patterns.counts
        self._facts = np.column_stack(
            [
                np.exp(-0.5 * ((lines.hertz[:, :2] - _ALPHA_HZ) / _ALPHA_WIDTH_HZ) ** 2),
                lines.usable[:, 1:4],
                lines.shared.any(-1)[:, :2],
                counts / (counts + 2),
                (counts.sum() - counts) / (counts.sum() - counts + 6),
                patterns.weights[:, :3],
                *patterns.agreement[:, :, :2],
            ]
        )
        # Each (targets, harmonics, 3): the first harmonic, the second, and a sum of several.
        first_two = np.eye(HARMONICS, 2) * lines.usable[..., None]
        higher = self._weighted * (np.arange(HARMONICS) >= 2) * 2
        sums = (patterns.weights, self._weighted, higher)
        self._mixes = np.stack([np.dstack([first_two, weights]) for weights in sums])

    def selected(self, target: int) -> None:
        self._usual.discount(target)

    def describe(self, powers: Powers, blocks: int) -> Samples:
        """(targets, features) for windows that are at most `blocks` long."""
        targets = len(self._facts)
        freedom = powers.freedom[:, None, None]
        on = _standardised(powers.on, freedom)
        along = np.empty((_WINDOWS, 3, targets, HARMONICS))
        along[:, :2] = _standardised(self._patterns.match(powers), 1.0)
        along[:, 2] = _standardised(powers.beside.mean(1), freedom)
        mixed = along.transpose(1, 2, 0, 3) @ self._mixes

        # (targets, windows, rivals): each target's evidence on the lines that the rival lacks.
        apart = (0.5 * (on + along[:, 0])).transpose(1, 0, 2) @ self._unshared
        columns = np.empty((targets, _WINDOWS, _PER_WINDOW))
        columns[..., _ON] = (on * self._lines.usable).transpose(1, 0, 2)
        columns[..., _OWN], columns[..., _OTHERS], columns[..., _BESIDE] = mixed
        columns[..., _TOTAL] = np.einsum("kwk->kw", apart)
        columns[..., _UNSHARED] = apart.min(-1)
        columns[..., _RIVAL] = (apart + self._self).max(0).T

        length = min(blocks, WINDOW_BLOCKS[-1]) / WINDOW_BLOCKS[-1]
        common = np.empty((targets, 3))
        common[:] = length, min(2.5 * length, 1), np.log(powers.freedom[-1] + 0.1) / 2
        usual = self._usual.follow(columns[:, _USUAL_WINDOW, : _TOTAL + 1])
        return np.hstack([columns.reshape(targets, -1), usual, self._facts, common])


class _Usual:
    """The mean and mean square of each target's features, leaving out the last few seconds."""

    def __init__(self, targets: int) -> None:
        self._waiting = np.zeros((WINDOW_BLOCKS[-1], targets, _TOTAL + 1))
        self._weights = np.zeros((WINDOW_BLOCKS[-1], targets, 1))
        self._mean = np.zeros((targets, _TOTAL + 1))
        self._peaks = np.zeros((targets, _TOTAL + 1))
        self._weight = np.full((targets, 1), float(_USUAL_PRIOR_BLOCKS))
        self._slot = 0

    def follow(self, columns: Samples) -> Samples:
        oldest, weight = self._waiting[self._slot], self._weights[self._slot]
        self._weight = np.minimum(self._weight + weight, _USUAL_MEMORY_BLOCKS)
        share = weight / self._weight
        self._mean += share * (oldest - self._mean)
        self._peaks += share * (np.maximum(oldest - 0.75, 0) - self._peaks)
        self._waiting[self._slot], self._weights[self._slot] = columns, 1
        self._slot = (self._slot + 1) % len(self._waiting)
        return np.hstack([2 * self._mean, 5 * self._peaks])

    def discount(self, target: int) -> None:
        self._weights[:, target] = np.minimum(self._weights[:, target], _SELECTED_WEIGHT)
