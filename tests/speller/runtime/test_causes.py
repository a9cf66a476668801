"""Whenever nothing can be selected, the screen and `speller decode` say why."""

import numpy as np
import pytest

from acquisition.reports import SourceLost
from acquisition.source import Chunk, SignalInfo
from configs.settings import Settings
from configs.translations import languages, screen_text
from decoding.signal_monitor import SignalMonitor
from speller.activity import Signal
from speller.runtime.control.health import Health
from speller.runtime.processes import decoder_feed, standalone
from speller.runtime.transport.messages import CannotDecode, DecoderState

INFO = SignalInfo("amplifier", 128, ("O1", "O2"))
GOOD = Signal("good", {}, INFO.channels, INFO.channels)


def watched(language="en", has_own_eeg=True):
    return Health(Settings(language=language, source={"kind": "lsl"}), has_own_eeg)


def shown(health, time):
    return [notice.text for notice in health.notices(time)]


def judged(size):
    monitor = SignalMonitor(INFO, ())
    monitor.take(np.random.default_rng(0).normal(0, size, (2, monitor.until_check)))
    return Signal(monitor.state, monitor.faults, INFO.channels, monitor.needed)


@pytest.mark.parametrize("language", languages())
def test_each_cause_is_on_screen_until_the_signal_is_back(language):
    text, health = screen_text(language, "screen"), watched(language)
    figures = {"stated": "256", "delivered": "200", "seconds": "2"}
    for time, cause in enumerate(["device", "no_stream", "silence", "rate", "chunks"], 1):
        health.take_trouble(SourceLost("In full.", cause, figures))
        assert shown(health, time)[1:] == [text[f"cause_{cause}"].format(**figures)]
        health.take_signal(time, GOOD)
        assert (shown(health, time), health.advice) == ([], ())
    assert shown(health, 9) == [text["signal_lost"], text["cause_silence"]]
    health.take_trouble(CannotDecode("In full."))
    assert shown(health, 9)[1:] == [text["cause_undecodable"]]
    health.take_signal(10, judged(0.01))
    assert shown(health, 10) == [text["signal_lost"], text["cause_unit"]]
    health.take_signal(11, Signal("good", {}, ("TP9", "AF7"), ("TP9", "AF7")))
    health.take_lag(11)
    assert shown(health, 11) == [text["no_visual_electrode"], text["behind"]]
    assert shown(watched(language, has_own_eeg=False), 1)[1:] == [text["cause_link"]]


def test_a_stream_or_board_that_is_no_person_is_labelled():
    health = watched()
    health.take_origin("simulated")
    assert shown(health, 1)[-1] == "Simulated person"


def test_decode_names_a_lasting_fault_and_no_passing_one(monkeypatch, capsys):
    clock = [0.0]
    monkeypatch.setattr(standalone, "now", lambda: clock[0])
    decoder = standalone.StandaloneDecoder(Settings(), None)
    for clock[0], size in enumerate([10, 0, 10, *[1e-5] * 4, *[10] * 4]):
        decoder._report(DecoderState(0, (), judged(size)))
    first, lost, why, last = capsys.readouterr().err.splitlines()
    assert first == last == "Decoding O1, O2. Ctrl-C stops."
    assert lost == "Nothing can be selected." and "volts" in why and "source.unit" in why


class OnceASecond:
    """Sends `size` samples at each whole second up to the fifth."""

    def __init__(self, size):
        self.size, self.time, self.random = size, 0.0, np.random.default_rng(0)

    def open(self):
        return INFO

    def read(self, _timeout):
        self.time += 1 / 16
        if self.time % 1 or self.time > 5:
            return None
        stamps = self.time - np.arange(self.size)[::-1] / 128
        return Chunk(self.random.normal(0, 10, (2, self.size)), stamps)


@pytest.mark.parametrize(("size", "is_steady"), [(128, True), (32, False)])
def test_the_wait_for_a_chunk_is_no_loss_but_a_gap_or_the_end_is(monkeypatch, size, is_steady):
    source, health, states = OnceASecond(size), watched(), {}
    monkeypatch.setattr(decoder_feed, "now", lambda: source.time)

    def report(message):
        if isinstance(message, DecoderState):
            health.take_signal(source.time, message.signal)

    feed = decoder_feed.DecoderFeed(source, Settings().decoder, report)
    while source.time < 6.6:
        feed.step()
        states[source.time] = health.signal(source.time).state
    assert all(state == "good" for time, state in states.items() if 1 <= time <= 5) == is_steady
    assert states[source.time] == "lost"
