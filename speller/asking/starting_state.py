"""What the yes-or-no screen starts from, as a session keeps it so that the run can be replayed."""

from collections.abc import Callable, Sequence
from typing import Literal

from pydantic import BaseModel, Field

from configs.settings import Settings
from speller.activity import Effect, Event, StartReport
from speller.asking.activity import AskingActivity
from speller.asking.answers import MOST_ANSWERS


class AskingState(BaseModel):
    """The arguments of an `AskingActivity`, but for the settings."""

    version: Literal[1] = 1
    answers: Sequence[str] = Field(min_length=2, max_length=MOST_ANSWERS)
    snr: Sequence[float]
    questions: int | None = None
    ringing: bool = False


class ReplayableAsking(AskingActivity):
    """Built from a state alone, which it reports as its first effect."""

    def __init__(
        self,
        settings: Settings,
        state: AskingState,
        problem: Callable[[], str | None] = lambda: None,
    ) -> None:
        super().__init__(
            settings,
            state.answers,
            snr=state.snr,
            questions=state.questions,
            ringing=state.ringing,
            problem=problem,
        )
        self._start_report = StartReport(state.model_dump(mode="json"))

    def handle(self, event: Event) -> Sequence[Effect]:
        """Handle an event. The first one's effects begin with the starting state."""
        return self._start_report.before(super().handle(event))
