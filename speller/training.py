"""From calibration sessions to a trained profile."""

import shlex
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from acquisition.datasets import Dataset
from acquisition.origin import Origin, is_virtual, least_trusted
from acquisition.recording import LabelledRun
from acquisition.sessions.layout import is_session
from acquisition.sessions.reading import Session
from configs.errors import SpellerError
from configs.replacing import keeping_replaced
from configs.settings import Settings
from configs.settings.decoder import DecoderSettings
from decoding.evaluation.labelled import load_labelled
from decoding.methods import find_method, method_to_train
from decoding.personal import Grade, train_personal
from decoding.provenance import check_replaceable, model_origin
from decoding.training import fit_model
from speller.calibration.recommendation import Advice, recommend
from speller.profiles import Profile
from speller.profiles.earlier_models import copy_model, flicker_settings
from speller.profiles.models import NO_MODEL, check_trainable, install_model, own_model_path
from speller.profiles.names import is_same_name

_CAVEATS: dict[Origin, str] = {
    "simulated": "This EEG was simulated; for a real person, calibrate again with --source.",
    "replayed": "This EEG was replayed; for a real person, calibrate again with --source.",
}
_ADVICE: dict[Advice, str] = {
    "use_direct": "Recommended keyboard: direct (speller profile set NAME --keyboard direct).",
    "use_guided": "Recommended keyboard: guided.",
    "try_direct": "Recommended keyboard: guided. With electrodes over Oz the direct one may be "
    "twice as fast: find out with 'speller calibrate --keyboard direct'.",
}


@dataclass(frozen=True)
class Trained:
    """The result of `train_sessions`."""

    method: str
    # In plain words: how well it will work, and where it was saved.
    verdict: str
    model: Path | None = None
    # Only the default decoder gives these two. The frequencies are in Hz, the clearest first.
    grade: Grade | None = None
    best_frequencies: tuple[float, ...] = ()
    advice: Advice | None = None


def train_sessions(
    sessions: Sequence[Path],
    profile: str | None,
    *,
    method: str | None = None,
    out: Path | None = None,
) -> Trained:
    """Train on sessions or labelled files, and save the model in `profile` or at `out`.

    With no `method`, it is the trainable one that the session was recorded for, or the default.
    """
    owner = None if profile is None else Profile(profile)
    runs = load_labelled(sessions)
    people = {run.person for run in runs if run.person}
    if len(people) > 1 and _is_public(sessions):
        raise SpellerError(
            f"These are recordings of {len(people)} people, and a profile is for one. To train on "
            "one of them, first run: speller calibrate --recordings FOLDER --person NAME"
        )
    first = next(map(Session, filter(is_session, sessions)), None)
    recorded = first.settings if first else None
    origin = least_trusted(run.recording.origin for run in runs)
    asked = _decoder_settings(recorded)
    name = find_method(method or method_to_train(asked.method)).name
    if owner:
        check_trainable(owner, origin, name)
        if first and first.person and not is_same_name(first.person, owner.name):
            print(f"Note: {first.folder} was recorded of {first.person}.", file=sys.stderr)
    place = _place(sessions, owner, name, out)
    check_replaceable(place, origin)

    # Nothing is touched until there is a model to save.
    with TemporaryDirectory() as scratch:
        trained = _fit(name, runs, asked, Path(scratch) / "model")
        if not trained.model:
            outcome = _go_without(owner, origin) if owner else ""
        elif place is None:
            outcome = "Give --profile NAME to keep it."
        elif owner:
            outcome = _give(owner, trained.model, place, name, recorded)
        else:
            with keeping_replaced([place]):
                copy_model(trained.model, place)
            outcome = f"Saved as {place}."
    verdict = " ".join(filter(None, [_CAVEATS.get(origin), trained.verdict, outcome]))
    return replace(trained, verdict=verdict, model=trained.model and place)


def session_verdict(session: Session) -> str | None:
    """The verdict of `session`'s calibration, worked out again with nothing saved.

    None for a session that was not to end in training, or that holds too few trials.
    """
    runs, asked = session.labelled_runs(), _decoder_settings(session.settings)
    if runs and session.settings.calibration.train:
        with suppress(SpellerError), TemporaryDirectory() as scratch:
            return _fit(method_to_train(asked.method), runs, asked, Path(scratch) / "model").verdict
    return None


def _fit(method: str, runs: Sequence[LabelledRun], asked: DecoderSettings, path: Path) -> Trained:
    if method != "default":
        words = fit_model(
            method, runs, path, window_seconds=asked.window_seconds, use_channels=asked.channels
        )
        return Trained(method, words, path)
    result = train_personal(runs, asked.channels)
    if result.model:
        result.save(path)
    saved = path if result.model else None
    advice = recommend(result, runs[0].recording.channels)
    verdict = " ".join([result.verdict, *([_ADVICE[advice]] if advice else [])])
    return Trained("default", verdict, saved, result.grade, result.best_frequencies, advice)


def _go_without(owner: Profile, origin: Origin) -> str:
    """Update a profile whose training gave no model, and say how.

    One bad calibration does not undo an earlier, good one. A virtual user's model does go.
    """
    if not owner.exists():
        owner.update({})
        return f"The profile {owner.name} is new, and uses the default decoder."
    model = owner.settings().decoder.model
    if model and is_virtual(model_origin(model)) and not is_virtual(origin):
        owner.update(NO_MODEL)
        return f"The profile {owner.name} had a virtual user's model. It has the default decoder."
    return f"The profile {owner.name} is unchanged."


def _give(owner: Profile, model: Path, place: Path, method: str, recorded: Settings | None) -> str:
    words = f"Saved for {owner.name}{'' if owner.exists() else ', a new profile'}."
    before = owner.settings().stimulus.frequencies
    boards: dict[str, Any] = {}
    if recorded and recorded.calibration.task == "gaze" and not recorded.is_direct:
        boards = flicker_settings(recorded)
    if install_model(owner, model, place, method, boards):
        command = f"speller profile restore-model {shlex.quote(owner.name)}"
        words += f" The model before it is kept ({command})."
    if (after := owner.settings().stimulus.frequencies) != before:
        listed = ", ".join(f"{name} {hertz:.3g}" for name, hertz in after.items())
        words += f" Their boards are now those that were trained: {listed} Hz."
    return words


def _decoder_settings(recorded: Settings | None) -> DecoderSettings:
    if recorded is None:
        return DecoderSettings()
    if recorded.calibration.task == "sweep":
        return DecoderSettings(channels=recorded.decoder.channels)
    return recorded.decoder


def _is_public(paths: Sequence[Path]) -> bool:
    return any(path.is_dir() and Dataset.is_in(path) for path in paths)


def _place(
    sessions: Sequence[Path], owner: Profile | None, method: str, out: Path | None
) -> Path | None:
    """Where the model goes. `out` must be new, so that no slip of the hand replaces a recording."""
    if out is None:
        if owner:
            return own_model_path(owner, method)
        folder = sessions[0] if sessions[0].is_dir() else sessions[0].parent
        return None if method == "default" else folder / f"trained-{method}.npz"
    if out.is_dir() or not out.absolute().parent.is_dir():
        raise SpellerError(f"Cannot save a model as {out}. Give a file in a folder that exists.")
    if out.exists():
        raise SpellerError(f"{out} exists already. Give another name, or remove it first.")
    return out
