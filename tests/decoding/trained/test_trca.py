"""TRCA against the paper's equations, and from trials to live decisions."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from scipy.io import savemat
from scipy.linalg import eig

from configs.errors import SpellerError
from decoding import create_decoder
from decoding.evaluation.labelled import load_labelled
from decoding.trained.classifiers import Highest
from decoding.trained.trca import EnsembleTrca, Trca, sub_bands, trca_filter
from decoding.training import fit_model
from tests.decoding.synthetic import CHANNELS, RATE, eeg, labelled_run

TWINS, PHASES = (7.5, 7.5, 6.0), (0, 180, 90)


def test_targets_from_8_hz_get_the_authors_filter_bank():
    passed, stopped = zip(*sub_bands([8, 15.8], 250), strict=True)
    assert passed == tuple((start, 90) for start in (6, 14, 22, 30, 38))
    assert stopped == tuple((start, 100) for start in (4, 10, 16, 24, 32))


@pytest.mark.parametrize(("hertz", "rate"), [((2, 3), 100), ((31, 45), 100), ((40, 100), 2400)])
def test_any_targets_and_rate_give_scores_that_are_correlations(hertz, rate):
    windows = np.random.default_rng(0).normal(size=(4, 2, rate // 4))
    scores = Trca(hertz, rate).fit(windows, [0, 0, 1, 1]).transform(windows)
    assert scores.argmax(axis=1).tolist() == [0, 0, 1, 1]
    assert np.abs(scores).max() < 3.24  # the sum of the sub-bands' weights


def test_the_filter_solves_the_papers_eigenproblem():
    epochs = np.random.default_rng(0).normal(size=(5, 4, 50))
    between = sum(one @ other.T for one, other in permutations(epochs, 2))
    values, vectors = eig(between, np.hstack(epochs) @ np.hstack(epochs).T)
    ratio = trca_filter(epochs) / vectors[:, values.argmax()].real
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-6)


def test_the_ensemble_correlates_the_outputs_of_all_filters():
    windows = np.random.default_rng(0).normal(size=(7, 3, RATE))
    step = EnsembleTrca([40, 41], RATE).fit(windows[:6], [0, 1] * 3)  # one sub-band
    filters, window = step.filters_[:, 0], step._filtered(windows[6:])[0, 0]
    outputs = filters @ (window - window.mean(axis=1, keepdims=True))
    expected = [np.corrcoef(outputs.flat, (filters @ t[0]).flat)[0, 1] for t in step.templates_]
    np.testing.assert_allclose(step.transform(windows[6:])[0], 1.25 * np.array(expected))


def test_idle_wins_where_no_target_scores_more_than_in_idle_windows():
    features = np.array([[0.9, 0.1], [0.1, 0.8], [0.3, 0.2], [0.1, 0.3]])
    classifier = Highest().fit(features, [0, 1, 2, 2])
    assert classifier.predict(np.array([[0.2, 0.25], [0.2, 0.4]])).tolist() == [2, 1]


@pytest.mark.parametrize("method", ["trca", "etrca"])
def test_a_stored_model_follows_the_phase_from_the_reset(tmp_path, method):
    run, path = labelled_run(frequencies=TWINS, phases=PHASES, repeats=3), tmp_path / "model.npz"
    assert "good enough" in fit_model(method, [run], path)
    # Another screen: a little slower, and at other phases when the decoder starts.
    hertz, shown = [0.995 * each for each in TWINS], [each + 130 for each in PHASES]
    decoder = create_decoder(method, hertz, RATE, CHANNELS, model=path, phases=shown)
    for target in range(3):
        decoder.reset()
        decisions = decoder.push(eeg(5, hertz[target], degrees=shown[target], seed=target))
        assert [decision.target for decision in decisions] == [target] * 2


def test_each_trial_may_have_its_own_phase_but_must_have_one(tmp_path):
    run, path = labelled_run(frequencies=(7.5, 7.6), repeats=3), tmp_path / "model.npz"
    with pytest.raises(SpellerError, match="locked to the flicker's phase"):
        fit_model("etrca", [run], path)
    trials = [replace(trial, phases=(77 * n, 77 * n + 180)) for n, trial in enumerate(run.trials)]
    trials = [replace(t, phases=t.phases[::-1]) if t.target else t for t in trials]
    assert "right 100%" in fit_model("etrca", [replace(run, trials=tuple(trials))], path)


def test_nakanishis_set_has_twelve_locked_targets(tmp_path):
    labels = np.repeat(np.arange(1, 13), 2)
    savemat(tmp_path / "S02testEEG.mat", {"X": np.ones((1025, 8, 1)) * labels, "y": labels})
    (run,) = load_labelled([tmp_path])
    assert (run.person, run.classes[1], run.phases[11]) == ("S02", "11.25 Hz", 270)
    assert [trial.target for trial in run.trials] == [*range(12)] * 2
    assert all((run.eeg(trial) == trial.target + 1).all() for trial in run.trials)
