"""Choosing among keys by evidence: on the guided keyboard, and at rest on every keyboard."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from configs.settings.decoder import Pace
from decoding.evidence import Evidence
from speller.writing.guided import priors
from speller.writing.guided.inference import Answer, Candidate, Inference
from speller.writing.guided.keys import GuidedKey, Keys, rows_by_target
from speller.writing.options import Step

_FLASH_SECONDS = {"deal": 0.3, "entry": 0.6}


@dataclass(frozen=True)
class Flash:
    """The brief mark of a new deal or an entry."""

    kind: Literal["deal", "entry"]
    # The key that was entered.
    key: GuidedKey | None = None


class GuidedSelector:
    """Joins a page's keys to the inference, and keeps the flash of its last answer."""

    def __init__(self, target_count: int, pace: Pace) -> None:
        self.inference = Inference(target_count, pace)
        self.keys: Keys = ()
        self.flash: Flash | None = None
        self._target_count, self._at_rest, self._flash_seconds = target_count, False, 0.0
        # For each key, how many of the last bare selections in a row were of its target.
        self._run_lengths: list[int] = []
        # The key that the inference has entered, while its run is still too short.
        self._unconfirmed: int | None = None

    @property
    def rows(self) -> Step:
        """The options that each target holds in this deal."""
        return rows_by_target(self.keys, self.inference.targets, self._target_count)

    def ask(self, keys: Keys, *, at_rest: bool = False, undone: bool = False) -> None:
        """Begin a choice among `keys`. `undone` says that the last entry was taken back."""
        self.keys, self._at_rest = keys, at_rest
        self._run_lengths, self._unconfirmed = [0] * len(keys), None
        self.inference.ask(self._candidates(keys), at_rest=at_rest, undone=undone)

    def _candidates(self, keys: Keys) -> list[Candidate]:
        return [Candidate(key.option.weight, key.is_guarded) for key in keys]

    def weigh(self, evidence: Evidence) -> Answer | None:
        """Take one epoch's evidence, and return the answer if it ends the turn."""
        turn, answer = self.inference.turn, self.inference.weigh(evidence)
        if self.inference.turn != turn or answer:
            self._flash(answer.entered if answer else None)
        return answer

    def select(self, target: int, confidence: float, by_key: bool) -> Answer:
        """Take a bare selection of a target."""
        most = (
            priors.SELECTION_RELIABILITY_AT_REST if self._at_rest else priors.SELECTION_RELIABILITY
        )
        # However unsure its decoder was, a selection never counts against its own target.
        least = (1 + 1 / self._target_count) / 2
        reliability = priors.PRESS_RELIABILITY if by_key else max(min(confidence, most), least)
        dealt = zip(self._run_lengths, self.inference.targets, strict=True)
        self._run_lengths = [(count + 1) * (its == target) for count, its in dealt]
        answer = self.inference.weigh_selection(target, reliability, is_meant=by_key)
        answer = self._confirmed(answer) if self._at_rest and not by_key else answer
        self._flash(answer.entered)
        return answer

    def _confirmed(self, answer: Answer) -> Answer:
        """Random selections drift to some key in the end, so a rest also wants an unbroken run."""
        key = self._unconfirmed if answer.entered is None else answer.entered
        run_lengths = self._run_lengths
        needed = priors.RUN_BITS_AT_REST / math.log2(self._target_count)
        if key is not None and run_lengths[key] >= needed:
            return replace(answer, entered=key)
        if answer.entered is not None:
            self.ask(self.keys, at_rest=True)
        self._run_lengths = run_lengths
        self._unconfirmed = key if key is not None and run_lengths[key] else None
        return replace(answer, entered=None)

    def pass_time(self, seconds: float) -> None:
        """Let time pass, which ends the flash."""
        self._flash_seconds -= seconds
        if self._flash_seconds <= 0:
            self.flash = None

    def _flash(self, entered: int | None) -> None:
        self.flash = Flash("deal") if entered is None else Flash("entry", self.keys[entered])
        self._flash_seconds = _FLASH_SECONDS[self.flash.kind]
