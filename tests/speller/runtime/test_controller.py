"""The controller between fakes of the other processes, on a clock that the test turns."""

import os
import sys

import pytest

from acquisition.reports import Gap
from acquisition.sessions.reading import Session
from benchmarks.rig import wait_until
from configs.settings import Settings
from decoding.commands import Choice, TimedEvidence
from decoding.evidence import Evidence, Label
from speller.activity import Answered, Key, Selected, Signal, Tick, View
from speller.runtime.control import controller, decision_sources, dispatcher
from speller.runtime.control.health import Health
from speller.runtime.control.start_screen import StartScreen
from speller.runtime.display import screen_state
from speller.runtime.recording.event_recorder import EventRecorder
from speller.runtime.transport.messages import (
    DecoderState,
    Frames,
    KeyPressed,
    Measured,
    Measuring,
    Preparing,
    ScreenReady,
    Shown,
    ShowScene,
)
from speller.writing.storage.starting_state import ReplayableWriting
from stimuli.pages import MessagePage
from tests.promised import check_events
from tests.targets import DOWN, LEFT, TARGETS, UP, direct

LABELS = (Label(1, 0, (0, 1, 0, 0)),)


class Weigher:
    """Answers a class name, and any log ratio over 5."""

    def __init__(self, targets=TARGETS):
        self.events, self.targets = [], targets

    def view(self):
        return View(
            MessagePage(), self.targets, listening=True, weighs=True, progress=(0, 0.5, 0, 0)
        )

    def handle(self, event):
        if isinstance(event, Tick):
            return []
        self.events.append(event)
        is_sure = not isinstance(event, Evidence) or max(event.log_ratios) > 5
        return [Answered(1, LABELS)] if is_sure else []


class FakeChild:
    """The screen, or the decoder and acquisition: it keeps what it is told."""

    role, state, pid, stream = "fake", "running", 0, ""

    def __init__(self):
        self.children, self.scenes, self.commands, self.labels, self.gaze_commands = (
            [self],
            [],
            [],
            [],
            [],
        )
        self.command, self.learn, self.show = (
            self.commands.append,
            self.labels.extend,
            self.gaze_commands.append,
        )

    def send(self, message):
        if isinstance(message, ShowScene):
            self.scenes.append(message)

    def poll(self):
        return []


class Rig:
    def __init__(self, monkeypatch, activity=None, link=None, name="spell", **settings):
        self.time, self.signal, self.flickers = 100.0, "good", None
        for module in (controller, decision_sources, dispatcher, screen_state):
            monkeypatch.setattr(module, "now", lambda: self.time)
        settings = Settings(source={"kind": "lsl"}, **settings)
        self.activity = activity or Weigher()
        self.start_screen = StartScreen(self.activity, "en", countdown=None)
        self.screen, self.link = FakeChild(), link
        self.decision_source = decision_sources.LinkedDecoder(link) if link else FakeChild()
        self.recorder = EventRecorder(settings, name, None)
        self.recorder.open(self.time)
        health, self.performed = Health(settings, has_own_eeg=not link), []
        parts = self.start_screen, self.screen, self.decision_source, self.recorder, health
        self.controller = controller.Controller(settings, *parts, None, self.performed.append)

    def take(self, message, role=""):
        self.controller.take(message, role)

    def press(self, key, ago=0):
        self.take(KeyPressed(key, self.time - ago))

    def begin(self, refresh_hz=60):
        self.take(ScreenReady((640, 400), 640, refresh_hz, vsync=True), "screen")
        self.start_screen.has_begun = True
        self.run(1)
        return self

    def run(self, seconds, *, frozen=False, late=0, longest=0.017):
        for _ in range(round(seconds * 20)):
            self.time += 0.05
            if not self.link:
                self.take(DecoderState(-1, (), Signal(self.signal)))
            while self.screen.scenes and not frozen:
                scene = self.screen.scenes.pop(0)
                self.flickers = scene.flickers
                self.take(Shown(scene.number, self.time, is_whole=True))
            if not frozen:
                self.take(Frames(self.time, 3, late, longest))
            self.controller.tick()
            self.controller.present()

    def look(self, kind="ratios", ratio=9):
        turn, time = self.decision_source.commands[-1].turn, self.time + 0.01
        if kind == "choice":
            self.take(Choice(DOWN, 0.9, time, turn))
        else:
            evidence = Evidence(turn, 0, (0, ratio, 0, 0), (1,) * 4, 0)
            self.take(TimedEvidence(evidence, time))

    def events_of(self, kind):
        return Session(self.recorder.folder).events_of(kind)


