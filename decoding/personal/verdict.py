"""What training found, and how to say it to a carer."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from configs.errors import SpellerError
from decoding.closed_loop import Tally
from decoding.default.personal_model import PersonalModel

Grade = Literal["good", "fair", "poor", "none"]

_GOOD_PER_MINUTE, _FAIR_PER_MINUTE = 8, 3
_GOOD_SHARE, _FAIR_SHARE = 0.9, 0.7
# With more targets, each has too few trials to be ranked.
_MOST_LISTED = 10
_OPENINGS: dict[Grade, str] = {
    "good": "The response is clear: writing should work well.",
    "fair": "The response is usable: writing should work, but slowly.",
    "poor": "The response is weak: writing will be very slow.",
    "none": "No usable response was found: writing will not work as things are.",
}
_REMEDIES = (
    "Check the electrodes at the back of the head, dim the room, move the screen nearer, and try "
    "other frequencies with 'speller calibrate --preset sweep'."
)


@dataclass(frozen=True)
class TrainingResult:
    """What training found: the response, the cross-validation's tallies, and any model kept."""

    # The trials of gaze, and those whose target had the most evidence.
    trials: int
    recognised: int
    targets: int
    # Whether that is more than guessing would give.
    responds: bool
    # In Hz, the clearest first.
    best_frequencies: tuple[float, ...]
    # Cross-validated in closed loop; None with no response, or with no idle trials.
    plain: Tally | None = None
    personal: Tally | None = None
    # None unless it did better than the decoder does without it.
    model: PersonalModel | None = None

    @property
    def grade(self) -> Grade:
        """How well writing should work, from the closed loop and the trials recognised."""
        if not self.responds:
            return "none"
        tally, share = self.personal if self.model else self.plain, self.recognised / self.trials
        if tally is None:
            return "good" if share >= _GOOD_SHARE else "fair" if share >= _FAIR_SHARE else "poor"
        if tally.net_per_minute >= _GOOD_PER_MINUTE and tally.accuracy >= _GOOD_SHARE:
            return "good"
        # Short trials from a cold start understate someone whose every trial is recognised.
        is_fair = tally.net_per_minute >= _FAIR_PER_MINUTE or share >= _GOOD_SHARE
        return "fair" if is_fair else "poor"

    @property
    def verdict(self) -> str:
        """The grade and its figures, in plain English for a carer."""
        sentences = [
            _OPENINGS[self.grade],
            f"{self.recognised} of {self.trials} looks were recognised; "
            f"guessing would get about {round(self.trials / self.targets)}.",
        ]
        if self.responds:
            listed = ", ".join(f"{hertz:.3g}" for hertz in self.best_frequencies)
            if self.targets <= _MOST_LISTED:
                sentences.append(f"From clearest to faintest: {listed} Hz.")
            sentences.append(self._comparison())
        if self.grade in ("poor", "none"):
            sentences.append(_REMEDIES)
        return " ".join(sentences)

    def save(self, path: Path) -> None:
        """Write the model to `path`, if one was kept."""
        if self.model is None:
            raise SpellerError("Training brought no gain, so there is no model to save.")
        self.model.save(path)

    def _comparison(self) -> str:
        if self.plain is None or self.personal is None:
            return "With no idle trials a personal model cannot be shown safe, so none is kept."
        plain = f"{self.plain.net_per_minute:.1f}"
        if self.model is None:
            return (
                f"Expect about {plain} net selections a minute at first, and more as it adapts. "
                "A personal model did no better, so none is kept."
            )
        return (
            f"On looks kept out of training, a personal model on {', '.join(self.model.channels)} "
            f"made {self.personal.net_per_minute:.1f} net selections a minute from a cold start, "
            f"against {plain} without."
        )
