"""One choice among a few options on two boards, which may show any two of a run's targets."""

from collections.abc import Sequence
from dataclasses import replace

from decoding.evidence import Evidence, Label
from speller.asking.frequencies import Pair
from speller.asking.question import Question
from speller.writing.guided.inference import Answer, Candidate, Inference
from speller.writing.guided.priors import PRESS_RELIABILITY


class CallForHelp(Inference):
    """Help or nothing, judged as on the keyboard's rest page, which can wait for hours."""

    def __init__(self) -> None:
        super().__init__(target_count=2)
        self.ask([Candidate(1), Candidate(1)], at_rest=True)

    def press(self, side: int) -> Answer:
        """Take an arrow key."""
        return self.weigh_selection(side, PRESS_RELIABILITY, is_meant=True)


class TwoBoardChoice:
    """`options` on the boards of `pair`.

    The inference knows two sides, and the decoder all `target_count` targets. This translates
    between them.
    """

    def __init__(
        self,
        inference: Question | CallForHelp,
        options: Sequence[str],
        pair: Pair,
        target_count: int,
    ) -> None:
        self._inference, self._target_count = inference, target_count
        self.options, self.pair = tuple(options), pair
        # The pair of each of the decoder's turns, for labels that come later.
        self._pairs: dict[int, Pair] = {}

    def show(self, pair: Pair) -> None:
        """Go on with other frequencies, from the turn that is about to begin."""
        assert isinstance(self._inference, Question)
        self.pair = self._inference.pair = pair

    @property
    def sides(self) -> tuple[int, ...]:
        """For each option, 0 if it is on the left board and 1 if it is on the right."""
        return self._inference.targets

    @property
    def turn(self) -> int:
        """It changes with every deal."""
        return self._inference.turn

    @property
    def last_turn(self) -> list[tuple[float, ...]]:
        """The two sides' log likelihood ratios in each epoch of a question's last turn."""
        assert isinstance(self._inference, Question)
        return self._inference.last_turn

    @property
    def progress(self) -> tuple[float, ...]:
        """For each of the run's targets, how full its ring is."""
        return self._by_target(self._inference.progress, self.pair)

    def weigh(self, evidence: Evidence) -> Answer | None:
        """Take the decoder's evidence, and give the answer if it ends the turn."""
        self._pairs[evidence.turn] = self.pair
        log_ratios = tuple(evidence.log_ratios[index] for index in self.pair)
        snr = tuple(evidence.snr[index] for index in self.pair)
        answer = self._inference.weigh(replace(evidence, log_ratios=log_ratios, snr=snr))
        return answer and self._for_decoder(answer)

    def press(self, side: int) -> Answer:
        """Take the arrow key of a side."""
        return self._for_decoder(self._inference.press(side))

    def _for_decoder(self, answer: Answer) -> Answer:
        labels = (
            Label(e.turn, e.epoch, self._by_target(e.shares, self._pairs[e.turn]))
            for e in answer.labels
        )
        return replace(answer, target=self.pair[answer.target], labels=tuple(labels))

    def _by_target(self, by_side: Sequence[float], pair: Pair) -> tuple[float, ...]:
        values = dict(zip(pair, by_side, strict=True))
        return tuple(values.get(index, 0.0) for index in range(self._target_count))