@pytest.fixture
def rig(monkeypatch):
    return Rig(monkeypatch).begin()


def test_evidence_fills_the_rings_and_an_answer_is_a_selection_that_teaches_the_decoder(rig):
    command = rig.decision_source.commands[-1]
    rig.look(ratio=1)
    rig.run(0.1)
    status = rig.controller.status()
    assert command.weighs and (status.evidence["down"], status.selections) == (0.5, 0)
    rig.look()
    rig.look()
    rig.run(0.2)
    status = rig.controller.status()
    assert (status.selections, status.last_selection, status.evidence) == (1, "down", {})
    assert len(rig.activity.events) == 2 and rig.decision_source.labels == [*LABELS]
    assert (
        rig.decision_source.commands[-1].turn > command.turn
        and rig.decision_source.gaze_commands[-1].search
    )
    assert [event["class"] for event in rig.events_of("selection")] == ["down"]
    assert rig.events_of("decision")[0]["confidence"] > 0.99 and not rig.performed


def test_the_session_has_the_promised_keys(rig):
    rig.look()
    rig.look("choice")
    rig.take(Gap(rig.time, 64, 0.5))
    rig.run(6, late=1)
    rig.controller.take_restart("decoder")
    kinds = "screen stimulus turn decision refused selection signal gap late_frames frames restart"
    check_events(rig.recorder.folder, *kinds.split())


def test_a_class_name_that_ends_a_turn_is_one_selection(rig):
    rig.look("choice")
    rig.run(0.1)
    assert rig.activity.events == [Selected(DOWN, 0.9)]
    assert rig.controller.status().selections == 1


FAULTS = {
    "freeze": lambda rig: (rig.run(0.3, frozen=True), rig.run(0.05, longest=0.35)),
    "dropped frames": lambda rig: rig.run(0.05, late=60),
    "lost signal": lambda rig: (setattr(rig, "signal", "lost"), rig.run(0.05)),
    "measuring": lambda rig: rig.take(Measuring()),
    "restart": lambda rig: (rig.controller.take_restart("screen"), rig.begin()),
}


