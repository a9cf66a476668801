"""The entry of a task that only the console starts, and that is therefore no `speller` command."""

import argparse
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from configs.errors import SpellerError
from configs.settings import Settings
from speller.cli.options import gather_settings


def run_task_process(task: Callable[[Settings, str | None], None]) -> None:
    """Call `task` with the settings of `--profile` and `--settings`, and the profile's name."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--profile")
    parser.add_argument("--settings", type=Path)
    given = parser.parse_args()
    try:
        with suppress(KeyboardInterrupt, BrokenPipeError):
            task(gather_settings(profile=given.profile, file=given.settings), given.profile)
    except SpellerError as error:
        sys.exit(str(error))
