"""What is made of a finished calibration, and how the person is told."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from acquisition.sessions.reading import Session
from configs.errors import SpellerError
from configs.settings import Settings
from configs.translations import screen_text
from speller.calibration.recommendation import Advice
from speller.profiles import Profile
from speller.profiles.models import NO_MODEL, check_trainable
from stimuli.canvas import AMBER, GREEN, WHITE
from stimuli.pages import MessagePage

_RESOLUTION_HZ = 0.25
_NO_RESPONSE = (
    "No frequency gave a response, so none was chosen. Wet and seat the sensors at the back of the "
    "head, and run the sweep again."
)


@dataclass(frozen=True)
class Conclusion:
    """The result of learning from a calibration."""

    # In English, for the terminal.
    words: str = ""
    has_failed: bool = False
    # "good", "fair", "poor" or "none", where the default decoder was trained.
    grade: str | None = None
    # Those that a sweep chose.
    frequencies: dict[str, float] = field(default_factory=dict)
    # Which keyboard to write with, where the default decoder found a response.
    advice: Advice | None = None

    def page(self, language: str) -> MessagePage:
        """The page that tells the person the result."""
        text = screen_text(language, "calibration")
        if self.has_failed:
            return MessagePage(text["failed"], (self.words,), text["close"], AMBER)
        if self.grade is None:
            return MessagePage(text["done"], (text["recorded"], self.words), text["close"], WHITE)
        paragraphs = [text[f"{self.grade}_advice"]]
        if self.advice:
            paragraphs.append(text[self.advice])
        if self.frequencies:
            paragraphs.append(text["frequencies"].format(frequencies=_listed(self.frequencies)))
        colour = GREEN if self.grade in ("good", "fair") else AMBER
        return MessagePage(text[self.grade], tuple(paragraphs), text["close"], colour)


def conclude(settings: Settings, session: Path | None, profile: str | None) -> Conclusion:
    """Train on a session, or choose frequencies from a sweep. A failure is a conclusion too."""
    if session is None:
        return Conclusion("The session could not be saved. Check the free space.", has_failed=True)
    if not settings.calibration.train:
        return Conclusion()
    learn = _choose_frequencies if settings.calibration.task == "sweep" else _train
    try:
        return learn(settings, session, None if profile is None else Profile(profile))
    except (SpellerError, OSError) as error:
        return Conclusion(str(error), has_failed=True)


def _train(settings: Settings, session: Path, profile: Profile | None) -> Conclusion:
    from speller.training import train_sessions

    trained = train_sessions([session], profile.name if profile else None)
    return Conclusion(trained.verdict, grade=trained.grade, advice=trained.advice)


def _choose_frequencies(settings: Settings, session: Path, profile: Profile | None) -> Conclusion:
    from speller.training import train_sessions

    result = train_sessions([session], None)
    if result.grade == "none":
        return Conclusion(_NO_RESPONSE, grade=result.grade)
    # The session has them as this monitor showed them; a profile needs them as asked for.
    asked = settings.calibration.sweep_frequencies
    ranked = [min(asked, key=lambda each: abs(each - shown)) for shown in result.best_frequencies]
    chosen = pick_frequencies(ranked, [target.name for target in settings.stimulus.targets])
    words = f"The best frequencies are {_listed(chosen)} Hz. "
    if profile is None:
        words += "Give --profile NAME to save them."
    else:
        check_trainable(profile, Session(session).origin, "default")
        has_model = profile.settings().decoder.model is not None
        # A model belongs to the boards that it was trained on.
        profile.update(
            {"stimulus.frequencies": chosen, "stimulus.phases_degrees": None, **NO_MODEL}
        )
        words += f"They are saved for {profile.name}. Calibrate again, to train on them."
        if has_model:
            words += " The model and boards before them are kept (speller profile restore-model)."
    return Conclusion(words, grade=result.grade, frequencies=chosen)


def pick_frequencies(best_first: Sequence[float], names: Sequence[str]) -> dict[str, float]:
    """The best that are no harmonics of each other, as far as there are enough of those."""
    clear: list[float] = []
    for hertz in best_first:
        if not any(_collide(*sorted((hertz, other))) for other in clear):
            clear.append(hertz)
    chosen = [*clear, *(hertz for hertz in best_first if hertz not in clear)][: len(names)]
    return dict(zip(names, sorted(chosen, reverse=True), strict=False))


def _collide(low: float, high: float) -> bool:
    return any(abs(harmonic * low - high) < _RESOLUTION_HZ for harmonic in (1, 2, 3))


def _listed(frequencies: dict[str, float]) -> str:
    return ", ".join(f"{hertz:.3g}" for hertz in sorted(frequencies.values()))
