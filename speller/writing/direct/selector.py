"""Choosing among keys that flicker, where reading a key or resting on it is a look as well."""

from collections.abc import Mapping
from dataclasses import fields, replace

from configs.settings.decoder import Pace
from configs.settings.direct import DirectSettings
from configs.targets import Targets
from decoding.evidence import Evidence
from speller.writing.direct.cells import cell_of, is_read, touching
from speller.writing.direct.page import DirectPage
from speller.writing.guided.inference import Answer, Candidate
from speller.writing.guided.keys import Keys, Place
from speller.writing.guided.page import GuidedPage
from speller.writing.guided.selector import GuidedSelector
from speller.writing.rest import Pause

# The hold grows by the time to read each new word, up to a limit.
_WORD_SECONDS, _LONGEST_READING_SECONDS = 0.15, 3.0
# Eyes that rest on a key follow it through every deal, just as a wish for it would. So after this
# many entries in a row it waits for a look away; a guarded key does after one.
_MOST_REPEATS, _MOST_DELETES = 3, 5
# A look away is so many steps of evidence against the key, which take 2 s from a turn's start.
_AWAY_STEPS = 12


class DirectSelector(GuidedSelector):
    """It holds new words still while they are read, and does not repeat a key for a stare."""

    def __init__(self, target_count: int, pace: Pace, settings: DirectSettings) -> None:
        super().__init__(target_count, pace)
        self._settings, self._held_for = settings, 0.0
        # Where the last entries were made, and how many in a row.
        self._last_place: Place | None = None
        self._repeats = self._steps_away = 0
        # The index of the key that waits for a look away.
        self.locked: int | None = None

    @property
    def is_holding(self) -> bool:
        """Whether the words and a list's entries are still, so that they can be read."""
        return self._held_for > 0

    def ask(self, keys: Keys, *, at_rest: bool = False, undone: bool = False) -> None:
        """Begin a choice among `keys`, and a hold if some of them are new to read."""
        known = {(key.place, key.option.label) for key in self.keys}
        new = [
            key.option.label
            for key in keys
            if is_read(key.place) and (key.place, key.option.label) not in known
        ]
        if new and self._settings.hold_seconds:
            reading = _WORD_SECONDS * sum(len(label.split()) for label in new)
            self._held_for = self._settings.hold_seconds + min(reading, _LONGEST_READING_SECONDS)
        self.locked, self._steps_away = None, 0
        for at, key in enumerate(keys):
            most = _MOST_DELETES if key.option.action == "delete" else _MOST_REPEATS
            if key.place == self._last_place and self._repeats >= (1 if key.is_guarded else most):
                self.locked = at
        super().ask(keys, at_rest=at_rest, undone=undone)

    def weigh(self, evidence: Evidence) -> Answer | None:
        """Take one epoch's evidence. A key that is held or locked is not entered."""
        stared_at = None if self.locked is None else self.inference.targets[self.locked]
        if stared_at is not None:
            self._steps_away = (self._steps_away + 1) * (evidence.log_ratios[stared_at] < 0)
            if self._steps_away >= _AWAY_STEPS:
                self.locked, self._repeats = None, 0
        answer = super().weigh(evidence)
        if answer and answer.target == stared_at:
            # A stare must not keep the timed rest away.
            answer = replace(answer, writing=0)
        if answer is None or answer.entered is None:
            return answer
        place = self.keys[answer.entered].place
        if answer.entered == self.locked or (self.is_holding and is_read(place)):
            self.ask(self.keys, at_rest=self._at_rest)
            self.flash = None
            return replace(answer, entered=None)
        self._repeats = 1 + self._repeats * (place == self._last_place)
        self._last_place = place
        return answer

    def pass_time(self, seconds: float) -> None:
        """Let time pass, which ends the flash and the hold."""
        super().pass_time(seconds)
        self._held_for = max(self._held_for - seconds, 0)

    def laid_out(
        self, page: GuidedPage, pause: Pause | None, labels: Mapping[str, str]
    ) -> tuple[DirectPage, Targets]:
        """The page in the direct layout, and the targets that flicker on it."""
        shown = {field.name: getattr(page, field.name) for field in fields(page)}
        if pause in ("rest", "quiet"):
            shown["hint"] = labels[f"direct_{pause if page.keys else 'stopped'}_hint"]
        direct = DirectPage(
            **shown,
            contrast=self._settings.contrast,
            is_quiet=pause == "quiet",
            is_holding=self.is_holding,
            locked=self.locked,
            caption=labels["rest_here" if self.locked is None else "look_away"],
        )
        return direct, tuple(target for target in page.targets if target.index in page.dealt)

    def _candidates(self, keys: Keys) -> list[Candidate]:
        neighbours = touching([cell_of(key.place) for key in keys])
        beside = zip(super()._candidates(keys), neighbours, strict=True)
        return [replace(candidate, neighbours=near) for candidate, near in beside]
