"""`speller maze`."""

import json
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from configs.errors import SpellerError
from speller.cli import options

if TYPE_CHECKING:
    from speller.maze.visit import Visit

app = typer.Typer()


@app.command()
def maze(
    source: options.Source = None,
    preset: options.Presets = None,
    settings: options.SettingsFile = None,
    language: options.Language = None,
    method: options.Method = None,
    pace: options.Pace = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    onlookers: Annotated[
        int | None, Option(metavar="N", help="Show the maze and the live EEG on this monitor.")
    ] = None,
    record: Annotated[
        bool | None,
        Option("--record/--no-record", help="Offer to keep EEG; keep a virtual user's."),
    ] = None,
    visitors: Annotated[
        int | None,
        Option(metavar="N", min=1, help="End after this many visitors; 1 for virtual ones."),
    ] = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    rehearse: Annotated[
        bool, Option("--rehearse", help="Press the keys yourself for a virtual visitor.")
    ] = False,
    name: Annotated[
        str | None, Option(metavar="TEXT", help="The name that a virtual visitor spells.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run the maze for one visitor after another.

    Space goes on and pauses, N calls the next visitor, L changes the language, and Esc ends.
    With no --source, a simulated visitor plays one round.

    \b
    Example:
      speller maze --source emotiv --fullscreen --onlookers 1
    """
    from speller.maze.day import day_path
    from speller.maze.running import run_booth

    chosen = options.gather_settings(
        presets=["booth", *(preset or ())],
        file=settings,
        source=source,
        recordings=recordings,
        person=person,
        flags={
            "language": language,
            "decoder.method": method,
            "decoder.pace": pace,
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "session.record": record,
            "booth.onlookers_monitor": onlookers,
            # The maze has four boards, whatever keyboard a settings file names.
            "writing.keyboard": "guided",
        },
    )
    if chosen.booth.onlookers_monitor == chosen.screen.monitor and chosen.screen.fullscreen:
        raise SpellerError(
            f"The maze fills monitor {chosen.screen.monitor}, so onlookers cannot have it too. "
            "Give --onlookers another monitor."
        )
    is_unattended = not chosen.source.is_person and not rehearse
    day = day_path(is_virtual=not chosen.source.is_person)
    visits = run_booth(
        chosen,
        day,
        visitors=visitors or (1 if is_unattended else None),
        is_unattended=is_unattended,
        keeps_eeg=bool(record),
        name=name or ("Ana" if rehearse else None),
    )
    for visit in visits:
        print(_in_words(visit))
    if day.exists():
        print(f"For the day's figures: speller report {day.stem}")
    if as_json:
        print(json.dumps({"day": str(day), "visits": [visit.summary() for visit in visits]}))


def _in_words(visit: "Visit") -> str:
    ending = "reached home" if visit.finished else "did not finish"
    if visit.by_key or not visit.metrics:
        return f"Visitor {visit.number} {ending}{' (by keys)' if visit.by_key else ''}."
    accuracy, seconds, rate = visit.metrics
    return (
        f"Visitor {visit.number} {ending}: {accuracy:.0%} of {len(visit.commands)} commands right, "
        f"{seconds:.1f} s a command, {rate:.1f} bits a minute."
    )
