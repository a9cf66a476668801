"""Choosing on a tree keyboard: each selection narrows the options to one row."""

from typing import get_args

from configs.targets import Targets
from speller.writing.options import Option, Route, Row, Step, TreeKeyboard
from speller.writing.text.draft import Draft
from speller.writing.tree.alphabetic_tree import split_into_rows
from speller.writing.tree.corrections import back_option
from speller.writing.tree.page import TreePage

_LEAST_ERROR = 0.01
# About the last twenty selections show how often this person has to correct.
_CORRECTION_MEMORY = 0.95


class TreeSelector:
    """The state of one entry on a tree keyboard: the rows on screen, and the doubt so far."""

    def __init__(self, keyboard: TreeKeyboard, language: str) -> None:
        self.keyboard, self._language = keyboard, language
        self.rows: Step = ()
        # It changes with every step.
        self.turn = 0
        self.is_first, self._in_list, self._question = True, False, ""
        self._error_probability, self._correction_rate = _LEAST_ERROR, 0.0

    def start(self, draft: Draft, tools: Row, urgent: Option) -> None:
        """Begin a letter. `tools` follow the letters; `urgent` is two selections away."""
        self._show(self.keyboard.first_step(draft, tools, urgent, self._error_probability))
        self.is_first, self._in_list, self._question = True, False, ""

    def select(self, target: int, confidence: float) -> Option | None:
        """The option that this selection chooses, if it is the last; `start` is then due."""
        row = self.rows[target]
        if not row:
            return None
        corrects = len(row) == 1 and row[0].action in ("back", "delete")
        self._correction_rate += (1 - _CORRECTION_MEMORY) * (corrects - self._correction_rate)
        self._error_probability = max(_LEAST_ERROR, 1 - confidence, self._correction_rate)
        if len(row) > 1 and self._in_list:
            self._show(self._split_list(row))
        elif len(row) > 1:
            self._show(self.keyboard.next_step(row, self._error_probability))
        elif row[0].inside:
            inside = row[0].inside
            # A look that lingers on the first board must cancel, and not send.
            if target == 0 and inside[0].action in get_args(Route):
                inside = inside[::-1]
            self._show(self._split_list(inside))
            self._in_list, self._question = True, row[0].text
        else:
            return row[0]
        return None

    def page(self, targets: Targets, draft: Draft, heading: str, warning: str) -> TreePage:
        """The page that shows the present rows."""
        rows, heading = tuple(zip(targets, self.rows, strict=True)), self._question or heading
        predicts = self.keyboard.predicts
        return TreePage(draft, rows, heading, warning, self.is_first, predicts, self._in_list)

    def _show(self, rows: Step) -> None:
        self.rows, self.is_first = rows, False
        self.turn += 1

    def _split_list(self, row: Row) -> Step:
        """Lists ignore doubt, so that their rows stay where the person has learned them."""
        target_count = len(self.rows)
        return split_into_rows(row, target_count, back_option(self._language, target_count, (), 1))
