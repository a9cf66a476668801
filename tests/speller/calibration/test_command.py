import os

import pytest

from acquisition.lsl_network import lsl
from acquisition.sessions.reading import Session
from benchmarks.rig import Run, wait_until
from configs.errors import SpellerError
from configs.loading import file_layer, load_settings
from speller.calibration.running import run_calibration
from speller.profiles import Profile
from tests.promised import check_events, json_result

SHORT = """
[simulated]
strength = 3
[stimulus]
frequencies = { up = 12, down = 7.5 }
[calibration]
trials_per_target = 3
idle_trials = 0
rest_seconds = 1
cue_seconds = 0.3
trial_seconds = 1.5
pause_seconds = 0
jitter_seconds = 0
"""


def test_a_simulated_person_sits_through_it_and_markers_go_everywhere(tmp_path, no_display):
    (settings := tmp_path / "short.toml").write_text(SHORT)
    far_end, port = os.openpty()
    markers = ("--lsl-markers", "--trigger-port", os.ttyname(port))
    with Run("calibrate", "--profile", "../Ana", "--settings", settings, *markers, "--json") as run:
        source_id = f"ssvep-speller-markers-{run.process.pid}"
        (stream,) = wait_until(lambda: lsl().resolve_byprop("source_id", source_id, 1, 1))
        inlet, heard = lsl().StreamInlet(stream, recover=False), []
        wait_until(lambda: heard.extend(inlet.pull_sample(0.5)[0] or ()) or "end" in heard)
        assert run.finish() == 0, (run.lines, run.errors)
    triggers = os.read(far_end, 100)
    os.close(far_end), os.close(port)

    result = json_result("calibrate", run.lines)
    assert (result["finished"], result["trials"]) == (True, 6)
    assert result["grade"] and result["verdict"] in "\n".join(run.lines)
    assert Profile("../Ana").exists()
    check_events(result["session"], "calibration")
    session = Session(result["session"])
    (recorded,) = session.labelled_runs()
    labels = [recorded.classes[trial.target] for trial in recorded.trials]
    assert sorted(labels) == ["down"] * 3 + ["up"] * 3
    assert heard == [event["marker"] for event in session.events_of("stimulus") if event["marker"]]
    codes = {"trial up": 1, "trial down": 2}
    assert list(triggers) == [codes.get(marker, 9) for marker in heard]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[session]\nrecord = false", "must be recorded"),
        ('[decoder]\nmodel = "ana.npz"', "would sit through it"),
        ('[calibration]\ntask = "colours"', "colour task cannot train"),
        ('[calibration]\ntask = "sweep"\nsweep_frequencies = [6, 7]', "at least as many"),
        (
            "[stimulus]\nfrequencies = {up = 10, down = 10}\nphases_degrees = {up = 180}",
            "Use the method 'phase'",
        ),
    ],
)
def test_what_would_fail_at_the_end_is_refused_at_the_start(tmp_path, home, text, cause):
    (path := tmp_path / "protocol.toml").write_text(text)
    with pytest.raises(SpellerError, match=cause):
        run_calibration(load_settings(file_layer(path)), "Ana")
    assert not home.exists()
