import pytest

from configs.errors import SpellerError
from configs.loading import load_settings
from configs.settings import Settings
from decoding import create_decoder
from decoding.default.personal_model import PersonalModel
from speller.profiles import Profile
from speller.training import train_sessions
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg
from tests.promised import json_result
from tests.recorded import command, session
from tests.written import typing, written_session


def first_selection(profile):
    chosen = load_settings(Profile(profile).layer()).decoder
    assert chosen.model.is_file()
    decoder = create_decoder(chosen.method, FREQUENCIES, RATE, CHANNELS, model=chosen.model)
    return chosen.method, decoder.push(eeg(8, 7.5, seed=7))[0].target


def test_the_command_trains_a_profile_that_a_bad_day_does_not_undo(speller):
    result = speller("train", session(1.8), "--profile", "../Ana", "--json")
    *words, last = result.stdout.splitlines()
    assert words[-1].endswith("Saved for ../Ana, a new profile.")
    assert json_result("train", last)["grade"] in ("good", "fair")
    trained = train_sessions([session(0)], "../Ana")
    assert (trained.grade, trained.model) == ("none", None)
    assert trained.verdict.endswith("is unchanged.")
    assert first_selection("../Ana") == ("default", 1)
    assert PersonalModel.load(Profile("../Ana").settings().decoder.model).origin == "simulated"


def test_last_passes_over_writing_to_the_persons_own_calibration_and_nobody_elses():
    session(4)
    written_session(typing("later, with nothing cued"))
    with pytest.raises(SpellerError, match="no labelled trials"):
        command("train", "last", "--method", "car-ls", "--profile", "Eva")
    command("train", "last", "--method", "car-ls", "--profile", "Ana")
    assert first_selection("Ana") == ("car-ls", 1)


def test_a_published_method_is_trained_when_named_or_recorded_for():
    train_sessions([session(4)], "Ana", method="car-ls")
    train_sessions([session(4, "car-centroid")], "Eva")
    assert first_selection("Ana") == ("car-ls", 1)
    assert first_selection("Eva") == ("car-centroid", 1)


def test_the_profile_takes_the_boards_that_were_trained_and_keeps_its_contrast():
    Profile("Ana").update(
        {"stimulus.frequencies": {"up": 12, "down": 15}, "stimulus.contrast": 0.5}
    )
    trained = train_sessions([session(4, stimulus={"pattern": "patch"})], "Ana", method="car-ls")
    boards = load_settings(Profile("Ana").layer()).stimulus
    assert boards.frequencies == Settings().stimulus.frequencies
    assert (boards.pattern, boards.contrast) == ("patch", 0.5)
    assert trained.verdict.startswith("This EEG was simulated")
    assert trained.verdict.endswith("up 8.57, down 7.5, left 6.67, right 6 Hz.")


def test_a_virtual_user_never_trains_the_profile_of_someone_with_a_headset(speller):
    (profile := Profile("Ana")).update({"source.kind": "emotiv"})
    before, _ = profile.settings_path.read_bytes(), session(4)
    for words in (("train", "last"), ("calibrate", "--source", "simulated")):
        result = speller(*words, "--profile", "Ana")
        assert (result.returncode, "wears a real headset" in result.stderr) == (1, True)
    assert profile.settings_path.read_bytes() == before


def test_no_file_is_overwritten_and_no_profile_left_half_made(tmp_path):
    folder = session(4)
    (tmp_path / "mine.edf").write_text("precious")
    with pytest.raises(SpellerError, match="exists already"):
        train_sessions([folder], None, out=tmp_path / "mine.edf")
    with pytest.raises(SpellerError, match="used as it is"):
        train_sessions([folder], "Ana", method="mec")
    assert not Profile("Ana").exists()
