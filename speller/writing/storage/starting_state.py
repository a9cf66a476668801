"""What writing starts from, as a session keeps it so that the run can be replayed."""

from collections.abc import Callable, Sequence
from typing import Literal

from pydantic import BaseModel

from configs.settings import Settings
from speller.activity import Effect, Event, StartReport
from speller.writing.activity import WritingActivity
from speller.writing.keyboards import create_keyboard
from speller.writing.prediction.learned_words import LearnedWords
from speller.writing.text.draft import Draft
from speller.writing.text.phrases import Phrases


class StartingState(BaseModel):
    """The arguments of an `WritingActivity`, but for the settings."""

    version: Literal[1, 2] = 2
    text: str = ""
    gap: bool = False
    spoken: str = ""
    ringing: bool = False
    # Version 1 has a plain list.
    phrases: Phrases | Sequence[str] | None = None
    recent: Sequence[str] = ()
    # `LearnedWords.entries`.
    words: Sequence[object] = ()


class ReplayableWriting(WritingActivity):
    """Built from a state alone, which it reports as its first effect."""

    def __init__(
        self,
        settings: Settings,
        state: StartingState | None = None,
        problem: Callable[[], str | None] = lambda: None,
    ) -> None:
        state = state or StartingState()
        super().__init__(
            settings,
            create_keyboard(settings, LearnedWords.from_entries(state.words)),
            Draft(state.text, state.gap),
            phrases=state.phrases,
            recent=state.recent,
            spoken=state.spoken,
            ringing=state.ringing,
            problem=problem,
        )
        self._start_report = StartReport(state.model_dump(mode="json"))

    def handle(self, event: Event) -> Sequence[Effect]:
        """Handle an event. The first one's effects begin with the starting state."""
        return self._start_report.before(super().handle(event))
