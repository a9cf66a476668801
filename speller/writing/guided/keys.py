"""The keys of the guided keyboard, and the places that they never leave."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from speller.writing import lists
from speller.writing.guided import priors
from speller.writing.options import Option, Row

# These speak or act in the person's name. Undo does when it takes back what was said.
_GUARDED = ("speak", "say", "alarm", "new", "rest", "undo", "wake", "save_phrase", "copy", "type")

Zone = Literal["grid", "answers", "help", "tools"]
# Each zone's rows and columns.
ZONES: dict[Zone, tuple[int, int]] = {
    "grid": (4, 12),
    "answers": (1, 2),
    "help": (1, 1),
    "tools": (1, 3),
}
ROWS, COLUMNS = ZONES["grid"]
# Single characters fill this many columns; the rest hold wider keys.
CHARACTER_COLUMNS = 10


class Place(NamedTuple):
    """A key's position and size, in the rows and columns of a zone."""

    zone: Zone
    row: int
    column: float
    columns: float = 1
    rows: int = 1


YES, NO, HELP = Place("answers", 0, 0), Place("answers", 0, 1), Place("help", 0, 0)
SPEAK, PHRASES, MENU = (Place("tools", 0, column) for column in range(3))
MORE, BACK = PHRASES, MENU
WAKE = Place("grid", 2, 2.5, COLUMNS - 5, 2)


@dataclass(frozen=True)
class GuidedKey:
    """Its option's weight is its prior."""

    option: Option
    place: Place

    @property
    def is_guarded(self) -> bool:
        """Whether a wrong entry would cost so much that it needs more evidence."""
        return self.option.action in _GUARDED


Keys = tuple[GuidedKey, ...]


def word_place(slot: int) -> Place:
    """The place of the offered word in this slot."""
    width = COLUMNS / priors.MOST_WORDS
    return Place("grid", 0, slot * width, width)


def wide_place(row: int) -> Place:
    """To the right of a row of characters."""
    return Place("grid", row, CHARACTER_COLUMNS, COLUMNS - CHARACTER_COLUMNS)


def in_grid(options: Iterable[Option], first_row: int) -> Iterator[GuidedKey]:
    """Keys of one cell each, row by row from `first_row`."""
    for at, option in enumerate(options):
        row, column = divmod(at, CHARACTER_COLUMNS)
        yield GuidedKey(option, Place("grid", first_row + row, column))


def in_list(options: Row) -> Iterator[GuidedKey]:
    """Wide keys, row by row, for phrases and menus."""
    width = COLUMNS / lists.COLUMNS
    for option, cells in zip(options, lists.place_in_cells(options), strict=True):
        place = Place("grid", cells.row, cells.column * width, cells.columns * width, cells.rows)
        yield GuidedKey(option, MORE if option.is_more else place)


def urgent_keys(labels: Mapping[str, str], yes: float, no: float, call: float) -> Keys:
    """Yes, No and Help, which every page has."""
    return (
        GuidedKey(Option(labels["yes"], "say", yes, text=labels["yes"]), YES),
        GuidedKey(Option(labels["no"], "say", no, text=labels["no"]), NO),
        GuidedKey(Option(labels["help"], "alarm", call), HELP),
    )


def with_priors(sharing: Iterable[GuidedKey], fixed: Iterable[GuidedKey]) -> Keys:
    """The weights of `fixed` are probabilities already; the keys of `sharing` divide the rest."""
    sharing, fixed = tuple(sharing), tuple(fixed)
    left = max(1 - sum(key.option.weight for key in fixed), 0.1)
    scale = left / (sum(key.option.weight for key in sharing) or 1)
    return (
        *(weighted(key, key.option.weight * scale) for key in sharing),
        *(weighted(key, key.option.weight) for key in fixed),
    )


def weighted(key: GuidedKey, prior: float) -> GuidedKey:
    """The key with this prior, or with the least prior that a key may have."""
    return GuidedKey(replace(key.option, weight=max(prior, priors.FLOOR)), key.place)


def rows_by_target(keys: Keys, targets: Iterable[int], count: int) -> tuple[Row, ...]:
    """The options on each of `count` targets. `targets` has the index for each key."""
    rows: list[list[Option]] = [[] for _ in range(count)]
    for key, target in zip(keys, targets, strict=True):
        rows[target].append(key.option)
    return tuple(map(tuple, rows))
