"""How sending can end."""

from enum import IntEnum


class Outcome(IntEnum):
    """The exit code of the sending process. writing.toml words each as `send_` and its name."""

    FAILED = 1
    COPIED = 10
    TYPED = 11
    NOT_INSTALLED = 12
    NO_CLIPBOARD = 13
    NO_WINDOW = 14
    MANY_WINDOWS = 15
    REFUSED = 16
    INTERRUPTED = 17
    NO_FOCUS = 18
