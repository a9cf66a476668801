"""Which electrode each input is: as the user names them, or on an EPOC turned by 180°."""

from collections.abc import Sequence

from configs.errors import SpellerError
from configs.settings.devices import UNUSED_INPUT

# The nearest 10-10 place of each sensor when the headset is turned, and tilted until its two
# foremost sensors rest just above the bump at the back of the skull. Left and right swap.
_TURNED = {
    "AF3": "O2",
    "F7": "PO8",
    "F3": "PO4",
    "FC5": "P6",
    "T7": "T8",
    "P7": "F8",
    "O1": "AF4",
    "O2": "AF3",
    "P8": "F7",
    "T8": "T7",
    "FC6": "P5",
    "F4": "PO3",
    "F8": "PO7",
    "AF4": "O1",
}

# In the order of Emotiv's own software.
EPOC_CHANNELS = tuple(_TURNED)


def named_inputs(names: Sequence[str]) -> dict[int, str]:
    """The electrode on each input that has one, by the input's index, from `source.channels`."""
    inputs = {
        index: name.strip()
        for index, name in enumerate(names)
        if name.strip() not in ("", UNUSED_INPUT)
    }
    if not inputs:
        raise SpellerError("source.channels names no electrode. Name at least one, such as Oz.")
    return inputs


def turned(channels: Sequence[str]) -> tuple[str, ...]:
    """The place on the head of each named EPOC sensor, when the headset is worn back to front."""
    if others := [name for name in channels if name.upper() not in _TURNED]:
        raise SpellerError(
            f"source.turned is for an Emotiv EPOC, which has no sensor '{others[0]}'. "
            "Set turned = false under [source]."
        )
    return tuple(_TURNED[name.upper()] for name in channels)
