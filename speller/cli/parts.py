"""`speller acquire` and `speller decode`: the parts of a run, each alone."""

from pathlib import Path
from typing import Annotated

import typer

from configs.classes import parse_target
from configs.errors import SpellerError, suggestion
from configs.targets import target_named
from speller.cli import options

app = typer.Typer()


@app.command()
def acquire(
    source: options.Source = None,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The name of the stream.")
    ] = "ssvep-speller",
    look: Annotated[
        str | None,
        typer.Option(metavar="BOARD", help="The board that a virtual user keeps looking at."),
    ] = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    rate: options.Rate = None,
    unit: options.Unit = None,
    record: options.Record = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
) -> None:
    """Publish a headset's EEG on LSL, for a decoder that runs apart.

    Example: speller acquire --source emotiv
    """
    from configs.loading import flag_layer, load_settings
    from speller.runtime.processes import standalone

    settings = options.gather_settings(
        presets=preset,
        file=settings_file,
        source=source,
        recordings=recordings,
        person=person,
        flags={"source.rate": rate, "source.unit": unit, "session.record": record},
    )
    if not settings.source.is_person and "record" not in settings.session.model_fields_set:
        settings = load_settings(flag_layer({"session.record": False}), base=settings)
    board = parse_target(look) if look else None
    if look and board is None:
        raise SpellerError(f"--look '{look}' is no board. {suggestion(look, settings.frequencies)}")
    if not name.strip():
        raise SpellerError("--name is empty. Give the stream a name.")
    target = target_named(board, settings.targets) if board else None
    standalone.acquire(settings, name, target)


@app.command()
def decode(
    to: Annotated[
        str | None,
        typer.Option(
            metavar="LINK",
            help="markers, markers:NAME or serial:PORT. Without it, class names are printed.",
        ),
    ] = None,
    stream: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which EEG stream, if there are several.")
    ] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="The true rate, if the stream's is wrong.")
    ] = None,
    unit: options.Unit = None,
    method: options.Method = None,
    pace: options.Pace = None,
    model: Annotated[Path | None, typer.Option(metavar="FILE", help="A trained model.")] = None,
    profile: options.ProfileName = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
) -> None:
    """Turn EEG on LSL into class names, for another program.

    Example: speller decode --to serial:COM3
    """
    from decoding.provenance import unknown_origin_note
    from speller.runtime.processes import standalone

    flags = {
        "source.stream": stream,
        "source.rate": rate,
        "source.unit": unit,
        "decoder.method": method,
        "decoder.pace": pace,
        "decoder.model": model,
    }
    settings = options.gather_settings(
        presets=preset, profile=profile, file=settings_file, flags=flags
    )
    options.note(unknown_origin_note(settings.decoder.model))
    standalone.decode(settings, to)
