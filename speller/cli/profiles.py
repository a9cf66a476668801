"""`speller profile`: a person's settings and learned words."""

import json
import shutil
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from configs.errors import SpellerError
from speller.cli import options

if TYPE_CHECKING:
    from speller.writing.notebook import Notebook

app = typer.Typer()
commands = typer.Typer(
    no_args_is_help=True,
    help="Keep a person's settings and words under a name.\n\n"
    "Example: speller profile set Ana --language es --source emotiv",
)
app.add_typer(commands, name="profile")

Name = Annotated[str, typer.Argument(metavar="NAME", help="The profile's name.")]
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
        str | None, typer.Option(metavar="NAME", help="predictive or three-step.")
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
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
) -> None:
    """Make a profile, or change one.

    Example: speller profile set Ana --language es --source emotiv --pace careful
    """
    from speller.profiles import Profile
    from stimuli.layout import CHECKS_PER_SIDE

    profile = Profile(name)
    if reset_boards and profile.exists():
        profile.update({"stimulus": None})
    settings = options.gather_settings(
        profile=name if profile.exists() else None,
        presets=preset,
        file=settings_file,
        source=source,
        flags={
            "language": language,
            "writing.keyboard": keyboard,
            "writing.echo": echo,
            "writing.learn": learn,
            "writing.rest_after_seconds": rest_after,
            "decoder.pace": pace,
            "stimulus.check_degrees": board_size and board_size / CHECKS_PER_SIDE,
            "stimulus.contrast": contrast,
        },
    )
    changes: dict[str, Any] = {}
    for section, values in settings.model_dump(exclude_unset=True).items():
        is_table = isinstance(values, dict)
        changes |= (
            {f"{section}.{k}": v for k, v in values.items()} if is_table else {section: values}
        )
    if boards is not None or frequencies is not None:
        from speller.profiles import chosen_boards

        now = settings.stimulus.frequencies
        changes["stimulus.frequencies"] = chosen_boards(now, boards, frequencies)
    profile.update(changes)
    show(name)


@commands.command()
def show(name: Name) -> None:
    """Say what a profile holds, and where its files are.

    Example: speller profile show Ana
    """
    from speller.profiles import Profile
    from stimuli.layout import CHECKS_PER_SIDE

    profile, settings = Profile(name), options.gather_settings(profile=name)
    notebook, stimulus = _notebook(name, None), settings.stimulus
    has_source = "kind" in settings.source.model_fields_set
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
        "Model": settings.decoder.model or "none; 'speller calibrate' makes one",
        "Learned words": len(notebook.words().words),
        "Settings": profile.settings_path,
        "Quick phrases": f"{notebook.phrases_path} ({len(notebook.phrases())})",
        "Messages": notebook.messages_folder,
    }
    print("\n".join(f"{label:15}{value}" for label, value in lines.items()))


@commands.command()
def words(
    profile: options.ProfileName = None,
    language: options.Language = None,
    as_json: options.Json = False,
) -> None:
    """List the learned words and word pairs, the most used first.

    Example: speller profile words --profile Ana
    """
    learned = _notebook(profile, language).words()
    tables = {"words": learned.words.most_common(), "pairs": learned.pairs.most_common()}
    if as_json:
        print(json.dumps({kind: dict(table) for kind, table in tables.items()}))
        return
    for kind, table in tables.items():
        print(f"{len(table)} {kind}", *(f"{count:7}  {text}" for text, count in table), sep="\n")


@commands.command("import")
def import_text(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Plain text.")],
    profile: options.ProfileName = None,
    language: options.Language = None,
) -> None:
    """Learn the words of a text: the person's own letters, or a list of names.

    Example: speller profile import letters.txt --profile Ana
    """
    from configs.limits import MAX_IMPORTED_TEXT_BYTES
    from speller.writing.learning import word_pairs
    from speller.writing.phrases import read_plain_text

    notebook, text = _notebook(profile, language), read_plain_text(file, MAX_IMPORTED_TEXT_BYTES)
    if not any(word_pairs(text)):
        raise SpellerError(f"{file} has no words in it. Check that it is the right file.")
    with notebook.changing_words() as learned:
        learned.learn(text, has_lists=True)
    print(f"{len(learned.words)} words and {len(learned.pairs)} pairs are now known.")
    print(f"They are in {notebook.words_path}, and count from the next start.")
    if profile is None:
        print("They are for writing with no profile. For one person's own, add --profile NAME.")


@commands.command()
def forget(
    unwanted: Annotated[list[str] | None, typer.Argument(metavar="WORD...")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Erase all that was learned.")] = False,
    profile: options.ProfileName = None,
    language: options.Language = None,
) -> None:
    """Erase learned words, with their pairs. Messages are kept.

    Example: speller profile forget Marta --profile Ana
    """
    if bool(unwanted) == everything:
        raise SpellerError("Give either the words to forget, or --all.")
    with _notebook(profile, language).changing_words() as learned:
        for word in unwanted or ():
            if learned.forget(word):
                print(f"Forgot '{word}'.")
            else:
                like = get_close_matches(word, learned.words, 1)
                print(f"'{word}' was not learned.", *(f"Did you mean '{each}'?" for each in like))
        if everything:
            print(f"Forgot {len(learned.words)} words and {len(learned.pairs)} pairs.")
            learned.words.clear()
            learned.pairs.clear()


@commands.command()
def delete(name: Name, yes: Yes = False) -> None:
    """Erase a profile with its model, words and messages. Recorded sessions are kept.

    Example: speller profile delete Ana
    """
    from speller.profiles import Profile

    profile = Profile(name)
    profile.require()
    if not yes:
        typer.confirm(f"Erase '{profile.name}', with all their messages, for good?", abort=True)
    shutil.rmtree(profile.folder)
    print(f"Erased '{profile.name}'.")


def _notebook(profile: str | None, language: str | None) -> "Notebook":
    from speller.profiles import writing_folder
    from speller.writing.notebook import Notebook

    settings = options.gather_settings(profile=profile, flags={"language": language})
    return Notebook(writing_folder(profile), settings.language)
