import csv
import io

import pytest

from acquisition.files.csv_out import csv_text, write_csv
from acquisition.files.names import electrode_name, is_eeg_name, microvolts_per


@pytest.mark.parametrize(
    ("label", "electrode"),
    [
        ("EEG.O1", "O1"),
        ("o2 value", "O2"),
        ("Fcz.", "FCz"),
        ("EEG FP1-REF", "Fp1"),
        ("POZ (µV)", "POz"),
        ("RAW_TP9", "TP9"),
        ("ED_AF3", "AF3"),
        ("EEG O1-Cz", "O1"),
        ("Fpz - A1A2", "Fpz"),
        ("CQ_O1", None),
        ("Ch1", None),
    ],
)
def test_an_electrode_is_found_under_its_decorations(label, electrode):
    assert electrode_name(label) == electrode


def test_bookkeeping_is_never_eeg():
    labels = (
        "COUNTER,EEG.Counter,INTERPOLATED,RAW_CQ,EEG.RawCq,CQ_O1,CQ.Overall,EQ.O1,O1 Quality,"
        "POW.O1.Alpha,PM.Stress.Raw,GYROX,MOT.AccX,X Value,Accel Channel 0,Not Used,MARKER,"
        "MarkerValueInt,Time:128Hz,Time (s),Epoch,Event Id,Timestamp (Formatted),Sample Index,"
        "Digital IOs,Battery Level,Validation Indicator,STI 014,Status,Unnamed: 0,Tiempo,ECG"
    )
    assert [label for label in labels.split(",") if is_eeg_name(label)] == []


def test_channels_of_any_naming_are_eeg():
    labels = ["O1", "T7", "EXG Channel 0", "EEG 001", "ch3", "12", "A1", "EEG Fpz-Cz", "Left", ""]
    assert [label for label in labels if not is_eeg_name(label)] == []


def test_units_in_all_their_spellings():
    assert {microvolts_per(unit) for unit in ("uV", "µV", "μV", "microvolts", "ÂµV", "-6")} == {1}
    assert [microvolts_per(unit) for unit in ("V", "Volts", "mV", "nV")] == [1e6, 1e6, 1e3, 1e-3]
    assert {microvolts_per(unit) for unit in ("", None, "g", "deg/s")} == {None}


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    rows = list(csv.reader(io.StringIO(csv_text(["=a"], [["=1+1", " @x", "--help", -1.5, None]]))))
    assert rows == [["'=a"], ["'=1+1", "' @x", "'--help", "-1.5", ""]]
    write_csv(tmp_path / "a.csv", ["Ñ"], [])
    assert (tmp_path / "a.csv").read_text(encoding="utf-8-sig").strip() == '"Ñ"'
