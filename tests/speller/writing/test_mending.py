import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.translations import screen_text
from speller.writing.activity import WritingActivity
from speller.writing.effects import LogMessage, SaveDraft, Say
from speller.writing.text.draft import Draft
from speller.writing.text.mending import mend_option

KEYBOARDS = ["guided", "predictive", "three-step"]
TEXT = "OPEN THE DOR, THEN GO"


@pytest.fixture(params=KEYBOARDS)
def mending(request, configure, user_of):
    def user(word, how):
        user = user_of(WritingActivity(configure(request.param), draft=Draft(TEXT)))
        user.choose("Menu", "Mend a word", word, how)
        return user

    return user


@pytest.mark.parametrize(
    ("how", "keys", "text"),
    [
        ("Write it again", ["Q", "X", "space"], "OPEN THE QX, THEN GO"),
        ("Change its ending", ["delete", "O", "R", "space"], "OPEN THE DOOR, THEN GO"),
        ("Add a word before it", ["Q", "space"], "OPEN THE Q DOR, THEN GO"),
        ("Take it out", [], "OPEN THE, THEN GO"),
        ("Change its ending", ["Menu", "Finish mending"], TEXT),
        ("Write it again", ["delete"], TEXT),
        ("Take it out", ["Menu", "Undo"], TEXT),
        ("Change its ending", ["delete"] * 4, "OPEN THE, THEN GO"),
    ],
)
def test_what_follows_stays_and_writing_goes_on_at_the_end(how, keys, text, mending):
    user = mending("DOR", how)
    user.choose(*keys, "Z")
    assert user.activity.text == f"{text}Z"
    assert all(each.draft.text.count("THEN GO") == 1 for each in user.asked(SaveDraft))


def test_all_of_a_message_is_spoken_and_kept_in_the_middle_of_mending(mending):
    user = mending("THE", "Change its ending")
    user.choose(*["Menu"] * ("Speak" not in user.labels), "Speak")
    assert user.asked(Say) == [Say(TEXT)]
    user = mending("THE", "Change its ending")
    user.choose("Menu", "New message")
    assert (user.asked(LogMessage), user.activity.text) == ([LogMessage(TEXT)], "")


@pytest.mark.parametrize("how", ["Write it again", "Change its ending", "Add a word before it"])
def test_a_simulated_person_who_began_mending_by_mistake_recovers(how, mending):
    user = mending("THEN", how)
    user.write(f"{TEXT} ON")
    assert user.activity.draft.tail == ""


def test_a_word_on_offer_ends_the_mending_and_delete_takes_it_back(configure, user_of):
    user = user_of(WritingActivity(configure("guided"), draft=Draft("Thank yuo for coming", True)))
    user.choose("Menu", "Mend a word", "yuo", "Write it again", "you")
    assert user.activity.draft == Draft("Thank you for coming", gap=True)
    user.choose("delete")
    assert user.activity.draft == Draft("Thank ", tail=" for coming ")


def drafts_in(option):
    return (
        [option.draft] if option.draft else [d for each in option.inside for d in drafts_in(each)]
    )


@given(
    st.lists(st.sampled_from(["a", "it's", "año", "12,", "(no)", "so."]), min_size=1, max_size=60)
)
def test_every_word_can_be_mended_and_leaving_it_changes_nothing(words):
    draft = Draft(" ".join(words))
    drafts = drafts_in(mend_option(draft, screen_text("en", "writing")))
    endings = drafts[1::4]
    assert len({each.text for each in endings}) == len(words)
    assert {each.whole for each in endings} == {draft.text}
    assert {each.without_entry() for each in drafts[::4] + drafts[3::4]} == {draft}
