"""What the booth tells the onlookers' screen. It holds visitors' numbers, and never a name."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from speller.maze.scene import Scene

BEST_TIMES_SHOWN = 5
_PREFIX = "booth "


@dataclass(frozen=True)
class BoothStatus:
    """The maze as it stands, and the day's best times."""

    scene: Scene
    # None until they begin to play.
    visitor: int | None = None
    # Played in this maze.
    seconds: float = 0
    # Visitors' numbers with their seconds to home in the first maze, the quickest first.
    best_times: tuple[tuple[int, float], ...] = ()

    def to_line(self) -> str:
        """One line of text, with no line end."""
        return _PREFIX + _ADAPTER.dump_json(self).decode()

    @classmethod
    def from_line(cls, line: str) -> "BoothStatus | None":
        """The status on a line; None for any other line. A damaged one raises `ValueError`."""
        if not line.startswith(_PREFIX):
            return None
        return _ADAPTER.validate_json(line.removeprefix(_PREFIX))


_ADAPTER = TypeAdapter(BoothStatus)
