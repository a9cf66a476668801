import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.stamping import LossFiller, Stamper


@pytest.mark.parametrize("true_rate", [127.5, 128, 128.5])
def test_stamps_follow_a_drifting_device_without_its_jitter(true_rate):
    stamper = Stamper(128)
    sampled = np.arange(1, 20_000) * 4 / true_rate
    delays = 0.002 + np.random.default_rng(0).exponential(0.005, len(sampled))
    ends = np.array([stamper.stamp(4, arrival)[0][-1] for arrival in sampled + delays])
    assert np.abs(ends - sampled)[100:].max() < 0.012
    assert np.diff(ends)[100:].std() < 0.001 < np.diff(sampled + delays).std()


@given(st.lists(st.tuples(st.integers(1, 200), st.floats(0, 1)), min_size=2, max_size=40))
def test_stamps_always_rise(chunks):
    stamper, arrival, stamps = Stamper(256), 100.0, []
    for count, wait in chunks:
        arrival += wait
        stamps.extend(stamper.stamp(count, arrival)[0])
    assert (np.diff(stamps) > 0).all()


def test_a_gap_is_reported_and_timing_starts_again():
    stamper = Stamper(100)
    assert stamper.stamp(10, 5.0)[1] == 0
    stamps, gap = stamper.stamp(10, 7.1)
    assert (gap, stamps[0], stamps[-1]) == pytest.approx((2, 7.01, 7.1))


def filled(indices, stamps):
    filler = LossFiller(128)
    pieces = zip(np.array_split(indices, 300), np.array_split(stamps, 300), strict=True)
    return np.concatenate([filler.fill(values[None] * 1.0, at)[0] for values, at in pieces])


def test_lost_samples_become_nan_in_their_places():
    kept = np.flatnonzero((np.random.default_rng(0).random(2000) > 0.1) | (np.arange(2000) < 90))
    result = filled(kept, 50 + kept / 128)
    assert np.flatnonzero(~np.isnan(result)).tolist() == kept.tolist()


def test_stamps_taken_on_arrival_invent_no_loss():
    indices = np.arange(2400)
    jitter = np.repeat(np.random.default_rng(0).exponential(0.01, 300), 8)
    assert filled(indices, 50 + indices / 128 + jitter).tolist() == indices.tolist()
