"""The table of sources, which the settings, the command line, the doctor and the console read.

The device called NAME is the module `acquisition.devices.NAME`. docs/extending.md has an example.
"""

from typing import Literal, NamedTuple

CORTEX_VARIABLES = _CLIENT_ID, _CLIENT_SECRET = "EMOTIV_CLIENT_ID", "EMOTIV_CLIENT_SECRET"


class FormField(NamedTuple):
    """A line of text that the console asks for while its source is chosen."""

    # A dotted settings key; for a "variable" or a "secret", the name of an environment variable.
    key: str
    label: str
    hint: str
    form: Literal["text", "list", "variable", "secret"] = "text"

    @property
    def is_setting(self) -> bool:
        """Whether it is kept in the settings, and not passed in the environment."""
        return self.form in ("text", "list")


class SourceKind(NamedTuple):
    """One value of `source.kind`."""

    name: str
    # As the console and the help offer it; they leave out a source that has none.
    title: str = ""
    fields: tuple[FormField, ...] = ()
    # The dotted settings key that `--source NAME:VALUE` sets, and the help's word for VALUE.
    argument: tuple[str, str] | None = None
    # Whether it may be an EPOC, which can be worn back to front.
    can_be_turned: bool = False
    # Whether it is a device that the doctor can look for when no source is named.
    is_device: bool = True


_CORTEX_APP = (
    FormField(_CLIENT_ID, "Client id", "Of your app at emotiv.com", "variable"),
    FormField(_CLIENT_SECRET, "Client secret", "Forgotten when the console closes", "secret"),
)
_MONTAGE = FormField("gusbamp.montage", "Electrodes", "From input 1, such as: Oz, O1, O2", "list")
_STREAM = FormField("source.stream", "Stream", "Needed only if there are several")
_ELECTRODES = FormField(
    "source.channels", "Electrodes", "If not its own names: Oz, O1, -, O2 (from input 1)", "list"
)
_RATE = FormField("source.rate", "True rate", "In Hz; needed only if it states a wrong one")
_UNIT = FormField("source.unit", "Unit", "uV, mV, V or nV; needed only if it states a wrong one")
_BOARD = (
    FormField("brainflow.board", "Board", "Such as: cyton, cyton-daisy, unicorn, muse-2"),
    FormField("brainflow.serial_port", "Serial port", "Of its dongle, if it has one, such as COM3"),
)

_KINDS = (
    SourceKind("emotiv", "Emotiv EPOC or EPOC+, with its USB dongle", can_be_turned=True),
    SourceKind("cortex", "Emotiv, through EMOTIV Launcher", _CORTEX_APP, can_be_turned=True),
    SourceKind("gusbamp", "g.USBamp", (_MONTAGE,)),
    SourceKind(
        "brainflow",
        "OpenBCI, Unicorn, Muse or another, by BrainFlow",
        (*_BOARD, _ELECTRODES, _RATE),
        argument=("brainflow.board", "BOARD"),
        is_device=False,
    ),
    SourceKind(
        "lsl",
        "Another amplifier, over LSL",
        (_STREAM, _ELECTRODES, _RATE, _UNIT),
        argument=("source.stream", "NAME"),
        can_be_turned=True,  # the stream may be EmotivPRO's
        is_device=False,
    ),
    SourceKind("simulated", "None: a simulated person, to try things out", is_device=False),
    SourceKind("replayed", is_device=False),
    SourceKind("file", is_device=False),
)
SOURCES = {kind.name: kind for kind in _KINDS}
OFFERED_SOURCES = {kind.name: kind for kind in _KINDS if kind.title}
