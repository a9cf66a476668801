"""Each detector against the paper's equations written out plainly, or a known answer."""

import numpy as np
import pytest
from scipy.linalg import solve_toeplitz, subspace_angles

from decoding import create_decoder
from decoding.detectors.cca import squared_correlations
from decoding.detectors.mec import MinimumEnergy
from decoding.detectors.peak import Ranges, peak_frequencies
from decoding.detectors.references import References
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg


def sines(hertz, length, harmonics):
    angles = 2 * np.pi * hertz * np.arange(length) / RATE
    return np.array([f(k * angles) for k in range(1, harmonics + 1) for f in (np.sin, np.cos)]).T


def plain_mec(samples, hertz):
    y = (samples.T - samples.mean(axis=1)) / samples.std(axis=1)
    n, x = len(y), sines(hertz, len(y), 2)
    rest = y - x @ np.linalg.inv(x.T @ x) @ x.T @ y
    values, vectors = np.linalg.eigh(rest.T @ rest)
    count = np.argmax(np.cumsum(values) / values.sum() > 0.1) + 1
    ratios = []
    for w in vectors.T[:count]:
        r = np.correlate(rest @ w, rest @ w, "full")[n - 1 :] / n
        alpha = -solve_toeplitz(r[:15], r[1:16])
        for k in (1, 2):
            gain = abs(1 + alpha @ np.exp(-2j * np.pi * np.arange(1, 16) * k * hertz / RATE)) ** 2
            noise = np.pi * n / 4 * (r[0] + alpha @ r[1:16]) / gain
            ratios.append(np.sum((x[:, 2 * k - 2 : 2 * k].T @ y @ w) ** 2) / noise)
    return np.mean(ratios)


@pytest.mark.parametrize("rows", [slice(None), slice(4, 6), slice(4, 5)])
def test_mec_follows_the_equations(rows):
    samples = eeg(3, 7.5)[rows]
    expected = [plain_mec(samples, hertz) for hertz in FREQUENCIES]
    found = MinimumEnergy(FREQUENCIES, RATE, 3 * RATE)(samples)
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_cca_is_the_cosine_of_the_smallest_principal_angle():
    samples = eeg(2, 6)
    centred = samples.T - samples.mean(axis=1)
    expected = [np.cos(subspace_angles(centred, sines(f, 256, 3)).min()) ** 2 for f in FREQUENCIES]
    found = squared_correlations(samples, References(FREQUENCIES, RATE, 256, 3).basis)
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize("seconds", [5, 10, 20])
def test_the_peak_of_each_published_frequency_falls_in_its_class(seconds):
    ranges, time = Ranges(FREQUENCIES), np.arange(seconds * RATE) / RATE
    for target, hertz in enumerate(FREQUENCIES):
        alpha = 5 * np.sin(2 * np.pi * 10 * time)
        peak = peak_frequencies(4200 + np.sin(2 * np.pi * hertz * time) + alpha, RATE, ranges.band)
        assert peak == pytest.approx(hertz, abs=0.05)
        assert ranges.by_tree(peak) == ranges.by_planes(peak, peak) == target


def test_published_cuts():
    peaks = (5.6, 6.14, 6.15, 6.79, 6.8, 7.59, 7.6, 8.8)
    assert [Ranges(FREQUENCIES).by_tree(peak) for peak in peaks] == [3, 3, 2, 2, 1, 1, 0, 0]


def test_published_hyperplanes_trust_o2_more():
    ranges = Ranges(sorted(FREQUENCIES))
    assert ranges.by_planes(6, 8.55) == 3
    assert ranges.by_planes(8.55, 6) == 2
    assert ranges.by_planes(6.3, 6.3) == 1


def test_a_published_range_with_no_target_is_idle():
    assert Ranges([7.5, 60 / 7]).by_tree(6) is None
    assert create_decoder("fft-tree", [7.5, 60 / 7], RATE, CHANNELS).push(eeg(12, 6)) == []


def test_other_frequencies_are_cut_midway():
    ranges = Ranges([21, 13, 17])
    assert [ranges.by_tree(peak) for peak in (14.9, 15.1, 19.1)] == [1, 2, 0]
    assert [ranges.by_planes(peak, peak) for peak in (14.9, 15.1, 19.1)] == [1, 2, 0]


@pytest.mark.parametrize("method", ["fft-tree", "fft-svm"])
def test_o2_stands_in_for_a_dead_o1(method):
    samples = eeg(11, 6)
    samples[CHANNELS.index("O1")] = 0
    assert create_decoder(method, FREQUENCIES, RATE, CHANNELS).push(samples)[0].target == 3
