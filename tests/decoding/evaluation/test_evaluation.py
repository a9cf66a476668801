import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from acquisition.recording import Trial
from configs.errors import SpellerError
from decoding import create_decoder
from decoding.closed_loop import Trials, run_closed_loop
from decoding.evaluation.cutting import Case, cases_of
from decoding.evaluation.metrics import bits_per_minute, chance_limit, wilson_interval
from decoding.evaluation.results import read_evaluation
from decoding.evaluation.running import Plan, evaluate
from decoding.evaluation.schemes import SCHEMES, Scheme
from decoding.methods import find_method
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg, labelled_run

SAMPLE = Path(__file__).parent / "samples" / "evaluation-1.json"
RUNS = [labelled_run(seed=seed, person=name, repeats=2, size=6) for seed, name in enumerate("AABB")]


def evaluated(runs, *methods, processes=1, **options):
    plan = Plan([find_method(name) for name in methods], **options)
    return evaluate([("sessions", run) for run in runs], plan, processes=processes)


def results(*arguments, **options):
    return evaluated(*arguments, **options).datasets[0].results


def test_information_transfer_rate():
    assert bits_per_minute(1, 4, 6) == 20
    assert bits_per_minute(0.9, 2, 60) == pytest.approx(0.531, abs=1e-3)
    assert bits_per_minute(0.1, 4, 1) == 0


@given(count=st.integers(1, 500), share=st.floats(0, 1))
def test_interval_is_wilsons(count, share):
    right = round(share * count)
    expected = binomtest(right, count).proportion_ci(method="wilson")
    assert wilson_interval(right / count, count) == pytest.approx(tuple(expected), abs=1e-9)


def test_chance_limit():
    assert chance_limit(0.5, 20) == 0.7


@pytest.mark.parametrize(
    ("name", "rounds", "size"),
    list(zip(SCHEMES, (5, 40, 7, 4, 2), (8, 1, 10, 10, 20), strict=True)),
)
def test_schemes(name, rounds, size):
    masks = np.array(list(Scheme(name, repeats=7).held_out(cases_of(RUNS))))
    assert masks.sum(axis=1).tolist() == [size] * rounds
    assert name == "80/20" or (masks.sum(axis=0) == 1).all()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_windows_of_one_trial_never_fall_on_both_sides(scheme):
    """Each trial is one second of noise three times over: a leak would score 100%."""
    runs = []
    for index, run in enumerate(RUNS):
        samples = np.hstack([np.tile(eeg(1, seed=[index, trial]), 3) for trial in range(10)])
        runs.append(replace(run, recording=replace(run.recording, samples=samples)))
    options = {"windows": [1], "scheme": Scheme(scheme, repeats=5), "live": False}
    (result,) = results(runs, "psd+knn", **options)
    assert result.overall.accuracy < 0.5


def test_a_window_never_reaches_outside_its_trial():
    windows = Case(RUNS[0], Trial(0, 2 * RATE - 1, 0)).windows(RATE)
    assert [offset for offset, _ in windows] == [0, RATE]
    assert np.isnan(windows[1][1][:, -1]).all()


def test_figures_of_a_clear_response():
    for result in results(RUNS, "mec", "car-centroid", windows=[2]):
        found = result.overall
        assert (found.trials, found.windows, found.accuracy, found.chance) == (32, 32, 1, 0.25)
        assert found.interval == pytest.approx((0.893, 1), abs=1e-3)
        assert (found.auc, found.bits_per_minute) == (1, 48)
        assert found.selected == 1 and found.selected_right > 0.9
        assert 1 < found.seconds_to_select <= 2.25
        assert found.idle_seconds == pytest.approx(8 * 3, rel=0.03)  # each idle trial once
        assert result.confusion.counts == (8 * np.eye(4)).tolist()
        assert list(result.people) == ["A", "B"]


def test_a_response_in_idle_trials_counts_as_false_selections():
    run = RUNS[0]
    samples = np.hstack([run.recording.samples, eeg(22, 6)])
    trials = (*run.trials[:4], Trial(30 * RATE, 52 * RATE, None))
    run = replace(run, recording=replace(run.recording, samples=samples), trials=trials)
    found = results([run], "mec", windows=[2])[0].overall
    assert found.false_per_minute == pytest.approx(60 / 2.25, rel=0.1)


