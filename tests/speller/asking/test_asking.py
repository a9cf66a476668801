from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from acquisition.sessions.reading import Session
from benchmarks.rig import wait_until
from configs.errors import SpellerError
from configs.settings import Settings
from configs.translations import languages, screen_text
from decoding.commands import TimedEvidence
from decoding.default.harmonics import HARMONICS
from decoding.default.patterns import Memory
from decoding.default.personal_model import PersonalModel
from decoding.evidence import Evidence
from speller.activity import Answered, Key, Selected, Tick
from speller.asking.activity import PATIENCE_SECONDS, AskingActivity, LogEvent
from speller.asking.answers import offered_answers
from speller.asking.frequencies import FrequencyRatings
from speller.asking.interview import Interview
from speller.asking.question import Question
from speller.asking.running import open_asking
from speller.asking.starting_state import AskingState, ReplayableAsking
from speller.cli import app
from speller.reports.replay import replay_session
from speller.runtime.control.turns import Scene, Turns
from speller.runtime.offline import run_offline
from speller.writing.effects import Alarm, LogMessage, Say
from stimuli.canvas import Canvas
from stimuli.flicker import plan_flicker
from stimuli.layouts import layout_for
from tests.promised import json_result
from tests.speller.runtime.test_controller import Rig

SAMPLES = Path(__file__).parent / "samples"
REAL = Settings(source={"kind": "emotiv"})
TEXT = screen_text("en", "asking")
FOUR = ("Tea", "Coffee", "Water", "Nothing")


class Screen:
    """Gives an activity one epoch of evidence after another, numbered as a decoder would."""

    def __init__(self, activity, snr=(1, 1, 1, 1)):
        self.activity, self.snr, self.effects = activity, snr, []
        self._turn, self._epoch = None, 0

    def handle(self, event):
        self.effects += self.activity.handle(event)

    def side_of(self, text):
        return next(card.side for card in self.activity.view().page.cards if card.text == text)

    def epoch(self, left, right):
        view = self.activity.view()
        self._turn, self._epoch = view.turn, self._epoch + 1 if view.turn == self._turn else 0
        ratios = dict(zip((target.index for target in view.targets), (left, right), strict=True))
        log_ratios = tuple(ratios.get(index, 0) for index in range(len(self.snr)))
        self.handle(Evidence(view.turn, self._epoch, log_ratios, self.snr, 0))
        self.handle(Tick(3))

    def shown(self):
        return [target.index for target in self.activity.view().targets]

    def look(self, text, strength=6):
        self.epoch(*np.roll([strength, -3], self.side_of(text)))

    def ask(self, step):
        self.handle(Key("space"))
        while self.activity.is_asking:
            step()
        return self.activity.replies[-1].answer


@given(st.integers(2, 4), st.integers(0, 3), st.floats(1.5, 30))
def test_the_answer_that_the_gaze_follows_is_said_and_logged(count, place, strength):
    screen, meant = Screen(AskingActivity(REAL, FOUR[:count])), FOUR[place % count]
    assert screen.ask(lambda: screen.look(meant, strength)) == meant
    assert screen.effects[-2:] == [LogMessage(meant), Say(meant, at_once=True)]
    assert screen.activity.view().page.title == meant
    screen.handle(Tick(30))
    assert screen.activity.view().page.title == TEXT["ready_title"]


@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.parametrize("ratios", [(0, 0), (-2, -2), (20, -3), (0, 20), (3, 1), (20, 20)])
def test_idling_a_stare_or_a_rhythm_is_unclear(count, ratios):
    screen = Screen(AskingActivity(REAL, FOUR[:count]))
    assert screen.ask(lambda: screen.epoch(*ratios)) is None
    assert screen.effects[-1] == Say("Unclear", at_once=True)
    assert isinstance(screen.effects[-2], LogEvent)


def test_a_rhythm_that_comes_and_goes_in_step_with_an_answer_is_unclear():
    screen = Screen(AskingActivity(REAL, ("Yes", "No")))
    assert screen.ask(lambda: screen.epoch(-3 if screen.side_of("Yes") else 8, -0.1)) is None


def test_noise_at_both_frequencies_that_leans_towards_an_answer_is_unclear():
    screen = Screen(AskingActivity(REAL, ("Yes", "No")))
    epochs = iter([(4, -1), (4, -1), (3, 2), (3, 2)])

    def step():
        screen.epoch(*np.roll(next(epochs, (-1, -1)), screen.side_of("Yes")))

    assert screen.ask(step) is None