@pytest.mark.parametrize("kind", ["choice", "ratios"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_look_into_a_fault_never_counts_and_the_next_look_does(rig, kind, fault):
    rig.look(kind)
    FAULTS[fault](rig)
    rig.signal = "good"
    rig.run(1.2)
    assert not rig.activity.events
    rig.look(kind)
    rig.run(0.1)
    assert rig.controller.status().selections == 1


def test_a_turn_that_the_decoder_could_not_finish_is_asked_again(rig):
    turn = rig.decision_source.commands[-1].turn
    rig.take(DecoderState(turn, (), Signal("good"), is_interrupted=True))
    rig.run(0.1)
    assert rig.decision_source.commands[-1].turn > turn


def test_a_decoder_that_is_being_built_is_no_lost_signal_for_a_second(rig):
    rig.take(Preparing())
    for state in ("good", "lost"):
        rig.time += 0.8
        rig.controller.tick()
        assert rig.controller.status().signal.state == state


def test_keys_pressed_ahead_of_the_screen_are_one_selection(rig):
    for _ in range(3):
        rig.press("up")
        rig.run(0.1, frozen=True)
    rig.run(0.5)
    assert rig.activity.events == [Selected(UP, by_key=True)]
    assert [event["reason"] for event in rig.events_of("refused")] == ["unseen"] * 2


def test_the_arrow_of_a_board_that_is_switched_off_is_refused_by_its_name(monkeypatch):
    stimulus = {"frequencies": {"down": 7.5, "right": 6}}
    targets = Settings(stimulus=stimulus).stimulus.targets
    rig = Rig(monkeypatch, Weigher(targets), stimulus=stimulus).begin()
    rig.press("up")
    rig.press("right")
    assert rig.activity.events == [Selected(targets[1], by_key=True)]
    [refused] = rig.events_of("refused")
    assert (refused["class"], refused["reason"]) == ("up", "not_offered")


def test_the_direct_keyboards_targets_pass_the_gate_and_reach_the_session(monkeypatch):
    targets = direct().targets
    rig = Rig(monkeypatch, Weigher(targets), writing={"keyboard": "direct"}).begin()
    command = rig.decision_source.commands[-1]
    assert command.targets == targets == tuple(flicker.target for flicker in rig.flickers)
    rig.take(Choice(command.targets[11], 0.9, rig.time + 0.01, command.turn))
    rig.run(0.2)
    assert rig.activity.events == [Selected(targets[11], 0.9)]
    assert rig.controller.status().last_selection == rig.events_of("selection")[0]["class"] == "t12"
    assert len(rig.events_of("stimulus")[-1]["frequencies"]) == 12


def test_only_an_alarms_acknowledgement_counts_while_the_screen_restarts(rig):
    rig.controller.take_restart("screen")
    for name in ("up", "space", "acknowledge"):
        rig.press(name)
    assert rig.activity.events == [Key("acknowledge")]


def test_space_on_the_still_black_window_does_not_skip_the_warning(monkeypatch):
    rig = Rig(monkeypatch)
    rig.press("space")
    rig.press("escape")
    assert rig.controller.is_over and not rig.start_screen.has_begun


def test_space_that_waited_for_a_hung_launcher_does_not_start_the_flicker(rig):
    rig.start_screen.has_begun = False
    rig.press("space", ago=60)
    assert not rig.start_screen.has_begun
    rig.press("space")
    rig.press("space", ago=60)
    assert rig.activity.events == [Key("space")]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_lines_queued_on_a_serial_port_are_no_sequence_of_looks(monkeypatch):
    far, near = os.openpty()
    rig = Rig(monkeypatch, link=f"serial:{os.ttyname(near)}")

    def send(lines):
        os.write(far, lines)
        wait_until(lambda: rig.decision_source._link._port.in_waiting == len(lines))

    send(b"up\nup\nup\n")
    rig.begin()
    assert not rig.activity.events
    send(b"left\nright\nright\n")
    rig.run(2)
    assert rig.activity.events == [Selected(LEFT, 0.9)]
    # The launcher hangs, and nobody knows how long this line has waited.
    rig.time += 5
    send(b"up\n")
    rig.run(1)
    assert len(rig.activity.events) == 1
    # A decoder that sent evidence gives way to one that sends none.
    send(b'#{"evidence":{},"signal":"good"}\n')
    rig.run(3)
    for _ in range(2):
        send(b"down\n")
        rig.run(1)
    assert rig.activity.events[1:] == [Selected(DOWN, 0.9)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_class_names_from_a_link_write_on_the_guided_keyboard(monkeypatch):
    from speller.reports.replay import replay_session
    from speller.writing.copy_spelling.typist import Typist

    far, near = os.openpty()
    activity, typist = ReplayableWriting(Settings()), Typist("No")
    rig = Rig(monkeypatch, activity, f"serial:{os.ttyname(near)}").begin()
    while (target := typist(activity.view())) and rig.time < 140:
        os.write(far, f"{target.name}\n".encode())
        wait_until(lambda: rig.decision_source._link._port.in_waiting)
        rig.run(0.6)
    assert activity.text == replay_session(Session(rig.recorder.folder)).text == "No"


def test_a_new_refresh_rate_reaches_the_boards_and_the_decoder(monkeypatch):
    stimulus = {"frequencies": {"up": 7.5, "down": 35.9}}
    activity = Weigher(Settings(stimulus=stimulus).stimulus.targets)
    rig = Rig(monkeypatch, activity, stimulus=stimulus).begin(120)
    assert rig.decision_source.commands[-1].frequencies == (7.5, 35.9)
    rig.take(Measuring())
    status = rig.controller.status()
    assert "measured again" in status.notices[0] and not status.is_screen_true
    rig.take(Measured(144, vsync=True))
    rig.run(0.5)
    assert rig.decision_source.commands[-1].frequencies == (7.5, 36)
    assert rig.flickers[1].refresh_hz == rig.controller.monitor[0] == 144
    assert rig.controller.status().is_screen_true and not rig.controller.status().notices
    assert [event["refresh_hz"] for event in rig.events_of("screen")] == [120, 144]

    rig.take(Measuring())
    rig.take(Measured(60, vsync=True))
    rig.run(0.5)
    status = rig.controller.status()
    assert "too slow" in status.notices[0] and not status.is_screen_true
    assert not rig.flickers and rig.decision_source.commands[-1].after is None
