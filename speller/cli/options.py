"""The flags that several commands share, and the settings that they come to."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from configs.errors import SpellerError, suggestion
from configs.sources import OFFERED_SOURCES, SOURCES
from configs.translations import languages

if TYPE_CHECKING:
    from configs.settings import Settings

_SOURCE_FORMS = [
    f"{name}, {name}:{kind.argument[1]}" if kind.argument else name
    for name, kind in OFFERED_SOURCES.items()
]

Json = Annotated[bool, Option("--json", help="End with the result as one line of JSON.")]
Presets = Annotated[
    list[str] | None, Option("--preset", metavar="NAME", help="Ready-made settings; may repeat.")
]
SettingsFile = Annotated[
    Path | None, Option("--settings", metavar="FILE", help="A TOML settings file.")
]
Name = Annotated[str, Argument(metavar="NAME", help="The profile's name.")]
ProfileName = Annotated[str | None, Option("--profile", metavar="NAME", help="Whose profile.")]
Source = Annotated[
    str | None,
    Option(
        "--source",
        metavar="SOURCE",
        help=f"{', '.join(_SOURCE_FORMS)}, or a file to play.",
    ),
]
Recordings = Annotated[
    Path | None, Option(metavar="FOLDER", help="Replay a person of this public data set.")
]
Person = Annotated[str | None, Option(metavar="NAME", help="Whom to replay, such as U001.")]
Method = Annotated[str | None, Option(metavar="NAME", help="A decoder; see 'speller methods'.")]
Pace = Annotated[str | None, Option("--pace", metavar="PACE", help="careful, normal or fast.")]
Language = Annotated[str | None, Option(metavar="CODE", help=f"One of: {', '.join(languages())}.")]
Monitor = Annotated[int | None, Option(metavar="N", help="Which monitor, counting from 0.")]
Fullscreen = Annotated[bool | None, Option("--fullscreen/--windowed", help="Fill the monitor.")]
Record = Annotated[bool | None, Option("--record/--no-record", help="Keep the run as a session.")]
Rate = Annotated[float | None, Option(metavar="HZ", help="The rate of a file that states none.")]
Unit = Annotated[
    str | None, Option("--unit", metavar="UNIT", help="uV, mV, V or nV, where none is stated.")
]


def gather_settings(
    *,
    presets: Sequence[str] | None = None,
    profile: str | None = None,
    file: Path | None = None,
    source: str | None = None,
    recordings: Path | None = None,
    person: str | None = None,
    flags: Mapping[str, Any] | None = None,
    base: "Settings | None" = None,
) -> "Settings":
    """The settings from the profile, presets, file and flags (by dotted key); the last wins."""
    from configs.loading import file_layer, flag_layer, load_settings, preset_layer

    layers = []
    if profile is not None:
        from speller.profiles import Profile

        layers.append(Profile(profile).layer())
    layers += [preset_layer(name) for name in presets or ()]
    layers += [file_layer(file)] if file else []
    replay = {"replayed.recordings": recordings, "replayed.person": person}
    if recordings or person:
        if source not in (None, "replayed"):
            raise SpellerError(
                f"--recordings and --person replay someone, so --source {source} cannot be used "
                "as well. Give one or the other."
            )
        source = "replayed"
    layers.append(flag_layer({**_source_flags(source), **replay, **(flags or {})}))
    settings = load_settings(*layers, base=base)
    if settings.source.kind == "replayed":
        from acquisition.virtual_user.replayed import with_replayable_boards

        asked, settings = settings.stimulus_in_use, with_replayable_boards(settings)
        is_chosen = {"frequencies", "band_hz", "count"} & asked.model_fields_set
        if is_chosen and asked != settings.stimulus_in_use:
            boards = ", ".join(f"{n} {hz:.4g}" for n, hz in settings.frequencies.items())
            note(f"the boards are set to recorded frequencies: {boards} Hz.")
    return settings


def note(text: str | None) -> None:
    """Print a note to standard error, if there is one."""
    if text:
        print(f"Note: {text}", file=sys.stderr, flush=True)


def or_newest_session(path: Path) -> Path:
    """`path`; or the newest session's folder, if it is `last` and no file has that name."""
    if str(path).casefold() != "last" or path.exists():
        return path
    from acquisition.sessions.layout import DESCRIPTION_FILE
    from acquisition.sessions.writing import sessions_folder
    from configs.settings import Settings

    folder = sessions_folder(Settings())
    found = list(folder.glob(f"*/{DESCRIPTION_FILE}"))
    if not found:
        raise SpellerError(f"There is no session in {folder}. Give a session's folder.")
    return max(found, key=lambda path: path.stat().st_mtime).parent


def or_newest_cued_session(path: Path, person: str | None = None) -> Path:
    """As `or_newest_session`, but a session with no cued trials gives way to the last calibration.

    With `person`, only to one of theirs: nobody is to be trained on another's EEG unasked.
    """
    from acquisition.sessions.inventory import list_sessions
    from acquisition.sessions.reading import Session
    from speller.profiles.names import is_same_name

    if (newest := or_newest_session(path)) == path or Session(newest).labelled_runs():
        return newest
    for entry in sorted(list_sessions(newest.parent), key=lambda entry: -entry.last_written):
        is_theirs = person is None or (entry.person and is_same_name(entry.person, person))
        if is_theirs and entry.activity == "calibrate" and Session(entry.folder).labelled_runs():
            whose = f", of {entry.person}" if entry.person else ""
            note(f"the newest session has no cued trials, so 'last' is {entry.folder.name}{whose}.")
            return entry.folder
    return newest


def _source_flags(source: str | None) -> dict[str, Any]:
    if source is None:
        return {}
    kinds = [name for name in SOURCES if name != "file"]
    name, colon, value = source.partition(":")
    if (name := name.casefold()) in kinds:
        if not colon:
            return {"source.kind": name}
        if argument := SOURCES[name].argument:
            return {"source.kind": name, argument[0]: value}
    if Path(source).exists():
        return {"source.kind": "file", "source.file": Path(source).absolute()}
    raise SpellerError(
        f"--source '{source}' is neither a file nor a kind of source. {suggestion(source, kinds)}"
    )
