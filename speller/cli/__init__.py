"""The `speller` command. Its modules import heavy libraries late, so that help comes at once."""

import sys
from typing import Annotated

import typer

from configs.errors import SpellerError
from configs.output import print_in_utf8
from configs.threads import use_one_thread
from speller.cli import (
    ask,
    calibrate,
    console,
    data,
    doctor,
    evaluate,
    files,
    maze,
    parts,
    profiles,
    report,
    sessions,
    spell,
    train,
    voices,
)

app = typer.Typer(
    help="Write by gaze, from EEG. New here? Try: speller demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"ssvep-speller {version('ssvep-speller')}")
        raise typer.Exit


@app.callback()
def _common_options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


for _module in (spell, ask, console, maze, calibrate, train, profiles, voices, doctor):
    app.add_typer(_module.app)
for _module in (files, sessions, evaluate, report, data, parts):
    app.add_typer(_module.app)


def main() -> None:
    """Run the command line. A `SpellerError` or an `OSError` ends in a message and status 1."""
    use_one_thread()
    print_in_utf8()
    try:
        app(prog_name="speller")
    except SpellerError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        advice = "Check the path, its permissions and the free space."
        print(f"{subject}{error.strerror or error}. {advice}", file=sys.stderr)
        sys.exit(1)
