"""Plain writing: a keyboard and its text, as an activity."""

from collections.abc import Sequence

from configs.limits import MAX_MESSAGE_CHARACTERS
from configs.settings import Settings
from configs.translations import screen_text
from speller.activity import Effect, Event, Note, Selected, View
from speller.writing.cutting import cut
from speller.writing.draft import Draft
from speller.writing.keyboards import create_keyboard
from speller.writing.options import Keyboard, Option, Row, Step
from speller.writing.page import WritingPage
from speller.writing.ways_out import back_option

_LEAST_DOUBT = 0.01
# About the last twenty selections show how often this person has to correct.
_CORRECTION_MEMORY = 0.95


class Writer:
    """Writes until "Done" is chosen, which sets `done`. `heading` stands above the text."""

    def __init__(
        self,
        settings: Settings,
        keyboard: Keyboard | None = None,
        draft: Draft | None = None,
        *,
        heading: str = "",
        longest: int = MAX_MESSAGE_CHARACTERS,
    ) -> None:
        self.draft = draft or Draft()
        self.done = False
        self._keyboard = keyboard or create_keyboard(settings)
        self._language, self._boards = settings.language, settings.stimulus.boards
        self._labels = screen_text(settings.language, "writing")
        self._heading, self._longest = heading, longest
        self._warning = ""
        self._doubt, self._correcting = _LEAST_DOUBT, 0.0
        self._step: Step = ()
        self._is_first, self._in_list, self._question = True, False, ""
        self._start_letter()

    @property
    def text(self) -> str:
        return self.draft.text

    def view(self) -> View:
        heading = self._question or self._heading
        rows = tuple(zip(self._boards, self._step, strict=True))
        page = WritingPage(
            self.draft, rows, heading, self._warning, self._is_first, self._keyboard.predicts
        )
        return View(page, self._boards, listening=True)

    def handle(self, event: Event) -> Sequence[Effect]:
        if not isinstance(event, Selected) or event.name not in self._boards:
            return ()
        row = self._step[self._boards.index(event.name)]
        if not row:
            return ()
        corrects = len(row) == 1 and row[0].action in ("back", "delete")
        self._correcting += (1 - _CORRECTION_MEMORY) * (corrects - self._correcting)
        self._doubt = max(_LEAST_DOUBT, 1 - event.confidence, self._correcting)
        if len(row) > 1:
            deal = self._cut_list if self._in_list else self._keyboard.next_step
            self._step, self._is_first = deal(row, self._doubt), False
        elif row[0].inside:
            self._open(row[0])
        else:
            effects = self._choose(row[0])
            self._start_letter()
            return effects
        return ()

    def _tools(self) -> tuple[Row, Option]:
        """What follows the letters, and the one option that is always two selections away."""
        return self._keyboard.signs(self.draft), Option(self._labels["done"], "done", 0.1)

    def _choose(self, option: Option) -> list[Effect]:
        self.done = self.done or option.action == "done"
        draft = option.draft
        if draft is None or len(draft.text) > max(self._longest, len(self.text)):
            return []
        self.draft = draft
        return [Note("text", {"text": draft.text})]

    def _start_letter(self) -> None:
        self._step = self._keyboard.first_step(self.draft, *self._tools(), self._doubt)
        self._is_first, self._in_list, self._question = True, False, ""

    def _open(self, option: Option) -> None:
        self._step = self._cut_list(option.inside, self._doubt)
        self._is_first, self._in_list, self._question = False, True, option.text

    def _cut_list(self, row: Row, doubt: float) -> Step:
        """Lists ignore doubt, so that their rows stay where the person has learned them."""
        boards = len(self._boards)
        return cut(row, boards, back_option(self._language, boards, (), 1))
