"""`speller profile`: a person's settings. More are in models.py, words.py and backups.py."""

import json
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from configs.errors import SpellerError
from speller.cli import backups, models, options, voices, words
from speller.cli.options import Name

if TYPE_CHECKING:
    from configs.settings import Settings
    from speller.profiles import Profile

app = typer.Typer()
commands = typer.Typer(
    no_args_is_help=True,
    help="Keep a person's settings and words under a name.\n\n"
    "Example: speller profile set Ana --language es --source emotiv",
)
commands.add_typer(models.app)
commands.add_typer(words.app)
commands.add_typer(backups.app)
app.add_typer(commands, name="profile")

Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]


@commands.command("list")
def list_profiles(as_json: options.Json = False) -> None:
    """Name every profile.

    Example: speller profile list
    """
    from speller.profiles import profile_names

    names = profile_names()
    plain = "\n".join(names) or "There is no profile yet. To make one: speller profile set NAME"
    print(json.dumps({"profiles": names}) if as_json else plain)


@commands.command("set")
def set_profile(
    name: Name,
    language: options.Language = None,
    keyboard: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="guided (at first), direct, predictive or three-step."),
    ] = None,
    source: options.Source = None,
    pace: options.Pace = None,
    boards: Annotated[
        str | None, typer.Option(metavar="LIST", help="The boards to use, such as up,left,right.")
    ] = None,
    frequencies: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="In Hz, one for each board, such as 8.57,7.5,6.67,6."),
    ] = None,
    board_size: Annotated[
        float | None,
        typer.Option(metavar="DEGREES", min=0.4, max=20, help="A checkerboard's side; 4 at first."),
    ] = None,
    reset_boards: Annotated[
        bool, typer.Option("--reset-boards", help="Go back to the standard boards.")
    ] = False,
    contrast: Annotated[
        float | None,
        typer.Option(metavar="SHARE", min=0.05, max=1, help="From 0.05 to 1, the strongest."),
    ] = None,
    echo: Annotated[
        bool | None, typer.Option("--echo/--no-echo", help="Say each finished word.")
    ] = None,
    learn: Annotated[
        bool | None, typer.Option("--learn/--no-learn", help="Learn the person's words.")
    ] = None,
    rest_after: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Rest after so long with no selection; 0 is never."),
    ] = None,
    call_after: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Call a carer once cut off for so long; 0 is never."),
    ] = None,
    no_model: Annotated[
        bool, typer.Option("--no-model", help="Stop using the trained model. It is kept.")
    ] = False,
    keep_days: Annotated[
        int | None,
        typer.Option(metavar="DAYS", help="Delete their sessions after so many days; 0 is never."),
    ] = None,
    voice: voices.VoiceName = None,
    speed: voices.Speed = None,
    volume: voices.Volume = None,
    copy: Annotated[
        bool | None, typer.Option("--copy/--no-copy", help="Let them copy a message.")
    ] = None,
    type_into: Annotated[
        str | None,
        typer.Option(metavar="TITLE", help="Let them type into the window with this in its title."),
    ] = None,
    no_typing: Annotated[
        bool, typer.Option("--no-typing", help="Stop typing into another window.")
    ] = False,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
) -> None:
    """Make a profile, or change one.

    Example: speller profile set Ana --language es --source emotiv --pace careful
    """
    from speller.profiles import Profile
    from speller.profiles.frequencies import parse_frequencies
    from speller.profiles.models import NO_MODEL
    from speller.sound.voice import check_voice
    from stimuli.layout import CHECKS_PER_SIDE

    profile = Profile(name)
    cleared = ({"stimulus": None} if reset_boards else {}) | (NO_MODEL if no_model else {})
    settings = options.gather_settings(
        base=profile.changed(cleared),
        presets=preset,
        file=settings_file,
        source=source,
        flags={
            "language": language,
            "writing.keyboard": keyboard,
            "writing.echo": echo,
            "writing.learn": learn,
            "writing.rest_after_seconds": rest_after,
            "writing.allow_copy": copy,
            "writing.type_into": "" if no_typing else type_into,
            "voice.name": voice,
            "voice.speed": speed,
            "voice.volume": volume,
            "decoder.pace": pace,
            "stimulus.check_degrees": board_size and board_size / CHECKS_PER_SIDE,
            "stimulus.contrast": contrast,
            "alarm.cut_off_seconds": call_after,
            "session.keep_days": keep_days,
        },
    )
    if boards is not None or frequencies is not None:
        table = parse_frequencies(settings.stimulus.frequencies, boards, frequencies)
        settings = options.gather_settings(base=settings, flags={"stimulus.frequencies": table})
    if voice is not None and (fault := check_voice(settings, profile.folder)):
        raise SpellerError(fault)
    new_name_note, before = profile.new_name_note(), profile.settings()
    profile.save(settings)
    show(name)
    options.note(new_name_note)
    days = settings.session.keep_days
    if days and (keep_days or days != before.session.keep_days):
        _start_keeping(profile, days)


