"""A trained method's model: the pipeline from windows to each class's score."""

from collections.abc import Sequence
from dataclasses import dataclass
from inspect import signature
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from acquisition.source import Samples
from decoding.recipes import REFERENCES, Part, Recipe
from decoding.trained import filters, generic, spectral, trca
from decoding.trained.classifiers import CLASSIFIERS, PhaseTemplate, class_scores
from decoding.trained.step import Step

Labels = NDArray[np.int64]

# Each is built with what it asks for of the rate, the frequencies and the channels.
STEPS: dict[str, type[Step]] = {
    "car": filters.CommonAverage,
    "laplacian": filters.SmallLaplacian,
    "bandpass": filters.BandPass,
    "notch": filters.Notch,
    "auto": filters.ChannelChoice,
    "peak": spectral.FftPeak,
    "amplitude": spectral.FftAmplitudes,
    "mec": spectral.Mec,
    "music": spectral.Music,
    "dft": spectral.Dft,
    "phase": spectral.Phasors,
    "trca": trca.Trca,
    "etrca": trca.EnsembleTrca,
    "seg": generic.Seg,
    "psd": generic.Psd,
    "lpc": generic.Lpc,
    "dwt": generic.Dwt,
    "pca": generic.Pca,
    "csp": generic.Csp,
}


@dataclass(frozen=True)
class Design:
    """All that is fixed about a model before it is fitted."""

    recipe: str
    rate: float
    # Samples in a window.
    length: int
    # The channels read; and the indices of those that the feature sees, after any re-referencing.
    channels: tuple[str, ...]
    picks: tuple[int, ...]
    classes: tuple[str, ...]
    # One for each class, in Hz and in degrees; empty as in `LabelledRun`.
    frequencies: tuple[float, ...]
    phases: tuple[float, ...]


class Model:
    """The filters, feature and classifier of a design.

    Labels index the design's classes; one past the last is idle. Windows come with `phases`,
    (windows, classes): each target's, in degrees, at the first sample.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self._recipe = Recipe.parse(design.recipe)
        parts = self._recipe.filters
        self.steps = [
            *(self._build(part) for part in parts if part.name in REFERENCES),
            filters.Pick(design.picks),
            *(self._build(part) for part in parts if part.name not in REFERENCES),
            self._build(self._recipe.feature),
        ]
        self._fixed = len(list(takewhile(lambda step: not step.learned, self.steps)))

    def prepare(self, windows: Samples, phases: Samples) -> Samples:
        """`windows`, (windows, channels, n) in µV, after the leading steps that learn nothing.

        Cross-validation so runs those steps only once.
        """
        for step in self.steps[: self._fixed]:
            windows = _apply(step, windows, phases)
        return windows

    def fit(self, prepared: Samples, phases: Samples, labels: Labels) -> "Model":
        """Fit the other steps and the classifier to what `prepare` returned."""
        for step in self.steps[self._fixed :]:
            if isinstance(step, trca.Trca):
                step.fit(prepared, labels, phases)
            else:
                step.fit(prepared, labels)
            prepared = _apply(step, prepared, phases)
        return self.fit_classifier(prepared, labels)

    def fit_classifier(self, features: Samples, labels: Labels) -> "Model":
        """Fit the classifier alone to `features`, (windows, features), and keep them for saving."""
        self.features, self.labels = features, labels
        name = self._recipe.classifier
        is_template = name == "template"
        classifier = PhaseTemplate(self.design.frequencies) if is_template else CLASSIFIERS[name]()
        self._classifier = classifier.fit(features, labels)
        return self

    def scores(self, prepared: Samples, phases: Samples) -> Samples:
        """Each class's score, (windows, classes + 1). The last is idle's, −∞ if not trained."""
        for step in self.steps[self._fixed :]:
            prepared = _apply(step, prepared, phases)
        return class_scores(self._classifier, prepared, len(self.design.classes) + 1)

    def _build(self, part: Part) -> Step:
        kind = STEPS[part.name]
        design, wanted = self.design, signature(kind).parameters
        keys = [key for key in ("rate", "frequencies", "channels") if key in wanted]
        step: Step = kind(**{key: getattr(design, key) for key in keys}, **part.settings)
        return step


def _apply(step: Step, windows: Samples, phases: Samples) -> Samples:
    if isinstance(step, spectral.Phasors | trca.Trca):
        return step.transform(windows, phases)
    return step.transform(windows)


def phases_after(
    samples: int, phases: Sequence[float], frequencies: Sequence[float], rate: float
) -> Samples:
    """Each target's phase, in degrees, `samples` after it was `phases` (zero if that is empty)."""
    advance = 360 * np.array(frequencies, dtype=float) * samples / rate
    return np.asarray((advance + (np.array(phases) if len(phases) else 0)) % 360)