def test_reading_one_board_and_then_the_other_is_no_answer():
    screen = Screen(AskingActivity(REAL, ("Yes", "No")))
    looks = iter([(20, -5), (-5, 20)])
    assert screen.ask(lambda: screen.epoch(*next(looks, (-1, -1)))) is None


def test_an_epoch_that_a_break_cut_short_is_dropped():
    activity = AskingActivity(REAL, ("Yes", "No"))
    activity.handle(Key("space"))
    for turn in range(20):
        assert not activity.handle(Evidence(turn, 0, (1.5, -3, 0, 0), (1,) * 4, 0))


def test_space_cancels_a_question_and_its_evidence_but_not_when_pressed_twice_by_a_slip():
    screen = Screen(activity := AskingActivity(REAL, ("Yes", "No")))
    screen.handle(Key("space"))
    screen.handle(Key("space"))
    screen.look("No")
    screen.look("No")
    screen.handle(Key("space"))
    assert not activity.is_asking
    screen.handle(Key("space"))
    screen.look("No")
    assert activity.is_asking and not activity.replies


@pytest.mark.parametrize("meant", FOUR)
def test_an_answer_by_arrow_keys_is_not_logged_as_the_persons(meant):
    screen = Screen(activity := AskingActivity(REAL, FOUR))

    def press():
        screen.handle(Selected(activity.view().targets[screen.side_of(meant)], by_key=True))

    assert screen.ask(press) == meant
    assert screen.effects[-2] == LogEvent(f"Chosen with the arrow keys: {meant}")


def test_help_can_be_called_between_questions_and_the_carer_is_told_when_it_cannot():
    screen = Screen(activity := AskingActivity(REAL, ("Yes", "No")))
    for _ in range(30):
        screen.epoch(20, -3)
    assert not activity.is_ringing
    for _ in range(6):
        if not activity.is_ringing:
            screen.look(TEXT["call_for_help"], 12)
    assert screen.effects[-1] == Alarm(True)
    screen.handle(Key("acknowledge"))
    assert screen.effects[-1] == Alarm(False) and not activity.is_asking
    screen.handle(Key("space"))
    assert activity.view().page.caution == TEXT["help_paused"]

    off = AskingActivity(Settings(writing={"quiet_boards": "off"}), ("Yes", "No")).view()
    assert (off.targets, off.page.cards, off.page.caution) == ((), (), TEXT["help_off"])


def test_a_model_gives_the_first_two_frequencies(tmp_path):
    memory = Memory.empty(4, HARMONICS, 2)
    memory.excess[:, 0], memory.counts[:] = (9, 1, 2, 30), 6
    PersonalModel((6, 60 / 7, 7.5, 60 / 9), ("O1", "O2"), memory).save(tmp_path / "model")
    view = AskingActivity(Settings(decoder={"model": tmp_path / "model"}), FOUR).view()
    assert [(t.name, t.frequency) for t in view.targets] == [("left", 60 / 9), ("right", 6)]


def test_the_decoders_best_two_are_shown_from_the_next_question_and_it_keeps_what_it_learned():
    screen = Screen(activity := AskingActivity(REAL, ("Yes", "No")))
    screen.handle(Key("space"))
    screen.snr = (1, 1, 5, 9)
    while activity.is_asking:
        assert [target.index for target in activity.view().targets] == [0, 1]
        screen.look("No")
    screen.ask(lambda: screen.look("No"))
    view = activity.view()
    scene = Scene.after(None, view, 1, plan_flicker(REAL.stimulus, 60, view.targets))
    assert [(t.name, t.index) for t in scene.targets] == [("right", 2), ("left", 3)]
    assert Turns(0.5, None).command_for(scene, 0).targets == REAL.targets
    last = [each for each in screen.effects if isinstance(each, Answered)][-1]
    assert [np.argmax(label.shares) for label in last.labels[:2]] == [2, 3]


