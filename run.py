"""Sets up ssvep-speller if need be, then runs it. Needs only Python 3.9 or later.

python3 run.py             the demo
python3 run.py test        the tests (further arguments go to pytest)
python3 run.py shortcut    puts a shortcut to the console on the desktop
python3 run.py add EXTRA   installs an optional part, by its name in pyproject.toml
python3 run.py ARGS        speller ARGS; try --help
"""

from __future__ import annotations

import ast
import hashlib
import importlib.util
import io
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON_IN_VENV = "Scripts/python.exe" if os.name == "nt" else "bin/python"
PYTHON = VENV / PYTHON_IN_VENV
# PsychoPy's range, newest first.
SUPPORTED = ("3.12", "3.11", "3.10")
UV = "uv>=0.12"

WINDOW_PACKAGES = ["libgl1", "libglu1-mesa", "libgl1-mesa-dri", "libfontconfig1", "libglib2.0-0"]
CONSOLE_PACKAGES = [
    *("libegl1", "libdbus-1-3", "libxkbcommon-x11-0", "libxcb-cursor0", "libxcb-icccm4"),
    *("libxcb-keysyms1", "libxcb-shape0", "libxcb-randr0", "libxcb-render-util0", "libx11-xcb1"),
]
SPEECH_PACKAGES = ["espeak-ng", "alsa-utils"]
TEST_PACKAGES = ["xdotool", "dbus", "x11-xserver-utils", "libglib2.0-bin", "xclip"]

# uv reads none of pip's settings, but has a variable for each that says where packages come from.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "constraint": "UV_CONSTRAINT",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
    "timeout": "UV_HTTP_TIMEOUT",
    "default-timeout": "UV_HTTP_TIMEOUT",
}
# What pip and uv print for each cause of a failure, and the advice. The first match counts.
CAUSES = {
    r"no space left|not enough space|quota exceeded": "The disk is full. Free 2 GB.",
    r"permission denied|access is denied|read-only file|used by another process": (
        "A file may not be written. Close the speller if it is open, and keep this folder in a "
        "place of your own, such as your home folder."
    ),
    r"certificate": (
        "The package server's certificate is not trusted. If your network inspects its traffic, "
        "set PIP_CERT to the file with its certificate."
    ),
    r"failed to (fetch|download)|error sending request|connection|timed out|proxyerror": (
        "The server cannot be reached. Check the network; behind a proxy, set HTTPS_PROXY."
    ),
    r"no solution found|no matching distribution": (
        "A library, named above, is not to be had ready-built for this computer. See the systems "
        "in docs/limits.md; if pip is set to use a mirror, check that the mirror has the library."
    ),
}


def say(text: str) -> None:
    """Print to standard error, which leaves standard output to the results."""
    print(text, file=sys.stderr, flush=True)


def become(command: list[str]) -> NoReturn:
    """Replace this process with `command`; on Windows, run it and exit with its status."""
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec. Ctrl-C reaches the child too, so wait for it to end.
    child = subprocess.Popen(command)
    while True:
        try:
            sys.exit(child.wait())
        except KeyboardInterrupt:
            continue


def output_of(command: list[str]) -> str:
    """What `command` prints; nothing if it fails."""
    variables = {**os.environ, "PYTHONIOENCODING": "utf-8"}
    try:
        result = subprocess.run(command, capture_output=True, env=variables)
    except OSError:
        return ""
    return "" if result.returncode else result.stdout.decode(errors="replace").strip()


def advice_for(output: str) -> str:
    """The cause of an installer's failure, and the fix, judged from what it printed."""
    text = " ".join(output.lower().split())
    causes = (advice for signs, advice in CAUSES.items() if re.search(signs, text))
    return next(causes, "The cause is given above.")


