"""The default method from eight targets up, on made-up EEG."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from decoding import create_decoder
from decoding.arguments import checked_setup
from decoding.closed_loop import Trials
from decoding.default.choosing import default_evidence_decoder
from decoding.evidence import Label
from decoding.personal.fitting import fit_patterns
from tests.decoding.synthetic import CHANNELS, RATE, eeg

TWELVE = tuple(9.25 + n / 2 for n in range(12))
FORTY = tuple(8 + n / 5 for n in range(40))


def looks(targets, frequencies=TWELVE, seconds=3, size=4):
    """Each look after a second of search, and all after a lead-in."""
    pieces = [eeg(6, seed=99)]
    for n, target in enumerate(targets):
        pieces += [eeg(1, seed=[n, 1]), eeg(seconds, frequencies[target], seed=n, size=size)]
    return np.hstack(pieces)


def selections(samples, frequencies=TWELVE):
    return create_decoder("default", frequencies, RATE, CHANNELS).push(samples)


def weigh(decoder, turn, samples):
    decoder.begin_turn(turn)
    return np.array(decoder.push(samples)[-1].log_ratios)


def weigher(**more):
    decoder = default_evidence_decoder(checked_setup(TWELVE, RATE, CHANNELS, **more))
    decoder.push(eeg(12, seed=99))
    return decoder


def with_sides(seconds, hertz, seed):
    """A response on the channels where none is expected, so that it has to be learned."""
    response = eeg(seconds, hertz, seed=seed, size=1.6) - eeg(seconds, seed=seed)
    return eeg(seconds, seed=seed) + response[[0, 1, 4, 5, 2, 3]]


@pytest.mark.parametrize("frequencies", [TWELVE, FORTY])
def test_it_selects_each_target_that_is_looked_at_and_no_other(frequencies):
    wanted = [len(frequencies) - 1, 0, 7, 3, 9, 5, 1]
    found = selections(looks(wanted, frequencies), frequencies)
    assert [*dict.fromkeys(each.target for each in found)] == wanted


@settings(max_examples=3)
@given(st.lists(st.integers(1, 1790), max_size=30))
def test_its_decisions_do_not_depend_on_the_chunks(cuts):
    samples, decoder = looks([11, 4]), create_decoder("default", TWELVE, RATE, CHANNELS)
    pieces = np.split(samples, sorted(cuts), axis=1)
    assert [each for piece in pieces for each in decoder.push(piece)] == selections(samples) != []


@pytest.mark.parametrize("damage", [np.nan, np.inf, 0.0, 1e30])
def test_it_selects_nothing_from_a_dead_signal_and_recovers(damage):
    decoder = create_decoder("default", TWELVE, RATE, CHANNELS)
    dead = np.full((len(CHANNELS), 8 * RATE), damage)
    assert not decoder.push(dead) + decoder.push(eeg(6)) + decoder.push(dead)
    assert {each.target for each in decoder.push(looks([10], seconds=5))} == {10}


def test_a_look_at_one_frequency_teaches_the_others():
    taught, untaught = weigher(), weigher()
    for turn, target in enumerate([8, 11, 9, 0, 10, 1]):
        samples = with_sides(4, TWELVE[target], turn)
        weigh(taught, turn, samples)
        taught.learn([Label(turn, 0, tuple(np.eye(12)[target]))])
        untaught.push(samples)
    gains = [
        weigh(taught, 9, new := with_sides(2, TWELVE[6], seed))[6] - weigh(untaught, 9, new)[6]
        for seed in (20, 21, 22)
    ]
    assert np.mean(gains) > 3


def test_a_calibration_gives_it_a_start(tmp_path):
    gazes = [(n, with_sides(4, hertz, n) - 4200) for n, hertz in enumerate(TWELVE)]
    trials = Trials(RATE, gazes, [eeg(8, seed=50) - 4200])
    fit_patterns(checked_setup(TWELVE, RATE, CHANNELS), trials).model.save(tmp_path / "model")
    trained, plain = weigher(model=tmp_path / "model"), weigher()
    new = with_sides(3, TWELVE[9], 20)
    assert weigh(trained, 1, new)[9] > weigh(plain, 1, new)[9] + 2


def test_a_strong_response_stays_ahead_of_its_neighbours_within_what_a_keyboard_takes():
    ratios = weigh(weigher(), 1, eeg(4, TWELVE[8], size=12))
    assert ratios[8] == ratios.max() <= 25 and np.sort(ratios)[-2] < 10


def test_a_rhythm_that_keeps_winning_alone_is_soon_ignored():
    """Bursts of 11.75 Hz, as steady as a response while they last."""
    seconds = np.arange(100 * RATE) / RATE
    phases = np.random.default_rng(0).uniform(0, 7, 30)[(seconds // 5).astype(int)]
    bursts = (seconds % 5 < 2) * np.sin(2 * np.pi * 11.75 * seconds + phases) * (seconds > 30)
    samples = eeg(100) + 6 * np.outer([0, 0, 0.3, 0.1, 1, 0.7], bursts)
    times = [each.sample / RATE for each in selections(samples)]
    assert times and max(times) < 45


def test_a_sudden_band_of_noise_selects_nothing():
    """As when a jaw is clenched, or an electrode moves."""
    band = signal.butter(4, (18, 32), "bandpass", fs=RATE, output="sos")
    noise = signal.sosfilt(band, np.random.default_rng(0).normal(0, 40, 30 * RATE))
    samples = eeg(30)
    samples[4:, 15 * RATE :] += noise[15 * RATE :]
    assert not selections(samples)
