"""What can be chosen on any keyboard, and what a tree keyboard is."""

from dataclasses import dataclass
from typing import Literal, Protocol

from speller.writing.text.draft import Draft

Edit = Literal["write", "complete", "delete", "delete_word", "new", "undo", "mend"]
# How a message reaches another program.
Route = Literal["copy", "type"]
Action = (
    Edit
    | Route
    | Literal[
        "save_phrase", "back", "open", "help", "alarm", "speak", "say", "rest", "wake", "done"
    ]
)


@dataclass(frozen=True)
class Option:
    """One thing that can be chosen: its label, its action and its prior."""

    label: str
    action: Action
    # How likely it is to be wanted, beside the other options of its step.
    weight: float = 1.0
    # What an edit makes of the message.
    draft: Draft | None = None
    # What "open" leads to.
    inside: tuple["Option", ...] = ()
    # What "say" says or "save_phrase" saves, or what is asked above the options inside.
    text: str = ""
    # How many of the label's letters are already written.
    written: int = 0
    # For a way out, such as delete: the most selections that it may take. 0 sets no limit.
    max_selections: int = 0
    # Whether it leads to the rest of a list that is too long for one page.
    is_more: bool = False


Row = tuple[Option, ...]
# One row for each board, in the boards' order. A spare board's row is empty.
Step = tuple[Row, ...]


class TreeKeyboard(Protocol):
    """Choosing a row of one option does what it says; a longer row is dealt out again.

    `error_probability` is the chance that the last selection was a wrong one.
    """

    predicts: bool

    def first_step(
        self, draft: Draft, tools: Row, urgent: Option, error_probability: float
    ) -> Step:
        """The start of a letter. `tools` follow the letters; `urgent` is two selections away."""

    def next_step(self, row: Row, error_probability: float) -> Step:
        """The rows that follow the choice of `row`."""

    def signs(self, draft: Draft) -> Row:
        """What is too rare for the first step, unless that step already leads to it."""

    def learn(self, text: str) -> None:
        """Learn the words of a text."""
