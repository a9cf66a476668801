"""Adaptation to one person from labelled epochs: their templates, and how well those do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from acquisition.source import Samples
from decoding.default.front_end import FrontEnd
from decoding.default.harmonics import Spectrum
from decoding.default.montage import is_occipital
from decoding.default.observer import Observed
from decoding.default.templates import Match, Templates, Trial
from decoding.evidence import Label

# An epoch's turn, and its place in that turn.
EpochId = tuple[int, int]

# So many of the last epochs can still be labelled, and so many of a target's trials count.
OPEN_EPOCHS, _MOST_TRIALS = 32, 48
_LEAST_SHARE, _SURE_SHARE = 0.1, 0.8
# What no label accounts for is guessed from the templates, which starts off a faint responder.
# The guesses count half once each target has so many labelled trials.
_GUESS_WEIGHT, _GUESSES_FADE = 0.8, 4
# A full list drops its oldest trial, unless one that is 100 places newer weighs less by 1.
_AGEING = 0.01

# The columns of `Learner.record`.
RECORD_NAMES = (
    *("template_snr1", "template_snr2", "template_snr3", "template_snr", "uncertain_snr"),
    *("mean_template_snr", "trials", "labelled_trials", "hits", "mean_hits", "false_matches"),
)


@dataclass
class EpochEnd:
    """The last step of an epoch."""

    # (targets, harmonics, channels), in the window that is learned from, and that window's length.
    coefficients: Spectrum
    seconds: float
    # Each (targets,): `Match.coherent` in that window, and the templates' log ratio for the epoch.
    coherent: Samples
    log_ratios: Samples
    # None once the front end's patterns have learned from it.
    observed: Observed | None


class _Labelled(NamedTuple):
    trial: Trial
    # The label's share alone, and how the templates matched before they knew of it.
    share: float
    coherent: float


class Learner:
    """Keeps each target's labelled trials, and fits the templates to them."""

    def __init__(self, front: FrontEnd) -> None:
        self._observer, targets = front.observer, len(front.harmonics.hertz)
        occipital = np.array([is_occipital(name) for name in front.picks])
        self._templates = Templates(front.harmonics, occipital, len(front.montage.references))
        self._awaits_background = front.personal is not None
        self._open: dict[EpochId, EpochEnd] = {}
        self._shares: dict[EpochId, Samples] = {}
        self._labelled_trials: list[dict[EpochId, _Labelled]] = [{} for _ in range(targets)]
        self._trials: list[list[Trial]] = [[] for _ in range(targets)]
        self._note_record()

    def match(self, coefficients: Spectrum, seconds: Samples) -> Match:
        """`Templates.match`, with a trained profile's patterns in the prior."""
        if self._awaits_background:
            # A calibration's patterns are relative to the background, which is known only now.
            self._awaits_background = False
            self._templates.start_from(*self._observer.white_patterns())
            self._note_record()
        return self._templates.match(coefficients, seconds)

    def note(self, name: EpochId, end: EpochEnd) -> None:
        """Keep an epoch, as far as it has come, for its label."""
        self._open[name] = end
        if len(self._open) > OPEN_EPOCHS:
            oldest = next(iter(self._open))
            del self._open[oldest]
            self._shares.pop(oldest, None)

    def end(self, name: EpochId) -> None:
        """Close an epoch. Until its label comes, the templates' own ratios label it."""
        if name not in self._shares:
            self.learn([Label(*name, (0.0,) * len(self._labelled_trials))])

    def learn(self, labels: Iterable[Label]) -> None:
        """Fit the templates again with these labels. Those of forgotten epochs are ignored."""
        changed: set[int] = set()
        for label in labels:
            name = label.turn, label.epoch
            if name in self._open and len(label.shares) == len(self._labelled_trials):
                changed |= self._relabel(name, np.array(label.shares))
        for target in changed:
            own = self._labelled_trials[target]
            while len(own) > _MOST_TRIALS:
                worth = [each.trial.weight + _AGEING * n for n, each in enumerate(own.values())]
                del own[[*own][int(np.argmin(worth))]]
            self._trials[target] = [each.trial for each in own.values()]
        if changed:
            self._templates.fit(self._trials)
        self._note_record()

    def _relabel(self, name: EpochId, shares: Samples) -> set[int]:
        """Give an epoch new shares, and return the targets whose trials that changes."""
        end, changed = self._open[name], set()
        self._shares[name] = shares
        guesses = softmax(np.append(end.log_ratios, 0))[:-1] * _GUESS_WEIGHT
        weights = shares + (1 - shares.sum()) * guesses / (1 + self._labelled / _GUESSES_FADE)
        for target, own in enumerate(self._labelled_trials):
            if weights[target] >= _LEAST_SHARE:
                trial = Trial(end.coefficients[target].copy(), end.seconds, weights[target])
                own[name] = _Labelled(trial, shares[target], end.coherent[target])
                changed.add(target)
            elif own.pop(name, None):
                changed.add(target)
        if shares.max() >= _SURE_SHARE and end.observed:
            self._observer.learn(int(shares.argmax()), end.observed)
            end.observed = None
        return changed

    def _note_record(self) -> None:
        known, uncertain = self._templates.snr
        trials, labelled, hits, others, false = np.zeros((5, len(known)))
        for target, own in enumerate(self._labelled_trials):
            for trial, share, coherent in own.values():
                trials[target] += trial.weight
                labelled[target] += share
                # Noise alone matches by about 2 at the best shift.
                hits[target] += trial.weight * (min(coherent, 8) - 2) / np.sqrt(trial.seconds)
        for name, shares in self._shares.items():
            others += 1 - shares
            false += (1 - shares) * np.clip(self._open[name].log_ratios, 0, 6)
        self._labelled = float(labelled.mean())
        # (targets,): the SNR that a gaze is expected to have after a second.
        self.snr: Samples = known.sum(1) + uncertain.sum(1) / (1 + trials)
        # (targets, 11): how strong each template is, and how it did when looked at and not.
        self.record: Samples = np.column_stack(
            [
                np.log1p(known[:, :3]),
                np.log1p(known.sum(1)),
                np.log1p(uncertain.sum(1)),
                np.full(len(known), np.log1p(known.sum(1).mean())),
                trials / (trials + 3),
                labelled / (labelled + 3),
                hits / (trials + 2),
                np.full(len(known), hits.sum() / (trials.sum() + 4)),
                np.log1p(2 * false / (others + 4)),
            ]
        )
