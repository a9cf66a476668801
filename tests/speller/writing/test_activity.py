import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configs.limits import MAX_MESSAGE_CHARACTERS
from configs.translations import languages, screen_text
from speller.activity import Selected, Tick
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.typist import Typist
from speller.writing.effects import Alarm, LogMessage, SaveDraft, Say
from speller.writing.text.draft import Draft
from speller.writing.tree.page import TreePage
from tests.targets import TARGETS, UP

KEYBOARDS = ["predictive", "three-step"]
either_keyboard = pytest.mark.parametrize("keyboard", KEYBOARDS)
any_keyboard = pytest.mark.parametrize("keyboard", ["guided", *KEYBOARDS])


def tool(keyboard, label):
    """The way to Speak or Phrases."""
    return (label,) if keyboard == "guided" else ("Menu", label)


@pytest.mark.parametrize("target_count", [2, 3, 4])
@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize("text", ["No.", "No", "No no?"])
def test_a_lingering_look_at_speak_keeps_the_text(text, language, target_count, configure, user_of):
    user = user_of(
        WritingActivity(
            configure(language=language, target_count=target_count), draft=Draft(text, gap=True)
        )
    )
    typist = Typist(text, then="speak")
    while not user.asked(Say):
        user.select(target := typist(user.activity.view()))
    user.select(target)
    assert user.activity.text.startswith(text)


def said(user):
    return [each.text for each in user.asked(Say)]


@any_keyboard
def test_speak_says_the_new_sentences_and_then_everything(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), draft=Draft("I AM HERE.")))
    user.choose(*tool(keyboard, "Speak"))
    user.write("I AM HERE. GO")
    user.choose(*tool(keyboard, "Speak") * 2)
    assert said(user) == ["I AM HERE.", "GO", "I AM HERE. GO"]
    assert user.asked(LogMessage) == [LogMessage("I AM HERE."), LogMessage("GO")]


@any_keyboard
def test_a_quick_phrase_leaves_the_text_and_is_taken_back_aloud(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), draft=Draft("Hal")))
    user.choose(*tool(keyboard, "Phrases"), "I am thirsty")
    assert user.page.heading == "Said: I am thirsty"
    user.choose("Menu", "Undo")
    assert said(user) == ["I am thirsty", "Sorry, I did not mean that."]
    assert user.activity.text == "Hal"


@any_keyboard
def test_what_was_spoken_is_saved_and_not_said_again_after_a_restart(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), draft=Draft("I AM HERE.")))
    user.choose(
        *tool(keyboard, "Speak"), *tool(keyboard, "Phrases"), "Comfort", "I am cold", "Menu", "Undo"
    )
    saved = user.asked(SaveDraft)[-1]
    user = user_of(WritingActivity(configure(keyboard), draft=saved.draft, spoken=saved.spoken))
    user.write("I AM HERE. GO")
    user.choose(*tool(keyboard, "Speak"))
    assert said(user) == ["GO"]
    assert user.asked(LogMessage) == [LogMessage("GO")]


@any_keyboard
def test_undo_goes_back_through_new_message_and_delete_word(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard), draft=Draft("one two")))
    for label in ("Delete word", "New message", "Undo", "Undo", "Undo"):
        user.choose("Menu", label)
    assert [each.draft.text for each in user.asked(SaveDraft)] == ["one ", "", "one ", "one two"]


@any_keyboard
def test_a_message_that_was_put_away_can_be_said_again(keyboard, configure, user_of):
    user = user_of(
        WritingActivity(configure(keyboard), draft=Draft("Shut it"), recent=["Yes", "Older"])
    )
    user.choose("Menu", "New message", "Menu", "Say again")
    urgent = ["Yes", "No", "Help"] * (keyboard == "guided")
    assert sorted(user.labels) == sorted(["Shut it", "Older", "back", *urgent])
    user.choose("Shut it")
    assert said(user) == ["Shut it"]


@any_keyboard
def test_echo_says_each_finished_word_once(keyboard, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard, echo=True)))
    user.write("the old qat, yes.", match_case=False)
    assert [word.lower() for word in said(user)] == ["the", "old", "qat", "yes"]


@either_keyboard
@pytest.mark.parametrize("target_count", [2, 3, 4])
@given(text=st.text("aeqt .", max_size=4), confidence=st.sampled_from([1, 0.5]))
@settings(max_examples=5)
def test_the_alarm_takes_three_selections_with_its_confirmation(
    keyboard, target_count, text, confidence, configure, user_of
):
    user = user_of(
        WritingActivity(configure(keyboard, target_count=target_count), draft=Draft(text))
    )
    selections = user.choose("Help", confidence=confidence)
    assert user.page.heading == "Call for help?"
    assert not user.asked(Alarm)
    assert selections + user.choose("Yes, sound the alarm") <= 3
    assert user.asked(Alarm) == [Alarm(True)]


@either_keyboard
@pytest.mark.parametrize("target", TARGETS)
def test_staring_at_one_target_never_sounds_the_alarm(keyboard, target, configure, user_of):
    user = user_of(WritingActivity(configure(keyboard)))
    for _ in range(20):
        user.select(target)
    assert not user.asked(Alarm)


@pytest.mark.parametrize("target_count", [2, 3, 4])
@either_keyboard
@settings(max_examples=20)
@given(
    start=st.sampled_from(
        [
            (),
            ("Help",),
            ("Help", "Yes, sound the alarm"),
            ("Menu",),
            ("Menu", "Rest"),
            ("Menu", "Phrases"),
            ("Menu", "Say again"),
        ]
    ),
    events=st.lists(
        st.sampled_from([*map(Selected, TARGETS), Selected(UP, 0.3), Tick(31), Tick(200)]),
        max_size=14,
    ),
)
def test_no_state_is_a_trap(keyboard, target_count, start, events, configure, user_of):
    user = user_of(
        WritingActivity(configure(keyboard, target_count=target_count), recent=["Earlier"])
    )
    user.choose(*start)
    for event in events:
        user.activity.handle(event)
    typist = Typist("e", match_case=False)
    for _ in range(150):
        if (target := typist(user.activity.view())) is None:
            break
        user.select(target)
    assert isinstance(user.page, TreePage)
    assert user.activity.text.lower() == "e"


def test_a_full_message_says_so_and_can_be_left(configure, user_of):
    user = user_of(WritingActivity(configure(), draft=Draft("a" * MAX_MESSAGE_CHARACTERS)))
    user.choose("b")
    user.activity.handle(Tick(0.1))
    assert len(user.activity.text) == MAX_MESSAGE_CHARACTERS
    assert "full" in user.page.warning
    user.choose("Menu", "New message")
    assert user.activity.text == ""


@pytest.mark.parametrize("language", languages())
def test_all_screen_text_is_translated(language):
    assert screen_text(language, "writing").keys() == screen_text("en", "writing").keys()
