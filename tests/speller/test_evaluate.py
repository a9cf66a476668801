"""`speller evaluate` on a calibration's session."""

import json

import numpy as np
import pytest

from acquisition.sessions.writing import EegRecorder, EventLog, create_session
from acquisition.source import SignalInfo
from configs.settings import Settings
from tests.decoding.synthetic import CHANNELS, RATE, labelled_run
from tests.recorded import command, session
from tests.written import typing, written_session


def test_the_last_session_is_scored_as_in_live_use_though_its_trials_are_short():
    run, settings = labelled_run(repeats=3, seconds=2, size=2), Settings()
    folder = create_session(settings, "calibrate", "Ana")
    log, recorder = EventLog(folder), EegRecorder(folder, SignalInfo("test", RATE, CHANNELS))
    stamps = np.arange(run.recording.samples.shape[1]) / RATE
    recorder.append(run.recording.samples, stamps)
    for trial in run.trials:
        label = "idle" if trial.target is None else run.classes[trial.target]
        boards = settings.stimulus.frequencies
        log.write("stimulus", stamps[trial.start], frequencies=boards, label=label)
    log.write("stimulus", stamps[-1], frequencies={})
    log.close()
    recorder.close()
    written_session(typing("later, with nothing cued"))

    def evaluated(*options):
        result = command("evaluate", "last", "--method", "default", "--jobs", 1, "--json", *options)
        found = json.loads(result.stdout.splitlines()[-1])["datasets"][0]["results"]
        return [each["overall"] for each in found]

    live, at_another_window = evaluated("--window", "0.5,1")
    assert live["selected"] >= 0.75 and live["selected_right"] >= 0.9
    assert live["net_per_minute"] == at_another_window["net_per_minute"]
    (cut_short,) = evaluated("--look", "0", "--keyboard", "three-step")
    assert cut_short["selected"] < 0.5


@pytest.mark.parametrize("origin", ["real", "simulated", "replayed"])
def test_figures_from_a_virtual_user_say_so(origin):
    folder = session(origin=origin, source={"kind": "emotiv"})
    result = command("evaluate", folder, "--method", "default", "--no-live", "--jobs", 1, "--json")
    notes = " ".join(json.loads(result.stdout.splitlines()[-1])["warnings"])
    assert (f"come from {origin} EEG" in notes) == (origin != "real")
    assert ("fitted on people of the public sets" in notes) == (origin == "replayed")
