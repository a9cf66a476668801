"""Real LSL streams with the habits of amplifier programs. The rate is measured on a fast clock."""

import uuid

import numpy as np
import pytest

from acquisition import amplifier_stream
from acquisition.lsl_network import lsl
from acquisition.reports import SourceLost
from acquisition.source import SourceLostError
from acquisition.sources import create_source
from configs.loading import Layer, load_settings
from speller.runtime.transport.pipes import decode, encode


@pytest.fixture
def play(monkeypatch):
    monkeypatch.setattr("acquisition.lsl_source._SEARCH_SECONDS", 0.3)

    def run(true_rate, size, stated=256, **given):
        name, clock, chunks = uuid.uuid4().hex, [0.0], []
        monkeypatch.setattr(amplifier_stream, "now", lambda: clock[0])
        outlet = lsl().StreamOutlet(lsl().StreamInfo(name, "EEG", 3, stated, "float32", name))
        settings = Layer("", {"source": {"kind": "lsl", "stream": name, **given}})
        source, random = create_source(load_settings(settings)), np.random.default_rng(0)
        info = opened(source)
        for step in range(12):
            outlet.push_chunk(random.normal(0, size, (true_rate // 2, 3)).astype(np.float32))
            while source._inlet.samples_available() < true_rate // 2:
                pass
            clock[0] = step / 2
            chunks += filter(None, [source.read(0.1)])
        return info, np.hstack([chunk.samples for chunk in chunks])

    return run


def opened(source):
    while True:
        try:
            return source.open()
        except SourceLostError:
            continue


def test_a_wrong_rate_reaches_the_launcher_with_its_figures(play):
    with pytest.raises(SourceLostError, match="states 256 Hz and delivers 200") as caught:
        play(200, 10)
    report = decode(*encode(SourceLost.of(caught.value)))
    assert (report.cause, report.figures["delivered"]) == ("rate", "200")


@pytest.mark.parametrize("stated", [256, 0])
def test_the_user_gives_the_rate_and_the_electrodes(play, stated):
    info, samples = play(200, 10, stated, rate=200, channels=["Oz", "-", "O1"])
    assert (info.rate, info.channels, len(samples)) == (200, ("Oz", "O1"), 2)


@pytest.mark.parametrize(
    ("size", "given", "expected"), [(1e-5, {}, 10), (1e-5, {"unit": "uV"}, 1e-5), (0.01, {}, 0.01)]
)
def test_only_unstated_volts_are_inferred(play, capsys, size, given, expected):
    assert play(256, size, **given)[1].std() == pytest.approx(expected, rel=0.1)
    assert ("look like volts" in capsys.readouterr().err) == (expected == 10)
