import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configs.targets import make_targets
from configs.translations import languages
from speller.activity import Answered, Note, Selected, Tick
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.typist import Typist
from speller.writing.effects import Alarm, Chime, SaveDraft, Say
from speller.writing.guided import priors
from speller.writing.guided.inference import Inference
from speller.writing.guided.offers import assign_slots, choose_words
from speller.writing.prediction.predictor import Forecast
from speller.writing.text.alphabets import load_alphabet
from speller.writing.text.draft import Draft
from tests.targets import LEFT, TARGETS

PAGES = [(), ("123 ?!",), ("123 ?!", "á é ñ"), ("Phrases",), ("Menu",), ("Menu", "Say again")]


@pytest.fixture
def guided(configure, user_of):
    def user(text="", gap=False, phrases=None, **more):
        draft = Draft(text, gap)
        return user_of(
            WritingActivity(
                configure("guided", **more), None, draft, phrases=phrases, recent=["Hi"]
            )
        )

    return user


def prior(user, label):
    options = [key.option for key in user.page.keys if key.option.action != "complete"]
    return next(each.weight for each in options if each.label == label)


def words(user):
    keys = [key for key in user.page.keys if key.option.action == "complete"]
    return {key.option.label: key.place for key in keys}


@pytest.mark.parametrize("language", languages())
def test_keys_never_move_and_letters_are_in_order(language, guided):
    def places(user):
        keys = [key for key in user.page.keys if key.option.action != "complete"]
        return {key.place: key.option.label.lower() for key in keys}

    user, typist = guided(language=language), Typist("La casa, no.")
    first = places(user)
    while target := typist(user.activity.view()):
        user.select(target)
        assert places(user) == first
        assert len({key.place for key in user.page.keys}) == len(user.page.keys)
    letters = [first[place] for place in sorted(first) if place.zone == "grid"]
    assert [each for each in letters if len(each) == 1 and each.isalpha()] == list(
        load_alphabet(language).letters
    )


@pytest.mark.parametrize("way", PAGES)
@pytest.mark.parametrize(
    ("label", "effect"), [("Yes", Say("Yes")), ("No", Say("No")), ("Help", Alarm(True))]
)
def test_yes_no_and_help_are_on_every_page_and_leave_the_text(way, label, effect, guided):
    user = guided("Please open the wi")
    user.choose(*way)
    user.enter(label, user.stare)
    assert effect in user.effects
    assert user.activity.text == "Please open the wi"
    assert not user.asked(SaveDraft)


def test_all_that_speaks_or_acts_in_the_persons_name_is_guarded(guided, monkeypatch):
    asked, ask, guarded = [], Inference.ask, set()

    def noting(inference, candidates, **how):
        asked[:] = candidates
        ask(inference, candidates, **how)

    monkeypatch.setattr(Inference, "ask", noting)
    for way in [*PAGES, ("Menu", "Rest"), ("Help",)]:
        user = guided("Hal", phrases=["Turn me"])
        user.choose(*way)
        pairs = zip(user.page.keys, asked, strict=True)
        guarded |= {key.option.label for key, candidate in pairs if candidate.is_guarded}
    assert guarded == {
        *("Yes", "No", "Help", "Speak", "New message", "Rest", "Undo", "Turn me", "Hi"),
        *("Write again", "Stop the alarm"),
    }


@pytest.mark.parametrize("target", TARGETS)
def test_staring_at_one_target_says_nothing_even_where_speak_is_likely(target, guided):
    user = guided("I am well.", gap=True)
    for _ in range(15):
        user.stare(target, nats=25)
    assert user.asked(Answered)
    assert not user.asked(Say) + user.asked(Alarm)


def test_delete_starts_at_the_error_probability_and_rises_for_someone_who_corrects(guided):
    user = guided()
    assert prior(user, "delete") == priors.FLOOR
    user.enter("K", lambda target: user.handle(Selected(target, by_key=True)))
    sure = prior(user, "delete")
    assert sure == priors.LEAST_DELETE
    user.choose("z", "delete")
    assert prior(user, "delete") >= priors.DELETE_AFTER_DELETE
    user.choose(*("z", "delete") * 5)
    user.enter("a", lambda target: user.handle(Selected(target, by_key=True)))
    assert prior(user, "delete") > 5 * sure


def test_an_unsure_entry_makes_delete_likelier(guided, monkeypatch):
    weigh = Inference.weigh_selection

    def unsure(*arguments, **more):
        return replace(weigh(*arguments, **more), confidence=0.9)

    monkeypatch.setattr(Inference, "weigh_selection", unsure)
    user = guided()
    user.choose("K")
    assert prior(user, "delete") == pytest.approx(0.1)


