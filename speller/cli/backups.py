"""`speller profile backup` and `restore`: moving a person to another computer."""

from pathlib import Path
from typing import Annotated

import typer

from speller.cli import options

app = typer.Typer()


@app.command()
def backup(
    name: options.Name,
    out: Annotated[Path, typer.Option(metavar="FILE.zip", help="The file to write.")],
) -> None:
    """Put a profile's settings, model, words, phrases and messages in one file.

    Example: speller profile backup Ana --out ana.zip
    """
    from speller.profiles import Profile
    from speller.profiles.backup import back_up_profile

    profile = Profile(name)
    for line in back_up_profile(profile, out):
        options.note(line)
    print(f"'{profile.name}' is backed up in {out}, without the recorded sessions.")
    print("The file holds their messages and is not encrypted, so keep it private.")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="A profile's backup.")],
    name: Annotated[
        str | None, typer.Option("--as", metavar="NAME", help="Restore it under another name.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Take the place of a profile of the same name.")
    ] = False,
) -> None:
    """Make a profile from a backup. Nothing is overwritten unless you ask.

    Example: speller profile restore ana.zip
    """
    from speller.profiles.backup import restore_profile

    restored = restore_profile(file, name, replace=replace)
    print(f"'{restored.profile.name}' is restored in {restored.profile.folder}", flush=True)
    if restored.earlier:
        print(f"The profile that it replaced is kept in {restored.earlier}", flush=True)
    for line in restored.notes:
        options.note(line)
