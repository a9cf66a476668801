"""The mind of a simulated or replayed person who has something to write."""

from collections.abc import Iterator

from configs.targets import Target
from speller.activity import View
from speller.writing.direct.page import DirectPage
from speller.writing.guided.page import GuidedPage
from speller.writing.options import Action, Option, Row, Step
from speller.writing.text.alphabets import without_accent
from speller.writing.text.draft import CLOSING_SIGNS, Draft, last_word
from speller.writing.tree.page import TreePage

# A trip through a menu has to save about this many characters to be worth making.
_MENU_COST = 4


class Typist:
    """A Gaze. It knows where options are, reads the screen, and corrects every mistake.

    With the text written it chooses `then`, such as "speak" or "done", or else looks away.
    """

    def __init__(self, text: str, *, then: Action | None = None, match_case: bool = True) -> None:
        self._goal, self._then, self._match_case = text, then, match_case
        # Where those words start whose accents the keyboard turned out not to restore.
        self._spelled_out: set[int] = set()

    def has_written(self, text: str) -> bool:
        """Whether `text` is the goal."""
        return text == self._goal if self._match_case else text.lower() == self._goal.lower()

    def __call__(self, view: View) -> Target | None:
        """The target to look at in this view, or None to look at nothing."""
        page = view.page
        if not isinstance(page, TreePage | GuidedPage) or not view.listening:
            return None
        rows = tuple(row for _, row in page.rows)
        target = self.target(page.draft, rows, is_first=page.is_first, predicts=page.predicts)
        if isinstance(page, DirectPage) and page.locked is not None:
            target = None if target == page.dealt[page.locked] else target
        return None if target is None else page.rows[target][0]

    def target(self, draft: Draft, rows: Step, *, is_first: bool, predicts: bool) -> int | None:
        """Which of `rows` to look at, however many there are."""
        if (waking := _target_for_action(rows, "wake")) is not None:
            return waking
        if draft.tail:  # mending was begun by mistake
            ending = _target_for_action(rows, "mend")
            return _target_for_back(rows) if ending is None else ending
        if self.has_written(draft.text):
            wanted = _target_for_action(rows, self._then)
            return wanted if wanted is not None or is_first else _target_for_back(rows)
        left, delete = self._remaining(draft, predicts), _target_for_action(rows, "delete")
        if left is None:
            return _target_for_back(rows) if delete is None else delete
        # Ties go by label, so that a new deal of the same keys does not change the one wanted.
        helpful = [
            (after + _MENU_COST * (depth > 0), depth, option.label, target)
            for target, row in enumerate(rows)
            for option, depth in _options_by_depth(row)
            if option.draft is not None
            and (after := self._remaining(option.draft, predicts)) is not None
            and after < left
        ]
        if helpful:
            return min(helpful)[-1]
        if not is_first:
            return _target_for_back(rows)
        self._spelled_out.add(len(draft.before_word))
        return delete

    def _remaining(self, draft: Draft, restores_accents: bool) -> float | None:
        """About how many characters remain; None when something must be deleted first."""
        text, goal = draft.text, self._goal
        if len(text) > len(goal):
            return None
        left = float(len(goal) - len(text))
        word_start = len(draft.before_word)
        may_be_bare = restores_accents and word_start not in self._spelled_out
        differing = () if goal.startswith(text) else range(len(text))
        for at in differing:
            written, meant = text[at], goal[at]
            if written == meant:
                continue
            if written.lower() != meant.lower():
                is_bare = written.lower() == without_accent(meant.lower())
                if not (is_bare and may_be_bare and at >= word_start):
                    return None
                left += 0.1
            if self._match_case and written.isupper() != meant.isupper():
                if at != draft.recased_at:
                    return None
                left += 0.5
        following = goal[len(text) : len(text) + 1]
        if not draft.gap or following in CLOSING_SIGNS:
            return left
        if following == " ":
            return left - 0.9
        # After a sign the gap can be closed; a word that ends too soon is the wrong word.
        return None if last_word(text) else left + 0.2


def target_of(view: View, label: str) -> Target | None:
    """Where the tool called `label` is, if it is on the screen. A word on offer is no tool."""
    rows = view.page.rows if isinstance(view.page, TreePage | GuidedPage) else ()
    holding = (
        target
        for target, row in rows
        if any(each.label == label and each.action != "complete" for each in row)
    )
    return next(holding, None)


def _options_by_depth(row: Row, depth: int = 0) -> Iterator[tuple[Option, int]]:
    for option in row:
        yield option, depth
        yield from _options_by_depth(option.inside, depth + 1)


def _target_for_action(rows: Step, action: Action | None) -> int | None:
    found = [
        (depth, target)
        for target, row in enumerate(rows)
        for option, depth in _options_by_depth(row)
        if option.action == action
    ]
    return min(found)[1] if found else None


def _target_for_back(rows: Step) -> int:
    """Where no row has "back", the shortest row that writes nothing yet comes to it soonest."""

    def harm(target: int) -> tuple[bool, bool, int]:
        row = rows[target]
        is_final = len(row) == 1 and not row[0].inside
        return is_final, row[0].action not in ("write", "open"), len(row)

    back = _target_for_action(rows, "back")
    return min((at for at, row in enumerate(rows) if row), key=harm) if back is None else back
