"""A person's writing from day to day, so that a decline is noticed."""

import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from statistics import fmean
from threading import Lock

from pydantic import BaseModel

from acquisition.origin import is_virtual, source_origin
from acquisition.sessions.inventory import SessionEntry
from acquisition.sessions.layout import EVENTS_FILE
from acquisition.sessions.reading import Session
from configs.errors import SpellerError
from configs.folders import write_whole
from speller.profiles import Profile
from speller.profiles.erasing import is_of_erased_profile
from speller.profiles.retention import sessions_of
from speller.reports.writing import WritingFigures, measure_writing

PROGRESS_FILE = "progress.json"
_VERSION = 1
_WEEKS = 53
# The last week is compared with the best earlier stretch of this many weeks, so that a slow
# decline does not become its own yardstick.
_BASELINE_WEEKS = 4
# Chosen by judgement: no patient's record was at hand to fit them to.
_DECLINE, _FEWEST_MINUTES = 0.25, 5
_NONE = WritingFigures()
# A long first reading is saved as it goes, and a second request waits for it.
_SAVE_SECONDS = 5
_READING: dict[Path, Lock] = {}


@dataclass(frozen=True)
class Week:
    """The days of use in a week, and their totals."""

    days: tuple[date, ...]
    figures: WritingFigures

    @property
    def middle(self) -> float:
        """The mean of its days, as an ordinal."""
        return fmean(day.toordinal() for day in self.days)


@dataclass(frozen=True)
class Progress:
    """The figures of each day on which a person used the speller, oldest first."""

    days: dict[date, WritingFigures]
    # Writing sessions under their name that do not count: a virtual user's, or unreadable.
    left_out: int = 0

    def weeks(self) -> dict[int, Week]:
        """Each week of use, by how many weeks before the last it is.

        The last week is the seven days that end with the last day of use.
        """
        last, weeks = max(self.days, default=date.min), defaultdict(list)
        for day in self.days:
            weeks[(last - day).days // 7].append(day)
        return {
            back: Week(tuple(days), sum((self.days[day] for day in days), _NONE))
            for back, days in weeks.items()
        }

    def best_earlier_speed(self) -> float | None:
        """Characters a minute in the best four weeks before the last; None with too little."""
        weeks = {back: week.figures for back, week in self.weeks().items()}
        oldest_start = max(max(weeks, default=0) - _BASELINE_WEEKS + 1, 1)
        stretches = (
            sum((weeks.get(start + n, _NONE) for n in range(_BASELINE_WEEKS)), _NONE)
            for start in range(1, oldest_start + 1)
        )
        return max(filter(None, map(_settled_speed, stretches)), default=None)

    @property
    def has_declined(self) -> bool:
        """Whether the last week was a quarter slower than the best four weeks before it.

        A week with some minutes awake at the speller and nothing written counts as slower.
        """
        if (best := self.best_earlier_speed()) is None:
            return False
        last = self.weeks()[0].figures
        if not last.entries:
            return last.seconds - last.rest_seconds >= 60 * _FEWEST_MINUTES
        speed = _settled_speed(last)
        return speed is not None and speed <= (1 - _DECLINE) * best


def _settled_speed(figures: WritingFigures) -> float | None:
    is_enough = figures.writing_seconds >= 60 * _FEWEST_MINUTES
    return figures.characters_per_minute if is_enough else None


class _Summary(BaseModel, allow_inf_nan=False):
    day: date
    # The size of the event log that was read, which only ever grows.
    log_bytes: int
    # None for a virtual user's session.
    figures: WritingFigures | None


class _Version(BaseModel):
    version: int = _VERSION


class _Summaries(_Version):
    # By the name of the session's folder.
    sessions: dict[str, _Summary] = {}


def summarise_progress(profile: Profile, today: date | None = None) -> Progress:
    """The last year of a profile's own writing by gaze.

    Each session is read once, and its figures are kept in the profile. That first reading takes
    as long as the logs are large, so a window calls this on a thread.
    """
    profile.require()
    today = today or date.today()
    with _READING.setdefault(profile.folder, Lock()):
        found, unreadable = _update_summaries(profile)
    days: dict[date, WritingFigures] = defaultdict(WritingFigures)
    for each in sorted(found.values(), key=lambda each: each.day):
        # A day in the future comes from a clock that was wrong.
        if each.figures and each.figures.seconds and 0 <= (today - each.day).days < 7 * _WEEKS:
            days[each.day] += each.figures
    return Progress(dict(days), unreadable + sum(not each.figures for each in found.values()))


def _update_summaries(profile: Profile) -> tuple[dict[str, _Summary], int]:
    """The stored summaries brought up to date, and the number of unreadable sessions."""
    path = profile.folder / PROGRESS_FILE
    stored, unreadable, saved_at = _read_summaries(path), 0, time.monotonic()
    found: dict[str, _Summary] = {}

    def save() -> dict[str, _Summary]:
        if (summaries := _with_deleted(stored, found)) != stored:
            with suppress(OSError):  # on a full disk they are worked out again next time
                write_whole(path, _Summaries(sessions=summaries).model_dump_json())
        return summaries

    for entry in sessions_of(profile):
        if entry.activity == "spell" and not is_of_erased_profile(entry.folder):
            try:
                found[entry.folder.name] = _summary(entry, stored.get(entry.folder.name))
            except (OSError, SpellerError):
                unreadable += 1
        if time.monotonic() - saved_at > _SAVE_SECONDS:
            save()
            saved_at = time.monotonic()
    return save(), unreadable


def _summary(entry: SessionEntry, known: _Summary | None) -> _Summary:
    assert entry.started
    size = (entry.folder / EVENTS_FILE).stat().st_size
    if known and known.log_bytes == size:
        return known
    session, figures = Session(entry.folder), None
    if not any(map(is_virtual, (session.origin, source_origin(session.settings.source.kind)))):
        figures = measure_writing(entry.folder, by_gaze_only=True)
    return _Summary(day=entry.started.date(), log_bytes=size, figures=figures)


def _with_deleted(stored: dict[str, _Summary], found: dict[str, _Summary]) -> dict[str, _Summary]:
    """`found`, and the figures of deleted sessions. One that was only renamed counts once."""
    present = {(each.day, each.log_bytes) for each in found.values()}
    gone = {
        name: each for name, each in stored.items() if (each.day, each.log_bytes) not in present
    }
    return gone | found


def _read_summaries(path: Path) -> dict[str, _Summary]:
    """What is missing or damaged is worked out again from the sessions."""
    try:
        content = path.read_bytes()
        if _Version.model_validate_json(content).version <= _VERSION:
            return _Summaries.model_validate_json(content).sessions
    except (OSError, ValueError):
        return {}
    raise SpellerError(f"{path} was written by a newer ssvep-speller. Upgrade to use it.")
