import os
import re
import signal
import time
import uuid
from pathlib import Path

import numpy as np
import psutil
import pytest

from acquisition.sessions.reading import Session
from benchmarks.rig import Run, is_gone, press, stopped, try_out_settings, wait_until
from benchmarks.x_server import BoardWatcher
from configs.settings import Settings
from speller.reports.decisions import made_live
from speller.run_log import run_logs
from tests.promised import check_events, json_result


def test_the_window_warns_first_then_shows_each_frequency_and_esc_ends_it(display):
    watcher = BoardWatcher()
    with Run("spell", "--source", "simulated", "--fullscreen", "--no-record") as run:
        run.wait_for(lambda status: status.frames)
        assert watcher.is_dark() and not run.status.frequencies
        run.begin()
        before = watcher.watch(200)
        # A freeze makes frames late; the two halves add up only if the phase holds across it.
        os.kill(run.status.pids["screen"], signal.SIGSTOP)
        time.sleep(0.13)
        os.kill(run.status.pids["screen"], signal.SIGCONT)
        after = watcher.watch(200)
        press("Escape")
        assert run.finish() == 0
    reversals = np.arange(4, 12, 0.01)
    for name, hertz in Settings().stimulus.frequencies.items():
        times, light = np.hstack([before[name], after[name]])
        fit = np.abs(np.exp(-1j * np.pi * np.outer(reversals, times)) @ (light - light.mean()))
        assert reversals[fit.argmax()] == pytest.approx(hertz, abs=0.04)
    assert run.status.late_frames >= 5
    assert watcher.is_dark() and all(map(is_gone, run.status.pids.values()))


def test_a_demo_needs_no_display_and_its_session_replays_to_the_same_text(no_display, tmp_path):
    flags = "--settings", try_out_settings(tmp_path, "[simulated]\nstrength = 3"), "--record"
    with Run("demo", "--text", "Hi", "--no-speak", "--json", *flags) as run:
        # A turn that a freeze cuts short is part of what must replay.
        run.wait_for(lambda status: status.selections and status.evidence)
        with stopped(run.status.pids["screen"]):
            run.wait_for(lambda status: not status.is_screen_true)
        assert run.finish(200) == 0, run.errors
    outcome = json_result("demo", run.lines)
    assert (outcome["typed"], outcome["keyboard"]) == ("Hi", "guided")
    log = run_logs()[0].read_text("utf-8")
    assert "signal: good" in log and "flicker is true: False" in log and "frames late" in log
    assert not re.search(r"\b(Hi|up|down|left|right)\b", log), "selections would spell the text"
    folder = Path(outcome["session"])
    check_events(folder, "decoder", "inputs", "text", "end")
    again = made_live(folder)
    assert (again["text"], again["replayed_text"], again["warnings"]) == ("Hi", "Hi", [])
    assert again["reproduced"] and len(again["decisions"]) == outcome["selections"]

    # The text comes from the EEG, and not from the log.
    eeg = folder / "eeg-001.eeg"
    eeg.write_bytes(np.fromfile(eeg, "<f4").reshape(-1, 14)[::-1].tobytes())
    spoiled = made_live(folder)
    assert not spoiled["reproduced"] and spoiled["replayed_text"] != "Hi"
    (folder / "start.json").write_text('{"version": 3}')
    assert "later release" in made_live(folder)["warnings"][0]
    (folder / "start.json").unlink()
    assert "no start.json" in made_live(folder)["warnings"][0]


def test_ctrl_c_leaves_no_process_and_closes_the_session(display):
    with Run("spell", "--source", "simulated") as run:
        run.wait_for(lambda status: status.frames and status.signal.state != "lost")
        if os.geteuid() == 0:
            pids = run.status.pids
            assert psutil.Process(pids["screen"]).nice() < psutil.Process(pids["decoder"]).nice()
        run.process.send_signal(signal.SIGINT)
        assert run.finish() == 0
    assert "Traceback" not in run.errors and all(map(is_gone, run.status.pids.values()))
    assert Session(Path(run.status.session)).events[-1]["kind"] == "end"


def test_a_real_person_gets_no_flicker_without_vsync(display, home):
    with Run("spell", "--from", f"markers:{uuid.uuid4().hex}") as run:
        assert run.finish() == 1
    assert "no vsync" in run.errors and "Traceback" not in run.errors
    assert not list(home.glob("sessions/*"))


def test_the_three_parts_run_apart(display, tmp_path):
    name = uuid.uuid4().hex
    link, settings = f"markers:{name}-classes", try_out_settings(tmp_path)
    with (
        Run("acquire", "--source", "simulated", "--look", "down", "--name", name),
        Run("decode", "--stream", name, "--to", link) as decoder,
        Run("spell", "--from", link, "--settings", settings) as screen,
    ):
        screen.begin()
        wait_until(lambda: screen.status.evidence or decoder.process.poll() is not None)
        assert decoder.process.poll() is None, decoder.errors
        screen.wait_for(lambda status: status.selections)
        assert screen.status.last_selection == "down"