def _start_keeping(profile: "Profile", days: int) -> None:
    from acquisition.sessions.inventory import sessions_in_words
    from speller.profiles.retention import expired_sessions, start_day_count

    today = date.today()
    believed = start_day_count(profile, today)
    due = [each.entry for each in expired_sessions(profile, today) if not each.reason_to_keep]
    options.note(
        f"Today is {today}. From now on each run deletes {profile.name}'s sessions from before the "
        f"last {days} day{'s' * (days > 1)}. The next will delete {sessions_in_words(due)}; "
        "--keep-days 0 stops it."
    )
    if believed != today:
        options.note(
            f"Their last session is of {believed}, so the clock may be wrong, and the days are "
            "counted from then. If it is right, give --keep-days again after their next session."
        )


@commands.command()
def show(name: Name) -> None:
    """Say what a profile holds, and where its files are.

    Example: speller profile show Ana
    """
    from acquisition.sessions.inventory import sessions_in_words
    from acquisition.sessions.space import space_warning
    from decoding.provenance import TRAINED_ON, check_model, model_origin
    from speller.profiles import Profile
    from speller.profiles.retention import sessions_of
    from speller.sending.sender import check_sending
    from speller.sound.voice import check_voice
    from speller.writing.text.phrases import every_phrase
    from stimuli.layout import CHECKS_PER_SIDE

    profile = Profile(name)
    profile.require()
    settings, store = profile.settings(), words.open_store(name, None)
    stimulus, model, days = settings.stimulus, settings.decoder.model, settings.session.keep_days
    has_source = "kind" in settings.source.model_fields_set
    kept = f"the last {days} days are kept" if days else "all are kept"
    voice, writing = settings.voice, settings.writing
    routes = ["copying"] * writing.allow_copy
    routes += [f"typing into '{writing.type_into}'"] * bool(writing.type_into)
    lines = {
        "Profile": profile.name,
        "Language": settings.language,
        "Keyboard": settings.writing.keyboard,
        "Source": settings.source.kind if has_source else "not chosen",
        "Pace": settings.decoder.pace,
        "Boards": ", ".join(
            f"{name} {hertz:.3g} Hz" for name, hertz in stimulus.frequencies.items()
        ),
        "Board size": f"{stimulus.check_degrees * CHECKS_PER_SIDE:g} degrees",
        "Contrast": f"{stimulus.contrast:g}",
        **({"Keys": _keys(settings)} if settings.is_direct else {}),
        "Model": model or "none; 'speller calibrate' makes one",
        **({"Trained on": TRAINED_ON[model_origin(model)]} if model else {}),
        "Voice": f"{voice.name}, at speed {voice.speed:g} and volume {voice.volume:g}",
        "Sending": " and ".join(routes) or "off",
        "Learned words": _or_its_fault(lambda: len(store.words().words)),
        "Settings": profile.settings_path,
        "Quick phrases": _or_its_fault(
            lambda: f"{store.phrases_path} ({len(every_phrase(store.phrases()))})"
        ),
        "Messages": store.messages_folder,
        "Sessions": f"{sessions_in_words(sessions_of(profile))}; {kept}",
    }
    print("\n".join(f"{label:15}{value}" for label, value in lines.items()), flush=True)
    options.note(_or_its_fault(lambda: check_model(settings) or ""))
    options.note(space_warning(settings))
    options.note(check_voice(settings, profile.folder))
    options.note(check_sending(writing))


def _keys(settings: "Settings") -> str:
    hertz, contrast = sorted(settings.frequencies.values()), settings.direct.contrast
    return f"{len(hertz)} frequencies from {hertz[0]:g} to {hertz[-1]:g} Hz, contrast {contrast:g}"


def _or_its_fault(read: Callable[[], object]) -> str:
    """`set` ends by showing the profile, and must not seem refused once it has saved."""
    try:
        return str(read())
    except (SpellerError, OSError) as error:
        return str(error)


@commands.command()
def delete(name: Name, yes: Yes = False) -> None:
    """Erase a profile with its models, words and messages. Recorded sessions are kept.

    Example: speller profile delete Ana
    """
    from speller.profiles import Profile
    from speller.profiles.erasing import erase_profile

    profile = Profile(name)
    profile.require()
    if not yes:
        typer.confirm(f"Erase '{profile.name}', with all their messages, for good?", abort=True)
    erase_profile(profile)
    print(f"Erased '{profile.name}'.")
