import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquisition.source import SignalInfo
from acquisition.virtual_user import create_virtual_user
from configs.errors import SpellerError
from configs.settings import Settings
from configs.settings.decoder import DecoderSettings
from configs.targets import make_targets
from decoding.commands import DecoderCommand
from decoding.live import LiveDecoder
from tests.targets import DOWN, LEFT, TARGETS, UP


def eeg(*looks):
    """Simulated samples and stamps for (target, seconds) in turn."""
    body, pieces = create_virtual_user(Settings()), []
    for target, seconds in looks:
        body.see(TARGETS, target)
        pieces.append(body.take(128 * seconds))
    samples = np.hstack(pieces)
    return body.info, samples, np.arange(samples.shape[1]) / 128


def listening(info, after, method="default"):
    live = LiveDecoder(info, DecoderSettings(method=method))
    live.apply(DecoderCommand(TARGETS, turn=7, after=after))
    return live


def test_one_command_gets_one_choice_however_long_the_look():
    info, samples, stamps = eeg((None, 5), (LEFT, 25))
    [choice] = listening(info, 5).push(samples, stamps)
    assert (choice.target, choice.turn) == (LEFT, 7)


@pytest.mark.parametrize("method", ["default", "mec"])
def test_evidence_from_before_a_turn_never_counts_in_it(method):
    info, samples, stamps = eeg((None, 5), (LEFT, 10), (UP, 10))
    [choice] = listening(info, 15.5, method).push(samples, stamps)
    assert choice.target == UP


@settings(max_examples=5)
@given(st.lists(st.integers(1, 128 * 14), max_size=30))
def test_choices_do_not_depend_on_how_samples_arrive(cuts):
    info, samples, stamps = eeg((None, 5), (DOWN, 10))
    stamps[700:] += 1
    whole, live = listening(info, 4.3).push(samples, stamps), listening(info, 4.3)
    pieces = zip(np.split(samples, sorted(cuts), 1), np.split(stamps, sorted(cuts)), strict=True)
    assert whole and [choice for piece in pieces for choice in live.push(*piece)] == whole


@pytest.mark.parametrize("value", [np.nan, 4200, 8400])
def test_one_dead_channel_is_poor_and_decoding_goes_on(value):
    info, samples, stamps = eeg((None, 5), (DOWN, 15))
    samples[info.channels.index("O1")] = value
    live = listening(info, 5)
    assert [choice.target for choice in live.push(samples, stamps)] == [DOWN]
    assert (live.state, list(live.faults)) == ("poor", ["O1"])


def test_nothing_is_chosen_from_what_is_not_eeg():
    info, samples, stamps = eeg((None, 10))
    noise = np.random.default_rng(0).uniform(0, 8400, samples.shape)
    live = listening(info, 0)
    assert live.push(noise + 900 * np.sin(2 * np.pi * 7.5 * stamps), stamps) == []
    assert (live.state, live.evidence) == ("lost", ())


def test_targets_that_cannot_be_decoded_matter_only_when_listening():
    live = LiveDecoder(eeg((None, 1))[0], DecoderSettings())
    live.apply(DecoderCommand((DOWN,)))
    with pytest.raises(SpellerError):
        live.apply(DecoderCommand((DOWN,), after=0))


def test_too_low_a_rate_is_refused_before_any_target_flickers():
    with pytest.raises(SpellerError, match="90 Hz"):
        LiveDecoder(SignalInfo("amplifier", 90, ("O1",)), DecoderSettings())


def test_the_signal_is_judged_on_the_chosen_channels_however_they_are_labelled():
    info = SignalInfo("amplifier", 128, ("EEG O1-Ref", "EEG O2-Ref"))
    assert LiveDecoder(info, DecoderSettings(channels=("o2",))).needed == ("EEG O2-Ref",)


def weighing(info, after, method="default", shown=TARGETS):
    live = LiveDecoder(info, DecoderSettings(method=method))
    live.apply(DecoderCommand(shown, turn=7, after=after, weighs=True))
    return live


def test_a_command_that_weighs_gets_evidence_and_no_choice_whatever_the_targets_are_called():
    info, samples, stamps = eeg((None, 5), (LEFT, 4))
    found = weighing(
        info, 5, shown=make_targets({each.index: each.frequency for each in TARGETS})
    ).push(samples, stamps)
    assert {each.evidence.turn for each in found} == {7} and min(each.time for each in found) > 5
    assert np.argmax(found[-1].evidence.log_ratios) == LEFT.index


