import pytest

from speller.activity import Tick
from speller.writing.activity import WritingActivity
from speller.writing.effects import Send
from speller.writing.text.draft import Draft
from tests.targets import TARGETS

any_keyboard = pytest.mark.parametrize("keyboard", ["guided", "predictive", "three-step"])


@pytest.fixture
def in_menu(configure, user_of):
    def user(keyboard, **writing):
        user = user_of(WritingActivity(configure(keyboard, **writing), draft=Draft("Hello")))
        user.choose("Menu")
        return user

    return user


@any_keyboard
def test_only_what_the_profile_turns_on_is_offered(keyboard, in_menu):
    def offered(**writing):
        return {"Copy", "Type it elsewhere"} & set(in_menu(keyboard, **writing).labels)

    assert offered() == set()
    assert offered(allow_copy=True) == {"Copy"}
    assert offered(type_into="Notes") == {"Type it elsewhere"}


@any_keyboard
def test_nothing_is_sent_until_it_is_confirmed(keyboard, in_menu):
    user = in_menu(keyboard, allow_copy=True)
    user.choose("Copy", "Cancel", "Menu", "Copy", "back", "Menu", "Copy")
    assert (user.page.heading, user.asked(Send)) == ("Copy the message?", [])
    user.choose("Copy it now")
    assert user.asked(Send) == [Send("copy", "Hello")]
    assert user.activity.view().targets


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("label", ["Copy", "Type it elsewhere"])
def test_one_long_stare_confirms_nothing(label, target, in_menu):
    user = in_menu("guided", allow_copy=True, type_into="Notes")
    user.choose(label)
    assert [key.is_guarded for key in user.page.keys if "now" in key.option.label] == [True]
    for _ in range(6):
        user.stare(target, nats=25)
    assert not user.asked(Send)


@pytest.mark.parametrize("target_count", [2, 3, 4])
@pytest.mark.parametrize("keyboard", ["predictive", "three-step"])
@pytest.mark.parametrize("label", ["Copy", "Type it elsewhere"])
def test_a_look_that_lingers_confirms_nothing(label, keyboard, target_count, in_menu):
    user = in_menu(keyboard, target_count=target_count, allow_copy=True, type_into="Notes")
    user.choose(*["More"] * (label not in user.labels))
    while not user.page.heading:
        target = next(at for at, row in user.page.rows if label in [each.label for each in row])
        user.select(target)
    for _ in range(3):
        user.select(target)
    assert not user.asked(Send)


@any_keyboard
def test_nothing_flickers_while_another_window_has_the_focus(keyboard, in_menu):
    user = in_menu(keyboard, type_into="Notes")
    user.choose("Type it elsewhere", "Type it now")
    (sent,) = user.asked(Send)
    user.handle(Tick(sent.seconds - 0.1))
    assert not user.activity.view().targets
    user.handle(Tick(0.2))
    assert user.activity.view().targets
    assert user.activity.text == "Hello"