def test_a_deleted_entry_is_less_likely_until_it_is_entered_again(guided):
    user = guided("Sq")
    before = prior(user, "u")
    user.choose("u", "delete")
    assert prior(user, "u") <= min(before / 2, priors.MOST_DELETED)
    user.choose("u")
    assert user.activity.text == "Squ"


def test_the_decoder_is_told_of_a_mistake_only_by_the_entry_that_takes_it_back(guided, monkeypatch):
    told, ask = [], Inference.ask

    def noting(inference, candidates, **how):
        told.append(how.get("undone", False))
        ask(inference, candidates, **how)

    user = guided("Kz")
    monkeypatch.setattr(Inference, "ask", noting)
    user.choose("z", "delete", "delete", "Menu", "back")
    assert told == [False, True, False, False, True]


def test_a_word_brings_its_space_and_one_delete_takes_it_back(guided):
    user = guided("Thank y")
    user.choose("you")
    assert user.activity.draft.spaced == "Thank you "
    user.choose("delete")
    assert user.activity.draft.spaced == "Thank y"


def test_a_word_passed_over_gives_up_its_share(guided):
    def chance(user):
        return sum(key.option.weight for key in user.page.keys if key.option.label == "window")

    user = guided("Please open the w")
    assert "window" in words(user)
    user.choose("i")
    assert chance(user) < 0.9 * chance(guided("Please open the wi"))


def test_a_word_keeps_its_slot_while_it_is_on_offer():
    assert assign_slots(["new", "kept", "next"], {"gone": 1, "kept": 0}) == {
        "kept": 0,
        "new": 1,
        "next": 2,
    }
    assert assign_slots(["new", "kept"], {"kept": 3}) == {"new": 0, "kept": 3}


def test_a_word_is_offered_when_it_repays_reading_or_lacks_only_its_accents():
    barely = (priors.NEW_WORD_WORTH + priors.KEPT_WORD_WORTH) / 2
    chances = {"estamos": 0.2, "estar": barely, "estas": barely, "está": 1e-9}
    forecast = Forecast({}, chances, {}, {})
    assert choose_words(forecast, Draft("no esta"), {"estas": 2}, load_alphabet("es").key) == [
        ["está"],
        ["estamos"],
        ["estas"],
    ]


def test_an_entry_sounds_and_flashes_unlike_a_new_deal(guided):
    user, flashes = guided(), []
    user.enter("Z", lambda target: (user.stare(target), flashes.append(user.page.flash.kind)))
    assert flashes == [each.kind for each in user.asked(Chime)]
    assert set(flashes[:-1]) == {"deal"}
    assert flashes[-1] == "entry"
    turn = user.activity.view().turn
    user.handle(Tick(1))
    assert (user.page.flash, user.activity.view().turn) == (None, turn)
    silent = guided(chimes=False)
    silent.choose("Z")
    assert not silent.asked(Chime)


def test_evidence_fills_a_ring_and_repaints_nothing(guided):
    user = guided()
    before = user.activity.view()
    user.stare(LEFT, nats=1)
    after = user.activity.view()
    assert after == before
    assert after.progress[2] > before.progress[2]


def write(activity, text, wrong, chance):
    typist = Typist(text)
    for _ in range(300 * (len(text) + len(activity.text) + 2)):
        rows = activity.rows
        target = typist.target(activity.draft, rows, is_first=activity.is_first, predicts=True)
        if target is None:
            return
        activity.select(chance.randrange(len(rows)) if chance.random() < wrong else target)
    raise AssertionError(f"{text!r} got no further than {activity.text!r}")


_CHARACTERS = "aeiostnqAÑÉIáçõñ  .,?'¿-\"(:€09"


@pytest.mark.parametrize("targets", [2, 3, 4, 40])
@settings(max_examples=8)
@given(
    language=st.sampled_from(languages()),
    text=st.text(_CHARACTERS, min_size=1, max_size=5).filter(str.strip)
    | st.sampled_from(["I'm in", "Él está", "Não é", "thee", "a  b"]),
    strays=st.integers(0, 40),
    wrong=st.sampled_from([0, 0.15]),
    seed=st.integers(0, 999),
)
def test_any_text_is_reached_from_any_state(
    targets, language, text, strays, wrong, seed, configure
):
    activity, chance = (
        WritingActivity(
            configure("guided", language),
            targets=make_targets({index: 8 + index / 5 for index in range(targets)}),
        ),
        random.Random(seed),
    )
    for _ in range(strays):
        activity.select(chance.randrange(targets), by_key=True)
    write(activity, text, wrong, chance)
    assert activity.text == text


@pytest.mark.parametrize("way", [*PAGES[1:], ("Menu", "Rest"), ("Help",)])
def test_every_page_has_a_way_back_to_the_letters(way, guided):
    user = guided("Kz", target_count=2)
    user.choose(*way)
    write(user.activity, "Kz", 0, random.Random(0))
    assert user.activity.is_first
    assert Note("text", {"text": "K"}) not in user.effects
