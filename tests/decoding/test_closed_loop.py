import numpy as np
import pytest

from decoding.closed_loop import Provisional, Trials, run_closed_loop
from decoding.decoder import Decision


class Reader:
    """Answers with the level that it has read for a second, whether or not that is right."""

    def __init__(self, shift=0):
        self.held, self.shift = 0, shift

    def push(self, samples):
        level = round(samples[0, -1])
        self.held = self.held + samples.shape[1] if level else 0
        if self.held < 128:
            return []
        self.held = -128
        return [Decision((level - 1 + self.shift) % 2, 0, 1.0)]


GAZES = [(target, np.full((1, 640), target + 1.0)) for target in (0, 1) * 20]


def test_a_trial_ends_soon_after_its_answer():
    tally = run_closed_loop(Reader(), [Trials(128, GAZES, [np.zeros((1, 1288))])])
    assert (tally.right, tally.wrong, tally.false, tally.idle_seconds) == (40, 0, 0, 10)
    assert tally.net_per_minute == pytest.approx(60 / (1 + 1 + 0.25), rel=0.06)
    assert (tally.missed, tally.latencies) == (0, (1,) * 40)


def test_an_answer_just_after_its_trial_is_right_and_silence_is_a_miss():
    class Late(Reader):
        """Answers target 0 as its trial ends, and target 1 never."""

        def push(self, samples):
            level, self.held = self.held, round(samples[0, -1])
            return [Decision(0, 0, 1.0)] if (level, self.held) == (1, 0) else []

    tally = run_closed_loop(Late(), [Trials(128, GAZES, [np.zeros((1, 1288))])])
    assert tally.right in (19, 20)  # no search follows the last trial
    assert (tally.missed, tally.wrong) == (40 - tally.right, 0)
    assert set(tally.latencies) == {(640 - 8 + 16) / 128}


def test_wrong_answers_leave_nothing():
    tally = run_closed_loop(Reader(shift=1), [Trials(128, GAZES, [np.zeros((1, 1288))])])
    assert (tally.wrong, tally.accuracy, tally.net_per_minute) == (40, 0, 0)


def test_answers_at_rest_are_false():
    tally = run_closed_loop(Reader(), [Trials(128, [], [np.ones((1, 60 * 128 + 8))])])
    assert tally.false_per_minute == pytest.approx(30, abs=1)


@pytest.mark.parametrize(
    ("look_seconds", "is_locked", "right"), [(0, False, 0), (15, False, 40), (15, True, 0)]
)
def test_a_look_goes_on_into_other_trials_of_its_target(look_seconds, is_locked, right):
    class Slow(Reader):
        def reset(self):
            self.held = 0

    short = [(target, epoch[:, :96]) for target, epoch in GAZES]
    trials = Trials(128, short, [np.zeros((1, 1288))], is_locked=is_locked)
    tally = run_closed_loop(Slow(), [trials], look_seconds=look_seconds)
    assert (tally.right, tally.wrong, tally.missed) == (right, 0, 40 - right)


def test_a_look_that_gets_no_answer_ends_in_time():
    silent = [(target, np.zeros((1, 640))) for target, _ in GAZES[:10]]
    tally = run_closed_loop(Reader(), [Trials(128, silent, [np.zeros((1, 1288))])], look_seconds=8)
    assert tally.missed == 10 and tally.writing_seconds == pytest.approx(10 * (8 + 1), abs=3)


def test_a_provisional_selection_counts_while_writing_and_is_not_false():
    class Tentative(Reader):
        def push(self, samples):
            return [Provisional(each.target, 0, 1.0) for each in super().push(samples)]

    trials = Trials(128, GAZES, [np.ones((1, 1288))], background=[np.zeros((1, 1288))])
    tally = run_closed_loop(Tentative(), [trials])
    assert (tally.right, tally.false) == (40, 0)
