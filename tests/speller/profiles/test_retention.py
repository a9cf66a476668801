"""Sessions' size, the warning before the disk fills, and deleting only what was asked for."""

import json
import os
import shutil
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.sessions.space import space_summary, space_warning
from acquisition.sessions.writing import EventLog
from benchmarks.rig import wait_until
from configs.errors import SpellerError
from configs.settings import Settings
from speller import storage_watch
from speller.doctor import computer
from speller.profiles import Profile, retention
from speller.profiles.retention import prune_sessions
from speller.storage_watch import StorageWatch
from tests.promised import json_result
from tests.recorded import command, on_disk, session_on

TODAY = date.today()


def ago(days):
    return TODAY - timedelta(days=days)


def keeping(days):
    command("profile", "set", "Ana", "--keep-days", days)
    return Profile("Ana")


def pruned(profile, today=TODAY):
    deleted, errors = prune_sessions(profile, today)
    assert not errors and not any(entry.folder.exists() for entry in deleted)
    return [entry.folder for entry in deleted]


def checked(watch):
    watch.poll()
    watch._checker.join()
    return watch


@pytest.fixture
def disk(monkeypatch):
    usage = SimpleNamespace(free=50e9)
    monkeypatch.setattr(shutil, "disk_usage", lambda place: place.stat() and usage)
    return usage


def test_nothing_goes_unless_the_profile_itself_asks(home, capsys):
    session_on(ago(100))
    Profile("Ana").update({})
    before = on_disk(home)
    assert pruned(Profile("Ana")) == []
    for name in ("Ana", None):
        checked(StorageWatch(Settings(session={"keep_days": 3}), name))
        assert "counts only in a profile" in capsys.readouterr().err
    assert on_disk(home) == before


def test_the_request_says_what_will_go_and_a_run_deletes_that(home, capsys):
    old, kept = session_on(ago(31), "ANA"), [session_on(ago(30)), session_on(ago(-400))]
    said = command("profile", "set", "Ana", "--keep-days", 30)
    assert "next will delete 1 session" in said.stderr and old.exists()
    assert "3 sessions" in said.stdout and "the last 30 days" in said.stdout
    assert f"{old.name}" in next(
        line
        for line in command("sessions", "--profile", "Ana").stdout.splitlines()
        if "to go" in line
    )
    checked(StorageWatch(Profile("Ana").settings(), "ana"))
    assert "Deleted 1 session" in capsys.readouterr().err
    assert sorted((home / "sessions").iterdir()) == kept
    assert pruned(Profile("Ana"), ago(-1)) == kept[:1]


def test_only_her_own_finished_and_untouched_sessions_go(home, tmp_path, symlinks):
    def edited(**changes):
        path = session_on(ago(50)) / "session.json"
        times = path.stat()
        path.write_text(json.dumps(json.loads(path.read_text()) | changes))
        os.utime(path, (times.st_atime, times.st_mtime))

    sessions = home / "sessions"
    for person in ("Anabel", None):
        session_on(ago(50), person)
    session_on(ago(50), replayed={"person": "Ana"})
    session_on(ago(50)).rename(sessions / "2026 best day")
    (session_on(ago(50)) / "notes.txt").write_text("She laughed")
    (session_on(ago(50)) / "model.d").mkdir()
    (session_on(ago(50)) / "report.html").symlink_to(Path(__file__))
    (session_on(ago(50)) / "events.jsonl").touch()  # a run of fifty days, just ended
    session_on(date(2000, 1, 1))
    edited(version=2), edited(started="soon"), edited(started=TODAY.isoformat())
    away = session_on(ago(50))
    away.symlink_to(away.rename(tmp_path / away.name))
    (sessions / "2020-02-02_02-02-02_holiday").mkdir()
    (model := session_on(ago(50)) / "model.jsonl").write_text("")
    running = EventLog(session_on(ago(50)))
    Profile("Ana").update({"decoder.model": model, "session.folder": tmp_path / "more"})
    ana, before = keeping(7), on_disk(sessions)
    due = [session_on(ago(50)), session_on(ago(50), session={"folder": tmp_path / "more"})]
    (due[0] / "report.html").write_text("made again at will")
    listed = command("sessions", "--profile", "Ana").stdout
    assert all(why in listed for why in ("clock was wrong", "model in use", "holds notes.txt"))
    assert pruned(ana) == due
    assert on_disk(sessions) == before and (away / "session.json").exists()
    running.close()
    assert len(pruned(ana)) == 1


def test_the_sessions_of_an_erased_namesake_stay():
    earlier = session_on(ago(50))
    keeping(7)
    command("profile", "delete", "Ana", "--yes")
    assert pruned(keeping(7)) == [] and earlier.exists()


@pytest.mark.parametrize("wrong_by", [2, 40, 3650, -40, -9000])
def test_a_wrong_clock_deletes_nothing(wrong_by):
    oldest = session_on(ago(2))
    session_on(TODAY)
    ana, wrong_day = keeping(2), ago(-wrong_by)
    assert pruned(ana, wrong_day) == []
    session_on(wrong_day)
    assert pruned(ana, wrong_day) == pruned(ana, TODAY) == []
    gone = [folder for day in range(1, 3) for folder in pruned(ana, ago(-day))]
    assert set(gone) <= {oldest}
    assert oldest in gone + pruned(ana, ago(-3)) + pruned(ana, ago(-4))


@given(st.integers(1, 4), st.lists(st.sampled_from([0, 0, 0, 9, 400, -9, -400]), max_size=14))
def test_whatever_the_clock_says_the_days_asked_for_are_kept(keep_days, errors):
    """One run a day, with the clock off by each of `errors` in turn."""
    days, dated = [ago(back) for back in range(keep_days, -1, -1)], [TODAY]
    for number, error in enumerate(errors, start=1):
        today = ago(-number - error)
        count = retention._with_day(retention._DayCount(keep_days=keep_days, days=days), today)
        days, dated = count.days, [*dated, today]
        assert retention._first_day_kept(count, today) <= min(dated[-keep_days - 1 :])


