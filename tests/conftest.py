import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from configs.folders import public_data_folder
from stimuli.virtual_display import virtual_display

BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
PUBLIC_FOLDERS = (
    *("mamem3-epoc", "kalunga-exo", "kolodziej-gusbamp", "guinea-bissau-rest"),
    *("formats", "emotiv-hid", "phrases"),
)

# Tests share the machine, and nothing here is large enough to gain from more.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has a data folder of its own."""
    folder = tmp_path / "home"
    monkeypatch.setenv("SPELLER_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def data():
    """The public data: in SPELLER_DATA, or else beside the checkout, or else in the cache."""
    folder = public_data_folder().absolute()
    if "SPELLER_DATA" not in os.environ and BESIDE_THE_CHECKOUT.is_dir():
        folder = BESIDE_THE_CHECKOUT
    if missing := [name for name in PUBLIC_FOLDERS if not (folder / name).is_dir()]:
        pytest.skip(f"{folder} lacks {', '.join(missing)}; see docs/data.md")
    return folder


@pytest.fixture
def symlinks(tmp_path_factory):
    """Windows keeps symbolic links for administrators, and Wine only pretends to make them."""
    link = tmp_path_factory.mktemp("symlinks") / "link"
    with suppress(OSError):
        link.symlink_to(__file__)
    if not link.is_symlink():
        pytest.skip("needs symbolic links")


@pytest.fixture
def speller():
    """Runs the real command in a process of its own."""

    def run(*arguments, timeout=200):
        command = [sys.executable, "-m", "speller", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=timeout)
        assert "Traceback" not in result.stderr, result.stderr
        return result

    return run


@pytest.fixture(autouse=True)
def _no_desktop(monkeypatch):
    """On Linux, no test reaches the desktop of whoever runs it."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def no_display():
    """For a run that starts its own Xvfb. On other systems it would flicker on the real screen."""
    if sys.platform != "linux":
        pytest.skip("needs Xvfb, which only Linux has")


@pytest.fixture(scope="session")
def _x_server(no_display):
    with virtual_display((1366, 800)) as name:
        yield name


@pytest.fixture
def display(_x_server, monkeypatch):
    """A screen in memory, even on a desktop: no test flickers in anyone's face."""
    monkeypatch.setenv("DISPLAY", _x_server)
    return _x_server
