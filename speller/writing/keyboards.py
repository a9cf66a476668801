"""The table of keyboards."""

from configs.settings import Settings
from speller.writing.options import Keyboard
from speller.writing.three_step import ThreeStepKeyboard


def create_keyboard(settings: Settings) -> Keyboard:
    return ThreeStepKeyboard(settings.language, len(settings.stimulus.boards))
