import csv
from contextlib import closing

import numpy as np
import pytest

from acquisition.devices.emotiv import Emotiv, Epoc
from acquisition.devices.emotiv.capture import read_capture
from acquisition.source import SourceLostError


def take(headset, count):
    packets = []
    while len(packets) < count:
        packets += filter(None, [headset.dequeue()])
    return packets


def test_an_emokit_script_reads_and_writes_a_real_headsets_values(usb, epoc_plus, tmp_path):
    usb.plug(epoc_plus.serial, epoc_plus.reports[:600])
    with Emotiv(verbose=True, write=True, write_encrypted=True, output_path=tmp_path) as headset:
        assert headset.dequeue().sensors["F3"]["value"] == pytest.approx(0x7D94 * 5 / 39)
        packets = take(headset, 399)
        assert headset.running and headset.dequeue() is None
    assert not headset.running and usb.open_count == 0
    assert headset.serial_number == epoc_plus.serial and headset.battery > 80
    assert any(packet.gyro_z for packet in packets)

    o1 = [packet.O1[0] for packet in packets]
    np.testing.assert_array_equal(
        o1, read_capture(next(tmp_path.glob("*encrypted*"))).samples[6, 5:]
    )
    rows = list(csv.DictReader(next(tmp_path.glob("*values*")).read_text().splitlines()))
    assert [float(row["O1 Value"]) for row in rows[1:]] == pytest.approx(o1)


def test_an_emokit_script_waits_for_the_headset_and_outlasts_an_unplugging(usb, made_up):
    with pytest.raises(SourceLostError, match="No Emotiv dongle"):
        Emotiv()
    usb.plug(made_up.serial, [])
    with Emotiv() as headset:
        assert headset.dequeue() is None
        usb.reports += [
            *made_up.reports("K1", range(100)),
            OSError(),
            *made_up.reports("K4", range(70)),
        ]
        assert [packet.counter for packet in take(headset, 170)] == [*range(100), *range(70)]


def test_an_emokit_script_runs_to_the_end_of_a_capture(tmp_path, made_up):
    path = tmp_path / f"{made_up.serial}.dump"
    path.write_bytes(b"".join(made_up.reports("K1", range(70))))
    packets = []
    with Emotiv(input_source=str(path)) as headset:
        while headset.running:
            packets += filter(None, [headset.dequeue()])
    assert len(packets) == 70


def test_a_pyemotiv_script_gets_even_blocks_and_newest_values(usb, made_up):
    usb.plug(made_up.serial, made_up.reports("K1", [*range(50), *range(53, 100)]))
    with closing(Epoc(["ED_O1", "ED_INTERPOLATED"])) as epoc:
        block = epoc.get_next()
        while block.shape[1] < 100:
            block = np.hstack([block, epoc.get_next()])
        o1, interpolated, times = block
        assert np.flatnonzero(interpolated).tolist() == [50, 51, 52]
        assert o1[99] == pytest.approx(99 * 20 / 39)
        np.testing.assert_allclose(times, np.arange(1, 101) / 128)

        usb.reports += made_up.reports("K1", range(100, 200))
        gyro_y, gyro_x, time = epoc.get_next(single=["ED_GYROY", "ED_GYROX", "ED_TIMESTAMP"])
        assert (gyro_y, gyro_x) == (0, 0) and time > times[-1]
        usb.reports += made_up.reports("K1", range(200, 300))
        assert len(epoc.get_raw()) == 14
