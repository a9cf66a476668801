"""The files of the data folder `ordinary`, against the results that its README gives."""

import json

import pytest
from typer.testing import CliRunner

from acquisition.files import read_recording
from configs.errors import SpellerError
from speller.cli.files import app

MIDLINE = "Fz Cz P3 Pz P4 O1 Oz O2"
CUES = [(256, "start"), (1024, "stop"), (1280, "start"), (2304, "stop")]
RIGHT = {
    "eeglab-struct.mat": (256, MIDLINE, 2560, CUES, None),
    "g-recorder.hdf5": (256, MIDLINE, 2560, CUES, None),
    "eeglab-epochs.set": (
        *(128, MIDLINE, 2560),
        [(128 + 512 * n, "flicker") for n in range(5)],
        "5 epochs are read end to end",
    ),
    "dsi-streamer.csv": (
        *(300, "P3 C3 F3 Fz F4 C4 P4 Cz A1 Fp1 Fp2 T3 T5 O1 O2 F7 F8 A2 T6 T4", 1800),
        *([(300, "1"), (1200, "1")], None),
    ),
    "referenced-labels.edf": (256, "F3 F4 C3 C4 P3 P4 O1 O2", 2560, [CUES[0], CUES[3]], None),
    "analogue-trigger.bdf": (
        *(250, "C3 C4 F3 Fz F4 P3 Pz P4 O1 O2", 5000),
        [(250, "start"), (2500, "check"), (4750, "stop")],
        "Trigger holds noise and no codes",
    ),
    "emotivpro-title.csv": (
        *(128, "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4", 1024),
        *([(128, "10"), (896, "20")], None),
    ),
}


@pytest.fixture
def ordinary(data):
    if not (data / "ordinary").is_dir():
        pytest.skip(f"{data} lacks ordinary")
    return data / "ordinary"


def info(path, *flags):
    return CliRunner().invoke(app, ["info", str(path), *flags], catch_exceptions=False).stdout


@pytest.mark.parametrize("name", RIGHT)
def test_each_file_gives_its_right_result(ordinary, name):
    rate, channels, length, markers, warning = RIGHT[name]
    facts = json.loads(info(ordinary / name, "--json"))
    assert (facts["rate"], facts["channels"], facts["samples"]) == (rate, channels.split(), length)
    assert [warning in text for text in facts["warnings"]] == ([True] if warning else [])
    for channel, size in facts["amplitudes"].items():
        assert size == pytest.approx(12.2 if channel.startswith("O") else 10, rel=0.07)
    recording = read_recording(ordinary / name)
    assert [(marker.sample, marker.text) for marker in recording.markers] == markers


def test_a_slow_mind_monitor_file_says_how_to_record(ordinary):
    path = ordinary / "mind-monitor-slow.csv"
    recording = read_recording(path)
    assert (recording.rate, recording.samples.shape, len(recording.markers)) == (1, (4, 60), 2)
    with pytest.raises(SpellerError, match=r"1 row a second.*interval to Constant"):
        CliRunner().invoke(app, ["analyze", str(path)], catch_exceptions=False)


def test_info_gives_each_channels_amplitude_without_offset_and_drift(tmp_path):
    rows = (f"{4200 + n + 20 * (-1) ** n},{3000 * (-1) ** n}," for n in range(512))
    (tmp_path / "a.csv").write_text("\n".join(["O1,O2,Oz", *rows]))
    assert "µV rms    O1 20, O2 3,000, Oz lost\n" in info(tmp_path / "a.csv", "--rate", "128")
