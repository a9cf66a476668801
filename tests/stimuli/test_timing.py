import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stimuli.timing import FrameCounter, measure_refresh


@pytest.mark.parametrize("refresh_hz", [59.94, 60, 75, 120, 144])
def test_the_refresh_rate_is_measured_through_jitter_and_missed_frames(refresh_hz):
    random = np.random.default_rng(0)
    frames = np.delete(np.arange(93), [20, 21, 60])
    flips = 1000 + frames / refresh_hz + random.exponential(0.0002, len(frames))
    assert measure_refresh(flips) == pytest.approx(refresh_hz, abs=0.02)


@pytest.mark.parametrize("interval", [0.0004, 0.012])
def test_flips_without_vsync_give_no_rate(interval):
    flips = np.cumsum(np.random.default_rng(0).uniform(0.7, 1.3, 90) * interval)
    assert measure_refresh(flips) is None


@given(st.integers(0, 1000), st.floats(59.95, 60.05))
def test_late_flips_are_counted_and_never_shift_the_phase(seed, true_hz):
    random = np.random.default_rng(seed)
    frames = np.cumsum(random.choice([1, 2, 5], 2000, p=[0.95, 0.04, 0.01]))
    # Now and then the process wakes most of a frame after the flip.
    delays = np.where(random.random(2000) < 0.02, 0.009, random.exponential(0.0002, 2000))
    counter, late = FrameCounter(60, 0, follows_monitor=True), 0
    for frame, delay in zip(frames, delays, strict=True):
        late += counter.count(frame / true_hz + delay)
        assert counter.frame == frame
    assert late == frames[-1] - len(frames)
