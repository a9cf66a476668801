"""Text tables as programs, spreadsheets and people save them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.devices.montage import EPOC_CHANNELS
from acquisition.files import read_recording
from configs.errors import SpellerError

N = 600
INDEX = np.arange(N)
SECONDS = INDEX / 128


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, encoding="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        return read_recording(path, **options)

    return save_and_read


def rows(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def same(value):
    return [value] * N


def comma(text):
    return text.replace(",", ";").replace(".", ",")


def below_header(line):
    return lambda text: text.replace("\n", f"\n{line}\n", 1)


SAVED_AS = {
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "   "),
    "spaced commas": lambda text: text.replace(",", ", "),
    "decimal commas": comma,
    "quoted decimal commas": lambda text: "\n".join(
        '"' + comma(line).replace(";", '","') + '"' for line in text.splitlines()
    ),
    "thousands": lambda text: comma(text).replace(";4", ";4."),
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "title": lambda text: "Visit 2, eyes open,\n,,\nSubject,7\n\n" + text,
    "separator line": lambda text: "sep=,\n" + text,
    "numpy comment": lambda text: "# " + text.replace(",", " "),
    "lower case": str.lower,
    "groups above": lambda text: ",EEG,\n" + text,
    "units below": below_header("s,µV,µV"),
    "dashes below": below_header("s,-,-"),
    "empty rows": lambda text: text.replace("\n1.0,", "\n\n,,\n1.0,") + ",,\n\n",
    "totals": lambda text: text + "Total,2520000,2520000\n",
    "trailing separator": lambda text: text.replace("\n", ",\n"),
    "no last line end": str.rstrip,
    "cut off": lambda text: text + "4.6875,41",
    "header again": lambda text: text.replace("\n1.0,", "\nTime,O1,O2\n1.0,"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_alike_however_it_was_saved(read, waves, form):
    eeg = waves(offset=4200)
    recording = read(SAVED_AS[form]("Time,O1,O2\n" + rows(SECONDS, *eeg)))
    assert (recording.rate, recording.channels) == (128, ("O1", "O2"))
    np.testing.assert_allclose(recording.samples, eeg)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, waves, encoding):
    text = "Señal\nTiempo;O1 (µV);O2 (mV)\n" + rows(SECONDS, *waves(), separator=";")
    np.testing.assert_allclose(read(text, encoding).samples, waves() * [[1], [1000]])


CLOCKS = {
    "rounded seconds": ("t", SECONDS.round(2)),
    "milliseconds": ("time", (1000 * SECONDS).round().astype(int)),
    "microseconds": ("Timestamp", 1e6 * SECONDS + 5e7),
    "unix": ("timestamp", 1.7e9 + SECONDS),
    "unix ms in bunches": ("Timestamp", 1_700_000_000_000 + INDEX // 32 * 250 + INDEX % 32),
    "whole seconds": ("time", 1_700_000_000 + (INDEX + 50) // 128),
    "iso": ("Timestamp", [f"2024-03-05T10:00:{s:09.6f}Z" for s in SECONDS]),
    "month name": ("Timestamp", [f"5 Mar 2024 10:00:{s:06.3f}" for s in SECONDS]),
    "spreadsheet": ("Timestamp", [f"{59 * (s < 60):02}:{s % 60:04.1f}" for s in SECONDS + 58]),
    "unnamed": ("", SECONDS),
    "named by R": ("V1", SECONDS),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_the_rate_is_found_from_any_clock(read, waves, clock):
    label, times = CLOCKS[clock]
    recording = read(f"{label},O1,O2\n" + rows(times, *waves()))
    assert (recording.rate, recording.samples.shape) == (128, (2, N))


@pytest.mark.parametrize("line", ["# fs = 256", "Sampling rate (Hz),256", "EEG at 256 Hz"])
def test_the_rate_is_found_above_the_table(read, waves, line):
    assert read(f"{line}\nO1,O2\n" + rows(*waves())).rate == 256


@pytest.mark.parametrize("header", ["", "time,O1,O2\n", ",0,1\n", "O1,O2\n"])
def test_an_index_is_neither_eeg_nor_a_clock(read, waves, header):
    text = header + rows(INDEX + 1, *waves())
    with pytest.raises(SpellerError, match="--rate"):
        read(text)
    np.testing.assert_allclose(read(text, rate=256).samples, waves())


def test_without_a_header_the_values_tell_what_is_eeg(read, waves):
    eeg = waves(4)
    eeg[1] = 0
    motion = waves(3) / 1000
    text = rows(
        INDEX % 256, SECONDS, *eeg, *motion, INDEX // 100 % 2 * 7.5, INDEX * 7 % 5, same("up")
    )
    recording = read(text)
    np.testing.assert_allclose(recording.samples, eeg)
    assert recording.rate == 128
    assert "Column 1, 2, 7, 8, 9, 10, 11" in recording.warnings[0]


def test_a_counter_in_place_of_channel_16_is_left_out(read, waves):
    header = ",".join(f"Channel {number}" for number in range(1, 17))
    assert len(read(f"{header}\n" + rows(*waves(15), INDEX), rate=256).channels) == 15


def test_a_row_for_each_channel(read, waves):
    recording = read(rows(["O1", "O2"], *waves().T), rate=128)
    assert recording.channels == ("O1", "O2")
    np.testing.assert_allclose(recording.samples, waves())


def test_one_column(read, waves):
    np.testing.assert_allclose(read(rows(waves()[0]), rate=128).samples, waves()[:1])
    text = "Oz\n" + comma(rows(waves()[0]))
    np.testing.assert_allclose(read(text, rate=128).samples, waves()[:1])


@pytest.mark.parametrize(("unit", "scale"), [("V", 1e-6), ("mV", 1e-3), ("nV", 1e3)])
def test_an_unstated_unit_is_inferred_and_said(read, waves, unit, scale):
    text = rows(*waves() * scale)
    recording = read(text, rate=128)
    np.testing.assert_allclose(recording.samples, waves())
    assert f"suggests {unit}" in recording.warnings[0]
    np.testing.assert_allclose(read(text, rate=128, unit="uV").samples, waves() * scale)


@pytest.mark.parametrize("has_header", [True, False])
def test_testbench(read, waves, has_header):
    eeg = waves(14, offset=4200)
    labels = f"COUNTER INTERPOLATED {' '.join(EPOC_CHANNELS)} RAW_CQ GYROX GYROY MARKER "
    header = f"title:a, recorded:15.03.18 13.44.32, sampling:128, labels:{labels}, units:emotiv\n"
    columns = INDEX % 129, same(0), *eeg, INDEX * 37 % 900, *waves(2, offset=1700), same(0)
    recording = read(header * has_header + rows(*columns, separator=", "))
    assert (recording.rate, recording.channels) == (128, EPOC_CHANNELS)
    np.testing.assert_allclose(recording.samples, eeg)


def test_emotiv_pro(read, waves):
    header = (
        "title:a, start timestamp:1623658701.49, sampling rate:eeg_256;mot_64, samples:600\n"
        "Timestamp,EEG.Counter,EEG.O1,EEG.O2,EEG.RawCq,MarkerIndex,MarkerValueInt,CQ.O1,POW.O1.Theta\n"
    )
    counter = (INDEX + 3 * (INDEX > 99)) % 256
    marker = np.where(INDEX == 9, "3", "")
    columns = 1.6e9 + INDEX / 256, counter, *waves(), INDEX, marker, marker, same(4), same("")
    recording = read(header + rows(*columns))
    assert (recording.rate, recording.channels) == (256, ("O1", "O2"))
    assert [(marker.sample, marker.text) for marker in recording.markers] == [(9, "3")]
    assert recording.warnings == (
        "The counter shows 3 sample(s) lost in 1 place(s); the pieces are read end to end.",
    )


def test_emokit_that_lost_samples_is_still_128_hz(read, waves):
    header = "Timestamp," + "".join(f"{n} Value,{n} Quality," for n in EPOC_CHANNELS) + "Z Value\n"
    times = [f"2017-04-05 17:21:{s:09.6f}" for s in INDEX // 4 * 4 / 115]
    pairs = [column for row in waves(14, offset=4200) for column in (row, same(0))]
    recording = read(header + rows(times, *pairs, same("?")))
    assert (recording.rate, recording.channels) == (128, EPOC_CHANNELS)
    assert "115 samples a second" in recording.warnings[0]


def test_both_generations_of_openvibe(read, waves):
    old = "Time (s);O1;O2;Sampling Rate\n"
    old += rows(SECONDS, *waves(), separator=";").replace("\n", ";128\n", 1)
    new = "Time:128Hz,Epoch,O1,O2,Event Id,Event Date,Event Duration\n"
    events = np.where(INDEX == 5, "33025:32779,0.04:0.04,0:0", ",,")
    new += rows(SECONDS, INDEX // 32, *waves(), events)
    for recording in (read(old), read(new)):
        assert (recording.rate, recording.channels, recording.warnings) == (128, ("O1", "O2"), ())
    assert [marker.text for marker in read(new).markers] == ["33025:32779"]


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(("count", "extra"), [(4, 3), (8, 0), (8, 3), (8, 5), (16, 4)])
def test_openbci_before_it_wrote_labels(read, waves, count, extra, decimal):
    header = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n%First Column = SampleIndex\n"
    times = [f"18:51:{s:06.3f}" for s in INDEX / 250]
    others = [*waves(3), times, 1_557_936_053_329 + 4 * INDEX][:extra]
    table = rows(INDEX % 256, *waves(count), *others, separator=", ").replace(".", decimal)
    recording = read(header + table)
    assert recording.rate == 250
    np.testing.assert_allclose(recording.samples, waves(count))


def test_brainflow(read, waves):
    columns = INDEX % 256 * 1.0, *waves(8), *waves(13), 1.7e9 + INDEX / 250, same(0.0)
    recording = read(rows(*columns, separator="\t"))
    assert recording.rate == 250
    np.testing.assert_allclose(recording.samples, waves(8))


def test_unicorn(read, waves):
    recording = read(rows(*waves(8), *waves(6), same(93.3), INDEX + 1, same(1)))
    assert recording.rate == 250
    np.testing.assert_allclose(recording.samples, waves(8))


def test_channels_are_picked_or_named(read, waves):
    eeg = waves(3)
    picked = read("O1,Oz,O2\n" + rows(*eeg), rate=128, channels=["o2", "O1"])
    named = read(rows(SECONDS, *eeg), channels=["O1", "-", "O2"])
    assert (picked.channels, named.channels) == (("O2", "O1"), ("O1", "O2"))
    np.testing.assert_allclose(picked.samples, eeg[[2, 0]])
    np.testing.assert_allclose(named.samples, eeg[[0, 2]])
    with pytest.raises(SpellerError, match=r"3 EEG channels.*--channels gives 2"):
        read(rows(*eeg), rate=128, channels=["O1", "O2"])


def test_a_cell_that_is_no_number_is_lost_and_named(read):
    recording = read("O1,O2\n1.5,(2.5)\n,#DIV/0!\nabout 3,inf\n" + "1.5,2.5\n" * 9, rate=128)
    np.testing.assert_equal(recording.samples[:, :2], [[1.5, np.nan], [-2.5, np.nan]])
    assert recording.warnings


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "is empty"),
        ("Time,O1,O2\n", "no rows of numbers"),
        ("O1,O2\n" + "4196,41,4207,70\n" * 9, "semicolons or tabs"),
        ("Counter,GyroX\n" + "1,2\n" * 9, "holds no EEG"),
        ("PK\x03\x04 a workbook", "Save the sheet as CSV"),
        (
            (",".join(f"EEG {n}" for n in range(513)) + "\n") + ("1," * 513 + "\n") * 3,
            "limit is 512",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_a_refusal_names_the_file_and_the_fix(read, text, advice):
    with pytest.raises(SpellerError, match=rf"table\.csv.*{advice}"):
        read(text, rate=128)


CELLS = st.sampled_from(
    ["1", "-2.5", "3,5", "1e308", "nan", "", "-", "O1", "Time", "Counter", "marker", "fs", '"', "#",
     "12:30.5", "labels:O1 O2", "rate=0", "µV", "²", "%OpenBCI", "Total", "\0", "=1+1"]
)  # fmt: skip


@given(st.lists(st.lists(CELLS, max_size=6), max_size=12), st.sampled_from(",;\t "), st.booleans())
def test_any_table_is_read_or_refused(read, table, separator, has_rate):
    text = "\n".join(separator.join(row) for row in table)
    try:
        recording = read(text, rate=128 if has_rate else None)
    except SpellerError as error:
        assert "table.csv" in str(error)
    else:
        assert len(recording.samples) == len(set(recording.channels)) > 0
        assert not np.isinf(recording.samples).any()
