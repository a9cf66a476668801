"""The sines and cosines that a response is compared with."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from acquisition.quality import mains_as_sampled
from acquisition.source import Samples

MAINS_HZ = (50, 60)
_WORKING_RATE_HZ = 256


class References:
    """Sines and cosines at each frequency's harmonics, over `length` samples.

    A harmonic at or past half the rate is left out, and so is an overtone that falls on the mains,
    which would pass for a response.
    """

    def __init__(
        self, frequencies: Sequence[float], rate: float, length: int, harmonics: int
    ) -> None:
        # Both (frequencies, harmonics).
        self.hertz: Samples = np.outer(frequencies, np.arange(1.0, harmonics + 1))
        mains = mains_as_sampled(rate)
        on_mains = np.abs(self.hertz[..., None] - mains).min(axis=-1) < max(rate / length, 0.5)
        self.used: NDArray[np.bool_] = (self.hertz < rate / 2) & ~on_mains
        self.used[:, 0] = True

        angles = 2 * np.pi * self.hertz[..., None] * np.arange(length) / rate
        pairs = np.stack([np.sin(angles), np.cos(angles)], axis=2) * self.used[..., None, None]
        # Both (frequencies, 2 × harmonics, length); the basis is orthonormal, padded with zeros.
        self.waves: Samples = pairs.reshape(len(frequencies), 2 * harmonics, length)
        self.basis = orthonormal_rows(self.waves)


def orthonormal_rows(rows: Samples) -> Samples:
    """Orthonormal rows that span the space of `rows`, (…, k, n); zeros for dependent ones."""
    energies, vectors = np.linalg.eigh(rows @ rows.swapaxes(-1, -2))
    real = energies > 1e-10 * energies[..., -1:]
    scales = real / np.sqrt(np.where(real, energies, 1))
    basis: Samples = (vectors * scales[..., None, :]).swapaxes(-1, -2) @ rows
    return basis


class Decimator:
    """Decimation to 256 to 511 Hz, so that the rate changes no method's cost or meaning."""

    def __init__(self, rate: float, length: int, highest_hz: float) -> None:
        self._factor = max(int(rate // max(_WORKING_RATE_HZ, 2.5 * highest_hz)), 1)
        self.rate = rate / self._factor
        self.length = -(-length // self._factor)

    def __call__(self, samples: Samples) -> Samples:
        """`samples`, (…, n), at the lower rate: (…, self.length)."""
        if self._factor == 1:
            return samples
        from scipy.signal import resample_poly

        return np.asarray(resample_poly(samples, 1, self._factor, axis=-1, padtype="line"))
