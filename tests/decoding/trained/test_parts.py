"""Each filter, feature and classifier against an independent reference or a known answer."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import find_peaks, lfilter
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import NearestCentroid
from sklearn.pipeline import make_pipeline

from configs.errors import SpellerError
from decoding.recipes import CLASSIFIER_NAMES, FEATURES, FILTERS
from decoding.trained import filters, generic, spectral
from decoding.trained.classifiers import CLASSIFIERS, Centroid, class_scores
from decoding.trained.model import STEPS
from tests.decoding.synthetic import FREQUENCIES, RATE, labelled_run

TIME = np.arange(4 * RATE) / RATE


def sine(hertz, time=TIME):
    return np.sin(2 * np.pi * hertz * time)


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


@pytest.fixture(scope="module")
def trials():
    run = labelled_run()
    gazes = [trial for trial in run.trials if trial.target is not None]
    return np.array([run.eeg(trial) for trial in gazes]), np.array([t.target for t in gazes])


def test_common_average():
    found = filters.CommonAverage().transform(np.array([[[1.0], [2], [6]]]))
    assert found.ravel().tolist() == [-2, -1, 3]


def test_laplacian_of_cz_takes_its_four_neighbours():
    names = ["Cz", "C1", "C2", "FCz", "CPz", "O1", "aux"]
    matrix = filters.SmallLaplacian(names).transform(np.eye(7)[None])[0]
    np.testing.assert_allclose(matrix[0], [1, -0.25, -0.25, -0.25, -0.25, 0, 0], atol=0.02)
    np.testing.assert_allclose(matrix.sum(axis=1), [0, 0, 0, 0, 0, 0, 1], atol=1e-12)
    with pytest.raises(SpellerError, match="named for their place"):
        filters.SmallLaplacian(["ch1", "ch2", "ch3"]).transform(noise(1, 3, 9))


def test_band_pass_and_notch_keep_the_response():
    passed = filters.BandPass(RATE).transform((100 + sine(1) + sine(10) + sine(60))[None, None])
    np.testing.assert_allclose(passed[0, 0, 64:-64], sine(10)[64:-64], atol=0.02)
    notched = filters.Notch(RATE).transform((sine(10) + 99 * sine(50, TIME + 0.003))[None, None])
    np.testing.assert_allclose(notched[0, 0], sine(10), atol=1e-9)


def test_channel_choice_finds_the_channels_that_respond(trials):
    assert filters.ChannelChoice(FREQUENCIES, RATE, 2).fit(*trials).indices_.tolist() == [4, 5]


def test_amplitudes_ignore_offset_and_drift():
    window = np.array([[2 * sine(10) + 4200 + 50 * TIME, 4 * sine(10) + sine(12)]])
    found = spectral.FftAmplitudes([10, 11, 12], RATE).transform(window)
    np.testing.assert_allclose(found, [[3, 0, 0.5]], atol=0.01)


@pytest.mark.parametrize("share", [0.05, 0.1, 0.5])
def test_music_is_the_thesis_algorithm(share):
    epoch, hertz = lfilter([1], [1, -0.7], noise(RATE)), np.array([3, 6, 7.5, 25.7])
    values, vectors = np.linalg.eigh(toeplitz(np.correlate(epoch, epoch, "full")[RATE - 1 :]))
    basis = vectors[:, np.cumsum(values) <= share * values.sum()]
    steering = np.exp(2j * np.pi * np.outer(np.arange(RATE), hertz) / RATE)
    expected = -np.log(np.sum(np.abs(basis @ basis.T @ steering) ** 2, axis=0))
    np.testing.assert_allclose(spectral.music_spectrum(epoch, hertz, RATE, share), expected, 1e-6)


def test_music_and_the_dft_both_find_the_thesis_sines_in_white_noise():
    hertz, time = np.arange(1, 128, 0.5), np.arange(256) / 256
    epoch = sum(sine(f, time) for f in (25, 38, 40, 75)) + 0.5 * noise(256)
    music = spectral.music_spectrum(epoch, hertz, 256, 0.5)
    for spectrum in (music, spectral.amplitudes_at(epoch, hertz, 256)):
        peaks = sorted(find_peaks(spectrum)[0], key=lambda peak: -spectrum[peak])[:4]
        np.testing.assert_allclose(np.sort(hertz[peaks]), [25, 38, 40, 75], atol=0.5)


def test_seg_gives_the_papers_example():
    window = 7 + 3 * np.array([[[0, 0.12, 0.14, 0.15, 0.19, 0.1001, 1]]])
    expected = [[0, 0.7, 0, 0, 0, 0, 0, 0, 0, 1]]
    np.testing.assert_allclose(generic.Seg(10).transform(window), expected, atol=1e-3)


def test_psd_holds_a_sines_power():
    density = np.exp(generic.Psd(RATE).transform(2 * sine(10)[None, None])[0])
    assert 4 + 0.5 * density.argmax() == 10
    assert 0.5 * density.sum() == pytest.approx(2, rel=0.01)


def test_lpc_recovers_an_autoregressive_process():
    process = lfilter([1], [1, -1.2, 0.5], noise(1, 1, 20_000))
    np.testing.assert_allclose(generic.Lpc(3).transform(process), [[1.2, -0.5, 0]], atol=0.03)


def test_dwt_keeps_the_energy_and_puts_12_hz_in_its_octave():
    energies = np.exp(generic.Dwt(RATE).transform(sine(12)[None, None])[0])
    assert energies.sum() == pytest.approx(np.sum(sine(12) ** 2))
    assert energies.argmax() == 2  # 0-4, 4-8, 8-16 Hz


def test_pca_finds_the_one_pattern_that_varies():
    sizes = np.arange(-5.0, 6)
    found = generic.Pca(1).fit_transform(sizes[:, None, None] * sine(10) + 0.01 * noise(11, 1, 512))
    np.testing.assert_allclose(np.abs(found[:, 0]), np.abs(sizes) * 16, atol=0.1)


@pytest.mark.parametrize("classes", [2, 3])
def test_csp_unmixes_sources_whose_power_tells_the_class(classes):
    labels, sources = np.arange(30) % classes, noise(30, 4, 256)
    sources[np.arange(30), labels] *= 2
    mixed = (np.ones((4, 4)) + 0.1 * np.eye(4)) @ sources
    pipeline = make_pipeline(generic.Csp(4), Centroid())
    assert cross_val_score(pipeline, mixed, labels, cv=2).min() == 1


@pytest.mark.parametrize(
    "feature",
    [spectral.FftPeak, spectral.FftAmplitudes, spectral.Mec, spectral.Dft, spectral.Music],
)
def test_parts_work_in_a_scikit_learn_pipeline(feature, trials):
    steps = filters.CommonAverage(), filters.Pick([4]), feature(FREQUENCIES, RATE), Centroid()
    assert cross_val_score(make_pipeline(*steps), *trials, cv=2).mean() >= 0.9


def test_centroid_and_least_squares_match_their_definitions():
    features, unseen, labels = noise(60, 3) * [1, 5, 9], noise(200, 3)[60:] * 3, np.arange(60) % 4
    nearest = NearestCentroid().fit(features, labels).predict(unseen)
    assert (Centroid().fit(features, labels).predict(unseen) == nearest).all()
    weights = np.linalg.lstsq(np.c_[np.ones(60), features], np.eye(4)[labels], rcond=None)[0]
    highest = (np.c_[np.ones(140), unseen] @ weights).argmax(axis=1)
    assert (CLASSIFIERS["ls"]().fit(features, labels).predict(unseen) == highest).all()


@pytest.mark.parametrize("name", sorted(set(CLASSIFIER_NAMES) - {"template", "highest"}))
@pytest.mark.parametrize("seen", [[0, 2], [0, 1, 3]])
def test_every_classifier_separates_clusters_and_never_names_an_unseen_class(name, seen):
    labels = np.resize(seen, 48)
    features = np.tile(np.eye(4)[labels], 2) + 0.05 * noise(48, 8)
    classifier = CLASSIFIERS[name]().fit(features[:36], labels[:36])
    assert (class_scores(classifier, features[36:], 4).argmax(axis=1) == labels[36:]).all()


def test_every_filter_and_feature_of_the_grammar_has_its_class():
    assert list(STEPS) == [*FILTERS, *FEATURES]
