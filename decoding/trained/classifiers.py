"""The papers' classifiers. All but three are scikit-learn's own."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.covariance import ledoit_wolf
from sklearn.ensemble import BaggingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.multiclass import OneVsRestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier
from typing_extensions import override

from acquisition.source import Samples


class _HighestScore(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A classifier that names the class with the highest score."""

    classes_: NDArray[Any]

    def decision_function(self, features: Samples) -> Samples:
        """(windows, features) to (windows, classes)."""
        raise NotImplementedError

    def predict(self, features: Samples) -> NDArray[Any]:
        return np.asarray(self.classes_[self.decision_function(features).argmax(axis=1)])


class Centroid(_HighestScore):
    """The nearest-centroid classifier of Santos and Takahata: argmin over k of ‖x − μₖ‖.

    μₖ is the mean of class k. scikit-learn's own scores by another distance than it decides by, and
    fails on constant features.
    """

    def fit(self, features: Samples, labels: ArrayLike) -> "Centroid":
        """Take each class's mean of `features`, (windows, features)."""
        self.classes_, members = np.unique(labels, return_inverse=True)
        means = [features[members == index].mean(axis=0) for index in range(len(self.classes_))]
        self.centroids_ = np.array(means)
        return self

    @override
    def decision_function(self, features: Samples) -> Samples:
        distances = cdist(features, self.centroids_)
        return np.asarray(distances.mean(axis=1, keepdims=True) - distances)


class PhaseTemplate(_HighestScore):
    """A template classifier for `Phasors`: the log likelihood ratio against no response.

    Whichever of a frequency's targets is looked at, the response lags it alike. So they share one
    template m and noise covariance C, and a target's phasors z score mᵀC⁻¹(z − m/2). Labels index
    `frequencies`; any other label is idle, and scores 0.
    """

    def __init__(self, frequencies: Sequence[float]) -> None:
        self.frequencies = frequencies

    def fit(self, features: Samples, labels: ArrayLike) -> "PhaseTemplate":
        """Estimate each frequency's template and covariance from (windows, features)."""
        targets = np.asarray(labels)
        self.classes_ = np.unique(targets)
        phasors, hertz = self._by_target(features), np.array(self.frequencies)
        self.weights_, self.offsets_ = np.zeros(phasors.shape[1:]), np.zeros(len(hertz))
        for target in np.intersect1d(self.classes_, np.arange(len(hertz))):
            alike = np.isin(targets, np.flatnonzero(np.isclose(hertz, hertz[target], atol=1e-3)))
            responses = phasors[alike, targets[alike]]
            template = responses.mean(axis=0)
            noise = ledoit_wolf(responses)[0] if len(responses) > 2 else np.eye(len(template))
            self.weights_[target] = np.linalg.solve(noise + 1e-9 * np.eye(len(noise)), template)
            self.offsets_[target] = self.weights_[target] @ template / 2
        return self

    @override
    def decision_function(self, features: Samples) -> Samples:
        ratios = (self._by_target(features) * self.weights_).sum(axis=-1) - self.offsets_
        with_idle = np.pad(ratios, ((0, 0), (0, 1)))
        return np.asarray(with_idle[:, np.minimum(self.classes_, len(self.frequencies))])

    def _by_target(self, features: Samples) -> Samples:
        return features.reshape(len(features), len(self.frequencies), -1)


class Highest(_HighestScore):
    """Names the target with the highest feature, for features that are one score a target.

    Labels index the features; any other label is idle. Idle scores what the best target stays
    under in 95% of the idle windows.
    """

    def fit(self, features: Samples, labels: ArrayLike) -> "Highest":
        """Note the classes, and idle's score, from (windows, targets)."""
        self.classes_ = np.unique(labels)
        idle = features[np.asarray(labels) >= features.shape[1]]
        self.idle_ = float(np.quantile(idle.max(axis=1), 0.95)) if len(idle) else 0.0
        return self

    @override
    def decision_function(self, features: Samples) -> Samples:
        with_idle = np.pad(features, ((0, 0), (0, 1)), constant_values=self.idle_)
        return np.asarray(with_idle[:, np.minimum(self.classes_, features.shape[1])])


def _scaled(classifier: Any) -> Any:
    return make_pipeline(StandardScaler(), classifier)


def _svm(kernel: str) -> Any:
    return SVC(kernel=kernel, class_weight="balanced", max_iter=1_000_000)


def _tree() -> Any:
    return DecisionTreeClassifier(criterion="entropy", min_samples_leaf=2, random_state=0)


# Every one is seeded: a model file keeps the features, and fits its classifier again on loading.
CLASSIFIERS: dict[str, Callable[[], Any]] = {
    "tree": _tree,
    "svm": lambda: _scaled(_svm("linear")),
    "svm-ovr": lambda: _scaled(OneVsRestClassifier(_svm("linear"))),
    "rbf": lambda: _scaled(_svm("rbf")),
    "rbf-ovr": lambda: _scaled(OneVsRestClassifier(_svm("rbf"))),
    "centroid": Centroid,
    # With next to no penalty, these are the least-squares discriminants.
    "ls": lambda: _scaled(RidgeClassifier(alpha=1e-8, solver="svd")),
    "logistic": lambda: _scaled(LogisticRegression(class_weight="balanced", max_iter=1000)),
    "bayes": GaussianNB,
    "bagging": lambda: BaggingClassifier(_tree(), random_state=0),
    "subspace": lambda: BaggingClassifier(
        _tree(), max_features=0.5, bootstrap=False, random_state=0
    ),
    "forest": lambda: RandomForestClassifier(class_weight="balanced", random_state=0),
    "knn": lambda: _scaled(KNeighborsClassifier(n_neighbors=3, weights="distance")),
    "highest": Highest,
}


def class_scores(classifier: Any, features: Samples, class_count: int) -> Samples:
    """Each class's score, (windows, class_count): higher is likelier, and −∞ is never trained."""
    if hasattr(classifier, "decision_function"):
        seen = classifier.decision_function(features)
    else:
        seen = classifier.predict_proba(features)
    scores = np.full((len(features), class_count), -np.inf)
    scores[:, classifier.classes_] = np.stack([-seen, seen], axis=1) if seen.ndim == 1 else seen
    return scores
