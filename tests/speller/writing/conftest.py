import pytest

from configs.loading import flag_layer, load_settings
from speller.activity import Selected
from speller.writing.typist import Typist

BOARDS = {
    4: {"up": 8.57, "down": 7.5, "left": 6.67, "right": 6},
    3: {"up": 8.57, "left": 6.67, "right": 6},
    2: {"left": 6.67, "right": 6},
}


@pytest.fixture(scope="session")
def configure():
    def settings(keyboard="predictive", language="en", boards=4, **writing):
        flags = {f"writing.{key}": value for key, value in writing.items()}
        flags |= {"writing.keyboard": keyboard, "language": language}
        return load_settings(flag_layer({**flags, "stimulus.frequencies": BOARDS[boards]}))

    return settings


class User:
    """Works an activity by class names alone, and notes what comes of it."""

    def __init__(self, activity, perform=lambda effect: None):
        self.activity, self.perform = activity, perform
        self.effects, self.selections = [], 0

    @property
    def page(self):
        return self.activity.view().page

    @property
    def labels(self):
        return [option.label for _, row in self.page.rows for option in row]

    def select(self, name, confidence=1.0):
        self.selections += 1
        for effect in self.activity.handle(Selected(name, confidence)):
            self.effects.append(effect)
            self.perform(effect)

    def choose(self, *labels, confidence=1.0):
        """Each label in turn; gives the selections that they took."""
        before = self.selections
        for label in labels:
            row = ()
            while len(row) != 1:
                holding = [(n, r) for n, r in self.page.rows if label in [o.label for o in r]]
                assert holding, f"{label!r} is not among {self.labels}"
                name, row = holding[0]
                self.select(name, confidence)
        return self.selections - before

    def write(self, text, **how):
        typist, before = Typist(text, **how), self.selections
        while not typist.has_written(self.activity.text):
            self.select(typist(self.activity.view()))
            assert self.selections - before < 100 * len(text), self.activity.text
        return self.selections - before

    def asked(self, kind):
        return [effect for effect in self.effects if isinstance(effect, kind)]


@pytest.fixture(scope="session")
def user_of():
    return User
