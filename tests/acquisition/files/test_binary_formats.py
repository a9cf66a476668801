import struct

import h5py
import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from acquisition.files import read_recording
from configs.errors import SpellerError
from configs.limits import MAX_RECORDING_BYTES


def saved(path, content):
    path.write_bytes(content)
    return path


@pytest.fixture
def signals(waves):
    digital = (10 * waves(2, 512)).round()
    return {
        "COUNTER": ("uV", np.arange(512) % 129),
        "EEG O1-REF": ("uV", digital[0]),
        "O2": ("mV", digital[1]),
        "CQ_O1": ("uV", digital[0]),
        "Tilt": ("deg", digital[0, :128]),
        "MARKER": ("uV", 70 * (np.arange(512) == 200)),
    }


@pytest.mark.parametrize(("name", "width"), [("a.edf", 2), ("a.bdf", 3)])
def test_edf_and_bdf_agree_with_mne(tmp_path, edf_bytes, signals, name, width):
    path = saved(tmp_path / name, edf_bytes(signals, 4, width=width))
    recording = read_recording(path)
    assert (recording.rate, recording.channels) == (128, ("O1", "O2"))
    expected = mne.io.read_raw(path, verbose="error").get_data(["EEG O1-REF", "O2"])
    np.testing.assert_allclose(recording.samples, 1e6 * expected, atol=1e-6)
    assert [(marker.sample, marker.text) for marker in recording.markers] == [(200, "7")]


def test_emotivs_faulty_edf_headers_are_read(tmp_path, edf_bytes, signals):
    clean = read_recording(saved(tmp_path / "a.edf", edf_bytes(signals, 4)))
    faults = {"date": "99.99.xx", "records": -1, "seconds": "1,000"}
    faulty = read_recording(
        saved(tmp_path / "B.EDF", edf_bytes(signals, 4, pad=b"\0", head=faults))
    )
    np.testing.assert_equal(faulty.samples, clean.samples)


@pytest.mark.parametrize(
    ("key", "field"), [("count", "number of signals"), ("seconds", "duration of a record")]
)
def test_an_edf_refusal_names_the_file_and_the_field(tmp_path, edf_bytes, signals, key, field):
    path = saved(tmp_path / "a.edf", edf_bytes(signals, 4, head={key: "\0"}))
    with pytest.raises(SpellerError, match=rf"a\.edf.*'{field}'"):
        read_recording(path)


def test_a_cut_off_edf_opens_as_far_as_it_goes(tmp_path, edf_bytes, signals):
    recording = read_recording(saved(tmp_path / "a.edf", edf_bytes(signals, 4)[:-7]))
    assert recording.samples.shape == (2, 384)
    assert "cut off" in recording.warnings[0]


def test_edf_annotations_become_markers(tmp_path, edf_bytes, signals):
    notes = "+0.5\x14\x14\0+2\x151\x14señal\x14\0".encode().ljust(160, b"\0")
    signals["EDF Annotations"] = ("", np.frombuffer(notes, "<i2"))
    marker = read_recording(saved(tmp_path / "a.edf", edf_bytes(signals, 4))).markers[0]
    assert (marker.sample, marker.text) == (192, "señal")


def bci2000_bytes(eeg):
    header = (
        "BCI2000V= 1.1 HeaderLen=  400 SourceCh= 2 StatevectorLen= 2 DataFormat= float32\r\n"
        "[ State Vector Definition ]\r\nStimulusCode 8 0 0 4\r\n[ Parameter Definition ]\r\n"
        "Source int SamplingRate= 256Hz 256Hz % % // rate\r\n"
        "Source list ChannelNames= 2 O1 left%20ear % % %\r\n"
        "Source floatlist SourceChGain= 2 2muV 0.001mV % % %\r\n"
        "Source floatlist SourceChOffset= { a b } 10 0 % % %\r\n"
    )
    frames = np.zeros(eeg.shape[1], [("eeg", "<f4", 2), ("states", "<u2")])
    frames["eeg"], frames["states"][30:40] = eeg.T, 17 << 4
    return header.encode().ljust(400) + frames.tobytes()


def test_bci2000_gains_offsets_names_and_states(tmp_path, waves):
    recording = read_recording(saved(tmp_path / "a.dat", bci2000_bytes(waves())))
    assert (recording.rate, recording.channels) == (256, ("O1", "left ear"))
    np.testing.assert_allclose(recording.samples, [2 * (waves()[0] - 10), waves()[1]], atol=1e-4)
    assert [(m.sample, m.text) for m in recording.markers] == [(30, "StimulusCode/17")]


def xdf_bytes(streams):
    def chunk(tag, content):
        return b"\x04" + struct.pack("<IH", len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, labels, samples) in enumerate(streams):
        channels = "".join(f"<channel><label>{x}</label><unit>mV</unit></channel>" for x in labels)
        info = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(labels)}"
            "</channel_count><nominal_srate>128</nominal_srate><channel_format>double64"
            f"</channel_format><desc><channels>{channels}</channels></desc></info>"
        )
        stream = struct.pack("<I", number)
        rows = (b"\x08" + np.append(n / 128, row).tobytes() for n, row in enumerate(samples.T))
        content += chunk(2, stream + info.encode())
        content += chunk(3, stream + b"\x04" + struct.pack("<I", samples.shape[1]) + b"".join(rows))
    return content


def test_xdf_takes_the_eeg_stream_or_the_one_named(tmp_path, waves):
    streams = [
        ("Motion", "Mocap", ["a", "b", "c", "d"], waves(4)),
        ("Amp", "EEG", ["O1", "O2", "Counter"], waves(3) / 1000),
        ("Other amp", "EEG", ["Oz"], waves(1) / 1000),
    ]
    path = saved(tmp_path / "a.xdf", xdf_bytes(streams))
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples, waves(3)[:2])
    assert "--stream" in recording.warnings[0]
    assert read_recording(path, stream="other amp").channels == ("Oz",)


