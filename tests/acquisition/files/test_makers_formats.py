"""Files laid out as amplifiers' own programs, EEGLAB and NumPy save them."""

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from acquisition.files import read_recording
from acquisition.files.formats import matlab
from acquisition.files.triggers import trigger_markers
from configs.errors import SpellerError

INDEX = np.arange(600)
MUSE = ("TP9", "AF7", "AF8", "TP10")


def table(path, head, *columns, separator=","):
    columns = [np.broadcast_to(column, INDEX.shape) for column in columns]
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    path.write_text("\n".join([*head, *rows, ""]), encoding="utf-8")
    return path


def markers(recording):
    return [(marker.sample, marker.text) for marker in recording.markers]


def test_g_recorder_with_unnamed_channels_and_switched_triggers(tmp_path, waves):
    def xml(root, tag, entries, rest=""):
        inner = (
            f"<{tag}>{''.join(f'<{k}>{v}</{k}>' for k, v in entry.items())}</{tag}>"
            for entry in entries
        )
        start, end = (f"<{tag}>", f"</{tag}>") if rest else ("", "")
        text = f'<?xml version="1.0" encoding="utf-16"?><{root}>{start}{"".join(inner)}{end}{rest}'
        return [f"{text}</{root}>".encode()]

    channels = [{"ChannelName": ""}] * 2 + [{"ChannelType": "ECG"}, {"IsTriggerChannel": "true"}]
    signals = [{"ID": 3, "Name": "Key"}, {"ID": 4, "Name": "DI", "IsCombinedSignal": "true"}]
    with h5py.File(tmp_path / "a.hdf5", "w") as file:
        file["RawData/Samples"] = np.vstack([waves(3) / 1000, INDEX == 9]).T
        rate = "<SamplingFrequency>512</SamplingFrequency>"
        file["RawData/AcquisitionTaskDescription"] = xml("T", "ChannelProperties", channels, rate)
        file["RawData/DAQDeviceDescription"] = [b"<D><Unit>mV</Unit></D>"]
        group = file.create_group("AsynchronData")
        group["AsynchronSignalTypes"] = xml("A", "AsynchronSignalDescription", signals)
        group["Time"], group["TypeID"], group["Value"] = [10, 20, 30, 40], [3, 3, 4], [1, 0, 7]
    recording = read_recording(tmp_path / "a.hdf5")
    assert (recording.rate, recording.channels, recording.warnings) == (512, ("Ch1", "Ch2"), ())
    assert markers(recording) == [(9, "1"), (10, "Key"), (30, "DI/7")]
    np.testing.assert_allclose(recording.samples, waves(3)[:2])
    h5py.File(tmp_path / "other.h5", "w").close()
    with pytest.raises(SpellerError, match=r"not g\.Recorder's"):
        read_recording(tmp_path / "other.h5")


@pytest.mark.parametrize(("motion", "form"), [(0, "\t{}"), (3, "\t{}"), (4, "\n Position: {}")])
def test_enobio(tmp_path, waves, motion, form):
    names, eeg = ("P7", "P4", "Cz", "Pz", "P3", "P8", "O1", "O2"), waves(8, offset=-9000)
    others = [*waves(4)[:motion].round(), 5 * (INDEX == 70), 1_600_000_000_000 + 2 * INDEX]
    path = table(tmp_path / "a.easy", [], *(eeg * 1000).round(), *others, separator="\t")
    alone = read_recording(path)
    assert (alone.rate, alone.channels[-1], "a.info" in alone.warnings[0]) == (500, "Ch8", True)
    montage = [f"\tChannel {n}:{form.format(name)}" for n, name in enumerate(names, start=1)]
    lines = ["Number of EEG channels: 8", "EEG sampling rate: 500 Samples/second", *montage]
    path.with_suffix(".info").write_text("\r\n".join(lines))
    recording = read_recording(path.with_suffix(".info"))
    assert (recording.channels, markers(recording), recording.warnings) == (names, [(70, "5")], ())
    np.testing.assert_allclose(recording.samples, eeg)


