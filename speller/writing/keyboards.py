"""The table of keyboards."""

from configs.settings import Settings
from speller.writing.learning import LearnedWords
from speller.writing.options import Keyboard
from speller.writing.predictive import PredictiveKeyboard
from speller.writing.three_step import ThreeStepKeyboard


def create_keyboard(settings: Settings, learned: LearnedWords | None = None) -> Keyboard:
    language, boards = settings.language, len(settings.stimulus.boards)
    if settings.writing.keyboard == "three-step":
        return ThreeStepKeyboard(language, boards)
    return PredictiveKeyboard(language, boards, learned or LearnedWords())
