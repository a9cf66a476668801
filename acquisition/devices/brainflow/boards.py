"""BrainFlow's library, and its boards by the names that users type."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from configs.errors import SpellerError, suggestion

SYNTHETIC, PLAYBACK = "synthetic", "playback-file"
_ALIASES = {"playback": PLAYBACK, "daisy": "cyton-daisy"}
# Each counter's step and cycle, where it counts samples. Other boards count packets of several.
_COUNTERS = {SYNTHETIC: (1, 256), "cyton": (1, 256), "cyton-daisy": (2, 256), "unicorn": (1, 2**32)}
_BATTERY_IN_PERCENT = (SYNTHETIC, "unicorn", "brainbit", "brainbit-bled")


@cache
def board_shim() -> Any:
    """BrainFlow's `board_shim` module, with its native library loaded and silent."""
    try:
        from brainflow import board_shim as module

        # Before Python 3.12 its own look-up fails, and falls back on pkg_resources, which
        # setuptools no longer has.
        module.files = lambda _module: files("brainflow")
        module.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise SpellerError(
            f"BrainFlow did not load ({error}). Run 'pip install --force-reinstall brainflow', or "
            "stream from the maker's own program and use --source lsl."
        ) from error
    return module


@dataclass(frozen=True)
class Board:
    """One of BrainFlow's boards, named as in `cyton-daisy` for `CYTON_DAISY_BOARD`."""

    name: str
    id: int

    @classmethod
    def named(cls, given: str | None, key: str) -> "Board":
        """The board of this name or number, however it is spelled. `key` is its setting."""
        boards = [
            cls(each.name.replace("_BOARD", "").replace("_", "-").lower(), int(each))
            for each in board_shim().BoardIds
            if each.name != "NO_BOARD"
        ]
        typed = (given or "").strip()
        wanted = _letters(_ALIASES.get(typed.casefold(), typed))
        for board in boards:
            if wanted == _letters(board.name) or typed == str(board.id):
                return board
        if not typed:
            raise SpellerError(
                f"Which board? Set {key}, as in --source brainflow:cyton. Others are cyton-daisy, "
                "ganglion, unicorn, muse-2, muse-s, crown and synthetic."
            )
        names = [board.name for board in boards]
        raise SpellerError(f"BrainFlow has no board '{typed}'. {suggestion(typed, names)}")

    @property
    def layout(self) -> dict[str, Any]:
        """BrainFlow's description of its rows and its rate."""
        return dict(board_shim().BoardShim.get_board_descr(self.id))

    @property
    def counter(self) -> tuple[int, int] | None:
        """The step and the cycle of its sample counter, if it is known to have one."""
        return _COUNTERS.get(self.name)

    @property
    def battery_row(self) -> int | None:
        """The row that holds its charge in percent, if any is known to."""
        return self.layout.get("battery_channel") if self.name in _BATTERY_IN_PERCENT else None

    @property
    def needs_serial_port(self) -> bool:
        """Whether it is reached through a serial port or a dongle that shows as one."""
        starts = ("freeeeg", "neuropawn", "ironbci")
        is_openbci = self.name in ("cyton", "cyton-daisy", "ganglion")
        return is_openbci or self.name.endswith("-bled") or self.name.startswith(starts)

    @property
    def has_loose_leads(self) -> bool:
        """Whether its electrodes go wherever the user puts them, whatever BrainFlow calls them."""
        return self.name.startswith(("cyton", "pieeg", "ntl"))


def _letters(name: str) -> str:
    return re.sub(r"board|[^a-z0-9]", "", name.casefold())
