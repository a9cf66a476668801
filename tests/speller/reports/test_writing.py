"""A session's writing figures, and a profile's over the weeks."""

import json
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.errors import SpellerError
from speller.profiles import Profile
from speller.profiles.erasing import erase_profile
from speller.reports import progress
from speller.reports.progress import PROGRESS_FILE, summarise_progress
from speller.reports.session import write_session_report
from speller.reports.writing import measure_writing
from tests.written import TODAY, days_of_writing, typing, written_session

SAMPLE = Path(__file__).parent / "samples" / "progress-1.json"


@pytest.fixture
def ana():
    (profile := Profile("Ana")).update({"language": "en"})
    return profile


def test_rest_alarm_lost_signal_and_phrases_do_not_slow_the_speed():
    folder = written_session(
        [
            *typing("H", "Hx", "H", "Hi"),
            *[(120, "rest", {}), (600, "wake", {})],
            *[(5, "alarm", {}), (60, "wake", {})],
            *[(0, "signal", {"state": "lost"}), (50, "signal", {"state": "good"})],
            (9, "said", {"text": "Yes"}),
            *typing("Hi there"),
            (6, "end", {}),
        ]
    )
    found = measure_writing(folder)
    assert (found.characters, found.entries, found.corrections) == (8, 5, 1)
    assert (found.writing_seconds, found.rest_seconds, found.seconds) == (30, 600, 880)
    page = write_session_report(folder, folder / "report.html").read_text()
    assert all(each in page for each in ("16.0", "1 in 5 entries", "10 min 0 s (68%)"))


@pytest.mark.parametrize(
    ("start", "texts", "characters", "corrections"),
    [
        ("Old text", ["Old text."], 1, 0),
        ("", ["e", "es", "est", "esta", "está ", "Está "], 5, 0),
        ("", ["Q", "Que", "¿Que?"], 5, 0),
        ("", ["H", "Hi", "", "O"], 3, 0),  # a new message
        ("", ["H", "Hi", "", "Hi"], 2, 1),  # and its undoing
        ("", ["Hello", "", "O"], 1, 1),
        ("I wamt tea", ["I want tea"], 0, 1),
        (None, ["Old text.", "Old text. A"], 3, 0),
    ],
)
def test_what_counts_as_a_character_and_as_a_correction(start, texts, characters, corrections):
    found = measure_writing(written_session(typing(*texts), text=start))
    assert (found.characters, found.corrections) == (characters, corrections)


@given(st.lists(st.sampled_from("ab <"), max_size=30))
def test_the_figures_agree_with_the_keys_pressed(keys):
    texts, deleted = ["x"], 0
    for key in keys:
        if key != "<" or len(texts[-1]) > 1:
            texts.append(texts[-1][:-1] if key == "<" else texts[-1] + key)
            deleted += key == "<"
    found = measure_writing(written_session(typing(*texts)))
    assert (found.characters, found.corrections) == (len(texts[-1]), deleted)


def test_a_log_that_is_cut_off_at_rest_counts_as_far_as_it_goes():
    folder = written_session([(10, "rest", {}), (40, "frames", {})])
    with (folder / "events.jsonl").open("a") as log:
        log.write('{"kind": "text", "ti')
    found = measure_writing(folder)
    assert (found.rest_share, found.characters_per_minute) == (0.8, None)


def test_only_the_persons_own_gaze_counts(ana):
    written_session(typing("a", "ab"), person="ANA")
    for source in ("simulated", "replayed", "file"):
        written_session(typing("simulated"), source=source)
    over_lsl = written_session(typing("simulated"), source="lsl")
    (over_lsl / "eeg-001.json").write_text(json.dumps({"device": "x", "origin": "simulated"}))
    written_session([*typing("carer", by="key"), *typing("carer, file", by="link")])
    written_session(typing("somebody else"), person="Ben")
    written_session(typing("wrong clock"), day=TODAY + timedelta(400))
    found = summarise_progress(ana)
    assert {day: each.characters for day, each in found.days.items()} == {TODAY: 2}
    assert found.left_out == 4


def test_an_erased_namesakes_sessions_do_not_count(ana):
    written_session(typing("a"))
    erase_profile(ana)
    ana.update({"language": "en"})
    assert not summarise_progress(ana).days


@pytest.mark.parametrize(
    ("speeds", "has_declined"),
    [
        ([12] * 5 + [10], False),
        ([12] * 5 + [8], True),
        ([12 - week / 4 for week in range(20)], True),
        ([12, 12, 0], True),
        ([3], False),
    ],
)
def test_a_decline_is_noticed_whether_sudden_or_slow(ana, speeds, has_declined):
    days_of_writing(speeds, apart=7)
    assert summarise_progress(ana).has_declined == has_declined


def test_a_session_is_read_once_and_outlives_its_folder(ana, monkeypatch):
    old, renamed, growing = (written_session(typing(text)) for text in ("a", "bb", "cccc"))
    summarise_progress(ana)
    shutil.rmtree(old)
    renamed.rename(renamed.with_name("good day"))
    assert summarise_progress(ana).days[TODAY].characters == 7
    with (growing / "events.jsonl").open("a") as log:
        log.write('{"kind": "text", "time": 999, "text": "cccc!"}\n')
    assert summarise_progress(ana).days[TODAY].characters == 8
    monkeypatch.setattr(progress, "measure_writing", None)
    assert summarise_progress(ana).days[TODAY].characters == 8
    assert "cccc" not in (ana.folder / PROGRESS_FILE).read_text()


def test_the_stored_figures_open_and_a_newer_file_is_left_alone(ana):
    path = Path(shutil.copy(SAMPLE, ana.folder / PROGRESS_FILE))
    day = date(2026, 5, 14)
    assert summarise_progress(ana, day).days[day].characters_per_minute == 12
    path.write_text('{"version": 2}')
    with pytest.raises(SpellerError, match="newer"):
        summarise_progress(ana)
    path.write_text("{")
    written_session(typing("a"))
    assert summarise_progress(ana).days[TODAY].characters == 1
