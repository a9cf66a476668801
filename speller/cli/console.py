"""`speller console`."""

import typer

from configs.errors import SpellerError

app = typer.Typer()


@app.command()
def console() -> None:
    """Open a window to start runs, fit the headset and analyse files.

    Example: speller console
    """
    from speller.console import QT_ADVICE

    try:
        from speller.console.window import run_console
    except ImportError as error:
        raise SpellerError(f"The window cannot open ({error}). {QT_ADVICE}") from error
    raise typer.Exit(run_console())
