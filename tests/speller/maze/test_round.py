from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configs.errors import SpellerError
from speller.activity import (
    Finish,
    NextPerson,
    Note,
    Selected,
    Signal,
    StartRecording,
    StopRecording,
)
from speller.maze.series import SaveVisit
from speller.maze.virtual_visitor import visitor_gaze
from stimuli.canvas import GREEN, RED
from tests.targets import TARGETS

GOOD = Signal("good", {}, ("F3", "O1", "O2"), ("O1", "O2"))
LOST = replace(GOOD, state="lost")
ONE_NOISY = replace(GOOD, state="poor", faults={"O1": "noise"})
ALL_NOISY = replace(GOOD, state="poor", faults={"O1": "noise", "O2": "railed"})
HUMMING = replace(GOOD, state="poor", faults={"O1": "mains", "O2": "mains"})
NO_CONTACT = replace(GOOD, contact={"O1": 0, "O2": 0.05})
ONE_MAZE = {"booth.random_mazes": 0}


def is_recording(effects):
    kinds = StartRecording | StopRecording | NextPerson
    switches = [effect for effect in effects if isinstance(effect, kinds)]
    return switches[-1:] == [StartRecording()]


def test_a_round_goes_through_both_mazes_to_its_result(make_booth):
    booth, gaze = make_booth(), visitor_gaze()
    booth.begin()
    booth.steer("up")
    booth.win()
    assert booth.stage == "countdown"
    booth.wait(3)
    while booth.stage == "playing":
        booth.steer(gaze(booth.view).name, after=0)
        booth.wait(3)
    booth.wait(4)
    page = booth.view.page
    assert (page.ending, page.place) == ("home", (1, 1))
    # Wolpaw, four classes at 80%: 0.961 bits a command.
    assert page.metrics == pytest.approx((0.8, 2, 28.83), abs=0.01)
    assert len(booth.effects_of(SaveVisit)) == 1


ACTIONS = st.lists(
    st.sampled_from(["space", "space", "return", "1", "2", "n", "l", "s", "x"])
    | st.sampled_from([GOOD, GOOD, GOOD, LOST, ALL_NOISY])
    | st.sampled_from(TARGETS).map(Selected),
    max_size=40,
)


@settings(max_examples=120)
@given(actions=ACTIONS, head_start=st.sampled_from([None, "1", "2"]))
def test_nothing_flickers_or_is_recorded_without_this_visitors_consent(
    make_booth, actions, head_start
):
    booth, consent = make_booth(**ONE_MAZE), head_start
    if head_start:
        booth.begin(head_start)
    for action in actions:
        was_flickering = bool(booth.view.targets)
        if isinstance(action, str):
            if action == "n" or (booth.stage == "consent" and action in "12"):
                consent = None if action == "n" else action
            booth.press(action)
            assert was_flickering or not booth.view.targets
        elif isinstance(action, Signal):
            booth.wait(3, action)
            assert action != LOST or not booth.view.targets
        else:
            booth.send(action)
        assert consent or not booth.view.targets
        assert consent == "2" or not is_recording(booth.effects)


def test_space_alone_never_gives_consent(make_booth):
    booth = make_booth()
    booth.wait(3)
    booth.press("space", "space", "return")
    assert booth.stage == "consent"


def test_eeg_cannot_be_kept_where_recording_is_off(make_booth):
    booth = make_booth(**{"session.record": False})
    booth.press("space", "2")
    assert booth.stage == "consent"
    assert not booth.view.page.may_keep_eeg


def test_the_fit_check_turns_green_only_on_a_steady_good_signal(make_booth):
    booth = make_booth()
    booth.press("space", "num_1")
    booth.wait(2, LOST)
    booth.press("space")
    assert (booth.stage, booth.view.page.fit) == ("fit", "no_signal")
    booth.wait(2, ONE_NOISY)
    assert booth.view.page.fit == "poor"
    assert booth.view.page.sensors[1:] == (("O1", RED), ("O2", GREEN))
    booth.wait(0.5)
    assert booth.view.page.fit == "settling"
    booth.wait(1.5)
    assert booth.view.page.fit == "ready"


def test_the_decoder_forgets_again_once_the_new_visitor_wears_the_headset(make_booth):
    booth = make_booth()
    booth.press("space", "2")
    booth.wait(2)
    assert not is_recording(booth.effects)
    booth.press("space")
    assert booth.effects[-2:] == [NextPerson(), StartRecording()]
    booth.wait(0.5, LOST)  # as a new decoder reports at first
    assert booth.stage == "instruction"


