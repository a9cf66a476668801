"""The screen's light, as a photodiode on an amplifier's channel sees it, against what was meant."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from acquisition.recording import LabelledRun
from acquisition.sessions.reading import Session
from acquisition.source import Samples
from configs.errors import SpellerError
from configs.finding import Finding
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from decoding.channels import find_channels
from speller.activity import Effect, Event, Finish, Tick, View
from speller.calibration.key_page import KeyCuePage
from speller.calibration.pages import Progress
from speller.runtime.launch.launcher import run
from stimuli.pages import MessagePage, Page

_NAME = "photodiode"
_TRIAL_SECONDS, _SETTLING_SECONDS = 2.5, 0.3
# Half the finest step between two keys.
_TOLERANCE_HZ = 0.075
# The share of the light's variance at its strongest frequency. A square wave has 0.81, and a sine
# that is held for each frame has 0.7 at 0.3 of the refresh rate.
_LEAST_PURITY, _NO_FLICKER_PURITY = 0.55, 0.2


class _EachTarget:
    """An activity that cues one target after another, which the photodiode's patch then follows."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._seconds = settings, 0.0

    def view(self) -> View:
        targets, done = self._settings.targets, int(self._seconds / _TRIAL_SECONDS)
        if done >= len(targets):
            return View(MessagePage("Done"), marker="end")
        cue, line = targets[done], "Photodiode check: nobody need look"
        progress = Progress(done / len(targets), f"{cue.frequency:.4g} Hz")
        page: Page = MessagePage(line, (progress.caption,))
        if self._settings.is_direct:
            page = KeyCuePage(self._settings.direct, cue, line, progress)
        return View(page, targets, cue=cue, label=cue.name, marker=f"trial {cue.name}")

    def handle(self, event: Event) -> Sequence[Effect]:
        self._seconds += event.seconds if isinstance(event, Tick) else 0
        # The last samples need a moment to reach the session.
        is_over = self._seconds > len(self._settings.targets) * _TRIAL_SECONDS + 1
        return [Finish()] if is_over else []


def check_light(settings: Settings, channel: str) -> Iterator[Finding]:
    """Show the flicker, after its warning, and judge what `channel` has recorded of it."""
    if not settings.source.is_person:
        raise SpellerError("--photodiode reads an amplifier's channel. Name it with --source.")
    with TemporaryDirectory() as folder:
        flags = {
            "screen.photodiode": True,
            "source.other_channels": (*settings.source.other_channels, channel),
            "session.record": True,
            "session.folder": Path(folder),
        }
        settings = load_settings(flag_layer(flags), base=settings)
        undecoded = settings.decoder.model_copy(update={"model": None, "method": "default"})
        settings = settings.model_copy(update={"decoder": undecoded})
        try:
            outcome = run(settings, _EachTarget(settings), name="photodiode")
            runs = Session(outcome.session).labelled_runs() if outcome.session else []
            if not (outcome.finished and runs):
                raise SpellerError("The check was stopped, or got no samples. Run it again.")
            reverses = settings.stimulus_in_use.pattern == "checkerboard"
            yield judge_light(runs[-1], channel, reverses)
        except SpellerError as error:
            yield Finding.of_error(_NAME, error)


def judge_light(run: LabelledRun, channel: str, reverses: bool) -> Finding:
    """Whether the light had each target's frequency; half of it where a pattern `reverses`."""
    rate, [row] = run.recording.rate, find_channels([channel], run.recording.channels)
    seen = []
    for trial in run.trials:
        light = run.recording.samples[
            row, trial.start + round(_SETTLING_SECONDS * rate) : trial.stop
        ]
        hertz, purity = strongest_tone(light, rate)
        seen.append((run.frequencies[trial.target or 0], hertz * (1 + reverses), purity))
    if len(seen) < len(run.frequencies):
        found = f"Only {len(seen)} of {len(run.frequencies)} frequencies were recorded."
        return Finding(_NAME, "fault", found, "Check the amplifier's link, and run it again.")
    if np.median([purity for _, _, purity in seen]) < _NO_FLICKER_PURITY:
        fix = "Fix the photodiode over the patch in the window's corner, and check its channel."
        return Finding(_NAME, "fault", f"{channel} shows no flicker.", fix)
    told, measured, _ = max(seen, key=lambda each: abs(each[1] - each[0]))
    if abs(measured - told) > _TOLERANCE_HZ:
        found = f"The decoder is told {told:.2f} Hz, but {channel} shows {measured:.2f} Hz."
        fix = "Switch off the monitor's variable refresh, and check the amplifier's rate."
        return Finding(_NAME, "fault", found, fix)
    roughest, _, purity = min(seen, key=lambda each: each[2])
    if purity < _LEAST_PURITY:
        found = (
            f"At {roughest:.2f} Hz only {purity:.0%} of the light's variance is at that frequency."
        )
        fix = "Close other programs, fill the monitor, and set its brightness to full."
        return Finding(_NAME, "warning", found, fix)
    found = f"{channel} shows all {len(seen)} frequencies, within {abs(measured - told):.3f} Hz."
    return Finding(_NAME, "ok", found)


def strongest_tone(light: Samples, rate: float) -> tuple[float, float]:
    """The strongest frequency in Hz, and its share of the variance."""
    known = np.isfinite(light)
    centred = np.where(known, light - (light[known].mean() if known.any() else 0), 0)
    size = round(rate * 500)  # padded to steps of 0.002 Hz
    power, hertz = np.abs(np.fft.rfft(centred, size)) ** 2, np.fft.rfftfreq(size, 1 / rate)
    peak = int((power * (hertz >= 0.5)).argmax())
    return float(hertz[peak]), float(2 * power[peak] / (known.sum() * (centred @ centred) + 1e-30))
