from html import unescape

import numpy as np
import pytest

from acquisition.sessions.reading import Session
from acquisition.sessions.writing import EegRecorder, EventLog, create_session
from acquisition.virtual_user import create_virtual_user
from configs.classes import CLASS_NAMES
from configs.loading import flag_layer, load_settings, preset_layer
from decoding.personal.verdict import TrainingResult
from speller.activity import Tick
from speller.calibration.conclusion import conclude, pick_frequencies
from speller.calibration.protocol import Calibration, Train, follow_cue
from speller.calibration.recommendation import recommend
from speller.profiles import Profile
from speller.reports.session import write_session_report
from tests.targets import direct

BRIEF = {"calibration.trials_per_target": 2, "calibration.idle_trials": 0}


def settings_for(*presets, **flags):
    return load_settings(*map(preset_layer, presets), flag_layer({"calibration.seed": 1, **flags}))


def record(settings, sees=lambda hertz: True):
    """The session of a simulated person, at full speed. They respond where `sees` says so."""
    calibration, body = Calibration(settings), create_virtual_user(settings)
    folder = create_session(settings, "calibrate", "Ana")
    log, recorder = EventLog(folder), EegRecorder(folder, body.info)
    rate, taken, marker = body.info.rate, 0, None
    while Train() not in calibration.handle(Tick(32 / rate)):
        if (view := calibration.view()).marker != marker:
            marker, cue = view.marker, view.cue
            shown = {target.name: target.frequency for target in view.targets}
            phases = {target.name: target.phase for target in view.targets}
            looks = view.targets and cue and sees(cue.frequency)
            body.see(view.targets, follow_cue(view) if looks else None, since_onset=0)
            facts = {"cue": cue and cue.name, "label": view.label, "marker": marker}
            log.write("stimulus", taken / rate, frequencies=shown, phases=phases, **facts)
        recorder.append(body.take(32), (taken + np.arange(32)) / rate)
        taken += 32
    recorder.close()
    log.close()
    return folder


def test_a_calibration_on_the_keys_has_trials_of_each_and_recommends_them():
    flags = {"calibration.trials_per_target": 1, "calibration.idle_trials": 1}
    settings = direct(settings_for(**flags, **{"simulated.strength": 2}))
    session = record(settings)
    (run,) = Session(session).labelled_runs()
    assert dict(zip(run.classes, run.frequencies, strict=True)) == settings.frequencies
    assert run.classes[8:] == ("t9", "t10", "t11", "t12")
    assert {trial.target for trial in run.trials} == {None, *range(12)}
    conclusion = conclude(settings, session, "Ana")
    assert conclusion.advice == "use_direct" and "keyboard: direct" in conclusion.words
    assert "directo" in conclusion.page("es").paragraphs[-1]
    assert Profile("Ana").settings().stimulus == settings.stimulus


@pytest.mark.parametrize(
    ("targets", "recognised", "channels", "advice"),
    [
        (12, 20, ("O1", "O2"), "use_direct"),
        (12, 7, ("O1", "Oz", "O2"), "use_guided"),
        (4, 24, ("O1", "EEG Oz-Ref", "O2"), "try_direct"),
        (4, 14, ("O1", "Oz", "O2"), "use_guided"),
        (4, 24, ("P7", "O1", "O2"), "use_guided"),
        (4, 6, ("O1", "Oz", "O2"), None),
    ],
)
def test_the_keyboard_is_recommended_for_person_and_headset(targets, recognised, channels, advice):
    result = TrainingResult(24, recognised, targets, responds=recognised > 6, best_frequencies=())
    assert recommend(result, channels) == advice


@pytest.mark.parametrize(("strength", "title"), [(2, "It should work"), (0, "No response")])
def test_the_verdict_says_how_well_it_will_work(strength, title):
    settings = settings_for(
        **BRIEF | {"simulated.strength": strength, "calibration.idle_trials": 1}
    )
    conclusion = conclude(settings, record(settings), "Ana")
    assert conclusion.page("en").title.startswith(title)
    assert conclusion.page("es") != conclusion.page("en")


@pytest.mark.parametrize(
    ("method", "figure"), [("default", "net selections a minute"), ("car-ls", "% of the time")]
)
def test_the_report_gives_the_verdict_of_its_calibration_and_no_other(tmp_path, method, figure):
    flags = {"calibration.idle_trials": 2, "simulated.strength": 2, "decoder.method": method}
    settings = settings_for(**BRIEF | flags)
    session = record(settings)
    words = conclude(settings, session, "Ana").words
    files = sorted(session.iterdir())
    page = unescape(write_session_report(session, tmp_path / "a.html").read_text("utf-8"))
    shown = page.partition("<h2>Verdict</h2>")[2].partition("<p>")[2].partition("</p>")[0]
    assert figure in shown and shown in words
    assert "most accurate" not in page
    assert sorted(session.iterdir()) == files


def test_the_sweep_saves_the_four_frequencies_that_the_person_responds_to():
    Profile("Ana").update({"decoder.method": "car-ls", "decoder.model": Profile("Ana").model_path})
    settings = settings_for("sweep", **BRIEF)
    theirs = [15, 12, 60 / 7, 60 / 9]
    conclusion = conclude(settings, record(settings, lambda hertz: hertz in theirs), "Ana")
    saved = load_settings(Profile("Ana").layer())
    assert list(saved.stimulus.frequencies.values()) == theirs
    assert (saved.decoder.method, saved.decoder.model) == ("default", None)
    assert "6.67, 8.57, 12, 15 Hz" in conclusion.words


def test_a_stand_ins_sweep_that_shows_only_in_its_session_leaves_the_boards_alone():
    Profile("Ana").update({"source.kind": "lsl"})
    settings = settings_for("sweep", **BRIEF, **{"calibration.sweep_frequencies": [7.5, 9, 12, 14]})
    conclusion = conclude(settings, record(settings), "Ana")
    assert conclusion.has_failed and "wears a real headset" in conclusion.words
    assert "frequencies" not in Profile("Ana").settings().stimulus.model_fields_set


def test_a_sweep_with_no_response_changes_nothing():
    settings = settings_for("sweep", **BRIEF)
    conclusion = conclude(settings, record(settings, lambda hertz: False), "Ana")
    assert (conclusion.grade, conclusion.frequencies) == ("none", {})
    assert not Profile("Ana").exists()


def test_harmonics_are_picked_only_when_nothing_else_is_left():
    assert set(pick_frequencies([12, 6, 7.5, 15, 10, 8], CLASS_NAMES).values()) == {12, 7.5, 10, 8}
    assert set(pick_frequencies([12, 6, 7.5, 15, 10], CLASS_NAMES).values()) == {12, 6, 7.5, 10}


def test_phase_coded_targets_train_the_phase_method_and_keep_their_boards():
    settings = settings_for("solis-2007-phase", **{"simulated.strength": 2})
    conclusion = conclude(settings, record(settings), "Ana")
    assert "good enough to use" in conclusion.words
    saved = load_settings(Profile("Ana").layer())
    assert (saved.decoder.method, saved.stimulus) == ("phase", settings.stimulus)


def test_a_training_that_fails_is_told_on_screen():
    conclusion = conclude(settings_for(), create_session(settings_for(), "calibrate", None), "Ana")
    assert conclusion.has_failed and conclusion.words in conclusion.page("en").paragraphs
