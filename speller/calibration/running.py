"""Runs a protocol in the window, and learns from its session while the person waits."""

import math
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from acquisition.datasets import Dataset
from acquisition.origin import source_origin
from configs.errors import SpellerError
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from decoding.methods import find_method, method_to_train
from speller.activity import Effect
from speller.calibration.conclusion import Conclusion, conclude
from speller.calibration.protocol import Calibration, Train, follow_cue
from speller.profiles import Profile
from speller.profiles.models import check_trainable
from speller.runtime.launch.launcher import run
from speller.runtime.launch.status import Status

# All keys share one response, so this many trials do for any number of them.
_DIRECT_TRIALS = 24


@dataclass(frozen=True)
class CalibrationRun:
    """How far a calibration came, and what was made of it."""

    session: Path | None
    trials: int
    trials_done: int
    repeated: int
    # None if the protocol was stopped before its end.
    conclusion: Conclusion | None


def run_calibration(settings: Settings, profile: str | None) -> CalibrationRun:
    """Run the protocol in a window, and train `profile` on it if the settings ask for that."""
    settings = _workable(settings)
    if profile and settings.calibration.train:
        trained = method_to_train(settings.decoder.method)
        check_trainable(Profile(profile), source_origin(settings.source.kind), trained)
    if profile and (note := Profile(profile).new_name_note()):
        print(f"Note: {note}", file=sys.stderr, flush=True)
    calibration = Calibration(settings)
    with ThreadPoolExecutor(1) as worker:
        trainer = _Trainer(calibration, settings, profile, worker)
        # Nothing is decoded, and an old or missing model must not stand in the way of a new one.
        undecoded = settings.decoder.model_copy(update={"model": None})
        outcome = run(
            settings.model_copy(update={"decoder": undecoded}),
            calibration,
            name="calibrate",
            person=profile or settings.replayed.person,
            gaze=None if settings.source.is_person else follow_cue,
            perform=trainer.perform,
            observe=trainer.observe,
            warn=settings.calibration.task != "colours",
        )
        # Esc in the last rest loses nothing.
        if calibration.trials_done == calibration.trials:
            trainer.start(outcome.session)
    conclusion = trainer.work.result() if trainer.work else None
    counts = calibration.trials, calibration.trials_done, calibration.repeated
    return CalibrationRun(outcome.session, *counts, conclusion)


def _workable(settings: Settings) -> Settings:
    """Refuses now what would fail only after the person had sat through it."""
    if settings.calibration.task != "gaze":
        settings = settings.on_boards()
    elif settings.is_direct and "trials_per_target" not in settings.calibration.model_fields_set:
        each = math.ceil(_DIRECT_TRIALS / len(settings.targets))
        settings = load_settings(flag_layer({"calibration.trials_per_target": each}), base=settings)
    protocol, targets = settings.calibration, settings.targets
    method = find_method(settings.decoder.method)
    if not settings.session.record:
        raise SpellerError("A calibration must be recorded. Set record = true under [session].")
    if protocol.train and settings.decoder.model and "kind" not in settings.source.model_fields_set:
        raise SpellerError(
            "With no --source the simulated person would sit through it, and replace this "
            "profile's model. Give --source emotiv or another headset, or --source simulated."
        )
    if protocol.train and protocol.task == "colours":
        raise SpellerError(
            "The colour task cannot train a speller. Set train = false under [calibration], and "
            "give its session to 'speller evaluate'."
        )
    if protocol.train and protocol.task == "gaze":
        method.check_targets([target.frequency for target in targets])
    if protocol.task != "sweep":
        return settings
    if settings.source.kind == "replayed" and settings.replayed.recordings:
        recorded = sorted(Dataset(settings.replayed.recordings).frequencies)
        return load_settings(flag_layer({"calibration.sweep_frequencies": recorded}), base=settings)
    if len(protocol.sweep_frequencies) < len(targets):
        raise SpellerError(
            f"A sweep for {len(targets)} boards needs at least as many frequencies. Add some to "
            "calibration.sweep_frequencies."
        )
    return settings


class _Trainer:
    """Starts once the protocol has asked for it and the session is all on disk."""

    def __init__(
        self,
        calibration: Calibration,
        settings: Settings,
        profile: str | None,
        worker: ThreadPoolExecutor,
    ) -> None:
        self._calibration, self._settings, self._profile = calibration, settings, profile
        self._worker = worker
        self._session: Path | None = None
        self._is_wanted = False
        self.work: Future[Conclusion] | None = None

    def perform(self, effect: Effect) -> None:
        self._is_wanted |= isinstance(effect, Train)

    def observe(self, status: Status) -> None:
        if status.session:
            self._session = Path(status.session)
        elif self._is_wanted:
            self.start(self._session)
        if self.work and self.work.done():
            self._calibration.conclude(self.work.result().page(self._settings.language))

    def start(self, session: Path | None) -> None:
        self.work = self.work or self._worker.submit(
            conclude, self._settings, session, self._profile
        )
