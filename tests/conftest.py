import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from configs.folders import public_data_folder
from stimuli.virtual_display import virtual_display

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
    folder = public_data_folder().absolute()
    if not folder.is_dir():
        pytest.skip(f"no public recordings in {folder}; set SPELLER_DATA")
    return folder


@pytest.fixture
def speller():
    """Runs the real command in a process of its own."""

    def run(*arguments, timeout=200):
        command = [sys.executable, "-m", "speller", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=timeout)
        assert "Traceback" not in result.stderr, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def _x_server():
    if sys.platform != "linux":
        pytest.skip("needs Xvfb, which only Linux has")
    with virtual_display((1366, 800)) as name:
        yield name


@pytest.fixture
def display(_x_server, monkeypatch):
    """A screen in memory, even on a desktop: no test flickers in anyone's face."""
    monkeypatch.setenv("DISPLAY", _x_server)
    return _x_server