def test_a_method_with_no_evidence_answers_such_a_command_with_a_choice():
    info, samples, stamps = eeg((None, 5), (LEFT, 10))
    assert [each.target for each in weighing(info, 5, "mec").push(samples, stamps)] == [LEFT]


@settings(max_examples=5)
@given(st.lists(st.integers(1, 128 * 8), max_size=30))
def test_evidence_does_not_depend_on_how_samples_arrive(cuts):
    info, samples, stamps = eeg((None, 5), (DOWN, 4))
    whole, live = weighing(info, 4.3).push(samples, stamps), weighing(info, 4.3)
    pieces = zip(np.split(samples, sorted(cuts), 1), np.split(stamps, sorted(cuts)), strict=True)
    assert whole and [each for piece in pieces for each in live.push(*piece)] == whole


@pytest.mark.parametrize("fault", ["gap", "flat"])
def test_a_break_ends_a_turn_that_has_had_evidence(fault):
    info, samples, stamps = eeg((None, 5), (DOWN, 10))
    if fault == "gap":
        stamps[8 * 128 :] += 1
    else:
        samples[:, 8 * 128 : 10 * 128] = 0
    live = weighing(info, 5)
    assert 7 < live.push(samples, stamps)[-1].time <= 8.5
    assert live.is_interrupted and live.state == "good"


def test_a_turn_that_opens_on_a_lost_signal_waits_for_it():
    info, samples, stamps = eeg((None, 5), (DOWN, 10))
    samples[:, 4 * 128 : 8 * 128] = np.random.default_rng(0).uniform(0, 8400, (14, 4 * 128))
    live = weighing(info, 5)
    assert live.push(samples, stamps)[0].time > 8 and not live.is_interrupted


def test_the_evidence_decoder_outlives_commands_that_do_not_listen():
    info, samples, stamps = eeg((None, 25), (DOWN, 3))
    live, cut = weighing(info, 1), 25 * 128
    live.apply(DecoderCommand(make_targets({"a": 11, "b": 13}), turn=8))
    assert live.push(samples[:, :cut], stamps[:cut]) == []
    live.apply(DecoderCommand(TARGETS, turn=9, after=25, weighs=True))
    assert live.push(samples[:, cut:], stamps[cut:])[0].evidence.sample > cut


def test_an_evidence_decoder_that_is_needed_late_starts_from_the_recent_eeg():
    info, samples, stamps = eeg((None, 10), (DOWN, 3))
    live, cut = listening(info, None), 10 * 128
    live.push(samples[:, :cut], stamps[:cut])
    live.apply(DecoderCommand(TARGETS, turn=7, after=10, weighs=True))
    late = live.push(samples[:, cut:], stamps[cut:])
    early = weighing(info, 10).push(samples, stamps)
    assert [each.time for each in late] == [each.time for each in early]
    assert late[-1].evidence.log_ratios == pytest.approx(early[-1].evidence.log_ratios, abs=1)


@pytest.mark.parametrize("fault", ["noise", "flat", "missing"])
@pytest.mark.parametrize("start", [8 * 128 + 3, 8 * 128 + 20])
def test_no_evidence_comes_from_a_fault_that_is_yet_to_be_named(fault, start):
    info, samples, stamps = eeg((None, 10))
    noise = np.random.default_rng(0).uniform(0, 8400, samples[:, start:].shape)
    samples[:, start:] = {"noise": noise, "flat": 4200, "missing": np.nan}[fault]
    assert 7.5 < weighing(info, 6).push(samples, stamps)[-1].time < stamps[start + 8]


def test_no_choice_comes_from_it_either():
    info, samples, stamps = eeg((None, 5), (LEFT, 6))
    [choice] = listening(info, 5, "cca").push(samples, stamps)
    start = round(128 * choice.time) - 10
    samples[:, start:] = samples[:, [start]]
    assert listening(info, 5, "cca").push(samples, stamps) == []


def test_steady_hum_or_one_swamped_channel_is_no_failing_signal():
    info, samples, stamps = eeg((None, 10))
    clean = [each.time for each in weighing(info, 6).push(samples, stamps)]
    samples += 2000 * np.sin(2 * np.pi * 50 * stamps)
    samples[info.channels.index("O1"), 8 * 128 :] *= 100
    assert weighing(info, 6).push(samples, stamps)[-1].time == clean[-1]
