import shutil
from pathlib import Path

import pytest

from acquisition.sessions.reading import Session
from acquisition.sessions.writing import EventLog, create_session
from configs.settings import Settings
from speller.reports.decisions import as_lines, made_live
from speller.reports.replay import replay_session
from speller.reports.session import write_session_report

UP = ["selected", "up", 1.0, True]


def typed(text, steps, by="key"):
    """A session of the three-step keyboard that started from the sample of version 1."""
    folder = create_session(Settings(writing={"keyboard": "three-step"}), "spell", None)
    shutil.copy(Path(__file__).parent / "samples" / "start-1.json", folder / "start.json")
    log = EventLog(folder)
    log.write("inputs", 1, steps=steps)
    log.write("refused", 2, reason="burst", by="link", **{"class": "up"})
    log.write("selection", 2, by=by, **{"class": "up"})
    log.write("text", 2, text=text)
    log.close()
    return folder


def test_a_replay_goes_on_from_the_starting_state_and_is_shown(tmp_path):
    folder = typed("Hola a", [["signal", "good"], 33, UP, 34, UP, UP])
    assert 'Written again by the replay: "Hola a"' in as_lines(made_live(folder))
    page = write_session_report(folder, tmp_path / "page.html").read_text(encoding="utf-8")
    assert "gives the text that was written live" in page and "1 in a burst" in page


def test_a_run_decoded_apart_is_not_taken_for_a_failed_recording(tmp_path):
    folder = typed("Hola a", [["signal", "good"], 33, UP, 34, UP, UP], by="link")
    result = made_live(folder)
    assert "Another program decoded" in result["warnings"][0]
    assert "afresh" not in " ".join(as_lines(result))
    page = write_session_report(folder, tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Another program decoded" in page and "No EEG was recorded" not in page


@pytest.mark.parametrize("rest", [["key", "space"], 3_600_000])
def test_keys_and_time_are_replayed_too(rest):
    replay = replay_session(Session(typed("Hola a", [rest, UP, UP, UP])))
    assert replay.text == "Hola" and "another text" in replay.mismatch


@pytest.mark.parametrize("steps", [None, [1.5], [["selected", "up", "high", []], [[]]], [10**400]])
def test_a_damaged_log_is_said_to_be_one(steps):
    assert "could not be worked out" in replay_session(Session(typed("Hola", steps))).mismatch


def test_a_session_with_no_starting_state_replays_its_class_names_alone(spelled):
    replay = replay_session(Session(spelled))
    assert (replay.mismatch, replay.text) == (None, None) and replay.live_text
