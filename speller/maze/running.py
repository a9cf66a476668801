"""Runs the booth: its window, the day's file and the onlookers' screen."""

import sys
from contextlib import ExitStack, closing
from pathlib import Path

from configs.settings import Settings
from speller.activity import Activity, Effect
from speller.maze.booth import Booth
from speller.maze.day import append_visit, read_day
from speller.maze.onlookers import OnlookersProcess
from speller.maze.series import SaveVisit
from speller.maze.virtual_visitor import UnattendedBooth, visitor_gaze
from speller.maze.visit import Leaderboard, Visit
from speller.runtime.launch.launcher import run
from speller.runtime.launch.status import Status


def run_booth(
    settings: Settings,
    day: Path,
    *,
    visitors: int | None = None,
    is_unattended: bool = False,
    keeps_eeg: bool = False,
    name: str | None = None,
) -> list[Visit]:
    """Run the booth, append each visit to the file `day`, and return the visits of this run.

    `keeps_eeg` and `name` are a virtual visitor's consent to recording and the name they spell.
    """
    booth = Booth(settings, Leaderboard(read_day(day).visits), visitors)
    activity: Activity = booth
    if is_unattended:
        activity = UnattendedBooth(booth, keeps_eeg=keeps_eeg, spells=bool(name))
    visits: list[Visit] = []
    onlookers: OnlookersProcess | None = None

    def perform(effect: Effect) -> None:
        if isinstance(effect, SaveVisit):
            visits.append(effect.visit)
            try:
                append_visit(day, effect.visit)
            except OSError as error:  # the queue of visitors matters more than their record
                print(f"A visit was not saved in {day}: {error.strerror}.", file=sys.stderr)

    def show(status: Status) -> None:
        assert onlookers
        onlookers.show(status, booth.round.booth_status())

    with ExitStack() as stack:
        if (monitor := settings.booth.onlookers_monitor) is not None:
            onlookers = stack.enter_context(closing(OnlookersProcess(monitor, settings.language)))
        try:
            run(
                settings,
                activity,
                name="maze",
                gaze=None if settings.source.is_person else visitor_gaze(name),
                perform=perform,
                observe=show if onlookers else None,
                keys=onlookers.keys if onlookers else None,
                # An unattended booth skips its consent page, so the launcher warns of the flicker.
                warn=is_unattended,
                record_at_start=False,
            )
        finally:
            for effect in booth.leave():
                perform(effect)
    return visits
