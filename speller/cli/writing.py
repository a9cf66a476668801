"""A person writes, and is not left cut off if the run fails."""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial

import typer

from configs.errors import SpellerError
from configs.settings import Settings
from speller.alarm.after_failure import call_until_answered
from speller.profiles import writing_folder
from speller.runtime.control.turns import Outcome
from speller.runtime.launch.console_link import ConsoleLostError
from speller.runtime.launch.launcher import check_run, run
from speller.runtime.launch.status import STATUS_LINES_VARIABLE
from speller.writing.effect_runner import EffectRunner, open_writing
from speller.writing.storage.autosaver import Autosaver


def write(settings: Settings, profile: str | None, link: str | None) -> None:
    """Run the speller for a person. If the run fails, call a carer."""
    check_run(settings, link)
    folder = writing_folder(profile)
    activity, runner = open_writing(settings, folder)
    show = partial(
        run,
        settings,
        activity,
        name="spell",
        person=profile,
        perform=runner.perform,
        link=link,
        calls=runner.calls,
    )
    outcome = run_attended(settings, runner, show, lambda: activity.text)
    print(f"The text and the messages are kept in {folder}")
    if outcome.session:
        print(f"The session is in {outcome.session}")


def run_attended(
    settings: Settings, runner: EffectRunner, show: Callable[[], Outcome], text: Callable[[], str]
) -> Outcome:
    """Call `show`, and a carer if it fails. Then close `runner`, and tell what was not saved."""
    calls = runner.calls
    calls.annunciator.check_sound()
    try:
        with closing(runner):
            try:
                outcome = show()
            except Exception as error:
                # A console that sees its run end makes the call, and has a button to answer it.
                is_watched = bool(os.environ.get(STATUS_LINES_VARIABLE))
                if not calls.is_armed or (is_watched and not isinstance(error, ConsoleLostError)):
                    raise
                _tell(str(error) if isinstance(error, SpellerError) else traceback.format_exc())
                call_until_answered(calls, settings)
                raise typer.Exit(1) from error
    finally:
        assert runner.autosaver
        if unsaved := _unsaved(runner.autosaver, text()):
            _tell(unsaved)
    if unsaved:
        raise typer.Exit(1)
    return outcome


def _unsaved(autosaver: Autosaver, text: str) -> str:
    """What the disk has refused to the end, with whatever would otherwise be lost."""
    errors, lines = autosaver.errors, []
    if error := errors.get("draft"):
        lines += [f"The text could not be saved ({error}). Free some space. It was:", text]
        lines += map(str, autosaver.unlogged)
    elif error := errors.get("messages"):
        lines.append(
            f"The day's messages could not be saved ({error}). They are kept with the text, and "
            "will be added once that is put right."
        )
    if error := errors.get("words"):
        lines.append(f"The new words could not be saved ({error}).")
    if error := errors.get("phrases"):
        lines.append(f"The new phrases could not be saved ({error}).")
    return "\n".join(lines)


def _tell(text: str) -> None:
    with suppress(OSError):  # a console that has crashed reads nothing
        print(text, file=sys.stderr, flush=True)
