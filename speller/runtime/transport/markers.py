"""Markers for other recorders: an LSL stream, and one byte each on a serial trigger port."""

import os
from contextlib import suppress

from acquisition.lsl_network import lsl
from configs.classes import CLASS_NAMES, NUMBERED_NAMES
from configs.settings.links import LinkSettings
from speller.runtime.transport.links import open_serial_port

MARKER_STREAM = "ssvep-speller-markers"
# The byte says which trial begins. Any other marker, such as a cue or a pause, ends the trial.
TRIGGER_CODES = {name: code for code, name in enumerate((*CLASS_NAMES, "idle"), 1)}
TRIGGER_CODES |= {name: code for code, name in enumerate(NUMBERED_NAMES, 101)}
OTHER_TRIAL_CODE, NO_TRIAL_CODE = 6, 9


class MarkerOutputs:
    """The marker stream and the trigger port, each if the settings ask for it."""

    def __init__(self, settings: LinkSettings) -> None:
        port = settings.trigger_port
        self._port = open_serial_port(port, write_seconds=0.02) if port else None
        self._outlet = None
        if settings.lsl_markers:
            source_id = f"{MARKER_STREAM}-{os.getpid()}"
            stream = lsl().StreamInfo(MARKER_STREAM, "Markers", 1, 0, "string", source_id)
            self._outlet = lsl().StreamOutlet(stream)

    def send(self, marker: str, label: str | None, time: float) -> None:
        """Send a marker stamped `time`. `label` is the trial's, and decides the port's byte."""
        if self._port:
            code = NO_TRIAL_CODE if label is None else TRIGGER_CODES.get(label, OTHER_TRIAL_CODE)
            # An unplugged cable must not end the run; the session has the marker too.
            with suppress(OSError):
                self._port.write(bytes([code]))
        if self._outlet:
            self._outlet.push_sample([marker], time)
