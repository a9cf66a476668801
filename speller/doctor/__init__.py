"""`speller doctor`: what this computer and its devices can do, and the fix for each fault."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from configs.finding import Finding
from configs.settings import Settings
from speller.doctor import calling, computer, devices


def examine(settings: Settings, folder: Path | None = None) -> Iterator[Finding]:
    """Each check's finding, as soon as it is made. `folder` is the profile's."""
    yield computer.python()
    yield computer.storage(settings)
    yield from computer.model(settings)
    yield from computer.screen(settings)
    yield computer.awake()
    yield calling.sound()
    yield calling.speech(settings.language)
    yield from calling.command(settings, folder)
    yield computer.console()
    yield devices.lsl_streams(settings)
    yield from devices.headsets(settings)


def verdict(findings: Sequence[Finding]) -> str:
    """One line: ready, or the first thing to fix."""
    if faults := [each for each in findings if each.state == "fault"]:
        advice, *to_copy = faults[0].fix.split("\n")
        words = f"{faults[0].found} {advice}{' (see above)' if to_copy else ''}".split()
        return f"Not ready. First fix {faults[0].name}: {' '.join(words)}"
    warnings = dict.fromkeys(each.name for each in findings if each.state == "warning")
    line = f"Ready, with warnings above: {', '.join(warnings)}." if warnings else "Ready."
    if not any(each.name in ("signal", "photodiode") for each in findings):
        line += " No signal was checked: name your headset with --source."
    return line
