import uuid

import numpy as np
import pytest

from acquisition.lsl_network import configuration, lsl, now
from acquisition.lsl_outlet import EegOutlet, private_stream_id
from acquisition.lsl_source import LslSource
from acquisition.source import SignalInfo, SourceLostError
from configs.errors import SpellerError
from configs.settings.source import SourceSettings


def outlet(name, channels, source_id="", rate=256, kind="float32"):
    stream = lsl().StreamInfo(name, "EEG", len(channels), rate, kind, source_id or name)
    described = stream.desc().append_child("channels")
    for label, unit in channels:
        channel = described.append_child("channel")
        channel.append_child_value("label", label)
        channel.append_child_value("unit", unit)
    return lsl().StreamOutlet(stream)


def read(source, count):
    chunks = []
    while sum(chunk.samples.shape[1] for chunk in chunks) < count:
        chunks += filter(None, [source.read(0.1)])
    return np.hstack([c.samples for c in chunks]), np.hstack([c.stamps for c in chunks])


@pytest.fixture
def name():
    return f"amp-{uuid.uuid4().hex}"


def test_a_gtec_stream_gives_its_eeg_alone_in_microvolts(name):
    channels = [("O1", "uV"), ("Counter", ""), ("Oz", "microvolts"), ("O2", "volts")]
    amplifier = outlet(name, [*channels, ("Digital IOs", "")])
    source = LslSource(SourceSettings(stream=name))
    assert source.open() == SignalInfo(name, 256, ("O1", "Oz", "O2"))
    amplifier.push_sample([1, 99, 2, 3e-6, 1])
    assert read(source, 1)[0][:, 0] == pytest.approx([1, 2, 3])


def test_whole_numbers_odd_labels_and_a_clock_of_its_own(name):
    amplifier = outlet(name, [("O1", "mV"), ("o1", ""), ("", ""), ("a\nb", "?")], kind="int16")
    source = LslSource(SourceSettings(stream=name))
    assert source.open().channels == ("O1", "o1 (2)", "Ch3", "ab")
    amplifier.push_sample([30_000, 2, 3, 4], now() + 1.8e9)
    samples, stamps = read(source, 1)
    assert samples[:, 0].tolist() == [3e7, 2, 3, 4] and abs(now() - stamps[0]) < 60


def test_our_stream_arrives_with_exact_stamps_and_is_found_among_others(name):
    stream_id, info = private_stream_id(), SignalInfo("device", 128, ("O1", "<&> Ref"))
    outlets = [EegOutlet(info, each) for each in (private_stream_id(), stream_id, name)]
    source = LslSource(SourceSettings(stream=stream_id), fill_losses=False)
    assert source.open().channels == info.channels
    samples, stamps = np.arange(200.0).reshape(2, 100), now() + np.arange(100) / 128
    for number, each in enumerate(outlets):
        each.push(samples * number, stamps)
    received, received_stamps = read(source, 100)
    assert (received == samples).all() and (received_stamps == stamps).all()


def test_a_stream_that_ends_is_lost_and_its_successor_is_found(name):
    amplifier = outlet(name, [("O1", "uV")])
    source = LslSource(SourceSettings(stream=name))
    source.open()
    # liblsl can crash if an outlet goes while a reader is still connecting.
    amplifier.push_sample([1])
    read(source, 1)
    del amplifier
    with pytest.raises(SourceLostError):
        read(source, 1)
    source.close()
    _successor = outlet(name, [("O1", "uV"), ("O2", "uV")], rate=500)
    assert source.open() == SignalInfo(name, 500, ("O1", "O2"))


def test_it_never_guesses_between_two_amplifiers(name):
    _both = [outlet(name, [("O1", "uV")], source_id=f"{name}-{n}") for n in range(2)]
    with pytest.raises(SpellerError, match=f"Several.*{name}-1"):
        LslSource(SourceSettings(stream=name)).open()


def test_a_missing_stream_lists_what_is_there(name):
    _other = outlet(name, [("O1", "uV")])
    with pytest.raises(SourceLostError, match=f"named 'nope'.*{name}.*--source simulated"):
        LslSource(SourceSettings(stream="nope")).open()


def test_no_search_leaves_this_machine_unless_peers_are_named():
    assert "ResolveScope = machine\nListenAddress = 127.0.0.1" in configuration()
    assert "KnownPeers = {127.0.0.1}" in configuration()
    assert "KnownPeers = {127.0.0.1, lab-2}" in configuration(["lab-2"])
