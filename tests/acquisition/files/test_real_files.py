"""Files from other programs, with the results that their sources give."""

import mne
import numpy as np
import pytest

from acquisition.files import read_recording
from configs.errors import SpellerError


def first(data, pattern):
    return min(data.glob(pattern))


@pytest.mark.parametrize(
    ("pattern", "rate", "shape"),
    [
        ("formats/emotiv-testbench-edf/baseline.edf", 128, (14, 9344)),
        ("formats/emokit-csv/raw.csv", 128, (14, 2558)),
        ("formats/openbci-gui-txt/*v6*.txt", 250, (8, 22490)),
        ("formats/bci2000-dat/eeg1_1.dat", 160, (64, 19696)),
        ("formats/xdf/minimal.xdf", 10, (3, 9)),
        ("formats/xdf/clock_resets.xdf", 100, (8, 27815)),
        ("mamem3-epoc/U001ai.mat", 128, (14, 17792)),
        ("emotiv-hid/emokit/*17-21-32*.csv", 256, (14, 2138)),
    ],
)
def test_rate_channels_and_length(data, pattern, rate, shape):
    recording = read_recording(first(data, pattern))
    assert (recording.rate, recording.samples.shape) == (rate, shape)


@pytest.mark.parametrize(
    "pattern",
    [
        "formats/emotiv-testbench-edf/*.edf",
        "formats/brainvision/Analyzer*.vhdr",
        "formats/brainvision/test_NO.vhdr",
        "formats/gdf-mne/*.gdf",
        "kalunga-exo/*/*_raw.fif",
    ],
)
def test_values_are_those_that_mne_reads(data, pattern):
    recording = read_recording(first(data, pattern))
    raw = mne.io.read_raw(first(data, pattern), verbose="error")
    assert recording.rate == raw.info["sfreq"]
    np.testing.assert_allclose(recording.samples, 1e6 * raw.get_data(list(recording.channels)))
    assert not any("not EEG" in warning for warning in recording.warnings)


def test_a_wrongly_decrypted_recording_is_called_not_eeg(data):
    recording = read_recording(data / "formats/openvibe-csv-epoc/articulators.csv")
    assert (recording.rate, recording.samples.shape) == (128, (14, 12288))
    assert any("O1" in warning and "not EEG" in warning for warning in recording.warnings)


def test_a_counter_alone_is_no_eeg(data):
    with pytest.raises(SpellerError, match="holds no EEG"):
        read_recording(data / "formats/xdf/empty_streams.xdf")


def test_a_bare_matrix_in_volts_needs_only_its_rate(data):
    path = first(data, "kolodziej-gusbamp/*.mat")
    with pytest.raises(SpellerError, match="--rate"):
        read_recording(path)
    samples = read_recording(path, rate=256).samples
    assert samples.shape == (16, 7680)
    assert 1 < samples.std() < 100
