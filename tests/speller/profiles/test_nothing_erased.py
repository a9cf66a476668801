"""A refusal changes nothing, and nothing is replaced or made without a word."""

import os
import shutil
import stat
from pathlib import Path

import pytest

from acquisition.sessions import bids
from configs.errors import SpellerError
from configs.folders import write_whole
from configs.replacing import keeping_replaced
from decoding.evaluation import tables
from speller.profiles import Profile, profile_names
from tests.recorded import HEADSET, command, on_disk, session

EVALUATE = ("evaluate", "--no-live", "--jobs", 1, "--method", "cca", "--out")


def full_disk(*_):
    raise OSError(28, "No space left on device")


def test_a_command_that_refuses_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("profile", "set", "Ana", "--frequencies", "12,15,8,9")
    command("profile", "set", "Eva")
    Profile("Eva").settings_path.write_text("[session]\nrecord = False")
    (Profile("Ana").folder / "words-en.jsonl").write_text('{"version": 99}\n')
    folder = session(source=HEADSET).relative_to(tmp_path).as_posix()
    Path("notes.json").write_text('{"precious": true}')
    Path("page.html").write_text("an earlier report")
    Path("empty.txt").write_text("")
    Path("taken.csv").mkdir()
    before = on_disk(tmp_path)
    for line in (
        "profile set Ana --reset-boards --frequencies 6,6,6,6",
        "profile set Ana --reset-boards --language fr",
        "profile set Ana --reset-boards --preset nope",
        "profile set Ana --reset-boards --no-model --settings gone.toml",
        "profile set Ana --language pt --boards up,middle",
        "profile set Ana --keep-days -1",
        "profile set New --language pt --frequencies 1,2",
        "profile set Eva --language pt",
        "profile import empty.txt --profile Ana",
        "profile import page.html --profile Ana",
        "profile forget --all --profile Ana",
        "profile forget --all --profile Anna",
        "profile delete Anna --yes",
        "sessions --prune --profile Ana",
        "sessions --prune",
        f"train {folder} --profile New --method mec",
        f"train {folder} --profile New --method phase",
        f"train {folder} --profile Eva --method car-ls",
        f"train {folder} --profile Eva --method car-ls --out model.npz",
        f"train {folder} --profile New --out notes.json",
        f"train {folder} --profile New --out nowhere/model",
        "calibrate --profile New --method mec",
        "calibrate --profile Eva",
        f"evaluate {folder} --out notes",
        f"evaluate {folder} --out taken",
        f"evaluate {folder} --out results --person Nobody",
        f"export {folder} --out home",
        f"export {folder} --out study --subject a/b",
        "report notes.json --out page.html",
        "report notes.json --out new/page.html",
        "report home --out page.html",
    ):
        with pytest.raises(SpellerError):
            command(*line.split())
        assert on_disk(tmp_path) == before, line


def test_set_does_not_seem_refused_once_it_has_saved():
    command("profile", "set", "Ana")
    (Profile("Ana").folder / "words-es.jsonl").write_text('{"version": 99}\n')
    assert "version 99" in command("profile", "set", "Ana", "--language", "es").output


def test_a_profile_that_cannot_be_moved_is_not_half_erased(home, monkeypatch):
    command("profile", "set", "Ana")
    before = on_disk(home)
    monkeypatch.setattr(Path, "rename", full_disk)
    with pytest.raises(OSError):
        command("profile", "delete", "Ana", "--yes")
    assert on_disk(home) == before


def test_an_export_that_fails_half_way_leaves_the_data_set_as_it_was(tmp_path, monkeypatch):
    first, second = session(), session(source=HEADSET)
    bids.export_bids([first], tmp_path / "study")
    before = on_disk(tmp_path)
    monkeypatch.setattr(bids, "update_sidecar_json", full_disk)
    for root, subject in (("study", None), ("new", "01")):
        with pytest.raises(OSError):
            bids.export_bids([second], tmp_path / root, subject)
        assert on_disk(tmp_path) == before


