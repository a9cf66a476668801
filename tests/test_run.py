"""run.py: which Python it takes, what it tells uv, and what it says when a step fails."""

import ast
import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import run

VERSION = "{}.{}".format(*sys.version_info)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(run, "PYTHON", run.VENV / run.PYTHON_IN_VENV)
    return run.VENV


def test_python_3_9_can_read_it():
    assert ast.parse(Path(run.__file__).read_text("utf-8"), feature_version=(3, 9)).body


def test_a_python_that_is_missing_or_too_new_will_not_do(tmp_path, monkeypatch):
    assert run.supported_version(sys.executable) == VERSION
    assert run.supported_version(tmp_path / "python") is None
    monkeypatch.setattr(run, "SUPPORTED", ("3.8",))
    assert run.supported_version(sys.executable) is None


def test_an_unfinished_venv_does_not_hold_a_second_try_to_its_python(folder, monkeypatch):
    assert not run.can_keep_venv()
    venv.create(folder, symlinks=os.name != "nt")
    assert run.can_keep_venv()
    real = run.supported_version
    monkeypatch.setattr(run, "supported_version", lambda p: real(p) if p == run.PYTHON else "other")
    assert not run.can_keep_venv()
    (folder / "ready-for-use-of-an-earlier-version").touch()
    assert run.can_keep_venv(), "it may hold a driver that the user installed"
    run.PYTHON.unlink()
    assert not run.can_keep_venv()


def test_the_project_is_found_in_a_folder_whose_name_no_code_page_has(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "ROOT", tmp_path / "José 李")
    monkeypatch.setattr(run, "VENV", run.ROOT / ".venv")
    venv.create(run.VENV, symlinks=os.name != "nt")
    (run.ROOT / "ours.py").touch()
    pointer = next(run.VENV.rglob("site-packages")) / "_editable_impl_ssvep_speller.pth"
    pointer.write_text(str(run.ROOT), "utf-8")
    run.point_venv_at_project()
    assert pointer.read_bytes().isascii()
    subprocess.run([run.VENV / run.PYTHON_IN_VENV, "-I", "-c", "import ours"], check=True)


def test_an_unknown_extra_is_refused_with_the_known_ones():
    with pytest.raises(SystemExit, match=r"one or more of these: .*dev"):
        run.add_extras(["nothing"])


def test_uv_fetches_from_where_pip_would(tmp_path):
    (tmp_path / "wheels").mkdir()
    (tmp_path / "pip.ini").write_text(
        "[install]\nindex-url = https://mirror.test/simple\n"
        "[global]\nindex-url = https://other.test\ntimeout = 9\nproxy = http://proxy.test\n"
        "extra-index-url =\n  https://a.test\n  https://b.test\nfind-links = wheels gone\n"
        "[download]\ntrusted-host = download.test\n",
        "utf-8",
    )
    own = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    own |= {
        "PIP_CONFIG_FILE": str(tmp_path / "pip.ini"),
        "PIP_TIMEOUT": "60.0",
        "PIP_CERT": "C:\\c",
    }
    command = [sys.executable, "-m", "pip", "config", "list"]
    pip = run.pip_settings(subprocess.check_output(command, env=own, text=True))
    pip["find-links"] = " ".join(str(tmp_path / name) for name in pip["find-links"].split())
    variables = run.uv_variables(pip, {"ALL_PROXY": "http://own.test"})
    assert variables["UV_INDEX_URL"] == "https://mirror.test/simple"
    assert variables["UV_EXTRA_INDEX_URL"] == "https://a.test https://b.test"
    assert variables["UV_FIND_LINKS"] == str((tmp_path / "wheels").resolve())
    assert (variables["UV_HTTP_TIMEOUT"], variables["SSL_CERT_FILE"]) == ("60", "C:\\c")
    assert not {"ALL_PROXY", "UV_INSECURE_HOST"} & set(variables)


@pytest.mark.parametrize(
    ("printed", "advice"),
    [
        ("No solution found when resolving\n  dependencies: no usable wheels", "ready-built"),
        ("Failed to download `numpy`: No space left on device (os error 28)", "disk is full"),
        ("Failed to fetch: error sending request: invalid peer certificate", "PIP_CERT"),
        ("NewConnectionError\nERROR: No matching distribution found for uv", "Check the network"),
        ("failed to remove file: Access is denied. (os error 5)", "Close the speller"),
        ("Something new", "given above"),
    ],
)
def test_a_failed_step_names_its_own_cause(printed, advice, capsys):
    with pytest.raises(SystemExit, match=advice):
        run.run_step([sys.executable, "-I", "-c", f"exit({printed!r})"], "It failed.")
    assert printed in capsys.readouterr().err
