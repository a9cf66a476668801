"""The speller inside another program: samples in, text out, with no window, sound or disk."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from acquisition.source import Samples, SignalInfo
from configs.loading import Layer, load_settings
from configs.settings.decoder import DecoderSettings
from configs.targets import Targets, make_targets
from decoding.arguments import checked_samples, checked_setup
from decoding.commands import Choice, DecoderCommand
from decoding.decoder import Setup
from decoding.live import LiveDecoder
from speller.activity import Answered, Effect, Tick
from speller.writing.activity import WritingActivity
from speller.writing.options import Option

# Turns end between blocks of this length, so it does not matter how the caller cuts its samples.
_BLOCK_SECONDS = 1 / 8
_MOST_TREE_TARGETS = 4
_BACK_ACTIONS = ("back", "wake", "delete")
_NAVIGATION_ACTIONS = ("open", "help", "back", "wake")


@dataclass(frozen=True)
class SpellerKey:
    """A key on the screen, as `Speller.keys` lists it."""

    label: str
    # Index into the frequencies: where to look for it, this turn.
    target: int
    # The message once it is chosen; None for a key that only leads on.
    text: str | None
    # It deletes, or leaves a page entered by mistake.
    is_back: bool


def _numbered_targets(setup: Setup) -> Targets:
    return make_targets(dict(enumerate(setup.frequencies)), dict(enumerate(setup.phases or ())))


class DecodingLoop:
    """A writing activity and a decoder, joined as in a run. Time is the count of samples."""

    def __init__(self, activity: WritingActivity, setup: Setup, settings: DecoderSettings) -> None:
        self._activity, self._rate = activity, setup.rate
        self._pause_seconds = settings.pause_seconds
        self._targets, self._has_phases = _numbered_targets(setup), bool(setup.phases)
        info = SignalInfo("samples", setup.rate, setup.channels)
        self._decoder = LiveDecoder(info, settings)
        self._waiting: Samples = np.empty((len(setup.channels), 0))
        self._block, self._decoded = round(_BLOCK_SECONDS * setup.rate), 0
        self._begin_turn()

    def push(self, samples: ArrayLike) -> list[Effect]:
        """Take (channels, n) in µV, and give the activity's effects."""
        waiting = np.hstack([self._waiting, checked_samples(samples, len(self._waiting))])
        whole = waiting.shape[1] // self._block * self._block
        self._waiting = waiting[:, whole:].copy()
        blocks = (waiting[:, start : start + self._block] for start in range(0, whole, self._block))
        return [effect for block in blocks for effect in self._decode(block)]

    def _decode(self, block: Samples) -> list[Effect]:
        activity, is_answered = self._activity, False
        if activity.turn != self._turn:
            self._begin_turn()
        stamps = (self._decoded + np.arange(self._block) + 0.5) / self._rate
        self._decoded += self._block
        effects: list[Effect] = []
        for found in self._decoder.push(block, stamps):
            if isinstance(found, Choice):
                effects += activity.select(found.target.index, found.confidence)
            else:
                effects += activity.handle(found.evidence)
            if is_answered := isinstance(found, Choice) or activity.turn != self._turn:
                break
        for effect in effects:
            if isinstance(effect, Answered):
                self._decoder.learn(effect.labels)
        if is_answered or self._decoder.is_interrupted:
            self._begin_turn()
        return [*effects, *activity.handle(Tick(self._block / self._rate))]

    def _begin_turn(self) -> None:
        self._turn, number = self._activity.turn, self._decoder.turn + 1
        after = self._decoded / self._rate + self._pause_seconds
        self._decoder.apply(
            DecoderCommand(self._targets, number, after, self._activity.weighs, self._has_phases)
        )


class Speller:
    """The speller that `speller.create_speller` gives: EEG in, text out."""

    def __init__(
        self,
        frequencies: Iterable[float],
        rate: float,
        channels: Iterable[str],
        language: str,
        keyboard: str | None,
        method: str | None,
        phases: Iterable[float] | None,
    ) -> None:
        setup = checked_setup(frequencies, rate, channels, phases=phases)
        writing = {"learn": False, "rest_after_seconds": 0}
        chosen = {
            "language": language,
            "writing": writing if keyboard is None else {**writing, "keyboard": keyboard},
            "decoder": {} if method is None else {"method": method},
        }
        settings = load_settings(Layer("create_speller", chosen))
        if settings.writing.keyboard not in ("guided", "direct"):
            first_phases = setup.phases and setup.phases[:_MOST_TREE_TARGETS]
            setup = replace(
                setup, frequencies=setup.frequencies[:_MOST_TREE_TARGETS], phases=first_phases
            )
        self._activity = WritingActivity(settings, targets=_numbered_targets(setup))
        self._loop = DecodingLoop(self._activity, setup, settings.decoder)
        self._keys: tuple[int, tuple[SpellerKey, ...]] | None = None

    @property
    def text(self) -> str:
        """The message, with the space that a whole word brings."""
        return self._activity.draft.mended().spaced

    @property
    def turn(self) -> int:
        """A number that changes whenever the keys or their targets do."""
        return self._activity.turn

    @property
    def keys(self) -> tuple[SpellerKey, ...]:
        """Every key on the screen."""
        if self._keys is None or self._keys[0] != self.turn:
            held = [
                (each, target) for target, row in enumerate(self._activity.rows) for each in row
            ]
            # Leaving a page comes before deleting, as it loses nothing.
            held.sort(key=lambda pair: pair[0].action != "back")
            self._keys = self.turn, tuple(self._key(*pair) for pair in held)
        return self._keys[1]

    def push(self, samples: ArrayLike) -> None:
        """Take (channels, n) in µV. NaN marks a lost sample."""
        self._loop.push(samples)

    def clear(self) -> None:
        """Begin a new, empty message. What was learned of the person's EEG stays."""
        self._activity.clear()

    def _key(self, option: Option, target: int) -> SpellerKey:
        text = (
            None
            if option.action in _NAVIGATION_ACTIONS
            else (option.draft or self._activity.draft).mended().spaced
        )
        return SpellerKey(option.label, target, text, option.action in _BACK_ACTIONS)
