"""The one table of methods.

The launcher and `speller methods` read it too, and SciPy and scikit-learn take seconds to load.
So each method's code is imported by a function, when the method is first used.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from configs.errors import SpellerError, suggestion
from decoding.recipes import Recipe

if TYPE_CHECKING:
    from decoding.decoder import Decoder, Setup
    from decoding.evidence import EvidenceDecoder
    from decoding.windows import Detector


@dataclass(frozen=True)
class Method:
    """A named way of decoding. It has one of `make_decoder`, `make_detector` and `recipe`."""

    name: str
    summary: str
    # For a method with a decision rule of its own.
    make_decoder: "Callable[[Setup], Decoder] | None" = None
    # For one that scores windows. It is given the setup, the picks and the window in samples.
    make_detector: "Callable[[Setup, Sequence[int], int], Detector] | None" = None
    # For one that is trained: its parts, joined by "+".
    recipe: str = ""
    # For one that also gives likelihood ratios.
    make_evidence_decoder: "Callable[[Setup], EvidenceDecoder] | None" = None
    window_seconds: float = 3
    # The paper's electrodes. With none, or where they are absent, the O and P channels.
    electrodes: tuple[str, ...] = ()
    every_channel: bool = False

    @property
    def needs_training(self) -> bool:
        """Whether it works only with a model from `speller train`."""
        return bool(self.recipe)

    def picks(self, channels: Sequence[str], use_channels: Sequence[str] | None) -> list[int]:
        """Indices into `channels`: of `use_channels` if given, or else of the method's own."""
        from decoding.channels import find_channels, preferred_channels

        if use_channels:
            return find_channels(use_channels, channels)
        return preferred_channels(channels, self.electrodes)

    def decoder(self, setup: "Setup") -> "Decoder":
        """A new decoder. A method that scores windows gets the rule of `SlidingDecoder`."""
        from decoding.sliding import SlidingDecoder

        if not self.make_decoder:
            return SlidingDecoder(setup, self.detector(setup))
        self.check_targets(setup.frequencies)
        return self.make_decoder(setup)

    def evidence_decoder(self, setup: "Setup") -> "EvidenceDecoder | None":
        """A new evidence decoder; None for a method that gives selections alone."""
        self.check_targets(setup.frequencies)
        return self.make_evidence_decoder(setup) if self.make_evidence_decoder else None

    def detector(self, setup: "Setup") -> "Detector":
        """A new detector, for a method that has no `make_decoder`."""
        self.check_targets(setup.frequencies)
        if not self.make_detector:
            from decoding.trained.detector import load_detector

            return load_detector(self.name, self.recipe, setup)
        length = round((setup.window_seconds or self.window_seconds) * setup.rate)
        return self.make_detector(setup, self.picks(setup.channels, setup.use_channels), length)

    def check_targets(self, frequencies: Sequence[float]) -> None:
        """Refuse targets that share a frequency, unless the method tells phases apart."""
        from decoding.arguments import pairs_sharing_a_frequency

        uses_phase = self.needs_training and Recipe.parse(self.recipe).uses_phase
        if pairs_sharing_a_frequency(frequencies) and not uses_phase:
            raise SpellerError(
                f"Two targets share a frequency, and '{self.name}' cannot tell them apart. "
                "Use the method 'phase', or give each target a frequency of its own."
            )


def _default(setup: "Setup") -> "Decoder":
    from decoding.default.choosing import default_decoder

    return default_decoder(setup)


def _default_evidence(setup: "Setup") -> "EvidenceDecoder":
    from decoding.default.choosing import default_evidence_decoder

    return default_evidence_decoder(setup)


def _mec(setup: "Setup", picks: Sequence[int], length: int) -> "Detector":
    from decoding.detectors.mec import MecDetector

    return MecDetector(setup, picks, length)


def _fft_tree(setup: "Setup", picks: Sequence[int], length: int) -> "Detector":
    from decoding.detectors.peak import TreeDetector

    return TreeDetector(setup, picks, length)


def _fft_svm(setup: "Setup", picks: Sequence[int], length: int) -> "Detector":
    from decoding.detectors.peak import SvmDetector

    return SvmDetector(setup, picks, length)


def _cca(setup: "Setup", picks: Sequence[int], length: int) -> "Detector":
    from decoding.detectors.cca import CcaDetector

    return CcaDetector(setup, picks, length)