@pytest.mark.parametrize(
    ("signal", "seconds"), [(LOST, 0.125), (NO_CONTACT, 0.125), (ALL_NOISY, 2.5)]
)
def test_taking_the_headset_off_pauses_until_a_key_is_pressed(make_booth, signal, seconds):
    booth = make_booth(**ONE_MAZE)
    booth.begin("2")
    booth.wait(seconds, signal)
    assert not booth.view.targets
    assert not is_recording(booth.effects)
    booth.wait(100, signal)
    booth.press("space")
    booth.wait(10)
    assert booth.stage == "paused"
    booth.press("space")
    booth.wait(3)
    booth.win()
    assert booth.effects_of(SaveVisit)[0].visit.seconds < 8 + seconds


@pytest.mark.parametrize("signal", [ONE_NOISY, HUMMING])
def test_a_poor_signal_is_not_a_headset_taken_off(make_booth, signal):
    booth = make_booth()
    booth.begin()
    booth.wait(10, signal)
    booth.wait(2, ALL_NOISY)
    assert booth.view.targets


def test_no_response_ends_the_round_kindly(make_booth):
    booth = make_booth()
    booth.begin()
    booth.wait(46)
    assert (booth.view.page.ending, booth.view.page.metrics) == ("silence", None)
    assert not booth.effects_of(SaveVisit)[0].visit.finished
    assert not booth.leaderboard.ranking


def test_wandering_ends_at_the_time_limit(make_booth):
    booth = make_booth(**{"booth.maze_seconds": 20})
    booth.begin()
    booth.steer("up", "up", "up", after=6)
    booth.wait(3)
    assert booth.view.page.ending == "time"
    assert booth.view.page.metrics == pytest.approx((0, 20 / 3, 0))


def test_one_key_leaves_nothing_of_the_last_visitor(make_booth):
    booth = make_booth()
    fresh = booth.view
    booth.press("l")
    booth.begin("2")
    booth.steer("right")
    booth.press("n")
    assert booth.view == fresh
    assert booth.effects[-1] == NextPerson()
    assert not booth.effects_of(SaveVisit)[0].visit.finished
    booth.begin()
    assert (booth.view.page.visitor, booth.view.page.scene.trail) == (2, frozenset())
    assert not is_recording(booth.effects)


def test_an_abandoned_round_does_not_leave_its_consent_behind(make_booth):
    booth = make_booth()
    booth.press("space", "2")
    booth.wait(301, LOST)
    assert booth.stage == "welcome"


def test_the_leaderboard_ranks_by_bits_and_leaves_out_the_arrow_keys(make_booth):
    booth = make_booth(visitors=3, **ONE_MAZE)
    for how in ({"after": 4}, {"after": 1, "by_key": True}, {"after": 2}):
        assert not booth.effects_of(Finish)
        booth.begin()
        booth.win(**how)
        booth.press("n")
    assert [number for number, _ in booth.view.page.leaders] == [3, 1]
    assert booth.effects_of(Finish)


def test_a_name_is_spelled_in_the_visitors_language_and_never_recorded(make_booth):
    booth, gaze = make_booth(**ONE_MAZE), visitor_gaze("Iñaki")
    booth.press("l")
    booth.begin("2")
    booth.win()
    booth.effects = [effect for effect in booth.effects if not isinstance(effect, Note)]
    booth.press("s")
    booth.wait(3)
    while booth.stage == "naming":
        assert not is_recording(booth.effects)
        booth.steer(gaze(booth.view).name, after=1)
        booth.wait(0.125)
    assert booth.view.page.name == "Iñaki"
    assert not booth.effects_of(Note)


def test_the_maze_needs_four_targets(make_booth):
    with pytest.raises(SpellerError, match="no frequency for left or right"):
        make_booth(**{"stimulus.frequencies": {"up": 8, "down": 9}})


def test_onlookers_get_the_maze_in_play_and_the_quickest_by_gaze(make_booth):
    driver = make_booth()
    for how in ({"after": 4}, {"after": 2, "by_key": True}, {"after": 3}):
        assert driver.booth.round.booth_status().visitor is None
        driver.begin()
        driver.win(**how)
        driver.press("n")
    driver.begin()
    driver.steer("right")
    driver.wait(0.5)
    status = driver.booth.round.booth_status()
    assert (status.visitor, status.scene) == (4, driver.view.page.scene)
    assert status.best_times == ((3, 12), (1, 16))
    assert type(status).from_line(status.to_line()) == status