def test_a_mistyped_name_is_said_with_the_nearest_and_still_makes_a_profile(monkeypatch):
    assert "Did you mean" not in command("profile", "set", "José Ruiz").stderr
    for name in ("Josefa", "Al"):
        command("profile", "set", name)
    assert command("profile", "set", "AL").stderr == ""
    said = command("profile", "set", "ruiz jose").stderr
    assert "'ruiz jose' is a new profile" in said and "Did you mean 'José Ruiz'?" in said
    said = command("train", session(), "--profile", "Ak", "--method", "car-ls").stderr
    assert "Did you mean 'Al'?" in said and "was recorded of Ana" in said
    assert len(profile_names()) == 5


def test_a_calibration_says_so_before_the_person_sits_through_it(monkeypatch, capsys):
    from configs.settings import Settings
    from speller.calibration import running

    Profile("Ana").update({})
    monkeypatch.setattr(running, "run", lambda *_, **__: full_disk())
    with pytest.raises(OSError):
        running.run_calibration(Settings(), "Anna")
    assert "Did you mean 'Ana'?" in capsys.readouterr().err


def test_evaluate_and_report_keep_what_they_replace_and_say_so(tmp_path, monkeypatch):
    folder, out = session(), tmp_path / "out"
    out.mkdir()
    (note,) = command(*EVALUATE, out / "results", folder).stderr.splitlines()
    assert "simulated EEG" in note
    first = on_disk(out)
    assert "the same" in command(*EVALUATE, out / "results", folder).stderr
    assert on_disk(out) == first
    for number, window in ((1, 2), (2, 1)):
        said = command(*EVALUATE, out / "results.json", folder, "--window", window).stderr
        assert f"kept as {out / 'replaced' / f'results-{number}.csv'}" in said
    assert (out / "replaced" / "results-1.json").read_bytes() == first[out / "results.json"]

    before = on_disk(out)
    monkeypatch.setattr(tables, "write_csv", full_disk)
    for stem in ("results", "new"):
        with pytest.raises(OSError):
            command(*EVALUATE, out / stem, folder)
        assert on_disk(out) == before

    (out / "page.html").write_text("an earlier report")
    assert "is replaced" in command("report", out / "results", "--out", out / "page").stderr
    assert (out / "replaced" / "page-1.html").read_text() == "an earlier report"


def test_a_folder_is_not_replaced_and_an_empty_file_is_not_kept(tmp_path):
    with pytest.raises(SpellerError, match="is a folder"), keeping_replaced([tmp_path]):
        pass
    (empty := tmp_path / "empty").touch()
    with keeping_replaced([empty]):
        write_whole(empty, "results")
    assert on_disk(tmp_path) == {empty: b"results"}


def test_a_file_is_written_whole_or_not_at_all(tmp_path, monkeypatch):
    path, synced = tmp_path / "file", []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append(os.fstat(file).st_size))
    write_whole(path, "old ñ")
    assert synced == [6]
    assert os.name == "nt" or stat.S_IMODE(path.stat().st_mode) == 0o600
    beside = []
    monkeypatch.setattr(os, "fsync", lambda _: beside.extend(tmp_path.iterdir()) or full_disk())
    with pytest.raises(OSError) as raised:
        write_whole(path, b"new")
    assert raised.value.filename == str(path)
    assert len(beside) == 2, "a rename is one step only within a disk"
    assert on_disk(tmp_path) == {path: "old ñ".encode()}


def test_a_copy_that_cannot_be_made_stops_the_replacement(tmp_path, monkeypatch):
    def half_a_copy(_, copy):
        copy.write_text("half")
        full_disk()

    paths = [tmp_path / "results.json", tmp_path / "results.csv"]
    for path in paths:
        path.write_text("earlier")
    before = on_disk(tmp_path)
    monkeypatch.setattr(shutil, "copy2", half_a_copy)
    with pytest.raises(OSError), keeping_replaced(paths):
        write_whole(paths[0], "later")
    assert on_disk(tmp_path) == before


def test_a_profile_that_is_a_link_is_not_said_to_be_erased(tmp_path, symlinks):
    (profile := Profile("Ana")).update({})
    profile.folder.symlink_to(profile.folder.rename(tmp_path / "elsewhere"))
    with pytest.raises(SpellerError, match="is a link"):
        command("profile", "delete", "Ana", "--yes")
    assert profile.exists()
