import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.devices.emotiv.capture import open_capture, read_capture
from acquisition.files.playback import FileSource
from acquisition.source import SourceLostError
from configs.errors import SpellerError


def as_csv(reports, separator=","):
    return "".join(separator.join(["None", *map(bin, report)]) + "\n" for report in reports)


def test_a_capture_plays_no_faster_than_its_rate_and_then_ends(epoc, settings, collect):
    serial = epoc.serial.lower()
    source = FileSource(settings(emotiv={"serial": serial}, source={"file": epoc.path}))
    began = time.monotonic()
    assert source.open().rate == 128
    samples, _ = collect(source, 200)
    assert time.monotonic() - began >= 198 / 128
    np.testing.assert_array_equal(samples, read_capture(epoc.path, epoc.serial).samples)
    with pytest.raises(SourceLostError, match="has ended"):
        collect(source, 1)
    source.close()
    with pytest.raises(SourceLostError, match="has ended"):
        source.open()


def test_a_real_capture_that_is_cut_short_opens_by_the_serial_in_its_name(epoc_plus):
    recording = read_capture(next(epoc_plus.path.parent.glob("*17-42-23*")))
    assert (recording.rate, recording.samples.shape) == (256, (14, 1376))
    assert np.abs(np.diff(recording.samples)).max() < 500, "a junk report would be a leap"


@pytest.mark.parametrize(("encoding", "separator"), [("utf-8-sig", ","), ("utf-16", ";")])
def test_a_capture_saved_by_a_spreadsheet(tmp_path, made_up, encoding, separator):
    path = tmp_path / f"ana {made_up.serial}.csv"
    rows = as_csv(made_up.reports("K5", range(300), 128), separator)
    path.write_text(f"Sesión 1\n\n{rows}", encoding, newline="\r\n")
    np.testing.assert_allclose(read_capture(path).samples[0] * 39 / 5, np.arange(300))


@pytest.mark.parametrize(
    ("name", "count", "advice"),
    [
        ("capture.csv", 300, "--serial, or set emotiv.serial"),
        ("UD20160000009999.csv", 300, "No known key"),
        ("UD20160000001234.csv", 20, "too short"),
    ],
)
def test_what_waiting_cannot_cure_is_a_plain_error(
    tmp_path, made_up, settings, name, count, advice
):
    (tmp_path / name).write_text(as_csv(made_up.reports("K5", range(count), 128)))
    with pytest.raises(SpellerError, match=advice) as caught:
        open_capture(tmp_path / name, settings()).open()
    assert not isinstance(caught.value, SourceLostError)


def test_other_files_are_no_captures(data, settings):
    for path in [data / "formats", data / "absent", *(data / "formats").rglob("*.*")]:
        assert open_capture(path, settings()) is None


@given(st.integers(0, 9600), st.binary(max_size=3000), st.integers(0, 9600))
def test_a_damaged_dump_is_read_or_refused(tmp_path, made_up, cut, junk, resume):
    whole = b"".join(made_up.reports("K1", range(300)))
    path = tmp_path / f"{made_up.serial}.dump"
    path.write_bytes(whole[:cut] + junk + whole[resume:])
    try:
        assert read_capture(path).samples.shape[0] == 14
    except SpellerError as error:
        assert str(path) in str(error)
