"""The direct keyboard: its deals, and its guards against reading and staring."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decoding.evidence import Evidence
from speller import create_speller
from speller.activity import Key, Tick
from speller.runtime.control.start_screen import StartScreen
from speller.runtime.display.painter import Picture, paint
from speller.writing.activity import WritingActivity
from speller.writing.direct.cells import cell_of, touching
from speller.writing.effects import Say
from speller.writing.text.draft import Draft
from stimuli.key_grid import resting_place, text_band
from stimuli.layouts import layout_for, layout_warnings
from tests.targets import direct


class Person:
    """Looks at a place on the screen, and gives clear evidence of whatever flickers there."""

    def __init__(self, text="", **flags):
        self.settings = direct(**flags)
        self.activity = WritingActivity(
            self.settings, draft=Draft(text.rstrip(), text.endswith(" "))
        )
        self.effects, self._turn = [], 0

    @property
    def page(self):
        return self.activity.view().page

    def place_of(self, label):
        return next(key.place for key in self.page.keys if key.option.label == label)

    def target_at(self, place):
        found = zip(self.page.keys, self.page.dealt, strict=True)
        return next((target for key, target in found if key.place == place), None)

    def look(self, place, steps=1):
        """One turn; `place` is None for a look away."""
        self._turn += 1
        count, looked_at = len(self.settings.targets), self.target_at(place)
        ratios = tuple(15.0 if target == looked_at else -5.0 for target in range(count))
        for _ in range(steps):
            self.effects += self.activity.handle(Evidence(self._turn, 0, ratios, (1.0,) * count, 0))

    def stare(self, place, turns):
        for _ in range(turns):
            self.activity.handle(Tick(3.5))
            self.look(place)

    def enter(self, label):
        place, before = self.place_of(label), (self.activity.text, self.page.keys)
        while (self.activity.text, self.page.keys) == before:
            self.stare(place, 1)


def tiles_of(person, size=(1366, 768)):
    view = person.activity.view()
    layout = layout_for(size, size[0], person.settings)
    return layout, paint(Picture(view.page, view.targets), layout).tiles


@given(st.text("aehilnost ", max_size=12), st.sampled_from([12, 16, 40]))
def test_neighbours_differ_and_likely_keys_have_frequencies_of_their_own(text, count):
    page = Person(text, count=count).page
    for key, near in enumerate(touching([cell_of(key.place) for key in page.keys])):
        assert page.dealt[key] not in {page.dealt[other] for other in near}
    holding = Counter(page.dealt)
    assert all(
        holding[t] == 1 for t, p in zip(page.dealt, page.probabilities, strict=True) if p > 0.14
    )


def test_with_a_frequency_for_every_key_nothing_is_dealt_again():
    person = Person("xq", count=40)
    assert len({*person.page.dealt}) == len(person.page.keys)
    turn, where = person.activity.turn, person.target_at(place := person.place_of("b"))
    for epoch in range(8):
        person.activity.handle(Evidence(1, epoch, (0.0,) * 40, (1.0,) * 40, 0))
    assert person.activity.turn == turn
    person.enter("z")
    assert person.target_at(place) == where


def test_a_guarded_key_still_needs_a_second_frequency():
    person = Person("xq", count=40)
    person.enter("z")
    first = person.target_at(place := person.place_of("Yes"))
    person.stare(place, 1)
    assert Say("Yes") not in person.effects and person.target_at(place) != first
    person.stare(place, 1)
    assert Say("Yes") in person.effects


def test_new_words_are_still_while_they_are_read_and_cannot_be_entered_meanwhile():
    person = Person("Please open the ")
    place = person.place_of("window")
    words = sum(key.option.action == "complete" for key in person.page.keys)
    assert sum(tile.target is None for tile in tiles_of(person)[1]) == words > 1
    for _ in range(6):
        person.look(place)
    assert person.activity.text == "Please open the"
    turn = person.activity.turn
    person.activity.handle(Tick(1.2))
    assert None not in [tile.target for tile in tiles_of(person)[1]]
    assert person.activity.turn == turn
    person.enter("window")
    assert person.activity.text == "Please open the window"


def test_eyes_that_stay_on_a_word_find_no_new_one_there():
    person = Person("I would like to ")
    word = next(key for key in person.page.keys if key.option.action == "complete")
    person.enter(word.option.label)
    assert person.target_at(word.place) is None
    assert any(key.option.action == "complete" for key in person.page.keys)


def test_a_stare_stops_writing_until_the_eyes_have_been_away():
    person = Person()
    person.stare(place := person.place_of("Z"), 25)
    assert person.activity.text == "Zzz" and "again" in person.page.caption
    person.look(None, steps=6)
    person.stare(place, 4)
    assert person.activity.text == "Zzz"
    person.look(None, steps=12)
    person.enter("z")
    assert person.activity.text == "Zzzz"


def test_a_stare_says_yes_once_and_ends_in_rest():
    person = Person()
    person.stare(person.place_of("Yes"), 60)
    assert person.effects.count(Say("Yes")) == 1 and person.activity.is_resting


def test_rest_leaves_only_the_waking_keys():
    person = Person()
    person.activity.handle(Key("space"))
    tiles, targets = tiles_of(person)[1], person.activity.view().targets
    assert len(tiles) == 4 and {tile.target for tile in tiles} == {each.index for each in targets}
    # A rhythm at a frequency that is not shown answers nothing.
    unshown = next(n for n in range(12) if n not in person.page.dealt)
    ratios = tuple(20.0 * (n == unshown) for n in range(12))
    assert not person.activity.handle(Evidence(1, 0, ratios, (1.0,) * 12, 0))
    person.enter("Write again")
    assert not person.activity.is_resting


@pytest.mark.parametrize("path", [(), ("123 ?!",), ("Menu",), ("Phrases",)])
@pytest.mark.parametrize("size", [(1280, 800), (1366, 768)])
def test_keys_are_three_degrees_wide_and_clear_of_each_other_and_the_text(path, size):
    person = Person("Please open the ")
    for label in path:
        person.enter(label)
    layout, tiles = tiles_of(person, size)
    still = [text_band(layout.whole), resting_place(layout.whole), layout.notices]
    boxes = [tile.box for tile in tiles]
    assert not any(a.overlaps(b) for at, a in enumerate(boxes) for b in still + boxes[:at])
    assert min(box.width for box in boxes) / size[0] * 34.5 >= 2.88
    assert not layout_warnings(layout)
    assert "3°" in layout_warnings(layout_for(size, 1920, person.settings))[0]


def test_the_seizure_warning_says_that_the_whole_screen_flickers():
    for is_direct in (False, True):
        page = StartScreen(Person().activity, "en", None, is_direct=is_direct).view().page
        assert ("whole screen" in " ".join(page.paragraphs)) == is_direct


@pytest.mark.parametrize("count", [2, 3, 12, 40])
def test_create_speller_takes_it_with_any_number_of_frequencies(count):
    frequencies = [8 + 0.2 * n for n in range(count)]
    speller = create_speller(frequencies, 256, ["Oz"], "en", keyboard="direct")
    assert {key.target for key in speller.keys} == set(range(count))
