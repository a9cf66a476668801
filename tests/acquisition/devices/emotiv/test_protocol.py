import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.devices.emotiv.detection import Mode, detect_key, detect_mode
from acquisition.devices.emotiv.keys import KEY_NAMES, Key
from acquisition.devices.emotiv.reports import WIRE_ORDER, MotionReport, parse
from acquisition.devices.emotiv.tracking import Tracker
from acquisition.devices.montage import EPOC_CHANNELS


@pytest.mark.parametrize(
    ("key", "received", "middle", "microvolts_each", "gyro"),
    [
        (
            "K5",
            "0f50b06310ffac07bff40f391d3cefda86968944f4c09da4b48ee6a49aab8405",
            32768,
            5 / 39,
            None,
        ),
        (
            "K4",
            "dd2a2158648edb8d8829bd62abbe2eb94edbcd84a3fffd60983ddb9c4494b4e1",
            8192,
            20 / 39,
            (0x681, 0x692),
        ),
    ],
)
def test_known_reports(made_up, key, received, middle, microvolts_each, gyro):
    report = Key(key, made_up.serial).read(bytes.fromhex(received))
    assert (report.counter, report.status, report.gyro) == (6, 500, gyro)
    counts = [middle + 100 * WIRE_ORDER.index(name) for name in EPOC_CHANNELS]
    assert report.microvolts == pytest.approx(np.array(counts) * microvolts_each)


def test_the_real_epoc_decrypts_as_hemokit_does(epoc):
    key = detect_key(epoc.serial, epoc.reports[:64])
    expected = epoc.path.with_suffix(".dump.decrypted").read_bytes()[: 202 * 32]
    assert b"".join(map(key.decrypt, epoc.reports)) == expected


def test_real_motion_reports_are_kept_apart_and_feel_gravity(epoc_plus):
    key = detect_key(epoc_plus.serial, epoc_plus.reports[:64])
    assert key.decrypt(epoc_plus.reports[0]).hex().startswith("9010947d7f7d927d")
    motion = [one for one in map(key.read, epoc_plus.reports) if isinstance(one, MotionReport)]
    assert len(motion) == len(epoc_plus.reports) // 3
    gravity = np.linalg.norm([one.acceleration for one in motion], axis=1)
    assert np.median(gravity) == pytest.approx(16_400, rel=0.1)


def test_no_key_fits_a_real_capture_under_another_serial(epoc_plus):
    for serial in range(1000, 1100):
        assert detect_key(f"UD2016010300{serial}", epoc_plus.reports[:64]) is None


@pytest.mark.parametrize(
    ("cycle", "seconds", "rate"),
    [(128, None, 128), (256, None, 256), (256, 0.001, 256), (256, 1.56, 128), (128, 0.78, 256)],
)
def test_the_rate_comes_from_the_wrap_unless_the_clock_shows_another(cycle, seconds, rate):
    counters = [index % cycle for index in range(200)]
    assert detect_mode(16, counters, seconds) == Mode(rate, cycle)
    assert detect_mode(16, counters[:100], seconds) is None


@given(st.lists(st.binary(max_size=40) | st.binary(min_size=32, max_size=32)), st.text())
def test_any_bytes_under_any_serial_give_samples_in_range_or_nothing(reports, serial):
    for name in KEY_NAMES:
        key = Key(name, serial)
        tracker = Tracker(key.bits, 129 if key.bits == 14 else 256)
        for report in reports:
            for parsed in (key.read(report), parse(report, key.bits)):
                for sample in tracker.follow(parsed):
                    assert 0 <= sample.lost_before < 256
                    assert all(0 <= value < 8403 for value in sample.report.microvolts)
        assert all(0 <= value <= 1 for value in tracker.contact.values())


@given(st.sets(st.integers(2, 397), max_size=60), st.integers(2, 300), st.integers(0, 255))
def test_losses_and_a_junk_report_never_shift_a_sample_in_time(made_up, lost, junk_at, junk):
    key, tracker = Key("K4", made_up.serial), Tracker(14, 129)
    indices = [index for index in range(400) if index not in lost]
    reports = [key.read(report) for report in made_up.reports("K4", indices)]
    reports.insert(junk_at, parse(bytes([junk]) + bytes(31), 14))
    place, kept = -1, 0
    for sample in (sample for report in reports for sample in tracker.follow(report)):
        place += 1 + sample.lost_before
        if index := round(sample.report.microvolts[0] * 39 / 20):
            assert place == index
            kept += 1
    assert kept > 0.9 * len(indices)
