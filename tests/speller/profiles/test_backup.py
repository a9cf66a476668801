import json
import os
import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from configs.errors import SpellerError
from speller.cli import app
from speller.profiles import Profile, profile_names
from speller.profiles.backup import ProfileExistsError, back_up_profile, restore_profile
from speller.reports.progress import summarise_progress
from speller.sound.recordings import add_recording, find_recording, remove_recording
from speller.sound.tones import tone_wav
from speller.writing.storage.store import WritingStore
from tests.written import days_of_writing

SAMPLE = Path(__file__).parent / "samples" / "backup-1.zip"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name[0] != ".")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def altered(path, files=(), **manifest):
    with ZipFile(SAMPLE) as source, ZipFile(path, "w") as archive:
        stored = {name: source.read(name) for name in source.namelist()}
        listed = json.loads(stored["backup.json"]) | manifest
        for name, content in dict(files).items():
            stored[f"profile/{name}"], listed["files"][name] = content, {"modified": 0}
        for name, content in (stored | {"backup.json": json.dumps(listed)}).items():
            archive.writestr(name, content)
    return path


def test_version_1_opens_whole():
    profile = restore_profile(SAMPLE).profile
    store = WritingStore(profile.folder, "es")
    assert (profile.name, profile.settings().voice.speed) == ("José", 0.9)
    assert store.phrases() == {"Comida": ("Tengo sed",)}
    assert "Marta" in store.words().words
    assert store.recent() == ["Hola"]


def test_a_person_moves_to_another_computer(tmp_path, monkeypatch):
    profile, out = restore_profile(SAMPLE).profile, tmp_path / "out.zip"
    (model := tmp_path / "elsewhere.npz").write_bytes(b"model")
    os.utime(model, (1e9, 1e9))
    profile.write(profile.changed({"decoder.model": model, "alarm.command": ["./ring"]}))
    (profile.folder / "ring").touch(0o700)
    before = contents(profile.folder)
    WritingStore(profile.folder, "es").save_alarm(True)
    CliRunner().invoke(app, ["profile", "backup", "josé", "--out", str(out)])
    model.unlink()
    monkeypatch.setenv("SPELLER_HOME", str(tmp_path / "other"))
    assert "./ring" in CliRunner().invoke(app, ["profile", "restore", str(out)]).output
    moved = Profile("José")
    after, model = contents(moved.folder), moved.settings().decoder.model
    assert (model.read_bytes(), model.stat().st_mtime) == (b"model", 1e9)
    del before["settings.toml"], after["settings.toml"], after["model-from-backup/model.npz"]
    assert after == before
    assert os.access(moved.folder / "ring", os.X_OK)
    assert sys.platform == "win32" or not (moved.folder.stat().st_mode | out.stat().st_mode) & 0o077


def test_a_backup_carries_the_model_the_recordings_and_the_progress(tmp_path, monkeypatch):
    (ana := Profile("Ana")).update({"source.kind": "emotiv"})
    for name in ("personal.jsonl", "earlier-models/1/model", "voices/ana.onnx"):
        (ana.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (ana.folder / name).write_text(name)
    ana.write(ana.changed({"decoder.model": ana.folder / "personal.jsonl"}))
    (sound := tmp_path / "said.wav").write_bytes(tone_wav("alarm"))
    phrases = ("¿Qué hora es?", "...y tú: sí/no", "Te quiero. " * 20)
    for phrase in (*phrases, "Replaced"):
        add_recording(ana.folder, phrase, sound)
    remove_recording(ana.folder, "Replaced")
    days_of_writing([12, 6])  # and nobody has opened Progress

    out = tmp_path / "ana.zip"
    assert back_up_profile(ana, out) == []
    before = contents(ana.folder)
    shutil.rmtree(ana.folder)
    monkeypatch.setenv("SPELLER_HOME", str(tmp_path / "other"))
    moved = restore_profile(out).profile
    assert contents(moved.folder) == before
    assert moved.settings().decoder.model.read_text() == "personal.jsonl"
    for phrase in phrases:
        assert find_recording(moved.folder, phrase).read_bytes() == sound.read_bytes()
    speeds = [day.characters_per_minute for day in summarise_progress(moved).days.values()]
    assert speeds == pytest.approx([12, 6])


def test_nothing_is_overwritten_unasked_and_what_is_replaced_is_kept(tmp_path):
    (profile := Profile("JOSÉ")).update({"language": "pt"})
    before = contents(profile.folder)
    with pytest.raises(ProfileExistsError):
        restore_profile(SAMPLE)
    assert restore_profile(SAMPLE, "Pepe").profile.settings().language == "es"
    assert contents(profile.folder) == before
    first, second = (restore_profile(SAMPLE, replace=True).earlier for _ in range(2))
    assert (contents(first), profile.settings().language) == (before, "es")
    assert first.parent.parent == second.parent.parent == profile.folder
    assert profile_names() == ["JOSÉ", "Pepe"]
    assert back_up_profile(profile, tmp_path / "out.zip") == []


def test_a_profile_in_use_is_not_replaced():
    store = WritingStore(restore_profile(SAMPLE).profile.folder, "es")
    store.claim_draft()
    with pytest.raises(SpellerError, match="is running"):
        restore_profile(SAMPLE, replace=True)
    store.release()


@pytest.mark.parametrize("name", ["../x", "../../../x", "a/../../x", "{tmp}/x", "..\\x", "C:x"])
def test_nothing_is_written_outside_the_profile(name, tmp_path):
    path = altered(tmp_path / "in.zip", {name.format(tmp=tmp_path): "x"})
    with pytest.raises(SpellerError, match="no place in a profile"):
        restore_profile(path)
    assert list(contents(tmp_path)) == ["in.zip"]


def test_a_name_cannot_lead_outside(tmp_path, home):
    restored = restore_profile(altered(tmp_path / "in.zip", name="../.."))
    assert restored.profile.folder.resolve().parent == home / "profiles"


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"version": 2}, "version 2"), ({"files": {"settings.toml": "language = 7"}}, "language")],
)
def test_a_backup_that_would_not_open_replaces_nothing(change, cause, tmp_path, home):
    restore_profile(SAMPLE)
    before = contents(home)
    with pytest.raises(SpellerError, match=cause):
        restore_profile(altered(tmp_path / "in.zip", **change), replace=True)
    assert contents(home) == before


@given(at=st.integers(0, SAMPLE.stat().st_size - 1), is_cut=st.booleans())
def test_a_damaged_backup_is_restored_whole_or_not_at_all(at, is_cut, tmp_path, home):
    shutil.rmtree(home, ignore_errors=True)
    whole = SAMPLE.read_bytes()
    rest = b"" if is_cut else bytes([whole[at] ^ 0x55]) + whole[at + 1 :]
    (path := tmp_path / "in.zip").write_bytes(whole[:at] + rest)
    try:
        restored = contents(restore_profile(path).profile.folder)
    except (SpellerError, OSError):
        assert contents(home) == {}
    else:
        assert restored == contents(restore_profile(SAMPLE, "Other").profile.folder)


def test_a_backup_that_was_unpacked_and_packed_again_opens(tmp_path):
    shutil.unpack_archive(SAMPLE, tmp_path / "José")
    again = shutil.make_archive(tmp_path / "again", "zip", tmp_path, "José")
    assert restore_profile(Path(again)).profile.settings().language == "es"
