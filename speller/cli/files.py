"""`speller info`, `speller analyze` and `speller export`."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from speller.cli.options import (
    Json,
    Method,
    Pace,
    Presets,
    ProfileName,
    Rate,
    SettingsFile,
    Unit,
    gather_settings,
    or_newest_session,
)

app = typer.Typer()

_AMPLITUDES_A_LINE = 6
_File = Annotated[
    Path, Argument(metavar="FILE", help="An EEG file, a session's folder, or 'last'.")
]
_Channels = Annotated[
    str | None,
    Option(metavar="NAMES", help="Pick channels, or name them all in order; - leaves one out."),
]
_Variable = Annotated[
    str | None, Option(metavar="NAME", help="Which matrix of a MATLAB or .npz file.")
]
_Layout = Annotated[
    str | None, Option(metavar="AXES", help="A matrix's axes, such as channels,samples,trials.")
]
_Stream = Annotated[str | None, Option(metavar="NAME", help="Which stream of an XDF file.")]
_Serial = Annotated[
    str | None, Option("--serial", metavar="SERIAL", help="The dongle's, for an Emotiv capture.")
]


@app.command()
def info(
    file: _File,
    rate: Rate = None,
    unit: Unit = None,
    channels: _Channels = None,
    variable: _Variable = None,
    layout: _Layout = None,
    stream: _Stream = None,
    serial: _Serial = None,
    as_json: Json = False,
) -> None:
    """Say what EEG a file holds, and what is wrong with it.

    Example: speller info recording.edf
    """
    from acquisition.files.columns import amplitude
    from acquisition.files.contents import Hints, listed
    from acquisition.files.reading import read_with_format

    hints = Hints(rate, unit, _names(channels), variable, layout, stream, serial)
    recording, kind = read_with_format(or_newest_session(file), hints)
    length = recording.samples.shape[1]
    amplitudes = dict(zip(recording.channels, map(amplitude, recording.samples), strict=True))
    if as_json:
        facts = {
            "format": kind,
            "rate": float(recording.rate),
            "channels": recording.channels,
            "amplitudes": amplitudes,
            "samples": length,
            "seconds": length / recording.rate,
            "markers": len(recording.markers),
            "warnings": recording.warnings,
        }
        print(json.dumps(facts))
        return
    markers = Counter(marker.text[:30] for marker in recording.markers).most_common()
    _say(f"Format    {kind}")
    _say(f"Rate      {recording.rate:g} Hz")
    _say(f"Length    {length:,} samples, {length / recording.rate:,.1f} s")
    _say(f"Channels  {len(recording.channels)}: {', '.join(recording.channels)}")
    sizes = [f"{name} {_microvolts(size)}" for name, size in amplitudes.items()]
    for start in range(0, len(sizes), _AMPLITUDES_A_LINE):
        _say(f"{'' if start else 'µV rms':10}{', '.join(sizes[start:][:_AMPLITUDES_A_LINE])}")
    _say(f"Markers   {listed([f'{text} ×{count}' for text, count in markers]) or 'none'}")
    _warn(recording.warnings)


@app.command()
def analyze(
    file: _File,
    method: Method = None,
    frequencies: Annotated[
        str | None,
        Option(
            metavar="HZ,HZ,...",
            help="The targets, in the order up, down, left, right, or by name, as in "
            "left=6,right=7.5.  [default: the boards of the settings]",
        ),
    ] = None,
    pace: Pace = None,
    window: Annotated[
        float | None, Option(metavar="SECONDS", help="Replaces the method's own window.")
    ] = None,
    profile: ProfileName = None,
    presets: Presets = None,
    settings_file: SettingsFile = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: _Channels = None,
    variable: _Variable = None,
    layout: _Layout = None,
    stream: _Stream = None,
    serial: _Serial = None,
    as_json: Json = False,
) -> None:
    """List the selections that a decoder makes in a file or a session.

    A session gives those that were made live, unless an option of the decoder is given.

    Example: speller analyze recording.edf --method mec --frequencies 6,6.67,7.5,8.57
    """
    from acquisition.files.contents import Hints
    from acquisition.sessions.layout import is_session
    from speller.reports import decisions

    file = or_newest_session(file)
    flags = {"decoder.method": method, "decoder.pace": pace, "decoder.window_seconds": window}
    has_settings = profile or presets or settings_file
    is_changed = has_settings or frequencies or channels or any(flags.values())
    if is_session(file) and not is_changed:
        result = decisions.made_live(file)
    else:
        settings = gather_settings(
            presets=presets, profile=profile, file=settings_file, flags=flags
        )
        if is_session(file) and not has_settings:
            settings = decisions.settings_of_session(file, flags)
        source = settings.source
        hints = Hints(
            source.rate if rate is None else rate,
            unit or source.unit,
            _names(channels) or source.channels,
            variable,
            layout,
            stream,
            serial or settings.emotiv.serial,
        )
        result = decisions.made_afresh(file, hints, settings, frequencies)
    if as_json:
        print(json.dumps(result))
        return
    for line in decisions.as_lines(result):
        _say(line)
    _warn(result["warnings"])


@app.command()
def export(
    sessions: Annotated[
        list[Path], Argument(metavar="SESSION...", help="Sessions' folders, or 'last'.")
    ],
    out: Annotated[Path, Option(metavar="FOLDER", help="The data set, new or old.")] = Path("bids"),
    subject: Annotated[
        str | None,
        Option(metavar="LABEL", help="Letters and digits.  [default: the next free number]"),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write sessions as a BIDS data set, without names or typed text.

    Example: speller export SESSION --out study --subject 01
    """
    from acquisition.sessions.bids import export_bids

    written = export_bids(list(map(or_newest_session, sessions)), out, subject)
    if as_json:
        print(json.dumps({"root": str(out), "files": [str(path) for path in written]}))
        return
    for path in written:
        _say(f"Wrote {path}")


def _names(text: str | None) -> tuple[str, ...] | None:
    if not text:
        return None
    parts = text.replace(";", ",").split("," if {",", ";"} & set(text) else None)
    return tuple(part.strip() for part in parts if part.strip()) or None


def _microvolts(size: float | None) -> str:
    return "lost" if size is None else f"{size:,.0f}" if size >= 100 else f"{size:.3g}"


def _say(line: str) -> None:
    """A file's text must not be able to steer the terminal."""
    print("".join(character if character.isprintable() else " " for character in line))


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")
