"""The parts that trained methods are made of, and the grammar that joins them."""

from dataclasses import dataclass

from configs.errors import SpellerError, suggestion

# Names only, so that a recipe is checked without scikit-learn. decoding.trained has the classes.
REFERENCES = ("car", "laplacian")
FILTERS = (*REFERENCES, "bandpass", "notch", "auto")
_TRCA_FEATURES = ("trca", "etrca")
_LOCKED_FEATURES = ("phase", *_TRCA_FEATURES)
_SPECTRAL_FEATURES = ("peak", "amplitude", "mec", "music", "dft", *_LOCKED_FEATURES)
FEATURES = (*_SPECTRAL_FEATURES, "seg", "psd", "lpc", "dwt", "pca", "csp")
CLASSIFIER_NAMES = (
    *("tree", "svm", "svm-ovr", "rbf", "rbf-ovr", "centroid", "ls", "logistic", "bayes"),
    *("bagging", "subspace", "forest", "knn", "template", "highest"),
)
# The classifiers that work only after certain features.
_FEATURES_OF = {"template": ("phase",), "highest": _TRCA_FEATURES}
# The one setting that a part takes after a colon, as in music:0.5, and its range.
SETTINGS: dict[str, tuple[str, type[int] | type[float], float, float]] = {
    "auto": ("count", int, 1, 512),
    "music": ("noise_share", float, 0.001, 0.99),
    "seg": ("bands", int, 2, 1000),
    "lpc": ("order", int, 1, 30),
    "pca": ("components", int, 1, 500),
    "csp": ("filters", int, 1, 64),
}
_EXAMPLE = "Join any filters, one feature and one classifier, as in car+psd+forest."


@dataclass(frozen=True)
class Part:
    """A filter or feature of a recipe, with the setting that followed its colon, if any."""

    name: str
    settings: dict[str, float]


@dataclass(frozen=True)
class Recipe:
    """A trained method's parts: any filters, one feature and one classifier."""

    filters: tuple[Part, ...]
    feature: Part
    classifier: str

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        """The recipe written in `text`, such as 'car+music:0.5+svm'."""
        *steps, classifier = (word.strip() for word in text.split("+"))
        if not steps:
            raise SpellerError(f"The method '{text}' has no feature. {_EXAMPLE}")
        *filters, feature = steps
        recipe = cls(
            tuple(_part(word, "filter", FILTERS) for word in filters),
            _part(feature, "feature", FEATURES),
            classifier,
        )
        if classifier not in CLASSIFIER_NAMES:
            hint = suggestion(classifier, CLASSIFIER_NAMES)
            raise SpellerError(f"There is no classifier '{classifier}'. {hint} {_EXAMPLE}")
        if recipe.feature.name not in (own := _FEATURES_OF.get(classifier, FEATURES)):
            raise SpellerError(
                f"The classifier '{classifier}' needs its feature: {own[0]}+{classifier}."
            )
        names = [part.name for part in recipe.filters]
        if len(set(names)) < len(names):
            raise SpellerError(f"The method '{text}' has a filter twice. Give each once.")
        return recipe

    def has(self, *names: str) -> bool:
        """Whether a filter or the feature has one of these names."""
        return any(part.name in names for part in (*self.filters, self.feature))

    @property
    def uses_phase(self) -> bool:
        """Whether the feature needs trials that are locked to the flicker's phase."""
        return self.has(*_LOCKED_FEATURES)

    @property
    def needs_frequencies(self) -> bool:
        """Whether a part uses the targets' frequencies, and so needs a task with flicker."""
        return self.has("auto", *_SPECTRAL_FEATURES)


def _part(word: str, kind: str, known: tuple[str, ...]) -> Part:
    name, colon, text = word.partition(":")
    if name not in known:
        raise SpellerError(f"There is no {kind} '{name}'. {suggestion(name, known)} {_EXAMPLE}")
    if not colon:
        return Part(name, {})
    if name not in SETTINGS:
        raise SpellerError(f"'{name}' takes no setting. Leave out ':{text}'.")
    key, number, lowest, highest = SETTINGS[name]
    try:
        if lowest <= (value := number(text)) <= highest:
            return Part(name, {key: value})
    except ValueError:
        pass
    whole = "whole " if number is int else ""
    raise SpellerError(f"'{name}:' takes a {whole}number from {lowest} to {highest}, not '{text}'.")
