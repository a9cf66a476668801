import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from configs.errors import SpellerError
from decoding import create_decoder
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg


def settled(frequencies=FREQUENCIES, rate=RATE, channels=CHANNELS, **options):
    decoder = create_decoder("default", frequencies, rate, channels, **options)
    assert decoder.push(eeg(8, seed=1, rate=rate)[-len(channels) :]) == []
    return decoder


def targets(decisions):
    return [decision.target for decision in decisions]


@settings(max_examples=8)
@given(st.lists(st.integers(0, 1500), max_size=30))
def test_chunks_change_nothing_at_all(cuts):
    samples = eeg(6, 7.5, rate=250)
    samples[:, np.random.default_rng(0).random(1500) < 0.1] = np.nan
    samples[3, 700:900] = 0
    whole, pieces = (create_decoder("default", FREQUENCIES, 250, CHANNELS) for _ in range(2))
    expected = whole.push(samples)
    assert [d for part in np.split(samples, sorted(cuts), 1) for d in pieces.push(part)] == expected
    assert np.array_equal(whole.evidence, pieces.evidence)
    assert targets(expected)[:1] == [1]


@pytest.mark.parametrize("rate", [128, 160, 200, 250, 500, 1200, 9600])
def test_any_rate(rate):
    assert targets(settled(rate=rate).push(eeg(3, 6, rate=rate)))[:1] == [3]


@pytest.mark.parametrize("channels", [("O2",), ("O1", "O2"), tuple("abcdef")])
def test_few_or_nameless_channels(channels):
    decoder = settled(channels=channels)
    assert targets(decoder.push(eeg(4, 7.5, size=6)[-len(channels) :]))[:1] == [1]


@pytest.mark.parametrize("looked_at", [0, 1, 2, 3])
def test_targets_that_are_harmonics_of_each_other(looked_at):
    frequencies = (6, 12, 7.5, 15)
    found = settled(frequencies).push(eeg(10, frequencies[looked_at]))
    assert set(targets(found)) == {looked_at}


@pytest.mark.parametrize("looked_at", [0, 11, 39])
def test_forty_targets_a_fifth_of_a_hertz_apart(looked_at):
    frequencies = 8 + 0.2 * np.arange(40)
    assert set(targets(settled(frequencies).push(eeg(8, frequencies[looked_at])))) == {looked_at}


def test_a_target_high_above_the_usual_band():
    assert targets(settled((70, 75), rate=500).push(eeg(4, 75, rate=500)))[:1] == [1]


def test_a_target_at_the_mains_frequency_is_refused():
    with pytest.raises(SpellerError, match="mains"):
        create_decoder("default", [10, 50], 256, CHANNELS)


@pytest.mark.parametrize("size", [2, 4, 1000])
def test_a_steady_look_is_not_learned_away(size):
    decoder = create_decoder("default", FREQUENCIES, RATE, CHANNELS)
    found = decoder.push(eeg(40, 7.5, size=size))
    assert set(targets(found)) == {1}
    assert sum(decision.sample > 25 * RATE for decision in found) >= 3


def test_a_faint_response_adds_up_over_a_long_look():
    assert targets(settled().push(eeg(30, 60 / 9, size=1.1)))[:1] == [2]


def test_one_look_selects_once_and_the_same_board_can_follow():
    decoder = settled()
    for turn in range(4):
        look = iter(np.split(eeg(4, 6, seed=turn), 32, axis=1))
        found = next(found for chunk in look if (found := decoder.push(chunk)))
        assert targets(found) == [3]
        assert decoder.evidence[3] == found[0].confidence > 0.8
        assert decoder.push(np.hstack([next(look), next(look), eeg(2, seed=9 + turn)])) == []


def test_the_ring_stays_low_at_rest():
    decoder, highest = settled(), []
    for chunk in np.split(eeg(30, seed=3), 120, axis=1):
        decoder.push(chunk)
        highest.append(decoder.evidence.max())
    assert np.median(highest) < 0.1


def test_strong_alpha_on_a_target_selects_nothing():
    pole = 0.975 * np.exp(2j * np.pi * 10 / RATE)
    drive = np.random.default_rng(0).normal(size=60 * RATE)
    alpha = lfilter([1.5], np.poly([pole, pole.conjugate()]).real, drive)
    samples = eeg(60) + np.array([[0], [0], [0.4], [0.5], [1], [0.9]]) * alpha
    assert create_decoder("default", (10, 12, 7.5), RATE, CHANNELS).push(samples) == []


def spoil(samples, fault):
    steps, rng = np.arange(samples.shape[1]), np.random.default_rng(1)
    now_and_then = steps % (5 * RATE) > 3 * RATE
    match fault:
        case "lost at random":
            samples[:, rng.random(len(steps)) < 0.1] = np.nan
        case "lost regularly under hum":
            # One in 16 would fold 50 Hz down to 6 Hz.
            samples += 300 * rng.uniform(0.5, 1, (6, 1)) * np.sin(2 * np.pi * 50 * steps / RATE)
            samples[:, ::16] = np.nan
        case "lost at a target's rate":
            samples[:, steps * 7.5 / RATE % 1 < 0.1] = np.nan
        case "all gone":
            samples[:, now_and_then] = np.nan
        case "all flat":
            samples[:, now_and_then] = 0
        case "one railed":
            samples[4, now_and_then] = 8400
        case "one missing":
            samples[5, now_and_then] = np.nan
        case "one crackling":
            samples[3] += 2000 * now_and_then * rng.normal(size=len(steps))
        case "two bridged":
            samples[4] = samples[5]
        case "pops":
            samples[4] += 3000 * (steps // 300 % 2)
    return samples


FAULTS = ["lost at random", "lost regularly under hum", "lost at a target's rate", "one missing"]
FAULTS += ["all gone", "all flat", "one railed", "one crackling", "two bridged", "pops"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_invents_no_selection_and_stops_no_look(fault):
    decoder = settled()
    assert decoder.push(spoil(eeg(30, seed=5), fault)) == []
    assert set(targets(decoder.push(spoil(eeg(10, 60 / 9, seed=6, size=6), fault)))) == {2}


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 700), st.floats()), max_size=8))
def test_any_numbers_give_probabilities(damage):
    samples = eeg(6)
    for row, start, value in damage:
        samples[row, start : start + 5 + start % 200] = value
    decoder = create_decoder("default", FREQUENCIES, RATE, CHANNELS)
    with np.errstate(all="raise", under="ignore"):
        decoder.push(samples)
    assert decoder.evidence.min() >= 0
    assert decoder.evidence.sum() <= 1 + 1e-9


def test_channels_far_from_the_visual_cortex_cancel_shared_noise():
    def selections(**options):
        samples = eeg(20, 7.5, size=3)
        samples[[0, 4]] += 30 * np.random.default_rng(2).normal(size=samples.shape[1])
        return create_decoder("default", FREQUENCIES, RATE, ("F3", "O1"), **options).push(
            samples[[0, 4]]
        )

    assert len(selections()) >= len(selections(use_channels=["O1"])) + 3


def test_memory_stays_flat():
    decoder, look = settled(), eeg(20, 7.5)
    tracemalloc.start()
    decoder.push(look)
    before = tracemalloc.get_traced_memory()[0]
    decoder.push(look)
    after = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert after - before < 30_000