@pytest.mark.parametrize(
    "others",
    [
        "Accelerometer X,Accelerometer Y,Accelerometer Z,Gyroscope X,Gyroscope Y,Gyroscope Z,"
        "Battery Level,Counter,Validation Indicator",
        "ACC X,ACC Y,ACC Z,GYR X,GYR Y,GYR Z,CNT,BAT,VALID,DT,STATUS",
        None,
    ],
)
def test_unicorn_recorder(tmp_path, waves, others):
    head = [",".join([*(f"EEG {n}" for n in range(1, 9)), others])] if others else []
    is_old = others and "Level" in others
    rest = [93.3, INDEX + 1, 1] if is_old else [INDEX + 1, 93.3, 1, 4 + waves(1)[0], INDEX // 599]
    eeg = waves(8, offset=200_000)
    recording = read_recording(table(tmp_path / "a.csv", head, *eeg, *waves(6), *rest))
    assert (recording.rate, recording.warnings) == (250, ())
    assert markers(recording) == ([] if is_old else [(599, "1")])
    np.testing.assert_allclose(recording.samples, eeg)


@pytest.mark.parametrize("form", ["columns", "packets", "monitor"])
def test_muse_rows_of_other_sensors_are_no_samples(tmp_path, waves, form):
    eeg = waves(6, offset=800)
    header, sample, other = {
        "columns": (
            "timestamps,eeg_1,eeg_2,eeg_3,eeg_4,eeg_5,eeg_6,acc_1,drlref_1",
            *("{0},{1},{2},{3},{4},{5},{6},,", "{0},,,,,,,0.9,{1}"),
        ),
        "packets": ("Timestamp,PacketType,Data", '{7},EEG,"{1},{2},{3},{4}"', '{7},GYRO,"1,2,3"'),
        "monitor": (
            "TimeStamp,Alpha_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,Elements",
            *("12:00:{8:06.3f},0.5,{1},{2},{3},{4},{5}", "12:00:{8:06.3f},,,,,,,/Marker/1"),
        ),
    }[form]
    lines = [header]
    for n, values in enumerate(eeg.T):
        seconds = n // 12 * 12 / 256 + n % 12 / 5000
        cells = (1.6e9 + seconds, *values, round(1.6e15 + 1e6 * seconds), seconds)
        lines += [sample.format(*cells), *[other.format(*cells)] * (25 if n % 12 == 11 else 0)]
    (tmp_path / "a.csv").write_text("\n".join([*lines, ""]))
    recording = read_recording(tmp_path / "a.csv")
    assert (recording.rate, recording.channels, recording.warnings) == (256, MUSE, ())
    np.testing.assert_allclose(recording.samples, eeg[:4])
    if form == "monitor":
        assert markers(recording)[0] == (12, "/Marker/1")
        spare = read_recording(tmp_path / "a.csv", channels=["aux_right"])
        np.testing.assert_allclose(spare.samples, eeg[4:5])


@pytest.mark.parametrize("mark", ["# ", ""])
@pytest.mark.parametrize("form", ["{}", " {}", "EEG {}-Pz"])
def test_dsi_streamer(tmp_path, waves, mark, form):
    names = [form.format(name) for name in ("P3", "O1", "X1", "O2")]
    head = [
        f"{mark}Mains_Frequency_(Hz) =,60",
        f"{mark}Sample_Frequency_(Hz) =,300",
        f"{mark}Channel_Number =,ch_1,ch_2,ch_3,ch_4,ch_5,Trigger,Time_Offset",
        ",".join(["Time", *names, "CM", "Trigger", "Time_Offset"]),
    ]
    path = table(tmp_path / "a.csv", head, (INDEX / 300).round(4), *waves(5), 0, 6 * INDEX)
    recording = read_recording(path)
    assert (recording.rate, recording.channels, recording.warnings) == (300, ("P3", "O1", "O2"), ())


@pytest.mark.parametrize(
    "line",
    [
        "title:sampling rate 15 Hz, units: V, start timestamp:1.5, sampling rate:mot_32;eeg_256",
        "Flicker rate: 12 Hz, rate: 256",
        "# rate 7.5, Accelerometer sampling rate: 100, EEG_Sampling_Rate_Hz = 256",
    ],
)
def test_other_rates_are_not_taken_for_the_sampling_rate(tmp_path, waves, line):
    recording = read_recording(table(tmp_path / "a.csv", [line, "O1,O2"], *waves()))
    assert (recording.rate, recording.warnings) == (256, ())


@pytest.mark.parametrize(
    "header", ["left,right", "O1,O2", "O1 O2", "# one,two,three,four", "a,b,c," + "d" * 50]
)
def test_a_header_that_does_not_fit_is_not_dropped_in_silence(tmp_path, waves, header):
    recording = read_recording(table(tmp_path / "a.csv", [header], *waves(4)), rate=128)
    assert "header" in recording.warnings[0]


@pytest.mark.parametrize("name", ["a.set", "a.mat"])
@pytest.mark.parametrize("is_flat", [True, False])
@pytest.mark.parametrize("is_apart", [True, False])
def test_eeglab_in_epochs(tmp_path, waves, name, is_flat, is_apart):
    epochs = waves(3).astype("<f4").reshape(3, 2, 300).transpose(0, 2, 1)
    epochs.ravel(order="F").tofile(tmp_path / "a.fdt")
    places = [("O1", "EEG"), ("EEG O2-Cz", np.empty(0)), ("E3", "EOG")]
    fields = {
        "nbchan": 3,
        "pnts": 300,
        "trials": 2,
        "srate": 128,
        "data": "C:\\before it was renamed.fdt" if is_apart else epochs,
        "chanlocs": np.array(places, [("labels", object), ("type", object)]),
        "event": np.array([(7, 1.0), ("up", 301.0)], [("type", object), ("latency", object)]),
    }
    savemat(tmp_path / name, fields if is_flat else {"EEG": fields})
    recording = read_recording(tmp_path / name)
    assert (recording.rate, markers(recording)) == (128, [(0, "7"), (300, "up")])
    assert recording.warnings == ("Its 2 epochs are read end to end.",)
    np.testing.assert_allclose(recording.samples, waves(3)[:2], rtol=1e-6)
    assert read_recording(tmp_path / name, channels=["o2"]).channels == ("EEG O2-Cz",)


def test_the_order_of_a_matlab_73_files_fields_does_not_matter(tmp_path, waves, monkeypatch):
    fields = {"data": waves(), "fs": 128, "rate": 256, "chan_a": ["a", "b"], "chan_b": ["c", "d"]}
    (tmp_path / "a.mat").write_bytes(b"MATLAB 7.3")
    found = set()
    for step in (1, -1):
        struct = dict(list(fields.items())[::step])
        monkeypatch.setattr(matlab, "read_mat", lambda path, struct=struct: {"s": struct})
        recording = read_recording(tmp_path / "a.mat")
        found.add((recording.rate, recording.channels))
    assert len(found) == 1


def test_numpy(tmp_path, waves):
    np.save(tmp_path / "a.npy", waves().T)
    np.savez(tmp_path / "a.npz", eeg=waves(), fs=128, channels=["O1", "O2"], unit="uV")
    np.save(tmp_path / "named.npy", np.rec.fromarrays([INDEX / 128, *waves()], names="t,O1,O2"))
    np.testing.assert_allclose(read_recording(tmp_path / "a.npy", rate=128).samples, waves())
    for recording in map(read_recording, (tmp_path / "a.npz", tmp_path / "named.npy")):
        assert (recording.rate, recording.channels) == (128, ("O1", "O2"))
        np.testing.assert_allclose(recording.samples, waves())
    np.save(tmp_path / "objects.npy", {"eeg": waves()})
    with pytest.raises(SpellerError, match="not safe to load"):
        read_recording(tmp_path / "objects.npy", rate=128)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 99),
    height=st.sampled_from([0, 15, -15, 40, 1e5, -1e5]),
    width=st.sampled_from([1, 5, 100]),
    rest=st.sampled_from([0, 930, -3000]),
    step=st.sampled_from([0.02, 1]),
)
def test_an_analogue_trigger_gives_its_pulses_and_no_more(seed, height, width, rest, step):
    values, starts = np.random.default_rng(seed).normal(rest, 1, 3000), range(200, 3000, 400)
    for start in starts:
        values[start : start + width] += height
    warnings = []
    found = trigger_markers("Trigger", (values / step).round() * step, warnings)
    assert [(m.sample, m.text) for m in found] == [(start, "1") for start in starts if height]
    assert ("7 pulse(s)" if height else "no codes") in warnings[0]


def test_pulses_in_a_table_are_numbered_by_their_height(tmp_path, waves):
    trigger = waves(1)[0] + 1000 * (INDEX // 20 == 5) + 5000 * (INDEX // 20 == 15)
    path = table(tmp_path / "a.csv", ["O1,O2,Trigger"], *waves(), trigger)
    assert markers(read_recording(path, rate=128)) == [(100, "1"), (300, "2")]
