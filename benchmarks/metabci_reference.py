"""MetaBCI's filter-bank CCA and TRCA, as yardsticks from outside. Only benchmarks need it:

pip install --no-deps metabci==0.2.0 && pip install mat73 py7zr autograd pymanopt
"""

import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from acquisition.source import Samples
from decoding.channels import visual_channels
from decoding.decoder import Setup
from decoding.sliding import SlidingDecoder
from decoding.trained.trca import sub_bands
from decoding.windows import Reading, Window, only

WINDOW_SECONDS = 3
_BANDS = _HARMONICS = 5


def is_installed() -> bool:
    """Whether MetaBCI can be imported."""
    return find_spec("metabci") is not None


def _decomposition() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from metabci.brainda.algorithms import decomposition
    return decomposition


def fbtrca(frequencies: Sequence[float], rate: float, is_ensemble: bool) -> Any:
    """MetaBCI's FBTRCA estimator, with filters that it designs for the edges of our sub-bands."""
    decomposition = _decomposition()
    passed, stopped = zip(*sub_bands(frequencies, rate), strict=True)
    bank = decomposition.generate_filterbank(passed, stopped, srate=rate, rp=0.5)
    weights = np.arange(1, len(bank) + 1) ** -1.25 + 0.25
    return decomposition.FBTRCA(bank, ensemble=is_ensemble, filterweights=weights)


class Fbscca:
    """MetaBCI's FBSCCA as in its own example: five sub-bands of order 15, and five harmonics."""

    def __init__(self, frequencies: Sequence[float], rate: float, channels: int) -> None:
        decomposition = _decomposition()
        # The example's edges, 5, 14, 22… up to 90 Hz, are for targets from 8 Hz at 250 Hz.
        top = min(90, 0.45 * rate)
        starts = [min(band * min(frequencies) - 2, top - 8) for band in range(1, _BANDS + 1)]
        bank = decomposition.generate_filterbank(
            [(start, top) for start in starts],
            [(start - 2, top + 2) for start in starts],
            srate=rate,
            order=15,
            rp=0.5,
        )
        weights = np.arange(1, _BANDS + 1) ** -1.25 + 0.25
        references = decomposition.generate_cca_references(
            np.array(frequencies), rate, WINDOW_SECONDS, n_harmonics=_HARMONICS
        )
        self.length = references.shape[-1]
        self._estimator = decomposition.FBSCCA(bank, filterweights=weights)
        # Standard CCA learns nothing from these; the estimator only wants to have been fitted.
        noise = np.random.default_rng(0).standard_normal((len(frequencies), channels, self.length))
        self._estimator.fit(noise, np.arange(len(frequencies)), Yf=references)

    def scores(self, samples: Samples) -> Samples:
        """Each target's score for `samples`, (channels, length) in µV, shape (targets,)."""
        return np.asarray(self._estimator.transform(samples[None])[0])


class MetabciDetector:
    """`Fbscca` as a `Detector`.

    MetaBCI has no idle class, so a window counts when its winner leads by `margin`, a share.
    """

    def __init__(self, setup: Setup, margin: float) -> None:
        self.picks = visual_channels(setup.channels)
        self._method = Fbscca(setup.frequencies, setup.rate, len(self.picks))
        self.length, self._margin = self._method.length, margin

    def read(self, window: Window) -> Reading:
        """The scores, and the winner's lead over `margin` as its strength."""
        scores = self._method.scores(window.filled())
        choice, runner_up = int(scores.argmax()), np.sort(scores)[-2]
        return Reading(scores, choice, only(choice, (scores / runner_up - 1) / self._margin))


def metabci_decoder(setup: Setup, margin: float = 0.3) -> SlidingDecoder:
    """MetaBCI's FBSCCA under the same 2-of-4 rule as `mec`."""
    return SlidingDecoder(setup, MetabciDetector(setup, margin))
