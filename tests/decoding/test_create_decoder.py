import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.errors import SpellerError
from decoding import create_decoder
from decoding.channels import find_channels, visual_channels
from decoding.methods import METHODS, find_method
from tests.decoding.synthetic import CHANNELS, eeg
from tests.promised import json_result

GOOD = {"method": "mec", "frequencies": [6, 7.5], "rate": 128, "channels": ["O1", "O2"]}
DETECTORS = [name for name, method in METHODS.items() if method.make_detector]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": "mecc"}, "Did you mean 'mec'"),
        ({"method": "music-svm"}, "must be trained first"),
        ({"method": "car+pds+svm"}, "no feature 'pds'"),
        ({"method": "psd+smv"}, "no classifier 'smv'"),
        ({"method": "music:2+svm"}, "from 0.001 to 0.99"),
        ({"method": "psd+template"}, "needs its feature"),
        ({"frequencies": [6]}, "2 to 40 frequencies"),
        ({"frequencies": range(5, 46)}, "but got 41"),
        ({"frequencies": "6,7"}, "must be a list"),
        ({"frequencies": [6, np.nan]}, "not a finite number"),
        ({"frequencies": [6, 64]}, "under 64 Hz"),
        ({"frequencies": [6, 6]}, "flicker alike"),
        ({"frequencies": [6, 6], "phases": [0, 360]}, "flicker alike"),
        ({"frequencies": [6, 6], "phases": [0, 180]}, "Use the method 'phase'"),
        ({"phases": [0]}, "1 phases for 2"),
        ({"rate": 90}, "100 to"),
        ({"channels": "O1"}, "must be a list"),
        ({"channels": []}, "names 0"),
        ({"use_channels": ["Oz"]}, "no channel 'Oz'"),
        ({"pace": "slow"}, "no pace 'slow'"),
        ({"window_seconds": 0}, "0.25 to 60 s"),
    ],
)
def test_a_bad_argument_is_named(change, message):
    with pytest.raises(SpellerError, match=message):
        create_decoder(**GOOD | change)


@given(st.lists(st.sampled_from(["car", "seg", "svm", "music", "+", ":", "0.5", "nan", " ", "٣"])))
def test_any_name_is_a_method_or_a_clear_error(words):
    try:
        assert find_method("".join(words)).needs_training
    except SpellerError as error:
        assert str(error).endswith((".", "?"))


def test_arrays_and_any_letter_case_are_accepted():
    decoder = create_decoder(" MEC", np.array([6, 7.5]), np.int64(128), np.array(CHANNELS))
    assert decoder.push(eeg(4, 7.5).astype(np.float32).tolist())[0].target == 1


@pytest.mark.parametrize("method", DETECTORS)
@pytest.mark.parametrize("rate", [250, 1200])
def test_forty_targets_at_other_rates(method, rate):
    frequencies = 8 + 0.2 * np.arange(40)
    decoder = create_decoder(method, frequencies, rate, CHANNELS, window_seconds=5)
    assert decoder.push(eeg(5.3, frequencies[17], rate=rate))[0].target == 17


@pytest.mark.parametrize("method", DETECTORS)
def test_mains_on_a_harmonic_is_no_response(method):
    decoder = create_decoder(method, [10, 12.5, 25], 128, CHANNELS, pace="careful")
    hum = (
        200
        * np.random.default_rng(0).normal(size=(6, 2))
        @ [wave(2 * np.pi * 50 * np.arange(12 * 128) / 128) for wave in (np.sin, np.cos)]
    )
    assert decoder.push(eeg(12) + hum) == []


@pytest.mark.parametrize("method", DETECTORS)
@pytest.mark.parametrize("channels", [["O1"], ["O1", "O2"], ["a", "b", "c", "d"]])
def test_a_noiseless_sine_on_identical_channels(method, channels):
    sine = 10 * np.sin(2 * np.pi * 7.5 * np.arange(11 * 128) / 128)
    decoder = create_decoder(method, [6, 60 / 9, 7.5, 60 / 7], 128, channels)
    assert {d.target for d in decoder.push(np.tile(sine, (len(channels), 1)))} == {2}


def test_visual_channels():
    names = ["Fp1", "EEG O1-Ref", "o2", "POz.", "Pulse", "T5", "CPz", "EEG.P7", "EOG1"]
    assert visual_channels(names) == [1, 2, 3, 5, 7]
    assert visual_channels(["ch1", "ch2"]) == [0, 1]
    assert find_channels(["O2", "o1", "O2"], names) == [2, 1]


def test_importing_and_listing_load_no_heavy_library():
    code = "import sys, decoding.methods; print({'numpy', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_methods_command(speller):
    listed = json_result("methods", speller("methods", "--json").stdout)
    assert listed["methods"] == list(METHODS)
    assert "music-svm" in listed["needs_training"]
    assert "laplacian-centroid" in speller("methods").stdout