def test_fif_keeps_eeg_and_turns_the_rest_into_markers(tmp_path, waves):
    info = mne.create_info(["O1", "Counter", "EOG", "STI"], 256, ["eeg", "eeg", "eog", "stim"])
    samples = waves(4) * 1e-6
    samples[3] = 5 * (np.arange(600) == 40)
    raw = mne.io.RawArray(samples, info, first_samp=1000, verbose="error")
    raw.set_annotations(mne.Annotations([1], [0], ["up"]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    recording = read_recording(tmp_path / "a_raw.fif")
    np.testing.assert_allclose(recording.samples, waves(4)[:1], atol=1e-4)
    assert [(m.sample, m.text) for m in recording.markers] == [(40, "5"), (256, "up")]


def matlab_layouts(eeg):
    labels = np.array(["O1", "Oz", "O2"], dtype=object)
    time = np.arange(600) / 256
    return {
        "rows": {"data": eeg, "fs": 256},
        "columns in volts": {"X": eeg.T * 1e-6, "Y": np.ones((600, 1)), "SamplingRate": 256},
        "simulink": {"y": np.vstack([time, eeg, time > 1])[:, np.newaxis]},
        "time beside it": {"signal": eeg, "t": time},
        "struct": {"EEG": {"data": eeg, "srate": 256, "chanlocs": {"labels": labels}}},
        "a variable each": {"O1": eeg[0], "Oz": eeg[1], "O2": eeg[2], "Fs": 256},
        "trials": {"d": eeg.reshape(3, 2, 300).transpose(0, 2, 1), "channels": labels, "fs": 256},
    }


@pytest.mark.parametrize("layout", matlab_layouts(np.zeros((3, 600))))
def test_matlab_layouts(tmp_path, waves, layout):
    savemat(tmp_path / "a.mat", matlab_layouts(waves(3))[layout])
    recording = read_recording(tmp_path / "a.mat")
    assert recording.rate == 256
    np.testing.assert_allclose(recording.samples, waves(3))
    is_labelled = layout in ("struct", "a variable each", "trials")
    assert recording.channels == (("O1", "Oz", "O2") if is_labelled else ("Ch1", "Ch2", "Ch3"))


def test_matlab_73(tmp_path, waves):
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:

        def add(name, value, kind):
            file[name] = value
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
            return file[name].ref

        add("eeg", waves().T, "double")
        add("fs", [[256.0]], "double")
        names = [np.array([[ord(c)] for c in name], np.uint16) for name in ("O1", "O2")]
        cells = [[add(f"#refs#/{n}", name, "char")] for n, name in enumerate(names)]
        add("labels", np.array(cells, h5py.ref_dtype), "cell")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")
    recording = read_recording(path)
    assert (recording.rate, recording.channels) == (256, ("O1", "O2"))
    np.testing.assert_allclose(recording.samples, waves())


def test_an_unclear_matlab_file_names_the_flag_that_settles_it(tmp_path, waves):
    path = tmp_path / "a.mat"
    savemat(path, {"before": waves(3).reshape(3, 2, 300), "after": waves(3)})
    options = {}
    for name, value in ("variable", "before"), ("layout", "channels,trials,samples"), ("rate", 128):
        with pytest.raises(SpellerError, match=f"--{name}"):
            read_recording(path, **options)
        options[name] = value
    np.testing.assert_allclose(read_recording(path, **options).samples, waves(3))


def test_damage_that_would_crash_or_hang_a_library_is_refused(tmp_path, waves):
    matlab, fif = tmp_path / "a.mat", tmp_path / "a_raw.fif"
    savemat(matlab, {"x": waves()})
    mne.io.RawArray(waves(), mne.create_info(2, 128), verbose="error").save(fif, verbose="error")
    # The type of the matrix's values, and the place of the tag after the second.
    for path, place, damage in (matlab, 176, b"\xfe"), (fif, 48, struct.pack(">i", 36)):
        with path.open("r+b") as file:
            file.seek(place)
            file.write(damage)
        with pytest.raises(SpellerError, match="garbled"):
            read_recording(path)


def test_what_is_no_file_or_too_large_is_refused(tmp_path):
    with (tmp_path / "huge.edf").open("wb") as file:
        file.truncate(MAX_RECORDING_BYTES + 1)
    saved(tmp_path / "alone.eeg", b"\0" * 64)
    for name, advice in (
        ("absent.edf", "Check the path"),
        ("", "is a folder"),
        ("huge.edf", "limit of 4 GB"),
        ("alone.eeg", "alone.vhdr"),
    ):
        with pytest.raises(SpellerError, match=advice):
            read_recording(tmp_path / name)


@pytest.mark.parametrize("name", ["a.edf", "a.dat", "a.xdf"])
@given(
    st.dictionaries(st.integers(0, 1800), st.sampled_from(b"\0 -019.e\xff")), st.integers(1, 9000)
)
def test_a_damaged_file_is_read_or_refused(
    tmp_path, edf_bytes, signals, waves, name, damage, length
):
    whole = {
        "a.edf": edf_bytes(signals, 4),
        "a.dat": bci2000_bytes(waves()),
        "a.xdf": xdf_bytes([("Amp", "EEG", ["O1", "O2"], waves(2, 100))]),
    }
    content = bytearray(whole[name])
    for place, byte in damage.items():
        content[place] = byte
    try:
        recording = read_recording(saved(tmp_path / name, content[:length]))
    except SpellerError as error:
        assert name in str(error)
    else:
        assert len(recording.samples) == len(recording.channels) > 0
