"""The table of keyboards."""

from configs.settings import Settings
from speller.writing.guided.keyboard import GuidedKeyboard
from speller.writing.options import TreeKeyboard
from speller.writing.prediction.learned_words import LearnedWords
from speller.writing.tree.predictive import PredictiveKeyboard
from speller.writing.tree.three_step import ThreeStepKeyboard

Keyboard = GuidedKeyboard | TreeKeyboard


def create_keyboard(
    settings: Settings, learned: LearnedWords | None = None, target_count: int | None = None
) -> Keyboard:
    """The keyboard that the settings name. `targets` replaces their number of targets."""
    language, count = settings.language, target_count or len(settings.targets)
    match settings.writing.keyboard:
        case "three-step":
            return ThreeStepKeyboard(language, count)
        case "predictive":
            return PredictiveKeyboard(language, count, learned or LearnedWords())
    return GuidedKeyboard(language, learned or LearnedWords(), settings.is_direct)
