import os
import sys
import uuid
from select import select

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.rig import Amplifier, wait_until
from configs.classes import parse_class, parse_target
from configs.errors import SpellerError
from configs.settings import Settings
from configs.settings.links import LinkSettings
from decoding.commands import DecoderCommand
from speller.activity import Key, Tick
from speller.calibration.protocol import Calibration
from speller.runtime.processes import standalone
from speller.runtime.transport.link_messages import (
    EvidenceMessage,
    ScreenMessage,
    parse_link_message,
)
from speller.runtime.transport.links import LineSplitter, open_link
from speller.runtime.transport.markers import TRIGGER_CODES, MarkerOutputs
from tests.promised import PROMISED
from tests.targets import direct


@pytest.fixture
def cable():
    """A pseudo-terminal: the far end's descriptor, and the name of the port."""
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    far, near = os.openpty()
    yield far, os.ttyname(near)
    os.close(far)
    os.close(near)


def test_the_serial_line_is_9600_8n1_and_carries_lines_both_ways(cable):
    import termios

    far, port = cable
    link = open_link(f"serial:{port}", "speller")
    _, _, control, _, speed, *_ = termios.tcgetattr(far)
    assert speed == termios.B9600 and control & termios.CSIZE == termios.CS8
    assert not control & (termios.PARENB | termios.CSTOPB | termios.CRTSCTS)
    os.write(far, b"Derecha\r\n")
    assert wait_until(link.receive) == ["Derecha"]
    link.send("up")
    assert os.read(far, 99) == b"up\r\n"


def views_of_protocol(task):
    """With a break, and with Space pressed as the first rest and the first trial begin."""
    protocol = {"task": task, "trials_per_target": 1, "break_every": 3, "break_seconds": 1}
    calibration, stops = Calibration(Settings(calibration=protocol)), ["trial", "rest"]
    while (view := calibration.view()).marker != "end":
        yield view
        if stops and (view.marker or "").startswith(stops[-1]):
            stops.pop()
            calibration.handle(Key("space"))
            yield calibration.view()
            calibration.handle(Key("space"))
        calibration.handle(Tick(0.5))
    yield view


def test_the_markers_and_their_bytes_on_the_trigger_port_are_those_promised(cable):
    far, port = cable
    outputs, sent = MarkerOutputs(LinkSettings(trigger_port=port)), {}
    for task in ("gaze", "sweep", "colours"):
        for view in views_of_protocol(task):
            if view.marker:
                outputs.send(view.marker, view.label, 0.0)
                (sent[view.marker],) = os.read(far, 9)
    assert PROMISED["markers"].items() <= sent.items()


def test_a_missing_port_or_an_unknown_link_is_explained():
    with pytest.raises(SpellerError, match="Ports found"):
        open_link("serial:no-such-port", "speller")
    with pytest.raises(SpellerError, match="serial:PORT"):
        open_link("usb", "speller")


def test_a_second_decoder_may_not_use_the_same_markers():
    address = f"markers:{uuid.uuid4().hex}"
    _first = open_link(address, "decoder")
    with pytest.raises(SpellerError, match="name of its own"):
        open_link(address, "decoder")


def test_a_decoder_with_a_link_waits_for_a_stream_that_starts_late(cable, monkeypatch, capsys):
    monkeypatch.setattr(standalone, "FIRST_WAIT_SECONDS", 0)
    far, port = cable
    name = uuid.uuid4().hex
    settings = Settings(source={"stream": name}, decoder={"method": "cca"})
    with pytest.raises(SpellerError, match="Gave up"):
        wait_until(standalone.StandaloneDecoder(settings, None).step)

    decoder = standalone.StandaloneDecoder(settings, open_link(f"serial:{port}", "decoder"))
    wait_until(lambda: decoder.step() or "No EEG stream" in capsys.readouterr().err)
    with Amplifier(name=name):
        wait_until(lambda: decoder.step() or select([far], [], [], 0)[0])
    assert os.read(far, 12) == b'#{"evidence"'


@pytest.mark.parametrize("junk", ["1", "0", "", "upx", "up down", "\x00up", "#up", "ip"])
def test_junk_is_no_class(junk):
    assert parse_class(junk) is None


def test_the_papers_spanish_names_are_classes():
    names = ["Arriba", "ABAJO", " izquierda", "Derecha"]
    assert list(map(parse_class, names)) == ["up", "down", "left", "right"]


@given(st.lists(st.binary(max_size=1500), max_size=6), st.integers(1, 700))
def test_a_name_gets_through_any_junk_however_it_is_cut(junk, size):
    received = b"\n".join([*junk, b"left\r\n"])
    splitter = LineSplitter()
    pieces = (received[at : at + size] for at in range(0, len(received), size))
    lines = [line for piece in pieces for line in splitter.feed(piece)]
    assert lines[-1] == "left" and lines == LineSplitter().feed(received)
    assert not any(parse_link_message(line, EvidenceMessage) for line in lines)


def test_the_end_of_an_overlong_line_is_no_name():
    splitter = LineSplitter()
    assert splitter.feed(b"x" * 5000) + splitter.feed(b"up\n") == []


def test_link_messages_keep_their_form_and_are_checked():
    screen, evidence = PROMISED["link"]["screen"], PROMISED["link"]["evidence"]
    assert parse_link_message(screen, ScreenMessage).line() == screen
    assert parse_link_message(evidence, EvidenceMessage).line() == evidence
    assert parse_link_message(screen.replace("7.5", "-1"), ScreenMessage) is None
    assert parse_link_message('#{"evidence":{"up":NaN},"signal":"good"}', EvidenceMessage) is None


def test_forty_targets_fit_a_line_and_have_trigger_bytes_of_their_own():
    targets = direct(count=40).targets
    told = ScreenMessage.of(DecoderCommand(targets, 3, after=0.0)).line()
    assert len(parse_link_message(told, ScreenMessage).frequencies) == 40
    evidence = tuple(0.9 * (target.name == "t37") for target in targets)
    line = EvidenceMessage.of(targets, evidence, "good").line()
    # Five such lines a second must fit 9600 baud.
    assert len(line) < 150
    assert parse_link_message(line, EvidenceMessage).by_index(targets) == evidence
    assert [parse_target(text) for text in (" T37", "t41", "t0", "37")] == ["t37", None, None, None]
    assert TRIGGER_CODES["t1"] == 101 and len({*TRIGGER_CODES.values(), 6, 9}) == 47