@pytest.mark.parametrize("method", ["default", "mec"])
def test_live_figures_are_those_of_the_closed_loop(method):
    decoder = create_decoder(method, FREQUENCIES, RATE, CHANNELS)
    tally = run_closed_loop(decoder, [Trials.of(run) for run in RUNS[:2]], look_seconds=15)
    found = results(RUNS[:2], method)[0].overall
    assert found.net_per_minute == tally.net_per_minute > 0
    assert (found.selected_right, found.idle_seconds) == (tally.accuracy, tally.idle_seconds)
    assert found.false_per_minute == tally.false_per_minute


def test_with_a_run_for_each_trial_the_idle_ones_serve_the_others():
    runs = [replace(RUNS[0], trials=(trial,)) for trial in RUNS[0].trials]
    apart, together = (results(each, "mec", windows=[2])[0].overall for each in (runs, RUNS[:1]))
    assert apart == together


def test_without_idle_trials_there_are_selections_but_no_rates():
    run = replace(RUNS[0], trials=tuple(t for t in RUNS[0].trials if t.target is not None))
    found = results([run], "mec", windows=[2])[0].overall
    assert (found.selected, found.selected_right, found.seconds_to_select) == (1, 1, 2.25)
    assert (found.net_per_minute, found.false_per_minute) == (None, None)


def test_phase_coded_trials_are_replayed_from_a_reset():
    run = labelled_run(frequencies=(7.5,) * 4, phases=(0, 90, 180, 270), size=6)
    found = results([run], "phase", windows=[2])[0].overall
    assert (found.selected, found.selected_right) == (1, 1)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("idle_class", [False, True])
def test_no_idle_trial_is_scored_twice(scheme, idle_class):
    options = {"scheme": Scheme(scheme, repeats=4), "idle_class": idle_class}
    runs = RUNS if scheme == "leave-one-person-out" else RUNS[:2]
    found = results(runs, "car-centroid", **options)[0].people["A"]
    assert 0 < found.idle_seconds <= 4 * 3


def test_idle_as_a_class():
    for result in results(RUNS, "fft-tree", "car-centroid", idle_class=True, live=False):
        assert result.confusion.rows[-1] == "idle"
        assert result.confusion.counts[-1] == [0, 0, 0, 0, 8]
        assert (result.overall.chance, result.overall.idle_auc) == (0.2, 1)


def test_spectra_peak_at_each_target():
    spectra = evaluated(RUNS, "mec", live=False).datasets[0].spectra
    assert spectra.hertz[np.argmax(spectra.amplitudes["down"])] == 7.5
    assert max(spectra.amplitudes["idle"]) < max(spectra.amplitudes["down"])


def test_a_task_without_flicker():
    runs = [replace(run, frequencies=()) for run in RUNS]
    evaluation = evaluated(runs, "mec", "psd+logistic")
    (result,) = evaluation.datasets[0].results
    assert result.overall.accuracy > result.overall.chance_limit
    assert result.overall.selected is None
    assert "needs flicker" in evaluation.warnings[0]


def test_what_cannot_be_tested_is_said():
    dead = replace(RUNS[2], recording=replace(RUNS[2].recording, samples=np.zeros((6, 30 * RATE))))
    evaluation = evaluated([RUNS[0], dead], "mec", "car-ls", windows=[3, 9])
    assert len(evaluation.warnings) == 2
    assert "no window of 9 s fits" in evaluation.warnings[0]
    assert "B has no trial with usable EEG" in evaluation.warnings[1]
    with pytest.raises(SpellerError, match="Nothing could be evaluated"):
        evaluated(RUNS[:1], "car-ls", scheme=Scheme("leave-one-person-out"))


def test_other_set_ups_are_kept_apart():
    other = labelled_run(frequencies=(9, 12), repeats=1)
    datasets = evaluated([RUNS[0], other], "mec", live=False).datasets
    assert [(d.name, len(d.classes)) for d in datasets] == [("sessions 1", 4), ("sessions 2", 2)]


def test_a_version_1_evaluation_still_opens():
    assert read_evaluation(SAMPLE).datasets[0].results[0].method == "mec"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "newer"),
        ({"format": 1}, "not an evaluation"),
        ({"datasets": [1]}, "damaged"),
    ],
)
def test_other_files_are_refused(tmp_path, change, message):
    path = tmp_path / "other.json"
    path.write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    with pytest.raises(SpellerError, match=message):
        read_evaluation(path)
    path.write_text(SAMPLE.read_text()[:500])
    with pytest.raises(SpellerError, match="cut short"):
        read_evaluation(path)
