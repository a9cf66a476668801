"""`speller doctor`: what this computer and its devices can do, and the fix for each fault."""

from collections.abc import Iterator

from configs.settings import Settings
from speller.doctor import computer, devices
from speller.doctor.finding import Finding


def examine(settings: Settings) -> Iterator[Finding]:
    yield computer.python()
    yield computer.storage(settings)
    yield from computer.screen(settings)
    yield computer.speech(settings.language)
    yield computer.console()
    yield devices.lsl_streams(settings)
    yield from devices.headsets(settings)
