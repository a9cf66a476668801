"""What differs between Windows, macOS and Linux, outside the window."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from threading import Timer

import psutil
import pytest

from benchmarks.rig import wait_until
from configs.folders import write_whole
from speller.shortcut import make_shortcut

TESTS = Path(__file__).parent


def python(code, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, env={**os.environ, **variables})


def test_a_pipe_gets_utf_8_whatever_the_code_page():
    code = "import sys; from speller.cli import main; sys.argv[1:] = ['Ñµ→']; main()"
    assert "Ñµ→".encode() in python(code, PYTHONIOENCODING="cp1252").stderr


@pytest.mark.parametrize("system", ["win32", "darwin", "linux"])
def test_only_linux_is_told_of_apt_get(system):
    code = f"""
import runpy, sys, speller.sound.check, speller.console, stimuli.window
sys.platform = {system!r}
print(runpy.run_path(speller.console.__file__)["QT_ADVICE"])
print(runpy.run_path(speller.sound.check.__file__)["FIXES"])
print(stimuli.window._no_window(OSError()))
"""
    lines = python(code).stdout.splitlines()
    assert [b"apt-get" in line for line in lines] == [system == "linux"] * 3


def test_no_test_counts_on_an_unset_display_to_hide_its_flicker():
    unsets = re.compile(r"(delenv|environ\.pop)\(.DISPLAY")
    found = [
        path.name for path in TESTS.rglob("test_*.py") if unsets.search(path.read_text("utf-8"))
    ]
    assert not found, "use the fixture no_display, which skips on Windows and macOS"


def test_a_file_is_replaced_though_another_program_has_it_open_for_a_moment(tmp_path):
    (path := tmp_path / "text").touch()
    Timer(0.1, path.open("rb").close).start()
    write_whole(path, "new")
    assert path.read_bytes() == b"new"


def test_the_priority_is_raised_where_that_is_allowed():
    code = """
import os, psutil
from stimuli.priority import raise_priority
if hasattr(os, "seteuid") and os.geteuid() == 0:
    before = psutil.Process().nice()
    os.seteuid(65534)
    assert not raise_priority() and psutil.Process().nice() == before
    os.seteuid(0)
print(raise_priority(), int(psutil.Process().nice()))
"""
    is_raised, level = python(code).stdout.split()
    if sys.platform == "win32":
        assert int(level) == psutil.HIGH_PRIORITY_CLASS
    else:
        assert (int(level) < psutil.Process().nice()) == (is_raised == b"True")


@pytest.mark.skipif(sys.platform == "linux" and not shutil.which("gio"), reason="needs gio")
def test_the_shortcut_runs_its_command_from_a_folder_of_any_name(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: tmp_path)
    (folder := tmp_path / "José's $HOME `a` 100%").mkdir()
    (folder / "run.py").write_text("import sys; open(__file__ + '.' + sys.argv[1], 'w')", "utf-8")
    shortcut = make_shortcut([sys.executable, str(folder / "run.py"), "console"])
    if sys.platform == "win32":
        os.startfile(shortcut)
    else:
        subprocess.run([*["gio", "launch"] * (sys.platform == "linux"), shortcut], check=True)
    assert wait_until((folder / "run.py.console").exists, 20)
