"""Training of a personal model, which is kept only if it wins in cross-validation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.stats import binom

from acquisition.origin import least_trusted
from acquisition.recording import LabelledRun
from configs.errors import SpellerError
from decoding.arguments import checked_setup
from decoding.closed_loop import Tally, Trials, run_closed_loop, total
from decoding.decoder import Setup
from decoding.default.choosing import default_decoder
from decoding.default.decoder import Scorer
from decoding.default.montage import is_occipital
from decoding.evaluation.labelled import conditions
from decoding.personal.fitting import PersonalFit, fit_patterns, in_pieces
from decoding.personal.verdict import TrainingResult

_FOLDS = 4
_PIECE_SECONDS = 5
# More would be forgotten again, and would only make the person wait.
_MOST_TRIALS_A_TARGET, _MOST_RESTS = 12, 24
_FEWEST_TRIALS = 6
_BY_CHANCE = 0.02
# Other channels than the usual must make the response this much clearer.
_CLEARER = 1.08
_CAUTIONS = (-0.4, 0.0, 0.7)


def train_personal(
    runs: Sequence[LabelledRun],
    use_channels: Sequence[str] | None = None,
    scorer: Scorer | None = None,
) -> TrainingResult:
    """Fit a personal model to `runs`, and compare it in closed loop with the plain decoder.

    `scorer` replaces the shipped network. docs/decoder.md lists the steps.
    """
    setup = _setup(runs, use_channels)
    trials = _latest(in_pieces([Trials.of(run) for run in runs], _PIECE_SECONDS))
    if len(trials.gazes) < _FEWEST_TRIALS or len({target for target, _ in trials.gazes}) < 2:
        raise SpellerError(
            f"Training needs at least {_FEWEST_TRIALS} looks, at two targets or more, and found "
            f"{len(trials.gazes)}. Record some with 'speller calibrate'."
        )
    fitted = fit_patterns(setup, trials)
    count, recognised = len(trials.gazes), fitted.recognised
    responds = binom.sf(recognised - 1, count, 1 / len(setup.frequencies)) < _BY_CHANCE
    ranked = tuple(setup.frequencies[index] for index in np.argsort(-fitted.clarity()))
    result = TrainingResult(count, recognised, len(setup.frequencies), bool(responds), ranked)
    if not responds or not trials.rests:
        return result

    fitted = _on_best_channels(setup, trials, fitted)
    channels = fitted.model.channels
    folds = [
        (fit_patterns(setup, training, channels).model, test) for training, test in _folds(trials)
    ]
    plain = total(run_closed_loop(default_decoder(setup, scorer), [test]) for _, test in folds)
    for caution in _CAUTIONS:
        personal = total(
            run_closed_loop(default_decoder(setup, scorer, replace(model, caution=caution)), [test])
            for model, test in folds
        )
        if _is_as_safe(personal, plain, caution):
            break
    is_gain = _is_as_safe(personal, plain, 0) and (
        personal.net_per_minute > plain.net_per_minute or personal.false < plain.false
    )
    origin = least_trusted(run.recording.origin for run in runs)
    model = replace(fitted.model, caution=caution, origin=origin) if is_gain else None
    return replace(result, plain=plain, personal=personal, model=model)


def _is_as_safe(personal: Tally, plain: Tally, caution: float) -> bool:
    """Whether `personal` made no more mistakes than `plain`; or none, at a lowered threshold."""
    mistakes = personal.wrong + personal.false
    return mistakes <= (0 if caution < 0 else plain.wrong + plain.false)


def _setup(runs: Sequence[LabelledRun], use_channels: Sequence[str] | None) -> Setup:
    if len({conditions(run) for run in runs}) != 1:
        raise SpellerError(
            "Training needs recordings with the same targets, channels and rate. "
            "Give sessions of one set-up, or record one with 'speller calibrate'."
        )
    frequencies, recording = runs[0].frequencies, runs[0].recording
    if not frequencies:
        raise SpellerError("Nothing flickered in this recording. Record 'speller calibrate'.")
    return checked_setup(frequencies, recording.rate, recording.channels, use_channels=use_channels)


def _latest(trials: Trials) -> Trials:
    targets = [target for target, _ in trials.gazes]
    gazes = [
        gaze
        for index, gaze in enumerate(trials.gazes)
        if targets[index:].count(gaze[0]) <= _MOST_TRIALS_A_TARGET
    ]
    return Trials(trials.rate, gazes, trials.rests[-_MOST_RESTS:])


def _on_best_channels(setup: Setup, trials: Trials, usual: PersonalFit) -> PersonalFit:
    """The usual channels, the occipital ones, or those that carry most of the response."""
    names = usual.model.channels
    carried = np.einsum("khcc->c", usual.model.memory.scatter).real
    strongest = tuple(names[row] for row in sorted(np.argsort(-carried)[: max(len(names) // 2, 4)]))
    candidates = [
        fit_patterns(setup, trials, channels)
        for channels in dict.fromkeys((strongest, tuple(filter(is_occipital, names))))
        if 2 <= len(channels) < len(names) and not setup.use_channels
    ]
    best = max(candidates, key=_clarity, default=usual)
    return best if _clarity(best) > _CLEARER * _clarity(usual) else usual


def _clarity(fitted: PersonalFit) -> float:
    clarity = fitted.clarity()
    return float(clarity[np.isfinite(clarity)].mean())


def _folds(trials: Trials) -> list[tuple[Trials, Trials]]:
    """Stratified (training, test) splits. Nothing is fitted to idle trials, so all share them."""
    by_target = sorted(range(len(trials.gazes)), key=lambda index: trials.gazes[index][0])
    folds = []
    for fold in range(_FOLDS):
        held = set(by_target[fold::_FOLDS])
        training = [gaze for index, gaze in enumerate(trials.gazes) if index not in held]
        test = [trials.gazes[index] for index in sorted(held)]
        folds.append((replace(trials, gazes=training), replace(trials, gazes=test)))
    return folds
