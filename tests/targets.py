"""The default targets, and settings for the direct keyboard."""

from configs.loading import flag_layer, load_settings
from configs.settings import Settings

TARGETS = UP, DOWN, LEFT, RIGHT = Settings().stimulus.targets


def direct(base=None, **flags):
    """By default, on twelve frequencies. The flags are those of `[direct]`."""
    flags = {f"direct.{key}": value for key, value in flags.items()}
    return load_settings(flag_layer({"writing.keyboard": "direct", **flags}), base=base)
