"""Checks of the computer. Whatever opens a window runs apart, since a bad driver can crash."""

import json
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from acquisition.sessions.space import space_summary, space_warning
from acquisition.sessions.writing import sessions_folder
from configs.errors import SpellerError
from configs.finding import Finding
from configs.folders import data_folder
from configs.settings import Settings
from decoding.provenance import check_model
from speller.console import QT_ADVICE
from speller.runtime.launch.awake import CANNOT_STAY_AWAKE, STAY_AWAKE_FIX, staying_awake
from stimuli.flicker import plan_flicker, plan_warnings
from stimuli.virtual_display import has_display

_PATIENCE_SECONDS = 90
_GENTLE_REFRESH_HZ = 99
_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swrast", "gdi generic", "software", "basic render")
_INSTALL_DRIVER = "Install the graphics card's own driver"
_VSYNC_FIX = (
    "Switch on vertical sync in the graphics driver's settings, and switch off variable refresh. "
    "A remote desktop or a virtual machine will not do."
)


class _Mode(NamedTuple):
    name: str
    advice: str


# By `screen.fullscreen`.
_MODES = {
    True: _Mode("in full screen", "Use --fullscreen, or tick 'Fill the monitor' in the console."),
    False: _Mode("in a window", "Use --windowed, or untick 'Fill the monitor' in the console."),
}


def python() -> Finding:
    """Check that PsychoPy supports this Python."""
    found = f"{platform.python_version()} on {platform.system()} {platform.machine()}"
    if (3, 10) <= sys.version_info[:2] <= (3, 12):
        return Finding("python", "ok", found)
    return Finding(
        "python", "fault", found, "Install Python 3.10, 3.11 or 3.12, as PsychoPy needs."
    )


def storage(settings: Settings) -> Finding:
    """Check that profiles and sessions can be saved, and that there is room."""
    for folder in (data_folder(), sessions_folder(settings)):
        try:
            whole = folder.absolute()
            existing = next(each for each in (whole, *whole.parents) if each.exists())
            tempfile.TemporaryFile(dir=existing).close()
        except (OSError, StopIteration):
            fix = "Give yourself the right to write there, or set SPELLER_HOME to another folder."
            return Finding("storage", "fault", f"Nothing can be saved in {folder}.", fix)
    if warning := space_warning(settings):
        return Finding("storage", "warning", space_summary(settings), warning)
    return Finding("storage", "ok", space_summary(settings))


def model(settings: Settings) -> Iterator[Finding]:
    """Check that the personal model, if there is one, may be used with these settings."""
    try:
        if note := check_model(settings):
            yield Finding("model", "warning", note)
    except SpellerError as error:
        yield Finding.of_error("model", error)


def screen(settings: Settings) -> Iterator[Finding]:
    """Check the graphics and the refresh rate on a real window."""
    if not has_display():
        fix = "Run this on a desktop. Without one only 'speller demo' runs, and it needs Xvfb."
        yield Finding("opengl", "fault", "There is no display.", fix)
        return
    # A window goes through the desktop's compositor and a full screen may not, so either can fail.
    is_full = settings.screen.fullscreen
    chosen = _probe(settings.screen.monitor, is_full)
    other = None if "error" in chosen else _probe(settings.screen.monitor, not is_full)
    yield from judge_screen(chosen, settings, other)


def _probe(monitor: int, fullscreen: bool) -> dict[str, Any]:
    lines = _run_apart("-m", "stimuli.probe", str(monitor), *["fullscreen"] * fullscreen)
    answers = [json.loads(line) for line in lines if line.startswith('{"')]
    crash = {"error": f"The test window crashed or hung. {_INSTALL_DRIVER}."}
    return answers[-1] if answers else crash


def judge_screen(
    probe: dict[str, Any], settings: Settings, other: dict[str, Any] | None = None
) -> Iterator[Finding]:
    """The findings from what `stimuli.probe` measured: as set, and in the `other` mode."""
    if "error" in probe:
        yield Finding.of_error("opengl", SpellerError(probe["error"]))
        return
    monitors = ", ".join(f"{n} ({w}×{h})" for n, (w, h) in enumerate(probe["monitors"]))
    found = f"{probe['renderer']}; monitors: {monitors}"
    if any(word in probe["renderer"].casefold() for word in _SOFTWARE_RENDERERS):
        yield Finding(
            "opengl", "warning", f"No graphics card draws: {found}", f"{_INSTALL_DRIVER}."
        )
    else:
        yield Finding("opengl", "ok", found)

    mode, other_mode = _MODES[settings.screen.fullscreen], _MODES[not settings.screen.fullscreen]
    other_hz = other.get("refresh_hz") if other else None
    if not probe["vsync"]:
        found = "Drawing does not wait for the monitor (no vsync), so the flicker would be wrong."
        if other_hz:
            found = f"There is no vsync {mode.name}, so the flicker would be wrong."
        yield Finding("refresh", "fault", found, other_mode.advice if other_hz else _VSYNC_FIX)
        return
    found = f"{probe['refresh_hz']:.2f} Hz with vsync on monitor {settings.screen.monitor}"
    found += f" {mode.name}, and {other_hz:.2f} Hz {other_mode.name}." if other_hz else "."
    if probe["refresh_hz"] >= _GENTLE_REFRESH_HZ:
        found += " It can show gentler flicker: speller profile set NAME --preset gentle."
    try:
        warnings = plan_warnings(plan_flicker(settings.stimulus_in_use, probe["refresh_hz"]))
    except SpellerError as error:
        yield Finding.of_error("refresh", error)
        return
    if warnings:
        yield Finding(
            "refresh",
            "warning",
            " ".join([found, *warnings]),
            f"Change {'direct' if settings.is_direct else 'stimulus'}.frequencies.",
        )
    elif other and not other_hz:
        found += f" There is none {other_mode.name}."
        yield Finding("refresh", "warning", found, mode.advice)
    else:
        yield Finding("refresh", "ok", found)


def awake() -> Finding:
    """Check that a run can keep the screen and the computer awake."""
    if not has_display():
        return Finding("awake", "absent", "There is no display.")
    with staying_awake() as is_kept_awake:
        if is_kept_awake:
            return Finding("awake", "ok", "A run keeps the screen and the computer awake.")
    return Finding("awake", "warning", CANNOT_STAY_AWAKE, STAY_AWAKE_FIX)


def console() -> Finding:
    """Check that Qt can open a window."""
    if not has_display():
        return Finding("console", "absent", "There is no display.")
    code = "import speller.console.application as a; print(a.start_application().platformName())"
    if lines := _run_apart("-c", code):
        return Finding("console", "ok", f"Qt opens windows ({lines[-1]})")
    return Finding("console", "warning", "'speller console' cannot open.", QT_ADVICE)


def _run_apart(*arguments: str) -> list[str]:
    try:
        return subprocess.run(
            [sys.executable, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_SECONDS,
        ).stdout.splitlines()
    except subprocess.TimeoutExpired:
        return []
