"""`speller doctor`."""

import json
import shutil
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from speller.cli import options

app = typer.Typer()


@app.command()
def doctor(
    source: options.Source = None,
    profile: options.ProfileName = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
    as_json: options.Json = False,
    bundle: Annotated[
        Path | None,
        typer.Option(metavar="FILE.zip", help="Also save the findings and logs, for a bug report."),
    ] = None,
    photodiode: Annotated[
        str | None,
        typer.Option(
            metavar="CHANNEL", help="Check only the flicker, by a light sensor's channel."
        ),
    ] = None,
    keyboard: Annotated[
        str | None, typer.Option(metavar="NAME", help="With 'direct', check its keys.")
    ] = None,
) -> None:
    """Check this computer and the headset, and name each fix.

    A black window opens for a moment, once small and once filling the monitor; it does not
    flicker. With a source, each channel's signal is checked too. The last line says ready, or the
    first thing to fix. The exit status is 1 if there is a fault.

    With --photodiode the window does flicker, after the usual warning.

    Example: speller doctor --source emotiv
    """
    from speller.doctor import examine, verdict
    from speller.doctor.bundle import check_bundle_path, write_bundle
    from speller.profiles import writing_folder

    if bundle:
        check_bundle_path(bundle)
    settings = options.gather_settings(
        presets=preset,
        profile=profile,
        file=settings_file,
        source=source,
        flags={
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "writing.keyboard": keyboard,
        },
    )
    findings = []
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    checks = examine(settings, writing_folder(profile))
    if photodiode is not None:
        from speller.doctor.photodiode import check_light

        checks = check_light(settings, photodiode)
    for finding in checks:
        print(finding.in_words(width), flush=True)
        findings.append(finding)
    print()
    if bundle:
        print(f"Saved {bundle}, with the findings and {write_bundle(bundle, findings)} run logs.")
    print(last_line := verdict(findings))
    is_ready = all(finding.state != "fault" for finding in findings)
    if as_json:
        found = [asdict(each) for each in findings]
        print(json.dumps({"ok": is_ready, "verdict": last_line, "checks": found}))
    raise typer.Exit(0 if is_ready else 1)
