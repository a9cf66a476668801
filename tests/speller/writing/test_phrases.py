from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.errors import SpellerError
from configs.translations import languages, screen_text
from speller.writing.activity import WritingActivity
from speller.writing.effect_runner import open_writing
from speller.writing.effects import SavePhrase, Say
from speller.writing.lists import MOST_OPTIONS
from speller.writing.storage.starting_state import ReplayableWriting, StartingState
from speller.writing.storage.store import WritingStore
from speller.writing.text.draft import Draft
from speller.writing.text.phrases import format_phrases, parse_phrases, read_phrases
from stimuli.canvas import Canvas, text_width
from stimuli.four_boards import plan_layout

SAMPLES = Path(__file__).parent / "samples"
any_keyboard = pytest.mark.parametrize("keyboard", ["guided", "predictive", "three-step"])
FLAT = [f"Phrase {number}" for number in range(200)]
SORTED = {f"Subject {number}": FLAT[number::10] for number in range(10)}


def open_phrases(user, keyboard):
    user.choose(*["Menu"] * (keyboard != "guided"), "Phrases")
    return tuple(option for _, row in user.page.rows for option in row)


def ways(options, way=()):
    """For each text that can be said, the labels that lead to it."""
    assert not way or len(options) <= MOST_OPTIONS
    assert len({each.label for each in options}) == len(options)
    found = {each.text: (*way, each.label) for each in options if each.action == "say"}
    for each in options:
        found |= ways(each.inside, (*way, each.label))
    return found


@any_keyboard
@pytest.mark.parametrize(("phrases", "most"), [(SORTED, 3), (FLAT, 4)], ids=["sorted", "flat"])
def test_each_of_200_phrases_is_a_few_entries_away(keyboard, phrases, most, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), phrases=phrases))
    found = ways(open_phrases(user, keyboard))
    assert max(len(found[each]) for each in FLAT) == most
    user.choose(*found["Phrase 199"])
    assert user.asked(Say) == [Say("Phrase 199")]


def test_the_first_phrases_stay_on_the_first_page_beside_many_categories(configure, user_of):
    phrases = {"": ["I need suction"], **{f"Subject {n}": [FLAT[n]] for n in range(30)}}
    found = ways(
        open_phrases(user_of(WritingActivity(configure("guided"), phrases=phrases)), "guided")
    )
    assert found["I need suction"] == ("I need suction",)
    assert set(FLAT[:30]) <= set(found)


@pytest.mark.parametrize("keyboard", ["guided", "predictive"])
@pytest.mark.parametrize("lengths", [[36] * 12, [37, 130, 60], [500]])
def test_a_phrase_is_drawn_whole(keyboard, lengths, configure, user_of, monkeypatch):
    words = "Would you please leave the window by my bed " * 12
    phrases = [f"{words[: length - 4].strip()} #{at:02}" for at, length in enumerate(lengths)]
    settings, drawn = configure(keyboard), []
    user = user_of(WritingActivity(settings, phrases=phrases))
    open_phrases(user, keyboard)
    canvas = Canvas(plan_layout((1366, 768), 1366, settings.screen, settings.stimulus))
    monkeypatch.setattr(canvas, "text", lambda at, text, size, *_, **__: drawn.append((text, size)))
    user.page.paint(canvas)
    shown = " ".join(" ".join(text for text, _ in drawn).split())
    assert [each for each in phrases if each not in shown] == []
    assert min(size for _, size in drawn) >= 15
    assert max(text_width(*each) for each in drawn) < canvas.layout.centre.width


@any_keyboard
@pytest.mark.parametrize("language", languages())
def test_pain_has_a_level_and_a_place(keyboard, language, configure, user_of):
    labels = screen_text(language, "writing")
    user = user_of(WritingActivity(configure(keyboard, language), draft=Draft("Hal")))
    way, last = (labels["menu"], labels["pain"]), labels["pain_places"].splitlines()[-1]
    user.choose(*way, "7", *way, labels["pain_where"], labels["more"], last)
    assert user.asked(Say) == [Say(labels["pain_level"].format(level=7)), Say(last)]
    assert user.activity.text == "Hal"


@any_keyboard
def test_a_sentence_is_saved_once_and_can_be_said_at_once(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), draft=Draft("Hi. Call Marta.")))
    user.choose(*("Menu", "Save as a phrase", "Call Marta.") * 2)
    assert user.asked(SavePhrase) == [SavePhrase("Call Marta.", "Saved")]
    user.choose(*ways(open_phrases(user, keyboard))["Call Marta."])
    assert user.asked(Say) == [Say("Call Marta.")]


@pytest.mark.parametrize("before", ["# Ana's own\nTurn me", "# none yet\n"])
def test_saving_keeps_the_file_as_the_carer_wrote_it(before, tmp_path, configure):
    store = WritingStore(tmp_path / "ana", "en")
    store.phrases()
    store.phrases_path.write_text(before, "utf-16")
    known = store.phrases()
    _, runner = open_writing(configure(), store.folder)
    with closing(runner):
        runner.perform(SavePhrase("#1 fan", "Saved"))
        runner.perform(SavePhrase("2. Sí,", "Saved"))
    assert store.phrases() == {**known, "Saved": ("#1 fan", "2. Sí,")}
    after = store.phrases_path.read_text("utf-8")
    assert after.startswith(before)
    assert after.count("## Saved") == 1


def test_files_with_and_without_categories_open_whole():
    flat = read_phrases(SAMPLES / "phrases-flat.txt")
    assert (list(flat), len(flat[""]), flat[""][-1]) == ([""], 14, "Thank you")
    assert read_phrases(SAMPLES / "phrases-categories.txt") == {
        "": ("Sí", "[ríe]"),
        "Comida": ("Tengo sed", "#1 sopa"),
        "Visitas": ("Hola",),
    }


def test_a_session_keeps_the_categories_that_it_started_with(configure, user_of):
    state = StartingState.model_validate_json((SAMPLES / "start-2.json").read_bytes())
    user = user_of(ReplayableWriting(configure("guided"), state))
    user.choose("Phrases", "Comida", "Tengo sed")
    assert user.asked(Say) == [Say("Tengo sed")]


lines = st.text('#\\"-,;1. aé', min_size=1, max_size=8).filter(lambda s: s == " ".join(s.split()))


@given(st.dictionaries(st.sampled_from(["", "Food, drink", "1. a,"]), st.sets(lines, min_size=1)))
def test_what_an_editor_writes_is_read_back(phrases):
    phrases = {name: tuple(sorted(texts)) for name, texts in phrases.items()}
    assert parse_phrases(format_phrases(phrases), "") == phrases


@pytest.mark.parametrize("phrases", [{"": ["x" * 501]}, {"#a": ["x"]}, {"a" * 37: ["x"]}])
def test_an_editor_cannot_save_what_would_not_open(phrases, tmp_path):
    store = WritingStore(tmp_path / "ana", "en")
    store.save_phrases({"Food": ["Soup"], "Empty": []})
    with pytest.raises(SpellerError):
        store.save_phrases(phrases)
    assert store.phrases() == {"Food": ("Soup",), "Empty": ()}
