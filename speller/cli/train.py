"""`speller train`."""

import json
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from speller.cli.options import Json, note, or_newest_cued_session

app = typer.Typer()


@app.command()
def train(
    sessions: Annotated[
        list[Path],
        Argument(
            metavar="SESSION...", help="Folders of 'speller calibrate', 'last', or labelled files."
        ),
    ],
    profile: Annotated[
        str | None, Option(metavar="NAME", help="Whose profile to train; made if it is new.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="The method to train; see 'speller methods'.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save the model here.  [default: in the profile]")
    ] = None,
    as_json: Json = False,
) -> None:
    """Fit the decoder to one person, and say how well it will work.

    Example: speller train last --profile Ana
    """
    from speller.profiles import Profile
    from speller.training import train_sessions

    new_name_note = None if profile is None else Profile(profile).new_name_note()
    paths = [or_newest_cued_session(path, profile) for path in sessions]
    trained = train_sessions(paths, profile, method=method, out=out)
    print(trained.verdict, flush=True)
    note(new_name_note)
    if as_json:
        summary = {
            "method": trained.method,
            "grade": trained.grade,
            "best_frequencies": trained.best_frequencies,
            "model": trained.model and str(trained.model),
        }
        print(json.dumps(summary))
