"""A profile's settings: typing slips, files that are cut off, and the keyboard that they keep."""

import os
import shutil
from pathlib import Path

import pytest

from acquisition.sessions.reading import Session
from configs.errors import SpellerError
from configs.loading import load_settings, preset_layer, preset_names
from configs.settings.links import SessionSettings
from speller.profiles import Profile
from speller.training import train_sessions
from tests.recorded import command, session

AS_RELEASED = 'version = 1\nlanguage = "es"\n\n[session]\n'


def profile_with(text):
    (profile := Profile("Ana")).make_folder()
    profile.settings_path.write_bytes(text.encode())
    return profile


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "slip",
    [
        *("record = False", "record = FALSE", "record = no", "record = flase", "record: false"),
        *("record false", "record == false", "record = false;", "recrod = false", "record = 2"),
        *("record=", "recrod", "recrod =", "keep_days = 1,5", "keep_days = -3", "keep_days = true"),
        *("keep_days = fal", "folder = C:\\eeg", "folder = 'D:", "[sesion", "[sesion]", "ñ"),
        *('language = "en', "folder = [1", "// record = false"),
    ],
)
def test_a_slip_on_the_last_line_is_refused_with_its_line(slip, line_end):
    profile = profile_with(AS_RELEASED.replace("\n", line_end) + slip)
    with pytest.raises(SpellerError, match=r"settings\.toml.* line 5"):
        profile.layer()


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('version = 1\n\n[decoder]\npace = "carful', 4),
        ('version = 1\nlanguage = "fr', 2),
        ("version = 1\n\n[stimulus]\ncontrast = 0", 4),
        ("version = 1\n\n[stimulus.frequencies]\nup = 6\n\n[session]\nrecord = false\n", 3),
        ("version = 1\n\n[stimulus.frequencies]\nup = 6\ndown = 7\nlfet = 8", 6),
        # Typed by a person, and so never cut off by us.
        ("[session]\nrecord =", 2),
        ("version = 1\nlanguage = es\n\n[session]\nrecord =", 2),
        ("[session]\nrecord = False\nkeep_days = 3\n", 2),
        ("version = 1\n[session]\nrecord =", 3),
        ("version = 1\n# mine\n\n[session]\nrecord = fal", 5),
    ],
)
def test_so_is_one_in_any_other_section(text, line):
    with pytest.raises(SpellerError, match=f"line {line}[,:]"):
        profile_with(text).layer()


def test_an_unfinished_word_or_quote_is_understood(capsys):
    assert profile_with(AS_RELEASED + "record = fals").settings().session.record is False
    assert "line 5, 'record = fals', which is read as 'record = false'" in capsys.readouterr().err
    assert profile_with(AS_RELEASED + "record = ").settings().session == SessionSettings()
    assert "which is left out" in capsys.readouterr().err
    assert profile_with('version = 1\nlanguage = "pt').settings().language == "pt"
    assert profile_with(AS_RELEASED + 'folder = "').settings().session.folder is None


def test_a_line_added_to_a_file_that_we_saved_is_never_taken_for_a_cut():
    (profile := Profile("Ana")).update({"session.keep_days": 3})
    saved = profile.settings_path.read_text()
    for slip in ("record", "record =", "[sess"):
        with pytest.raises(SpellerError, match="not valid TOML"):
            profile_with(saved + slip).layer()


def test_a_file_that_we_saved_opens_wherever_it_is_cut():
    changes = {"decoder.channels": ["O1", "O2"], "screen.fullscreen": True, "screen.width_cm": 9.5}
    (profile := Profile("Ana")).update({"language": "pt", **changes})
    saved = profile.settings_path.read_text()
    for length in range(saved.index("\n\n"), len(saved)):
        settings = profile_with(saved[:length]).settings()
        assert settings.language == "pt" and settings.decoder.channels in (None, ("O1", "O2"))


def test_a_save_that_changes_nothing_leaves_a_carers_comments():
    profile = profile_with(text := 'language = "es"  # she prefers it\n')
    os.utime(profile.settings_path, (0, 0))
    profile.update({"language": "es"})
    assert profile.settings_path.stat().st_mtime > 0, "the console offers the last profile used"
    assert profile.settings_path.read_text() == text


def test_a_profile_that_names_no_keyboard_keeps_the_predictive_one_for_good():
    profile = profile_with('version = 1\nlanguage = "es"\n\n[writing]\necho = true\n')
    for change in (
        lambda: None,
        lambda: command("profile", "set", "Ana", "--pace", "fast", "--preset", "gentle"),
        lambda: train_sessions([session()], "Ana", method="car-ls"),
    ):
        change()
        assert (profile.settings().writing.keyboard, profile.settings().writing.echo) == (
            "predictive",
            True,
        )
    command("profile", "set", "Ana", "--keyboard", "Guided")
    assert profile.settings().writing.keyboard == "guided"


def test_a_new_profile_gets_the_guided_keyboard_however_it_is_made():
    command("profile", "set", "Ana")
    train_sessions([session(writing={"keyboard": "predictive"})], "Eva", method="car-ls")
    Profile("Rui").update({"language": "pt"})
    assert {Profile(name).settings().writing.keyboard for name in ("Ana", "Eva", "Rui")} == {
        "guided"
    }
    assert "guided" in command("profile", "set", "--help").output


def test_an_old_session_and_the_published_speller_keep_their_keyboards(tmp_path):
    sample = Path(__file__).parents[2] / "acquisition/sessions/samples/version-1"
    old = Session(shutil.copytree(sample, tmp_path / "old"))
    assert old.settings.writing.keyboard == "predictive"
    assert Session(session()).settings.writing.keyboard == "guided"
    base = profile_with("version = 1\n").settings()
    keyboards = {
        n: load_settings(preset_layer(n), base=base).writing.keyboard for n in preset_names()
    }
    assert keyboards.pop("corral-2019") == "three-step"
    assert {keyboards.pop(n) for n in ("nakanishi-2015", "chen-2015", "direct-gentle")} == {
        "direct"
    }
    assert set(keyboards.values()) == {"predictive"}