@pytest.mark.parametrize("good", [(2, 3), (0, 3), (1, 2)])
def test_a_fruitless_question_goes_on_to_the_frequencies_that_work(good):
    screen = Screen(AskingActivity(REAL, ("Yes", "No")))
    looked_at = []

    def step():
        looked_at.append(screen.shown()[screen.side_of("No")])
        screen.look("No", 4 if looked_at[-1] in good else -3)

    assert "No" in [screen.ask(step), screen.ask(step)]
    assert screen.ask(step) == "No" and {*screen.shown()} == {*good}
    # Each epoch is labelled with the frequency that it had, not with the one that came later.
    labels = [each for each in screen.effects if isinstance(each, Answered)][-1].labels
    assert [np.argmax(each.shares) for each in labels] == looked_at[-len(labels) :]


def test_an_ignored_question_does_not_cost_the_person_the_pair_that_works():
    screen = Screen(AskingActivity(REAL, ("Yes", "No")), snr=(2, 2, 1.5, 1.5))
    screen.ask(lambda: screen.look("No"))
    for _ in range(3):
        assert screen.ask(lambda: screen.epoch(-3, -3)) is None
        assert {*screen.shown()} == {0, 1}


@pytest.mark.parametrize(
    ("away", "on_its_board", "on_the_other"),
    [({3}, 8, 1), ({2, 3, 6, 7, 10, 11}, -3, -0.1)],
    ids=["steady", "in step"],
)
def test_one_rhythm_is_no_answer_though_its_frequency_changes_sides(
    away, on_its_board, on_the_other
):
    question = Question(2, "normal", (0, 1))
    for turn in range(12):
        # The rhythm's frequency, 0, is below the first answer in all turns but those `away`.
        side = question.targets[0] ^ (turn in away)
        question.pair = (1, 0) if side else (0, 1)
        ratios = (on_its_board, on_the_other) if turn in away else (8, -0.1)
        # Two epochs more end any turn.
        for epoch in range(3):
            log_ratios = tuple(np.roll(ratios, side) * (epoch == 0))
            if answer := question.weigh(Evidence(turn, epoch, log_ratios, (1, 1), 0)):
                break
        assert answer.entered is None


def test_the_arrow_keys_and_the_rings_go_by_where_a_frequency_is_shown(monkeypatch):
    rig = Rig(monkeypatch, activity := AskingActivity(REAL, ("Yes", "No"))).begin()
    rig.press("space")
    rig.run(0.2)
    turn = rig.decision_source.commands[-1].turn
    rig.take(TimedEvidence(Evidence(turn, 0, (0, 2, 0, 0), (1,) * 4, 0), rig.time))
    rig.run(0.2)
    status = rig.controller.status()
    assert status.frequencies == {"left": 60 / 7, "right": 7.5}
    assert status.evidence["right"] > 0.5 > status.evidence["left"]
    rig.press("up")
    assert activity.is_asking
    rig.press("right")
    assert activity.replies[-1].answer == "No"


def test_a_frequency_keeps_its_side_and_gives_way_only_to_a_clearly_better_one():
    assert FrequencyRatings((6, 7, 8, 9), (1, 2, 1.05, 0)).best_pair((0, 1)) == (0, 1)
    assert FrequencyRatings((6, 7, 8, 9), (1, 3, 2, 0)).best_pair((0, 1)) == (2, 1)


def test_the_two_frequencies_are_no_neighbours_unless_all_are():
    assert FrequencyRatings((9, 9.5, 10, 10.5), (3, 4, 2, 1)).best_pair() == (1, 3)
    assert FrequencyRatings((9, 9.2, 9.4), (3, 4, 2)).best_pair() == (1, 0)


def test_the_answers_as_a_carer_types_them():
    assert offered_answers([" ", ""], "es") == ("Sí", "No")
    assert offered_answers(["\ufeff cafe\u0301\n{x} "], "en") == ("café {x}", "Something else")
    for typed, cause in ((["Tea", "TEA "], "twice"), ("abcde", "at most 4"), (["x" * 61], "61")):
        with pytest.raises(SpellerError, match=cause):
            offered_answers(typed, "en")


@pytest.mark.parametrize("size", [(800, 600), (1366, 768)])
@pytest.mark.parametrize("language", languages())
def test_the_boards_are_large_and_nothing_is_written_on_them(size, language):
    assert screen_text(language, "asking").keys() == TEXT.keys()
    layout = layout_for(size, size[0], REAL, is_pair=True)
    answers = ["W" * 60, "Please turn me over on to my left side, and open the window", "a", "b"]
    activity = AskingActivity(Settings(language=language), answers)
    activity.handle(Key("space"))
    pages = [activity.view().page]
    activity.handle(Tick(2 * PATIENCE_SECONDS))
    pages += [activity.view().page, replace(activity.view().page, title=answers[0])]
    for page in pages:
        page.paint(canvas := Canvas(layout))
        for board in layout.boards.values():
            assert board.box.width > 0.34 * size[0]
            assert not canvas.image.crop(board.box).getbbox()


