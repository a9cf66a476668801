import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition.devices.emotiv import EmotivSource
from acquisition.devices.emotiv.reports import WIRE_ORDER
from acquisition.quality import channel_faults
from acquisition.source import SourceLostError
from configs.errors import SpellerError


@pytest.fixture
def source(settings, usb):
    source = EmotivSource(settings())
    yield source
    source.close()
    source.close()
    assert usb.open_count == 0


def test_a_real_epoc_gives_hemokits_values_without_the_junk(usb, source, epoc, collect):
    usb.plug(epoc.serial, epoc.reports, vendor_id=0x21A1, product_id=1, manufacturer_string="")
    info = source.open()
    samples, last = collect(source, 200)
    lines = epoc.path.with_suffix(".dump.packets.json").read_text().splitlines()
    packets = [json.loads(line) for line in lines[2:202]]
    order = [WIRE_ORDER.index(name) for name in info.channels]
    expected = np.array([packet["packetSensors"] for packet in packets]).T[order]
    assert (info.device, info.rate) == ("Emotiv EPOC (14-bit)", 128)
    np.testing.assert_allclose(samples * 39 / 20, expected)
    assert last.battery_percent == packets[128]["packetBattery"]


def test_a_real_epoc_plus_gives_eeg_its_lost_reports_and_its_state(usb, source, epoc_plus, collect):
    usb.plug(epoc_plus.serial, [b"\0" + report for report in epoc_plus.reports])
    info = source.open()
    samples, last = collect(source, 2138)
    assert (info.rate, samples.shape) == (256, (14, 2138))
    assert np.flatnonzero(np.isnan(samples[0])).tolist() == [1, 2, 3, 4]
    assert samples[info.channels.index("F3"), 0] == pytest.approx(0x7D94 * 5 / 39)
    assert channel_faults(samples[:, 256:768], info.rate) == [None] * 14
    assert 80 < last.battery_percent <= 100
    assert set(last.contact) == set(info.channels)


@pytest.mark.parametrize(
    ("key", "rate"),
    [*((f"K{number}", 128) for number in range(1, 8)), ("K5", 256), ("K6", 256), ("K7", 256)],
)
def test_every_key_and_rate_is_found_though_half_the_reports_are_lost(
    usb, source, made_up, collect, key, rate
):
    arrives = np.random.default_rng(1).random(600) < 0.5
    arrives[:2] = arrives[-2:] = True
    usb.plug(made_up.serial, made_up.reports(key, np.flatnonzero(arrives).tolist(), rate))
    assert source.open().rate == rate
    counts = collect(source, 600)[0][6] * 39 / (20 if key <= "K4" else 5)
    kept = np.flatnonzero(~np.isnan(counts))
    np.testing.assert_allclose(counts[kept], kept)
    assert len(kept) >= 0.98 * arrives.sum()


def test_it_comes_back_in_another_mode_after_being_unplugged(usb, source, made_up, collect):
    usb.plug(made_up.serial, [*made_up.reports("K5", range(200), 256), OSError("read error")])
    assert source.open().rate == 256
    with pytest.raises(SourceLostError, match="unplugged"):
        collect(source, 201)
    usb.plug(made_up.serial, made_up.reports("K4", range(200)), interface_number=-1)
    assert source.open().rate == 128
    last = collect(source, 200)[1]
    assert (last.battery_percent, last.contact["O1"]) == (72, 0.5)
    with pytest.raises(SourceLostError, match="Switch the headset on"):
        collect(source, 1)


@pytest.mark.parametrize("good", [0, 200])
def test_noise_is_refused_from_the_start_or_when_it_sets_in(usb, source, made_up, collect, good):
    rng = np.random.default_rng(0)
    noise = [rng.bytes(32) for _ in range(700)]
    usb.plug(made_up.serial, made_up.reports("K1", range(good)) + noise)
    with pytest.raises(SourceLostError, match="turned to noise" if good else "No known key"):
        source.open()
        collect(source, 10_000)


def test_each_reason_for_no_eeg_has_its_own_advice(usb, source, settings, made_up):
    def reason(source=source):
        with pytest.raises(SourceLostError) as caught:
            source.open()
        return str(caught.value)

    assert "Plug it in" in reason()
    usb.plug(made_up.serial, [], product_string="EPOC+")
    assert "USB cable" in reason()
    usb.plug(made_up.serial, [])
    assert "Switch the headset on" in reason()
    assert made_up.serial in reason(EmotivSource(settings(emotiv={"serial": "SN9999"})))
    usb.is_allowed = False
    assert "cannot be opened" in reason()


def test_the_other_package_called_hid_is_recognised(source, monkeypatch):
    monkeypatch.setitem(sys.modules, "hid", SimpleNamespace(Device=object))
    with pytest.raises(SpellerError, match="pip uninstall hid"):
        source.open()
