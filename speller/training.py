"""From calibration sessions to a trained profile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from acquisition.datasets import Dataset
from acquisition.recording import LabelledRun
from acquisition.sessions.layout import is_session
from acquisition.sessions.reading import Session
from configs.errors import SpellerError
from configs.folders import private_folder
from configs.settings import Settings
from configs.settings.decoder import DecoderSettings
from decoding.evaluation import load_labelled
from decoding.methods import find_method, fit_model
from decoding.personal import Grade, train_personal
from speller.profiles import Profile

_PERSONAL_MODEL = "personal.jsonl"
_FLICKER_KEYS = {"frequencies", "phases_degrees", "pattern", "waveform"}
_SIMULATED = "This EEG was simulated; for a real person, calibrate again with --source."


@dataclass(frozen=True)
class Trained:
    method: str
    # In plain words: how well it will work, and where it was saved.
    verdict: str
    model: Path | None = None
    # Only the default decoder gives these two. The frequencies are in Hz, the clearest first.
    grade: Grade | None = None
    best_frequencies: tuple[float, ...] = ()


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
    recorded = next((Session(path).settings for path in filter(is_session, sessions)), None)
    if recorded and owner:
        owner.refuse_stand_in(recorded.source)
    asked = _decoder_settings(recorded)
    recorded_for = asked.method if find_method(asked.method).needs_training else "default"
    name = find_method(method or recorded_for).name
    if out is not None:
        _check_free(out)
    elif owner:
        out = owner.folder / _PERSONAL_MODEL if name == "default" else owner.model_path
        for folder in (owner.folder.parent.parent, owner.folder.parent, owner.folder):
            private_folder(folder)

    if name == "default":
        trained = _train_default(runs, asked, out)
    else:
        out = out or _beside(sessions, name)
        words = fit_model(
            name, runs, out, window_seconds=asked.window_seconds, use_channels=asked.channels
        )
        trained = Trained(name, words, out)
    sentences = [trained.verdict, _record(trained, owner, recorded)]
    if recorded and recorded.source.kind == "simulated":
        sentences.insert(0, _SIMULATED)
    return replace(trained, verdict=" ".join(filter(None, sentences)))


def _train_default(
    runs: Sequence[LabelledRun], asked: DecoderSettings, out: Path | None
) -> Trained:
    result = train_personal(runs, asked.channels)
    verdict = result.verdict
    if result.model and out:
        result.save(out)
    elif result.model:
        verdict += " Give --profile NAME to keep it."
    saved = out if result.model else None
    return Trained("default", verdict, saved, result.grade, result.best_frequencies)


def _record(trained: Trained, owner: Profile | None, recorded: Settings | None) -> str:
    """Make the profile use the model. One bad calibration does not undo an earlier, good one."""
    if owner is None:
        return f"Saved as {trained.model}." if trained.model else ""
    is_new = not owner.exists()
    if not trained.model:
        owner.update({})
        state = "is new, and uses the usual decoder" if is_new else "is unchanged"
        return f"The profile {owner.name} {state}."
    before = owner.settings().stimulus.frequencies
    model = {"decoder.method": trained.method, "decoder.model": trained.model.absolute()}
    owner.update(model | _boards(recorded))
    words = f"Saved for {owner.name}{', a new profile' if is_new else ''}."
    if (after := owner.settings().stimulus.frequencies) != before:
        boards = ", ".join(f"{name} {hertz:.3g}" for name, hertz in after.items())
        words += f" Their boards are now those that were trained: {boards} Hz."
    return words


def _boards(recorded: Settings | None) -> dict[str, object]:
    """A model is of use only with the boards that it was trained on. Their size may differ."""
    if recorded is None or recorded.calibration.task != "gaze":
        return {}
    boards = recorded.stimulus.model_dump(include=_FLICKER_KEYS)
    return {f"stimulus.{key}": value or None for key, value in boards.items()}


def _decoder_settings(recorded: Settings | None) -> DecoderSettings:
    if recorded is None:
        return DecoderSettings()
    if recorded.calibration.task == "sweep":
        return DecoderSettings(channels=recorded.decoder.channels)
    return recorded.decoder


def _is_public(paths: Sequence[Path]) -> bool:
    return any(path.is_dir() and Dataset.is_in(path) for path in paths)


def _check_free(out: Path) -> None:
    """So that a slip of the hand cannot replace a recording."""
    if out.is_dir() or not out.absolute().parent.is_dir():
        raise SpellerError(f"Cannot save a model as {out}. Give a file in a folder that exists.")
    if out.exists():
        raise SpellerError(f"{out} exists already. Give another name, or remove it first.")


def _beside(sessions: Sequence[Path], method: str) -> Path:
    folder = sessions[0] if sessions[0].is_dir() else sessions[0].parent
    return folder / f"trained-{method}.npz"