def _fbcca(setup: "Setup", picks: Sequence[int], length: int) -> "Detector":
    from decoding.detectors.cca import FilterBankDetector

    return FilterBankDetector(setup, picks, length)


_O1_O2 = ("O1", "O2")
_OCCIPITAL = ("O1", "O2", "Oz")

METHODS = {
    method.name: method
    for method in (
        Method(
            "default",
            "Adapts to the person's background EEG; silent when nobody looks",
            make_decoder=_default,
            make_evidence_decoder=_default_evidence,
        ),
        Method(
            "mec",
            "Minimum energy combination (Caicedo and Cardona 2016)",
            make_detector=_mec,
        ),
        Method(
            "fft-tree",
            "FFT peak of one channel, published cuts (Corral et al. 2019)",
            make_detector=_fft_tree,
            window_seconds=10,
            electrodes=_O1_O2,
        ),
        Method(
            "fft-svm",
            "FFT peaks of O1 and O2, published hyperplanes (Corral et al. 2019)",
            make_detector=_fft_svm,
            window_seconds=10,
            electrodes=_O1_O2,
        ),
        Method(
            "cca",
            "Canonical correlation (Lin et al. 2006)",
            make_detector=_cca,
        ),
        Method(
            "fbcca",
            "Filter-bank canonical correlation (Chen et al. 2015)",
            make_detector=_fbcca,
        ),
        Method(
            "peak-tree",
            "fft-tree with an entropy tree fitted to the person",
            recipe="peak+tree",
            window_seconds=10,
            electrodes=("O1",),
        ),
        Method(
            "peak-svm",
            "fft-svm with hyperplanes fitted to the person",
            recipe="peak+svm",
            window_seconds=10,
            electrodes=_O1_O2,
        ),
        Method(
            "music-svm",
            "MUSIC pseudo-spectrum, linear SVM (Solis-Escalante 2007)",
            recipe="music+svm",
            electrodes=_OCCIPITAL,
        ),
        Method(
            "dft-svm",
            "music-svm with the DFT in place of MUSIC",
            recipe="dft+svm",
            electrodes=_OCCIPITAL,
        ),
        Method(
            "car-centroid",
            "Common average, FFT amplitudes, nearest centroid (Santos and Takahata)",
            recipe="car+amplitude+centroid",
            window_seconds=6,
        ),
        Method(
            "car-ls",
            "car-centroid with least squares in place of the centroid",
            recipe="car+amplitude+ls",
            window_seconds=6,
        ),
        Method(
            "laplacian-centroid",
            "car-centroid with the small Laplacian as reference",
            recipe="laplacian+amplitude+centroid",
            window_seconds=6,
        ),
        Method(
            "laplacian-ls",
            "car-ls with the small Laplacian as reference",
            recipe="laplacian+amplitude+ls",
            window_seconds=6,
        ),
        Method(
            "seg-svm",
            "SEG features, RBF SVM (Paredes et al.); not meant for flicker",
            recipe="seg+rbf",
            window_seconds=1,
            every_channel=True,
        ),
        Method(
            "phase",
            "Targets that share a frequency and differ in phase (Solis-Escalante 2007)",
            recipe="phase+template",
            window_seconds=2,
        ),
        Method(
            "trca",
            "Task-related component analysis, filter bank (Nakanishi et al. 2018)",
            recipe="notch+trca+highest",
            window_seconds=2,
        ),
        Method(
            "etrca",
            "Ensemble TRCA: every target's spatial filter serves them all",
            recipe="notch+etrca+highest",
            window_seconds=2,
        ),
    )
}


def find_method(name: str) -> Method:
    """A method of the table, or one made of parts, such as 'car+psd+forest'."""
    plain = str(name).strip().casefold()
    if plain in METHODS:
        return METHODS[plain]
    if "+" not in plain:
        raise SpellerError(f"There is no method '{name}'. {suggestion(plain, METHODS)}")
    recipe = "".join(plain.split())
    Recipe.parse(recipe)
    return Method(recipe, "Made of parts", recipe=recipe)


def method_to_train(asked: str) -> str:
    """The method that a calibration trains: the one asked for if it learns, else the default."""
    method = find_method(asked)
    return method.name if method.needs_training else "default"
