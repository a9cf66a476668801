"""What the entries so far say about the next: doubt, corrections, and where words stood."""

from dataclasses import dataclass, field

from speller.writing.guided import priors
from speller.writing.options import Option
from speller.writing.text.draft import Draft

_DELETES_REMEMBERED = 20


@dataclass
class EntryHistory:
    """What the keyboard remembers of recent entries, to set the next priors."""

    # The chance that the last edit was not meant, and the share of recent edits that deleted.
    error_probability: float = 0
    correction_rate: float = 0
    last: Option | None = None
    # The drafts that were deleted since the message was begun, the newest last.
    deleted: list[Draft] = field(default_factory=list)
    # The slot of each word on offer.
    slots: dict[str, int] = field(default_factory=dict)

    @property
    def delete_prior(self) -> float:
        """The prior of Delete: higher after a doubtful entry or recent corrections."""
        return min(
            max(priors.LEAST_DELETE, self.error_probability, self.correction_rate),
            priors.MOST_DELETE,
        )

    @property
    def entered_slot(self) -> int | None:
        """The slot of the word that was just entered, if one was."""
        word = self.last.label.lower() if self.last and self.last.action == "complete" else None
        return next((slot for each, slot in self.slots.items() if each.lower() == word), None)

    def takes_back_last(self, option: Option) -> bool:
        """Whether `option` shows that the entry just before it was a mistake."""
        mistaken = {"delete": ("write", "complete"), "back": ("open",)}.get(option.action, ())
        return self.last is not None and self.last.action in mistaken

    def record(self, option: Option, confidence: float, before: Draft) -> None:
        """Note that `option` was entered on the draft `before`, with this probability."""
        self.last = option
        if option.draft is None or option.draft == before:
            return
        deletes = option.action == "delete"
        self.correction_rate += (1 - priors.CORRECTION_MEMORY) * (deletes - self.correction_rate)
        self.error_probability = max(1 - confidence, priors.DELETE_AFTER_DELETE * deletes)
        # What is entered again was wanted after all.
        others = [each for each in self.deleted[-_DELETES_REMEMBERED:] if each != option.draft]
        self.deleted = [] if option.action == "new" else others + [before] * deletes

    def clear(self) -> None:
        """For a new message. How often the person corrects is kept."""
        self.error_probability, self.last, self.deleted = 0, None, []
