"""The habits of amplifier programs, on a clock that the test turns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.intake import Intake
from acquisition.source import Chunk, SourceLostError
from acquisition.stamping import GAP_SECONDS, LossFiller


def deliveries(rate=256, chunk=1 / 32, seconds=12, start=0.0, stamps="true", jitter=0.004, seed=0):
    """(time, chunk) for each read. Long chunks come in pieces, and channel 0 counts the samples."""
    random, size, arrival = np.random.default_rng(seed), max(round(chunk * rate), 1), 0
    for first in range(0, round(seconds * rate), size):
        numbers = np.arange(first, first + size)
        arrival = max(arrival, start + numbers[-1] / rate + random.exponential(jitter))
        for piece in np.array_split(numbers, 3 if size > 30 else 1):
            arrival += 0.001
            times = {
                "true": start + piece / rate,
                "arrival": np.full(len(piece), arrival),
                "stated": start + piece / 256,
                "unix": 1.8e9 + piece / rate,
                "none": None,
            }[stamps]
            yield arrival, Chunk(piece[None] * 1.0, times)


def play(reads, rate=256, is_given=False, busy=(0, 0)):
    """The numbers, stamps and times of passing of the samples that pass."""
    intake, passed, time = Intake("It", rate, is_given), [np.empty((3, 0))], 0.0

    def take(chunk):
        if out := intake.take(chunk, time):
            passed.append([out.samples[0], out.stamps, np.full(len(out.stamps), time)])

    for arrival, chunk in reads:
        while (time := min(time + 0.05, arrival)) < arrival:
            if not busy[0] < time < busy[1]:
                take(None)
        time = busy[1] if busy[0] < time < busy[1] else time
        take(chunk)
    return np.hstack(passed)


@given(
    st.sampled_from([1 / 32, 0.1, 0.25, 0.5, 1]),
    st.sampled_from(["true", "arrival", "unix", "none"]),
    st.floats(255, 257),
    st.integers(0, 99),
)
def test_any_delivery_at_the_right_rate_gives_even_and_true_stamps(chunk, stamps, rate, seed):
    numbers, times, _ = play(deliveries(rate, chunk, stamps=stamps, seed=seed))
    assert numbers[0] < 6 * rate and (np.diff(numbers) == 1).all()
    assert np.diff(times).min() > 0 and np.diff(times).max() < 2 / rate
    assert np.abs(times - numbers / rate).max() < 0.05


@pytest.mark.parametrize("stamps", ["true", "arrival", "stated"])
@pytest.mark.parametrize(
    ("rate", "chunk"), [(200, 1 / 32), (250, 1 / 32), (250, 0.5), (128, 0.1), (512, 1), (231, 0.1)]
)
def test_at_a_wrong_rate_no_sample_passes_and_the_true_one_is_named(rate, chunk, stamps):
    intake = Intake("It", 256, False)
    words = f"states 256 Hz and delivers {rate}, .* source.rate = {rate}"
    with pytest.raises(SourceLostError, match=words) as caught:
        for time, piece in deliveries(rate, chunk, 7, stamps=stamps, jitter=0.002):
            assert intake.take(piece, time) is None
    assert caught.value.figures == {"stated": "256", "delivered": str(rate)}


def test_a_given_rate_is_checked_too_and_outweighs_stamps_made_from_the_stated_one():
    with pytest.raises(SourceLostError, match=r"source\.rate to 200 Hz and delivers 256"):
        play(deliveries(256), 200, is_given=True)
    _, stamps, passed_at = play(deliveries(200, stamps="stated"), 200, is_given=True)
    assert (passed_at - stamps).max() < 0.35


@pytest.mark.parametrize(("rate", "seconds"), [(200, 4), (250, 18)])
def test_a_rate_that_changes_later_is_noticed(rate, seconds):
    with pytest.raises(SourceLostError, match=f"delivers {rate},"):
        play([*deliveries(seconds=6), *deliveries(rate, seconds=seconds, start=6)])


@pytest.mark.parametrize("chunk", [1 / 32, 0.5])
@pytest.mark.parametrize("at", [1, 6])
def test_a_gap_is_a_gap_and_no_wrong_rate(chunk, at):
    parts = (deliveries(256, chunk, at, 0, "none"), deliveries(256, chunk, 9, at + 0.6, "none"))
    _, stamps, _ = play([read for part in parts for read in part])
    assert (np.diff(stamps) > GAP_SECONDS).sum() == (at == 6)
    assert stamps[-1] == pytest.approx(at + 9.6, abs=0.05)


def test_a_busy_reader_invents_no_fault():
    numbers, stamps, _ = play(deliveries(chunk=0.5), busy=(5.1, 8.3))
    assert np.abs(stamps - numbers / 256).max() < 0.05 and numbers[-1] == 12 * 256 - 1


def test_chunks_too_long_to_select_with_are_named():
    with pytest.raises(SourceLostError, match=r"only every 2 s.*smaller chunks"):
        play(deliveries(chunk=2))


def test_half_the_stated_rate_is_not_taken_for_losses():
    filler = LossFiller(256)
    for stamps in np.split(50 + np.arange(512) / 128, 64):
        assert filler.fill(stamps[None], stamps).shape == (1, 8)
