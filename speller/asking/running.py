"""The yes-or-no screen joined to a person's folder, voice and alarm."""

from collections.abc import Sequence
from pathlib import Path

from configs.settings import Settings
from speller.activity import Effect
from speller.asking.activity import AskingActivity, LogEvent
from speller.asking.frequencies import calibrated_snr
from speller.asking.starting_state import AskingState, ReplayableAsking
from speller.writing.effect_runner import EffectRunner
from speller.writing.storage.autosaver import Autosaver
from speller.writing.storage.store import WritingStore


class AskingRunner(EffectRunner):
    """Carries out the effects of writing, and `LogEvent`."""

    def perform(self, effect: Effect) -> None:
        """Start carrying out an effect, and return at once."""
        if isinstance(effect, LogEvent) and self.autosaver:
            self.autosaver.log(effect.text, is_event=True)
        else:
            super().perform(effect)


def open_asking(
    settings: Settings, answers: Sequence[str], folder: Path, questions: int | None = None
) -> tuple[AskingActivity, AskingRunner]:
    """The activity, and the runner that logs to `folder`. The unfinished text is left alone."""
    store = WritingStore(folder, settings.language)
    is_ringing = store.has_alarm()
    # This comes before the runner, as a damaged model stops it.
    snr = calibrated_snr(settings)
    state = AskingState(answers=answers, snr=snr, questions=questions, ringing=is_ringing)
    activity = ReplayableAsking(settings, state, lambda: runner.problem())
    runner: AskingRunner = AskingRunner(settings.language, Autosaver(store), settings.alarm)
    runner.voice.choose(settings.voice, folder)
    if is_ringing:
        runner.calls.ring_again()
    return activity, runner
