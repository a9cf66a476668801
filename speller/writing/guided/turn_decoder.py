"""The guided keyboard's way of ending a turn as a `Decoder`, for `speller evaluate`."""

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples
from configs.settings.decoder import DecoderSettings
from decoding.closed_loop import Provisional
from decoding.decoder import Decision, Decoder, Setup
from decoding.evidence import Evidence, EvidenceDecoder
from decoding.methods import Method
from speller.writing.guided.inference import Candidate, Inference

# About as many as the page of letters has. They are equally likely, so no language model helps.
_KEYS = (Candidate(1),) * 40


def guided_decoder(method: Method, setup: Setup) -> Decoder:
    """What decides for `method` on the guided keyboard: its evidence, if it gives any."""
    evidence = method.evidence_decoder(setup)
    return TurnDecoder(evidence, setup) if evidence else method.decoder(setup)


class TurnDecoder:
    """An evidence decoder and the keyboard's inference. A turn that ends is a selection.

    As in live use, it learns from the keyboard's own labels and from no others. Turns begin between
    pushes, so push a fraction of a second at a time.
    """

    def __init__(self, decoder: EvidenceDecoder, setup: Setup) -> None:
        self._decoder, self._turn = decoder, 0
        self._inference = Inference(len(setup.frequencies), setup.pace)
        self._inference.ask(_KEYS)
        self._pause = round(DecoderSettings().pause_seconds * setup.rate)
        self.reset()

    @property
    def evidence(self) -> Samples:
        """How near the turn is to ending on each target, shape (targets,)."""
        return np.array(self._inference.progress)

    def reset(self) -> None:
        """Begin a turn at once, and keep what was learned of the person."""
        self._turn += 1
        # Of the pause after a turn, in samples.
        self._pause_left = 0
        self._decoder.begin_turn(self._turn)

    def push(self, samples: ArrayLike) -> list[Decision]:
        """The selection, if any, that these samples complete. They are (channels, n) in µV."""
        found = self._decoder.push(samples)
        if not self._pause_left:
            return self._weigh(found)
        self._pause_left -= np.shape(samples)[1]
        if self._pause_left <= 0:
            self.reset()
        return []

    def _weigh(self, found: list[Evidence]) -> list[Decision]:
        inference, deal = self._inference, self._inference.turn
        for evidence in found:
            answer = inference.weigh(evidence)
            if not answer and inference.turn == deal:
                continue
            self._decoder.begin_turn(None)
            self._pause_left = self._pause
            if not answer:  # the turn got nowhere, and the keys were dealt again
                break
            self._decoder.learn(answer.labels)
            if answer.entered is None:
                return [Provisional(answer.target, evidence.sample, answer.confidence)]
            inference.ask(_KEYS)
            return [Decision(answer.target, evidence.sample, answer.confidence)]
        return []
