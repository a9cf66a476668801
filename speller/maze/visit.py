"""What is kept of a visitor: their commands in the first maze, and the metrics of those."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field

from configs.classes import CLASS_NAMES, ClassName
from decoding.evaluation.metrics import bits_per_minute

_Seconds = Annotated[float, Field(ge=0, le=1e6)]


class Metrics(NamedTuple):
    """Performance in a maze: accuracy from 0 to 1, time a command, and Wolpaw's bit rate."""

    accuracy: float
    seconds_per_command: float
    bits_per_minute: float


# Caicedo and Cardona 2016: the means of the 20 visitors, of 32, who were above 60%.
PUBLISHED_MEANS = Metrics(0.79, 6.4, 8.78)


@dataclass(frozen=True)
class Command:
    """One selection in a maze: the direction that led home, and the one that was detected."""

    expected: ClassName
    detected: ClassName
    # Since the command before, the avatar's glide included.
    seconds: _Seconds


@dataclass(frozen=True)
class Visit:
    """One visitor's result in the first maze. The fields are the keys of a line in a day's file."""

    number: Annotated[int, Field(ge=1, le=10**6)]
    method: str
    commands: tuple[Command, ...]
    # Of play: up to the last command, or to the end of a round that did not reach home.
    seconds: _Seconds
    finished: bool
    # Arrow keys steered, so the metrics say nothing of the EEG.
    by_key: bool = False

    @property
    def metrics(self) -> Metrics | None:
        """The visit's performance; None if there was no command to judge."""
        if not self.commands or self.seconds < 0.01:
            return None
        count = len(self.commands)
        accuracy = sum(command.detected == command.expected for command in self.commands) / count
        seconds = self.seconds / count
        return Metrics(accuracy, seconds, bits_per_minute(accuracy, len(CLASS_NAMES), seconds))

    def summary(self) -> dict[str, object]:
        """The visit and its rounded metrics as a flat row, for JSON and CSV."""
        metrics = self.metrics._asdict() if self.metrics else dict.fromkeys(Metrics._fields)
        return {
            "visitor": self.number,
            "method": self.method,
            "finished": self.finished,
            "by_key": self.by_key,
            "commands": len(self.commands),
            "seconds": round(self.seconds, 2),
            **{name: value and round(value, 3) for name, value in metrics.items()},
        }


class Leaderboard:
    """The visitors who reached home by gaze alone, most bits a minute first."""

    def __init__(self, visits: Iterable[Visit] = ()) -> None:
        self.next_number = 1
        self.ranking: list[tuple[int, Metrics]] = []
        # The same visitors' numbers with their seconds to home, the quickest first.
        self.times: list[tuple[int, float]] = []
        for visit in visits:
            self.add(visit)

    def add(self, visit: Visit) -> None:
        """Count a visit towards `next_number`, and rank it if it qualifies."""
        self.next_number = max(self.next_number, visit.number + 1)
        if visit.finished and not visit.by_key and (metrics := visit.metrics):
            self.ranking.append((visit.number, metrics))
            self.ranking.sort(key=lambda entry: -entry[1].bits_per_minute)
            self.times.append((visit.number, visit.seconds))
            self.times.sort(key=lambda entry: entry[1])

    def place_of(self, number: int) -> int | None:
        """A visitor's rank, counting from 1; None if they are not ranked."""
        places = (place for place, entry in enumerate(self.ranking, 1) if entry[0] == number)
        return next(places, None)
