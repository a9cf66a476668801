"""`speller calibrate`."""

import json
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from configs.errors import SpellerError
from speller.cli import options

if TYPE_CHECKING:
    from speller.calibration.running import CalibrationRun

app = typer.Typer()


@app.command()
def calibrate(
    profile: Annotated[
        str | None, Option(metavar="NAME", help="Whose profile to train; made if it is new.")
    ] = None,
    source: options.Source = None,
    preset: options.Presets = None,
    settings: options.SettingsFile = None,
    language: options.Language = None,
    keyboard: Annotated[
        str | None, Option(metavar="NAME", help="With 'direct', calibrate on its keys.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="The method to train; see 'speller methods'.")
    ] = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    lsl_markers: Annotated[
        bool | None, Option("--lsl-markers/--no-lsl-markers", help="Send markers over LSL.")
    ] = None,
    trigger_port: Annotated[
        str | None, Option(metavar="PORT", help="Send a byte for each marker to this serial port.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Record a cued protocol, and train a profile on it.

    It takes two minutes. Space starts and pauses, and Esc stops. Other protocols, for --preset:
    sweep (finds the four best frequencies), corral-2019-protocol, solis-2007, solis-2007-three,
    solis-2007-phase, santos and paredes.

    \b
    Example:
      speller calibrate --profile Ana --source emotiv
    """
    from decoding.methods import find_method
    from speller.calibration.running import run_calibration
    from speller.profiles import Profile

    if method and not (found := find_method(method)).needs_training and found.name != "default":
        raise SpellerError(
            f"'{found.name}' needs no training. Leave --method out, or give another."
        )
    owner = None if profile is None else Profile(profile)
    chosen = options.gather_settings(
        presets=preset,
        profile=owner.name if owner and owner.exists() else None,
        file=settings,
        source=source,
        recordings=recordings,
        person=person,
        flags={
            "language": language,
            "writing.keyboard": keyboard,
            "decoder.method": method,
            "calibration.train": True if method else None,
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "link.lsl_markers": lsl_markers,
            "link.trigger_port": trigger_port,
        },
    )
    sitting = run_calibration(chosen, owner.name if owner else None)
    conclusion = sitting.conclusion
    print(f"Recorded {sitting.trials_done} of {sitting.trials} trials in {sitting.session}")
    if conclusion is None:
        print("Stopped early, so nothing was trained.")
    elif conclusion.words:
        print(conclusion.words)
    if as_json:
        print(json.dumps(_summary(sitting)))
    if conclusion and conclusion.has_failed:
        raise typer.Exit(1)


def _summary(sitting: "CalibrationRun") -> dict[str, object]:
    from speller.calibration.recommendation import keyboard_of

    conclusion = sitting.conclusion
    return {
        "session": sitting.session and str(sitting.session),
        "finished": conclusion is not None,
        "trials": sitting.trials_done,
        "repeated": sitting.repeated,
        "grade": conclusion and conclusion.grade,
        "verdict": conclusion and conclusion.words,
        "frequencies": (conclusion and conclusion.frequencies) or None,
        "keyboard": conclusion and keyboard_of(conclusion.advice),
    }