def test_a_request_made_under_a_wrong_clock_counts_from_the_last_session():
    old, recent = session_on(ago(1000)), session_on(ago(990))
    assert "may be wrong" in command("profile", "set", "Ana", "--keep-days", 7).stderr
    ana = Profile("Ana")
    assert pruned(ana) == [old]
    session_on(TODAY)
    ana.update({"session.keep_days": 8})  # as if typed into the file
    assert pruned(ana) == []
    assert pruned(keeping(8)) == [recent]


def test_a_request_typed_into_the_file_counts_from_when_it_was_typed():
    old, _recent = session_on(ago(4)), session_on(ago(3))
    (ana := keeping(30)).settings_path.write_text("[session]\nkeep_days = 3")
    assert pruned(ana, ago(-100)) == [old]


def test_the_count_of_version_1_is_read_and_a_newer_one_stops_all_deletion():
    old, ana = session_on(date(2026, 3, 1)), keeping(1)
    count, day = ana.folder / "retention.json", date(2026, 3, 9)
    shutil.copy(Path(__file__).parent / "samples" / "retention-1.json", count)
    assert pruned(ana, day) == []
    count.write_text(count.read_text().replace('"version":1', '"version":2'))
    with pytest.raises(SpellerError, match="newer"):
        pruned(ana, day + timedelta(days=1))
    count.write_text(count.read_text().replace('"version":2', '"version":1'))
    assert pruned(ana, day + timedelta(days=1)) == [old]


def test_a_session_that_cannot_be_deleted_is_told_and_can_be_later(monkeypatch, capsys):
    def stuck(path):
        raise PermissionError(13, "Permission denied", path)

    folder, ana, unlink = session_on(ago(9)), keeping(1), Path.unlink
    with monkeypatch.context() as patch:
        patch.setattr(
            Path,
            "unlink",
            lambda path, **how: stuck(path) if path.suffix == ".eeg" else unlink(path, **how),
        )
        checked(StorageWatch(ana.settings(), "Ana"))
    assert "Permission denied" in capsys.readouterr().err
    said = command("sessions", "--profile", "Ana", "--prune", "--json").stdout
    assert json.loads(said.splitlines()[-1])["deleted"] == [str(folder)]


def test_sizes_are_shown_by_person(disk):
    folders = [session_on(TODAY, person) for person in ("Ana", "ana", None)]
    lines = command("sessions", "--json").stdout.splitlines()
    result = json_result("sessions", lines)
    size = sum(path.stat().st_size for folder in folders for path in folder.iterdir())
    assert (result["bytes"], result["free_bytes"]) == (size, 50e9)
    assert lines[1].split() == ["Ana", "2", "sessions,", "0.0", "MB"]
    assert "50.0 GB is free, enough for about 6,782 h" in space_summary(Settings())


def test_the_warning_comes_earlier_for_an_amplifier_that_fills_the_disk_faster(disk):
    unrecorded = Settings(session={"record": False})
    disk.free = 10e9
    session_on(ago(1))
    assert space_warning(Settings()) is None
    session_on(TODAY, rate=1000, channels=64)
    assert "10.0 GB is free, enough for about 11 h" in space_warning(Settings())
    assert space_warning(unrecorded) is None
    finding = computer.storage(Settings())
    assert (finding.state, finding.found[:10]) == ("warning", "2 sessions")
    disk.free = 0.5e9
    assert "the text cannot be saved" in space_warning(unrecorded)


def test_a_long_run_is_warned_once_while_the_disk_is_low(disk, monkeypatch, capsys):
    monkeypatch.setattr(storage_watch, "_CHECK_SECONDS", 0)
    watch = checked(StorageWatch(Settings(), None))
    assert watch.warning is None
    disk.free = 0.9e9
    wait_until(watch.poll, 20)
    checked(checked(watch))
    assert capsys.readouterr().err.count("h of recording") == 1
    disk.free = 2e9
    wait_until(lambda: not watch.poll(), 20)
    checked(watch)


def test_with_no_request_no_session_is_listed_to_go():
    session_on(ago(100)), session_on(ago(1))
    Profile("Ana").update({})
    assert "to go" not in command("sessions", "--profile", "Ana").stdout


def test_a_request_with_no_session_yet_and_a_damaged_count_both_start_the_count():
    ana = keeping(7)
    (ana.folder / "retention.json").write_text("{damaged")
    # Neither a very old session nor one from the future says anything about today's clock.
    old = [session_on(ago(days)) for days in (300, 9, -400)][:2]
    assert pruned(ana) == old


def test_a_session_from_the_future_does_not_vouch_for_a_wrong_clock():
    session_on(ago(1000)), session_on(ago(-400))
    assert pruned(keeping(7)) == []


def test_a_day_from_the_future_does_not_count_once_the_clock_is_right():
    oldest, ana = session_on(ago(1)), keeping(1)
    for wrong_by in (400, 0, 800, 0):
        assert pruned(ana, ago(-wrong_by)) == []
    assert pruned(ana, ago(-1)) == [oldest]


def test_a_session_is_as_old_as_its_last_sample():
    (session_on(ago(50)) / "eeg-001.eeg").touch()
    assert pruned(keeping(7)) == []


def test_a_run_checks_the_disk_now_and_then_and_says_nothing_while_all_is_well(disk, capsys):
    watch = checked(StorageWatch(Settings(), "U001"))
    first = watch._checker
    assert (watch.poll(), watch._checker, capsys.readouterr().err) == (False, first, "")
