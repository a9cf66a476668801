"""`speller methods` and `speller evaluate`."""

import json

import typer

from speller.cli.options import Json

app = typer.Typer()


@app.command()
def methods(as_json: Json = False) -> None:
    """List the decoding methods.

    Example: speller methods
    """
    from decoding.methods import METHODS

    if as_json:
        print(json.dumps({"methods": list(METHODS)}))
        return
    for method in METHODS.values():
        print(f"  {method.name:20}{method.summary}")
