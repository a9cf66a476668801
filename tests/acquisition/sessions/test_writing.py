import os
import subprocess
import sys
from contextlib import contextmanager

import mne
import numpy as np
import pytest

from acquisition.sessions import appending
from acquisition.sessions.reading import Session
from acquisition.sessions.writing import EegRecorder, EventLog, create_session
from acquisition.source import SignalInfo
from configs.errors import SpellerError
from configs.settings import Settings

INFO = SignalInfo("amp", 128, ("O1", "O2"))
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and limits")


def test_what_was_appended_comes_back_exactly(record):
    folder, samples = record([("text", 101.5, {"text": "ñ\n", "size": np.array([1, 2])})])
    session = Session(folder)
    (segment,) = session.segments
    np.testing.assert_array_equal(segment.recording.samples, samples)
    np.testing.assert_array_equal(segment.stamps, 100 + np.arange(1280) / 128)
    assert session.events == [{"kind": "text", "time": 101.5, "text": "ñ\n", "size": [1, 2]}]
    assert (session.person, session.settings.language, session.warnings) == ("Ana", "es", [])


def test_mne_opens_the_eeg_with_its_gaps_and_events_but_no_text(record):
    events = [
        ("stimulus", 102, {"label": "up"}),
        ("text", 103, {"text": "secret"}),
        ("selection", 104, {"class": "left"}),
    ]
    channels = ("O1", "a,b", "[Comment]\n=1+1")
    folder, samples = record(events, channels=channels, lost=slice(10, 42))
    raw = mne.io.read_raw_brainvision(folder / "eeg-001.vhdr", verbose="error")
    np.testing.assert_allclose(raw.get_data() * 1e6, samples, rtol=1e-6)
    assert (raw.info["sfreq"], raw.ch_names[:2]) == (128, ["O1", "a,b"])
    notes = [(a["description"], round(a["onset"] * 128)) for a in raw.annotations]
    assert notes[-3:] == [
        ("Bad Interval/gap", 10),
        ("Comment/trial/up", 256),
        ("Comment/selection/left", 512),
    ]
    assert Session(folder).segments[0].recording.channels == channels


KILLED_WRITER = """
import sys, pathlib, numpy as np
from acquisition.sessions.writing import *
folder = pathlib.Path(sys.argv[1])
log, recorder = EventLog(folder), EegRecorder(folder, SignalInfo("amp", 128, ("O1", "O2")))
for n in range(10**6):
    recorder.append(np.full((2, 1), n), [n / 128])
    log.write("selection", n / 128, **{"class": "up"})
    if n == 300:
        print(flush=True)
"""


def test_a_kill_loses_nothing_that_was_appended():
    folder = create_session(Settings(), "spell", None)
    with subprocess.Popen([sys.executable, "-c", KILLED_WRITER, folder], stdout=-1) as writer:
        writer.stdout.readline()
        writer.kill()
    session = Session(folder)
    counted = session.segments[0].recording.samples[0]
    assert min(len(counted), len(session.events)) > 300
    np.testing.assert_array_equal(counted, np.arange(len(counted)))
    assert mne.io.read_raw(folder / "eeg-001.vhdr", verbose="error").n_times == len(counted)


def test_runs_that_start_together_get_folders_of_their_own(tmp_path):
    settings = Settings(session={"folder": tmp_path / "mine"})
    folders = {create_session(settings, "../x", "../y") for _ in range(5)}
    assert folders == set((tmp_path / "mine").iterdir())
    assert len(folders) == 5


def test_each_recorder_adds_a_segment(record):
    folder, _ = record()
    EegRecorder(folder, INFO).close()
    recorder = EegRecorder(folder, SignalInfo("other", 256, ("Oz",)))
    recorder.append([[1, 2]], [120, 121])
    recorder.close()
    assert [segment.recording.rate for segment in Session(folder).segments] == [128, 256]


@posix_only
def test_only_the_owner_can_read_a_session(record):
    folder, _ = record()
    assert {path.stat().st_mode & 0o077 for path in (folder, *folder.iterdir())} == {0}


def test_a_place_that_cannot_hold_sessions_names_the_setting(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SpellerError, match=r"session\.folder"):
        create_session(Settings(session={"folder": tmp_path / "file"}), "spell", None)


@contextmanager
def files_limited_to(size):
    """The system itself refuses to write beyond `size`, as it does on a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def write_counting(log, recorder, numbers):
    for number in numbers:
        recorder.append(np.full((2, 1), number), [number / 128])
        log.write("tick", number)


@posix_only
@pytest.mark.parametrize("room", [0, 1003])
def test_a_full_disk_is_reported_and_made_up_for(monkeypatch, room):
    monkeypatch.setattr(appending, "_RETRY_SECONDS", 0)
    with files_limited_to(room):
        folder = create_session(Settings(), "spell", None)
        log, recorder = EventLog(folder), EegRecorder(folder, INFO)
        write_counting(log, recorder, range(200))
        problems = log.problem, recorder.problem
    assert all("not being saved" in problem for problem in problems)
    write_counting(log, recorder, range(200, 300))
    assert (log.problem, recorder.problem) == (None, None)
    session = Session(folder)
    assert session.segments[0].recording.samples[0].tolist() == list(range(300))
    assert [event["time"] for event in session.events] == list(range(300))


@posix_only
def test_a_disk_that_stays_full_costs_samples_but_never_their_times(monkeypatch):
    monkeypatch.setattr(appending, "_RETRY_SECONDS", 0)
    monkeypatch.setattr(appending, "_MAX_HELD_BYTES", 2000)
    folder = create_session(Settings(), "spell", None)
    log, recorder = EventLog(folder), EegRecorder(folder, INFO)
    with files_limited_to(1003):
        write_counting(log, recorder, range(600))
    write_counting(log, recorder, range(600, 700))
    segments = Session(folder).segments
    assert len(segments) > 1
    assert segments[-1].recording.samples[0, -1] == 699
    for segment in segments:
        np.testing.assert_array_equal(segment.recording.samples[0], segment.stamps * 128)
