"""The detector of a trained method, and the checks that its model suits a setup."""

import math
from collections.abc import Sequence

import numpy as np

from configs.errors import SpellerError
from decoding.arguments import pairs_sharing_a_frequency
from decoding.channels import find_channels, visual_channels
from decoding.decoder import Setup
from decoding.detectors.mec import MinimumEnergy
from decoding.recipes import Recipe
from decoding.trained.model import Design, Model, phases_after
from decoding.trained.storage import ModelFile
from decoding.windows import Reading, Window, only

# Lets a model trained at 60 Hz work on a screen that runs at 59.94.
_TOLERANCE = 0.01
# Below this presence at every frequency no pace would select, so the classifier is spared.
_NOTHING_THERE = 0.6


class TrainedDetector:
    """A trained model as a `Detector`. `classes` gives the model's class for each target."""

    def __init__(self, setup: Setup, model: Model, classes: Sequence[int]) -> None:
        design = model.design
        self.picks, self.length = find_channels(design.channels, setup.channels), design.length
        self._model, self._classes = model, list(classes)
        self._phases = np.zeros(len(design.classes))
        # TRCA estimates the phases that it is not told.
        self._phases[self._classes] = setup.phases or np.nan
        self._lacks_phases = Recipe.parse(design.recipe).has("phase") and not setup.phases
        # Classes that are not on screen have no known phase, and must not vie with those that are.
        self._hidden_twins = [
            index
            for pair in pairs_sharing_a_frequency(design.frequencies)
            for index in pair
            if index not in classes
        ]
        self._energy = MinimumEnergy(setup.frequencies, design.rate, design.length)
        visual = visual_channels([design.channels[index] for index in design.picks])
        self._is_visual = np.isin(np.arange(len(self.picks)), np.array(design.picks)[visual])

    def read(self, window: Window) -> Reading:
        """The classifier's choice, with `MinimumEnergy.presence` at its frequency as strength."""
        nothing = np.zeros(len(self._classes))
        visual = window.samples[self._is_visual[window.usable]]
        presence = self._energy.presence(visual) if len(visual) else nothing
        if presence.max() < _NOTHING_THERE:
            return Reading(nothing, None, nothing)
        if self._lacks_phases:  # then no two targets share a frequency, and that decides
            strongest = int(presence.argmax())
            return Reading(presence, strongest, only(strongest, presence))
        model, design = self._model, self._model.design
        phases = phases_after(window.offset, self._phases.tolist(), design.frequencies, design.rate)
        scores = model.scores(model.prepare(window.filled()[None], phases[None]), phases[None])[0]
        scores[self._hidden_twins] = -np.inf
        best = int(scores.argmax())
        choice = self._classes.index(best) if best in self._classes else None
        return Reading(scores[self._classes], choice, only(choice, presence))


def load_detector(method: str, recipe: str, setup: Setup) -> TrainedDetector:
    """The detector in the file `setup.model`, if that is a model of `recipe` that suits `setup`."""
    again = f"'speller train SESSION --method {method}'"
    if setup.model is None:
        raise SpellerError(
            f"The method '{method}' must be trained first. Record a session with "
            f"'speller calibrate', then run {again}."
        )
    file = ModelFile(setup.model)
    design = file.design
    if design.recipe != recipe:
        raise SpellerError(f"{setup.model} is a model of {design.recipe}. Run {again}.")
    if not math.isclose(design.rate, setup.rate, rel_tol=_TOLERANCE):
        raise SpellerError(
            f"{setup.model} was trained at {design.rate:g} Hz, but the signal comes at "
            f"{setup.rate:g} Hz. Calibrate with this device and run {again}."
        )
    try:
        find_channels(design.channels, setup.channels)
    except SpellerError as error:
        raise SpellerError(
            f"{setup.model} needs the channels {', '.join(design.channels)}, but the signal has "
            f"{', '.join(setup.channels)}. Calibrate with this device and run {again}."
        ) from error
    classes = _match_classes(design, setup)
    if classes is None:
        known = ", ".join(f"{hertz:.3g}" for hertz in design.frequencies)
        shown = ", ".join(f"{hertz:.3g}" for hertz in setup.frequencies)
        raise SpellerError(
            f"{setup.model} was trained {f'on {known} Hz' if known else 'with no flicker'}, but "
            f"the targets are at {shown} Hz. Calibrate with these targets and run {again}."
        )
    # A class that is not on screen follows its twin that is.
    trained_at = (design.frequencies[index] for index in classes)
    shown_at = dict(zip(trained_at, setup.frequencies, strict=True))
    frequencies = tuple(shown_at.get(hertz, hertz) for hertz in design.frequencies)
    return TrainedDetector(setup, file.model(frequencies), classes)


def _match_classes(design: Design, setup: Setup) -> list[int] | None:
    """A class of its own for each target: the nearest in frequency, and then in phase."""
    free, classes = list(range(len(design.frequencies))), []
    trained_phases = design.phases or (0,) * len(free)
    for target, hertz in enumerate(setup.frequencies):
        phase = setup.phases[target] if setup.phases else 0
        misses = [
            (
                round(abs(design.frequencies[index] / hertz - 1), 4),
                abs(math.remainder(trained_phases[index] - phase, 360)),
                index,
            )
            for index in free
        ]
        if not misses or min(misses)[0] > _TOLERANCE:
            return None
        classes.append(min(misses)[2])
        free.remove(classes[-1])
    return classes
