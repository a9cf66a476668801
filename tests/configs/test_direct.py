from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.errors import SpellerError
from configs.loading import load_settings, preset_layer
from stimuli.flicker import plan_flicker, plan_warnings
from tests.targets import direct


def test_the_default_frequencies_are_nakanishis():
    published = load_settings(preset_layer("nakanishi-2015"))
    assert [*direct().frequencies.values()] == sorted(published.frequencies.values())


@given(st.integers(8, 40), st.floats(6, 20), st.floats(6, 14))
def test_no_two_frequencies_of_a_band_share_a_harmonic(count, low, width):
    width += 0.01
    frequencies = [*direct(count=count, band_hz=(low, low + width)).frequencies.values()]
    assert len(frequencies) == count and low < min(frequencies) < max(frequencies) < low + width
    harmonics = [[n * hertz for n in range(1, 5) if n * hertz < 44] for hertz in frequencies]
    gaps = [np.abs(np.subtract.outer(*pair)).min() for pair in combinations(harmonics, 2)]
    assert min(gaps) > width / count / 7


@pytest.mark.parametrize("refresh_hz", [59.94, 60, 75, 144])
def test_keys_are_sampled_sines_at_the_frequencies_asked_for(refresh_hz):
    settings = load_settings(preset_layer("chen-2015"))
    plan = plan_flicker(settings.direct, refresh_hz)
    assert [each.target for each in plan] == [*settings.targets] and not plan_warnings(plan)
    seconds = np.arange(200) / refresh_hz
    twelve_hertz = np.cos(2 * np.pi * 12 * seconds + 20 * 0.35 * np.pi)
    assert [plan[20].level(frame) for frame in range(200)] == pytest.approx(twelve_hertz)


def test_the_keys_never_all_light_up_at_once():
    plan = plan_flicker(direct().direct, 60)
    assert max(abs(np.mean([each.level(frame) for each in plan])) for frame in range(600)) < 0.5


def test_the_gentle_band_says_that_it_is_untried_and_needs_a_fast_monitor():
    gentle = load_settings(preset_layer("chen-2015"), preset_layer("direct-gentle"))
    assert min(gentle.frequencies.values()) > 30
    assert "untried" in plan_warnings(plan_flicker(gentle.direct, 120))[0]
    with pytest.raises(SpellerError, match="faster monitor"):
        plan_flicker(gentle.direct, 75)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"count": 7}, "direct.count cannot be 7"),
        ({"count": 40, "band_hz": (9, 12)}, "Widen the band"),
        ({"band_hz": (15, 9)}, "runs from 15 to 9"),
        ({"frequencies": (9, 10, 9)}, "each of them once"),
        ({"frequencies": (9, 10), "phases_degrees": (0,)}, "one phase for each"),
    ],
)
def test_frequencies_that_cannot_work_are_refused(flags, words):
    with pytest.raises(SpellerError, match=words):
        direct(**flags)
