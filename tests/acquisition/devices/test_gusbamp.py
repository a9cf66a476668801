"""With a fake of g.tec's pygds that has the real one's traps."""

import sys
import threading
from queue import Empty, Queue
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition.devices.gusbamp import GusbampSource
from acquisition.source import SourceLostError
from configs.errors import SpellerError
from configs.loading import load_settings, preset_layer

SERIAL = "UB-2014.01.02"


def filters(key, *bands):
    return [
        [
            {
                key: index,
                "SamplingRate": rate,
                "LowerCutoffFrequency": low,
                "UpperCutoffFrequency": high,
            }
            for index, (rate, low, high) in enumerate(bands)
        ]
    ]


class Amplifier:
    """Input i holds 1000 i plus the sample's number. `script` gives each block's first number."""

    def __init__(self):
        self.Channels = [SimpleNamespace(Acquire=True) for _ in range(16)]
        self.InternalSignalGenerator = SimpleNamespace(Enabled=True)
        self.TriggerEnabled = True
        self.script, self.closed, self.starts = Queue(), threading.Event(), 0

    def GetSupportedSamplingRates(self):
        return [{128: 4, 256: 8, 512: 16}]

    def GetBandpassFilters(self):
        return filters("BandpassFilterIndex", (128, 2, 60), (256, 0.1, 30), (256, 2, 60))

    def GetNotchFilters(self):
        return filters("NotchFilterIndex", (256, 48, 52), (256, 58, 62))

    def GetImpedanceEx(self):
        return [[3000, 22_360, -1, *[1e6] * 17]]

    def SetConfiguration(self):
        self.inputs = [index for index, channel in enumerate(self.Channels) if channel.Acquire]
        self.columns = len(self.inputs) + self.TriggerEnabled

    def GetData(self, scans, more):
        assert scans % self.NumberOfScans == 0
        self.starts += 1
        block = np.zeros((scans, self.columns), np.float32)
        while not self.closed.is_set():
            try:
                first = self.script.get(timeout=0.01)
            except Empty:
                continue
            if isinstance(first, Exception):
                raise first
            numbers = (first + np.arange(scans)) % 1_000_000
            block[:] = numbers[:, None] + 1000 * np.array(self.inputs)
            if self.CounterEnabled:
                block[:, -1] = numbers
            goes_on = more(block)
            block[:] = -1
            if not goes_on:
                return

    def Close(self):
        self.closed.set()


@pytest.fixture
def pygds(monkeypatch):
    module = SimpleNamespace(amplifier=Amplifier(), devices=[(SERIAL, 1, False)])
    module.Initialize = lambda: None
    module.ConnectedDevices = lambda: module.devices
    module.GDS = lambda gds_device: {SERIAL: module.amplifier}[gds_device]
    monkeypatch.setitem(sys.modules, "pygds", module)
    yield module
    module.amplifier.Close()


@pytest.fixture
def source(settings):
    return lambda **changes: GusbampSource(settings(gusbamp={"montage": ["Oz"], **changes}))


def test_one_long_read_of_the_users_montage_with_gaps_across_the_wrap(pygds, source, collect):
    amplifier = pygds.amplifier
    for first in (999_984, 999_992, 0, 13):
        amplifier.script.put(first)
    gusbamp = source(
        montage=["Oz", "O1", "O2", "-", "Pz"], bandpass_hz=[2, 60], notch_hz=60, impedances=True
    )
    info = gusbamp.open()
    samples, last = collect(gusbamp, 37)
    gusbamp.close()

    assert (info.rate, info.channels) == (256, ("Oz", "O1", "O2", "Pz"))
    numbers = np.r_[999_984:1_000_000, 0:8, [np.nan] * 5, 13:21]
    np.testing.assert_array_equal(samples, numbers + np.array([[0], [1000], [2000], [4000]]))
    assert last.contact == pytest.approx({"Oz": 1, "O1": 0.5, "O2": 0, "Pz": 0}, abs=0.01)
    (impedance,) = gusbamp.findings()
    assert impedance.state == "warning" and "O1 22 kΩ, O2 not measured" in impedance.found
    assert amplifier.starts == 1 and amplifier.closed.is_set()
    assert amplifier.CommonGround == amplifier.CommonReference == [True] * 4
    assert not amplifier.InternalSignalGenerator.Enabled
    eeg, counter = amplifier.Channels[0], amplifier.Channels[15]
    assert (eeg.BandpassFilterIndex, eeg.NotchFilterIndex) == (2, 1)
    assert (counter.BandpassFilterIndex, counter.NotchFilterIndex) == (-1, -1)


def test_pygds_1_20_1_measures_impedances_by_its_older_call(pygds, source, monkeypatch):
    monkeypatch.delattr(Amplifier, "GetImpedanceEx")
    pygds.amplifier.GetImpedance = lambda: [[4000.0] * 16]
    gusbamp = source(impedances=True)
    gusbamp.open()
    assert gusbamp.findings()[0].found == "Oz 4 kΩ"


def test_a_sixteenth_electrode_wins_over_the_counter(pygds, source, collect):
    pygds.amplifier.script.put(0)
    gusbamp = source(montage=[f"E{number}" for number in range(16)])
    gusbamp.open()
    assert collect(gusbamp, 8)[0][15, 0] == 15_000


@pytest.mark.parametrize("fault", [RuntimeError("Timeout"), None])
def test_an_error_or_endless_silence_loses_the_source(pygds, collect, monkeypatch, fault):
    monkeypatch.setattr("acquisition.devices.gusbamp.source.SILENCE_SECONDS", 0.2)
    gusbamp = GusbampSource(load_settings(preset_layer("gusbamp")))
    gusbamp.open()
    if fault:
        pygds.amplifier.script.put(fault)
    with pytest.raises(SourceLostError, match="Timeout" if fault else "silent"):
        collect(gusbamp, 1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"montage": []}, "--preset gusbamp"),
        ({"montage": ["Oz", "OZ"]}, "named twice"),
        ({"rate": 250}, "128, 256, 512"),
        ({"bandpass_hz": [1, 40]}, r"\[0.1, 30\], \[2, 60\]"),
        ({"rate": 512, "notch_hz": 50}, "no 50 Hz notch"),
        ({"serial": "UB-1"}, f"Found: {SERIAL}"),
    ],
)
def test_settings_that_the_amplifier_cannot_meet(pygds, source, changes, words):
    with pytest.raises(SpellerError, match=words):
        source(**changes).open()


@pytest.mark.parametrize(
    ("devices", "words"),
    [([("HA-2016.01.01", 2, False)], "Switch it on"), ([(SERIAL, 1, True)], "in use")],
)
def test_an_absent_or_busy_amplifier_is_waited_for(pygds, source, devices, words):
    pygds.devices = devices
    with pytest.raises(SourceLostError, match=words):
        source().open()


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("class GraphDataScience: ...", "unrelated Neo4j package"),
        ("import absent_neo4j", "did not load"),
        ("print('no DLL'); GDS = ConnectedDevices = Initialize = bool", "GDSClientAPI.dll"),
    ],
)
def test_a_wrong_or_broken_pygds_is_told_apart(source, tmp_path, monkeypatch, capsys, code, words):
    (tmp_path / "pygds.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SpellerError, match=words):
        source().open()
    sys.modules.pop("pygds", None)
    assert capsys.readouterr().out == ""
