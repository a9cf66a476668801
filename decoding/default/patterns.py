"""Where on the head this person's response shows, learned from the selections that they make."""

import numpy as np

from acquisition.source import Samples
from decoding.default.lines import HARMONIC_WEIGHTS, Lines, Powers, Spectrum

_KEPT = 0.96
_LARGEST_POWER = 5.0
# Lines this near in frequency have much the same pattern.
_NEAR_HZ = 7.0
_BORROWED = 0.2


class Patterns:
    """Two complex patterns a line: its own, and the one that the other targets' lines suggest.

    Power along the right pattern has the noise of one channel rather than of all. Alpha can teach
    a target a false pattern of its own, but the other targets do not bear it out.
    """

    def __init__(self, lines: Lines, channels: int) -> None:
        self._lines = lines
        targets, harmonics = lines.hertz.shape
        # Sums over past selections, the older ones fading: zz*, power above the background, and 1.
        self.scatter = np.zeros((targets, harmonics, channels, channels), dtype=complex)
        self.excess = np.zeros((targets, harmonics))
        self.counts = np.zeros(targets)
        hertz, owner = lines.hertz.ravel(), np.repeat(np.arange(targets), harmonics)
        self._nearness = np.exp(-0.5 * ((hertz[:, None] - hertz) / _NEAR_HZ) ** 2)
        self._nearness[owner[:, None] == owner] = 0
        self._vectors = np.zeros((2, targets, harmonics, channels), dtype=complex)
        self._outer = np.zeros((channels**2, 2 * targets * harmonics))
        self.update(np.eye(channels))

    def add(self, target: int, powers: Powers, window: int, precision: Samples) -> None:
        """Count one window as a look at `target`. `update` makes it take effect."""
        sums, freedom = powers.sums[window, target], powers.freedom[window]
        # Power that the neighbouring frequencies share is a burst of background.
        background = np.maximum(powers.beside[window, :, target].mean(0), 1)
        power = np.minimum(powers.on[window, target] / background**0.5, _LARGEST_POWER)
        power *= self._lines.usable[target]
        size = np.einsum("hc,hc->h", sums.conj() @ precision, sums).real
        scaled = sums * np.sqrt(power / np.maximum(size, 1e-30))[:, None]
        self.scatter[target] *= _KEPT
        self.scatter[target] += scaled[:, :, None] * scaled[:, None, :].conj()
        self.excess[target] = _KEPT * self.excess[target] + (power - 1) * freedom * (power > 0)
        self.counts[target] = _KEPT * self.counts[target] + 1

    def update(self, covariance: Samples) -> None:
        """Find the patterns: the leading directions of the scatter, against the background."""
        prior = 3 * HARMONIC_WEIGHTS**2 * self._lines.usable
        # (targets, harmonics): the signal-to-noise ratio that a selection has had on each line.
        self.strength: Samples = np.maximum(self.excess + prior, 0) / (self.counts[:, None] + 1)
        trust = self.strength / (self.strength + 4)
        self.weights: Samples = trust / (np.linalg.norm(trust, axis=1, keepdims=True) + 1e-9)

        root = np.linalg.cholesky(covariance)
        to_white = np.linalg.inv(root)
        own = to_white @ self.scatter @ to_white.T * trust[..., None, None]
        others = (self._nearness @ own.reshape(len(self._nearness), -1)).reshape(own.shape)
        others = 0.75 * others + 0.25 * others.conj()
        scatters = np.stack([own + _BORROWED * others, others])
        total = np.einsum("...cc->...", scatters).real
        # Squaring finds the leading direction of hundreds of matrices faster than eigh does.
        leading = scatters / (total[..., None, None] + 1e-30)
        for _ in range(4):
            leading = leading @ leading
            leading /= np.einsum("...cc->...", leading).real[..., None, None] + 1e-30
        column = np.einsum("...cc->...c", leading).real.argmax(-1)[..., None, None]
        white = np.take_along_axis(leading, column, axis=-1)[..., 0]
        white /= np.linalg.norm(white, axis=-1, keepdims=True) + 1e-30
        along = np.einsum("...c,...cd,...d->...", white.conj(), scatters, white).real
        # (2, targets, harmonics): the share of the scatter that lies along each pattern.
        self.agreement: Samples = along / (total + 1e-30)
        self._vectors = (white @ root.T).conj()
        outer: Spectrum = self._vectors[..., :, None] * self._vectors[..., None, :].conj()
        self._outer = np.ascontiguousarray(outer.real.reshape(-1, len(root) ** 2).T)

    def match(self, powers: Powers) -> Samples:
        """(windows, 2, targets, harmonics): |a* S⁻¹ z|² / a* S⁻¹ a, which is 1 in background."""
        along = np.einsum("pkhc,wkhc->wpkh", self._vectors, powers.filtered)
        expected = powers.precision.reshape(len(along), -1) @ self._outer
        expected = expected.reshape(along.shape) / powers.freedom[:, None, None, None]
        matched: Samples = (along.real**2 + along.imag**2 + 1e-30) / (expected + 1e-30)
        return matched
