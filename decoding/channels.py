"""Picking channels by their names."""

import re
from collections.abc import Iterable, Sequence

from acquisition.files.names import electrode_name
from configs.errors import SpellerError, suggestion

# T5 and T6 are the older names of P7 and P8.
_VISUAL = re.compile(r"(?:o|oi|i|po|poo|ppo|p)(?:z|\d{1,2}h?)|t5|t6")


def electrode(label: str) -> str:
    """The electrode in a label such as 'EEG O1-Ref' or 'O1..', in lower case; else the label."""
    return (electrode_name(label) or label).strip().casefold()


def visual_channels(channels: Sequence[str]) -> list[int]:
    """The indices of the occipital and parietal channels; of all, where none is named so."""
    visual = [index for index, name in enumerate(channels) if _VISUAL.fullmatch(electrode(name))]
    return visual or list(range(len(channels)))


def misses_visual_cortex(channels: Sequence[str]) -> bool:
    """Whether every channel is a known electrode, and none lies at the back of the head."""
    return bool(channels) and all(
        electrode_name(name) and not _VISUAL.fullmatch(electrode(name)) for name in channels
    )


def preferred_channels(channels: Sequence[str], preferred: Iterable[str]) -> list[int]:
    """The indices of those of `preferred` that are there; failing that, the visual channels."""
    present = [electrode(name) for name in channels]
    wanted = (electrode(name) for name in preferred)
    return [present.index(name) for name in wanted if name in present] or visual_channels(channels)


def find_channels(wanted: Iterable[str], channels: Sequence[str]) -> list[int]:
    """The indices of `wanted`, in its order, whatever the letter case and the reference's name."""
    present = [electrode(name) for name in channels]
    found = []
    for name in wanted:
        if name in channels:
            found.append(channels.index(name))
        elif electrode(name) in present:
            found.append(present.index(electrode(name)))
        else:
            raise SpellerError(f"The signal has no channel '{name}'. {suggestion(name, channels)}")
    return list(dict.fromkeys(found))
