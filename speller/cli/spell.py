"""`speller spell` and `speller demo`."""

from typing import Annotated

import typer

from configs.errors import SpellerError
from configs.sources import OFFERED_SOURCES
from speller.cli import options
from speller.cli.copy_spelling import copy_spell

app = typer.Typer()

Keyboard = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="guided (the default), direct, predictive or three-step."),
]
Echo = Annotated[bool | None, typer.Option("--echo/--no-echo", help="Say each finished word.")]

_SOURCE_LINES = "".join(
    f"  --source {name:<11}{kind.title}\n" for name, kind in OFFERED_SOURCES.items()
)
_NO_SOURCE = f"""Say where the EEG comes from:
{_SOURCE_LINES}With no headset, the arrow keys choose: speller spell --source simulated
A profile remembers it: speller profile set NAME --source emotiv"""
_NEXT = """Try next:
  speller spell --source simulated     write with the arrow keys
  speller demo --text "Good morning"   any text; add --keyboard three-step for the published one
  speller doctor                       check this computer and a headset
  speller --help                       everything else
(From this folder, 'python3 run.py' stands for 'speller'.)"""


@app.command()
def spell(
    profile: options.ProfileName = None,
    source: options.Source = None,
    link: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="LINK", help="Take class names from 'markers' or 'serial:PORT'."
        ),
    ] = None,
    keyboard: Keyboard = None,
    language: options.Language = None,
    echo: Echo = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    text: Annotated[
        str | None,
        typer.Option("--text", metavar="TEXT", help="What a simulated or replayed person writes."),
    ] = None,
    method: options.Method = None,
    pace: options.Pace = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    record: options.Record = None,
) -> None:
    """Write and speak by gaze.

    Arrow keys stand in for gaze, Space starts or ends a rest and stops the alarm, and Esc ends
    the run. The text returns at the next start.

    Example: speller spell --source emotiv --language es
    """
    settings = options.gather_settings(
        presets=preset,
        profile=profile,
        file=settings_file,
        source=source,
        recordings=recordings,
        person=person,
        flags={
            "language": language,
            "writing.keyboard": keyboard,
            "writing.echo": echo,
            "decoder.method": method,
            "decoder.pace": pace,
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "session.record": record,
        },
    )
    if link is not None and (source or recordings or person or text):
        raise SpellerError(
            "With --from another program decodes the EEG, so leave out --source, --recordings, "
            "--person and --text."
        )
    if link is None and "kind" not in settings.source.model_fields_set:
        raise SpellerError(_NO_SOURCE)
    if text is not None:
        if not settings.source.is_virtual:
            raise SpellerError(
                "Only a simulated or replayed person can be given a --text. Leave it out, or add "
                "--source simulated or --recordings FOLDER."
            )
        copy_spell(settings, text, profile=profile)
        return

    from speller.cli.writing import write

    write(settings, profile, link)


@app.command()
def demo(
    text: Annotated[
        str | None, typer.Option("--text", metavar="TEXT", help="What to write.")
    ] = None,
    keyboard: Keyboard = None,
    language: options.Language = None,
    speak: Annotated[
        bool | None,
        typer.Option(
            "--speak/--no-speak", help="End by choosing Speak; all but the three-step keyboard do."
        ),
    ] = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    method: options.Method = None,
    pace: options.Pace = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    record: options.Record = False,
    as_json: options.Json = False,
) -> None:
    """Watch a simulated or replayed person write. No headset is needed.

    Example: speller demo --text HOLA --keyboard three-step
    """
    settings = options.gather_settings(
        presets=preset,
        file=settings_file,
        source=None if recordings or person else "simulated",
        recordings=recordings,
        person=person,
        flags={
            "language": language,
            "writing.keyboard": keyboard,
            "decoder.method": method,
            "decoder.pace": pace,
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "session.record": bool(record),
        },
    )
    copy_spell(settings, text, speak=speak, as_json=as_json)
    if not as_json:
        print(f"\n{_NEXT}")