def test_answers_reach_the_voice_and_the_days_messages_and_leave_the_draft(tmp_path, loudspeaker):
    (draft := tmp_path / "draft-1.jsonl").write_text('{"version": 1}\n{"text": "half a"}\n')
    activity, runner = open_asking(REAL, ("Yes", "No"), tmp_path)
    screen = Screen(activity)
    screen.ask(lambda: screen.look("No"))
    screen.ask(lambda: screen.epoch(0, 0))
    with closing(runner):
        for effect in screen.effects:
            runner.perform(effect)
        wait_until(lambda: "Unclear" in loudspeaker.heard, 20)
    (day,) = (tmp_path / "messages").iterdir()
    lines = [line[5:] for line in day.read_text("utf-8").splitlines()]
    assert lines == ["  No", "! The answer was unclear (Yes / No)."]
    assert "half a" in draft.read_text()


def test_a_session_is_replayed_with_its_keys_and_its_changes_of_frequency(monkeypatch):
    state = AskingState.model_validate_json((SAMPLES / "start-1.json").read_bytes())
    rig = Rig(monkeypatch, activity := ReplayableAsking(REAL, state), name="ask").begin()
    decoded, turn, epoch = [], None, 0
    rig.press("space")
    while not activity.replies:
        rig.run(0.2)
        last, turn = turn, rig.decision_source.commands[-1].turn
        epoch = epoch + 1 if turn == last else 0
        log_ratios, view = [-3] * 4, activity.view()
        if (index := view.targets[view.page.cards[1].side].index) < 2:
            log_ratios[index] = 8
        evidence = Evidence(turn, epoch, (*log_ratios,), (1,) * 4, len(decoded))
        decoded.append(TimedEvidence(evidence, rig.time))
        rig.take(decoded[-1])
        rig.run(0.2)
    for key in ("space", "left"):
        rig.press(key)
        rig.run(0.2)
    assert [each.answer for each in activity.replies] == ["No", "Yes"]
    monkeypatch.setattr("speller.reports.replay.decode_again", lambda _: decoded)
    assert replay_session(Session(rig.recorder.folder)).mismatch is None
    rig.recorder.write("answer", rig.time, answer="Yes")
    assert "other answers" in replay_session(Session(rig.recorder.folder)).mismatch
    decoded.pop()
    assert "other decisions" in replay_session(Session(rig.recorder.folder)).mismatch


def test_an_unanswered_alarm_rings_again(tmp_path, loudspeaker):
    (tmp_path / "alarm.jsonl").touch()
    activity, runner = open_asking(REAL, ("Yes", "No"), tmp_path)
    with closing(runner):
        assert activity.is_ringing and runner.calls.reason == "help"


def test_the_command_asks_a_simulated_person_whose_keyboard_is_direct(
    monkeypatch, tmp_path, home, loudspeaker
):
    def run(settings, activity, *, gaze, perform, is_pair, **_):
        assert is_pair and isinstance(activity, Interview)
        assert (settings.stimulus.pattern, settings.stimulus.contrast) == ("patch", 0.6)
        assert [*layout_for((800, 600), 800, settings, is_pair).boards] == ["left", "right"]
        assert all(9 < target.frequency < 15 for target in activity.view().targets)
        return run_offline(settings, activity, gaze, time_limit=60, perform=perform)

    monkeypatch.setattr("speller.runtime.launch.launcher.run", run)
    (file := tmp_path / "direct.toml").write_text('[writing]\nkeyboard = "direct"')
    flags = "--source simulated --method mec --answer Tea --answer Coffee --questions 1 --json"
    result = CliRunner().invoke(app, ["ask", "--settings", str(file), *flags.split()])
    (reply,) = json_result("ask", result.stdout)["replies"]
    assert reply["answer"] == reply["meant"] and reply["answer"] in loudspeaker.heard
    (day,) = (home / "unnamed" / "messages").iterdir()
    assert f"! A trial with no headset: {reply['answer']}" in day.read_text("utf-8")