def run_step(command: list[str], failure: str, variables: Mapping[str, str] | None = None) -> None:
    """Run an installer and show what it prints. If it fails, exit with `failure` and the cause."""
    printed = []
    with subprocess.Popen(
        command,
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **(variables or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            printed.append(line)
            if not line.startswith((" + ", " - ", " ~ ")):  # uv's list of every package
                say(line.rstrip())
    if process.returncode:
        sys.exit(f"\n{failure} {advice_for(''.join(printed))}\nThen run this command again.")


def supported_version(python: str | Path) -> str | None:
    """The version of this Python, such as "3.12"; None if it is broken or will not do."""
    code = (
        "import sys, sysconfig; print('%d.%d' % sys.version_info[:2], sys.implementation.name, "
        "sys.maxsize > 2**32 and sysconfig.get_platform() != 'win-arm64')"
    )
    version, _, kind = output_of([str(python), "-I", "-c", code]).partition(" ")
    # The libraries have no wheels for 32 bits, nor for Windows on Arm, which runs x86-64 programs.
    return version if version in SUPPORTED and kind == "cpython True" else None


def missing_packages(packages: list[str]) -> list[str]:
    """Those of these Debian packages that are not installed."""
    listing = subprocess.run(
        ["dpkg-query", "-W", "-f", "${db:Status-Status} ${Package} ${Provides}\n"],
        capture_output=True,
        text=True,
    ).stdout
    # Newer releases rename some libraries, which then provide the old name.
    installed = {
        name
        for line in listing.splitlines()
        if line.startswith("installed ")
        for name in line.replace(",", " ").split()
    }
    return [package for package in packages if package not in installed]


def install_system_packages(for_tests: bool) -> None:
    """Install the missing Debian packages as root, or else print the command that does.

    On other systems `speller doctor` says what is lacking.
    """
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return
    needed, wanted = list(WINDOW_PACKAGES), CONSOLE_PACKAGES + SPEECH_PACKAGES
    if importlib.util.find_spec("ensurepip") is None:
        needed.append(f"python{sys.version_info[0]}.{sys.version_info[1]}-venv")
    if for_tests or not os.environ.get("DISPLAY"):
        needed.append("xvfb")
    if for_tests:
        needed, wanted = needed + wanted + TEST_PACKAGES, []
    missing = missing_packages(needed + wanted)
    if not missing:
        return
    install = ["apt-get", "install", "-y", "--no-install-recommends", *missing]
    command = f"sudo sh -c 'apt-get update && {' '.join(install)}'"
    if os.geteuid() == 0:
        say(f"Installing system packages: {' '.join(missing)}")
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update"], stdout=sys.stderr)
        if subprocess.run(install, env=environment, stdout=sys.stderr).returncode:
            sys.exit("The system packages did not install. Check the network, then try again.")
    elif set(missing) & set(needed):
        sys.exit(f"Some system packages are missing. Run this, then try again:\n\n  {command}")
    else:
        say(f"Speech and the console need some more system packages:\n\n  {command}\n")


def pip_settings(listing: str) -> dict[str, str]:
    """The settings that `pip install` would use, from the output of `pip config list`."""
    found = re.findall(r"^(global|install|:env:)\.([\w-]+)=(.*)$", listing, re.MULTILINE)
    found.sort(key=lambda setting: ("global", "install", ":env:").index(setting[0]))
    return {name: ast.literal_eval(value.strip()) for _, name, value in found}


def uv_variables(pip: Mapping[str, str], environment: Mapping[str, str]) -> dict[str, str]:
    """The variables that make uv fetch from where pip would. The user's own for uv stand."""
    # As pip does: the best version in any index, and the system's certificates.
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match", "UV_SYSTEM_CERTS": "true"}
    if os.name == "nt":
        variables["UV_LINK_MODE"] = "copy"  # OneDrive's folders take no hard links
    for name, value in pip.items():
        if name == "find-links":
            # pip passes over a folder that is not there, and uv would stop.
            places = [each if "://" in each else Path(each).expanduser() for each in value.split()]
            value = ",".join(
                each if isinstance(each, str) else str(each.resolve())
                for each in places
                if isinstance(each, str) or each.exists()
            )
        elif name.endswith("timeout"):
            value = str(max(round(float(value)), 1))
        elif name in ("extra-index-url", "trusted-host", "constraint"):
            value = " ".join(value.split())
        if name in UV_VARIABLES and value:
            variables[UV_VARIABLES[name]] = value
    variables = {name: value for name, value in variables.items() if name not in environment}
    if "cert" in pip:
        variables["SSL_CERT_FILE"] = pip["cert"]
    return variables


@contextmanager
def temporary_uv() -> Iterator[tuple[str, dict[str, str]]]:
    """Fetch the installer uv with pip. Gives its path, and pip's settings."""
    folder = ROOT / ".setup"
    pip = [str(folder / PYTHON_IN_VENV), "-m", "pip"]
    try:
        run_step([sys.executable, "-m", "venv", "--clear", str(folder)], f"Cannot make {folder}.")
        # A setting of pip's must not send it anywhere else.
        install = ["install", "--no-user", "--only-binary=:all:", "--progress-bar=off", UV]
        variables = {"PIP_DISABLE_PIP_VERSION_CHECK": "1"}
        run_step([*pip, *install], "The installer, uv, could not be fetched.", variables)
        uv = Path(pip[0]).with_name("uv.exe" if os.name == "nt" else "uv")
        yield str(uv), pip_settings(output_of([*pip, "config", "list"]))
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def find_python(uv: str, variables: Mapping[str, str]) -> str:
    """A Python that will do: this one, or another on this computer, or one that uv fetches."""
    if supported_version(sys.executable):
        return sys.executable
    build = "-windows-x86_64-none" if os.name == "nt" else ""
    requests = [f"cpython-{version}{build}" for version in SUPPORTED]

    def installed() -> str | None:
        find = [uv, "python", "find", "--system", "--no-project"]
        paths = (output_of([*find, request]) for request in requests)
        return next((path for path in paths if path and supported_version(path)), None)

    if found := installed():
        return found
    need = f"PsychoPy needs a 64-bit Python from {SUPPORTED[-1]} to {SUPPORTED[0]}"
    say(f"{need}, and this computer has none. Fetching {SUPPORTED[0]}.")
    failure = (
        f"{need}, and none could be fetched. You can install Python {SUPPORTED[0]} from "
        "python.org/downloads, beside the one that you have."
    )
    # It is for the speller alone: what `python` and `py` start stays as it is.
    run_step(
        [uv, "python", "install", "--no-bin", "--no-registry", requests[0]], failure, variables
    )
    return installed() or sys.exit(failure)


def can_keep_venv() -> bool:
    """Whether .venv can be brought up to date. It may hold a maker's driver, such as pygds."""
    if not (version := supported_version(PYTHON)):
        return False
    # One that was never finished must not hold a second try to the Python of the first.
    return any(VENV.glob("ready-for-*")) or supported_version(sys.executable) in (None, version)


def install_project(extras: list[str]) -> None:
    """Make .venv if need be, and install the project in it, from wheels alone."""
    say("Installing ssvep-speller and its libraries. This can take a few minutes, once.")
    with temporary_uv() as (uv, pip):
        variables = uv_variables(pip, os.environ)
        if not can_keep_venv():
            python = find_python(uv, variables)
            shutil.rmtree(VENV, ignore_errors=True)
            make = [uv, "venv", "--quiet", "--clear", "--no-project", "--python", python, str(VENV)]
            run_step(make, f"Cannot make {VENV}.", variables)
        install = [uv, "pip", "install", "--python", str(PYTHON), "--only-binary=:all:"]
        if pip.get("no-index", "").lower() in ("1", "true", "yes", "on"):
            install.append("--no-index")
        if sys.dont_write_bytecode:
            install.append("--compile-bytecode")  # or every start would compile anew
        # pip is for those who add a driver.
        packages = ["pip", "--editable", f".[{','.join(extras)}]" if extras else "."]
        run_step([*install, *packages], "The libraries did not install.", variables)
    point_venv_at_project()


def point_venv_at_project() -> None:
    """Name this folder to .venv by a relative path.

    The installer writes the whole path in UTF-8, and Python on Windows reads it in the code page,
    so it would not find a folder under C:\\Users\\José.
    """
    for pattern in ("Lib/site-packages", "lib/python*/site-packages"):
        for path in VENV.glob(f"{pattern}/*ssvep_speller*.pth"):
            path.unlink()  # it may be a hard link into uv's cache
            path.write_text(os.path.relpath(ROOT, path.parent), "ascii")


def add_extras(names: list[str]) -> None:
    """Install optional parts. pip could not: it would fetch all that PsychoPy asks for."""
    text = (ROOT / "pyproject.toml").read_text("utf-8")
    table = text.partition("[project.optional-dependencies]")[2].partition("\n[")[0]
    known = re.findall(r"^([\w-]+) = ", table, re.MULTILINE)
    if not names or set(names) - set(known):
        sys.exit(f"After 'add', name one or more of these: {', '.join(known)}.")
    set_up(for_tests=False)
    install_project(names)


def shortcut_command() -> list[str]:
    """The command that puts a shortcut to `run.py console` on the desktop."""
    return [str(PYTHON), "-m", "speller.shortcut", str(ROOT / "run.py"), "console"]


def offer_shortcut() -> None:
    """Ask whether to make the shortcut, if someone is at the terminal."""
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        say("For a shortcut to the console on the desktop, run this with the argument 'shortcut'.")
        return
    print("Put a shortcut to the console on the desktop? [Y/n] ", end="", file=sys.stderr)
    sys.stderr.flush()
    answer = sys.stdin.readline()
    if answer and answer.strip().lower() in ("", "y", "yes"):
        subprocess.run(shortcut_command(), stdout=sys.stderr)


def set_up(for_tests: bool) -> bool:
    """Install whatever is missing, and say whether this was the first set-up here."""
    # A moved folder or a changed list of libraries calls for a new install.
    recipe = (ROOT / "pyproject.toml").read_bytes() + Path(__file__).read_bytes()
    fingerprint = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()[:16]
    marks = [VENV / f"ready-for-{use}-{fingerprint}" for use in ("use", "tests")]
    if marks[for_tests].exists() and supported_version(PYTHON):
        return False
    is_first = not any(VENV.glob("ready-for-*"))
    install_system_packages(for_tests)
    install_project(["dev"] if for_tests else [])
    for mark in marks[: 1 + for_tests]:
        mark.touch()
    return is_first


def main(arguments: list[str]) -> None:
    """Set up, and then do what the arguments ask."""
    if sys.version_info < (3, 9):  # noqa: UP036
        sys.exit("This needs Python 3.9 or later. Install 3.12 from python.org/downloads.")
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    for_tests, for_shortcut = arguments[:1] == ["test"], arguments == ["shortcut"]
    try:
        if arguments[:1] == ["add"]:
            add_extras(arguments[1:])
            return
        if set_up(for_tests) and not (for_tests or for_shortcut):
            offer_shortcut()
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to finish setting up.")
    if for_shortcut:
        become(shortcut_command())
    if for_tests:
        os.chdir(ROOT)
        # Most of the tests' time goes in waiting for real processes.
        become([str(PYTHON), "-m", "pytest", "--numprocesses=3", *arguments[1:]])
    become([str(PYTHON), "-m", "speller", *(arguments or ["demo"])])


if __name__ == "__main__":
    main(sys.argv[1:])
