"""The buttons that install an optional part, with a fake run.py in place of the network."""

import sys

import pytest
import tomli

import run
from speller.console import extras
from speller.console.language import set_language, tr

SLOW = 30_000


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project's folder whose .venv we run in. Both extras are missing from it."""
    (folder := tmp_path / "project" / ".venv").mkdir(parents=True)
    (folder.parent / "run.py").touch()
    monkeypatch.setattr(extras, "PROJECT", folder.parent)
    monkeypatch.setattr(extras, "MODULES", {"voice": ("fake_voice",), "send": ("fake_send",)})
    monkeypatch.setattr(sys, "prefix", str(folder))
    monkeypatch.syspath_prepend(folder)
    return folder.parent


def test_the_extras_are_those_of_the_project():
    stated = tomli.loads((extras.PROJECT / "pyproject.toml").read_text("utf-8"))
    assert set(extras.MODULES) == set(stated["project"]["optional-dependencies"]) - {"dev"}


def test_one_is_installed_at_a_time_whichever_page_is_open(qtbot, project, section, console):
    (project / "run.py").write_text(
        "import sys, pathlib\n"
        "assert sys.argv[1] == 'add'\n"
        "(pathlib.Path(__file__).parent / f'.venv/fake_{sys.argv[2]}.py').touch()"
    )
    installer, panel = console.people_actions.installer, section("voice").install
    panel.button.click()
    assert panel.state.text() == tr("installing") and panel.button.isHidden()
    other = section("sending").install
    assert not other.button.isEnabled()
    installer.start("send")
    qtbot.waitUntil(other.button.isEnabled, timeout=SLOW)
    assert extras.is_installed("voice") and not extras.is_installed("send")
    assert section("voice").install.state.text() == tr("installed_voice")


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        ("error: Failed to fetch", "install_offline"),
        ("No space left on device", "install_no_room"),
        ("Permission denied", "install_forbidden"),
        ("No solution found", "install_unavailable"),
        ("Something else", "install_failed"),
    ],
)
def test_a_failure_gives_its_cause_and_can_be_tried_again(qtbot, project, section, said, advice):
    with pytest.raises(SystemExit) as ending:
        run.run_step([sys.executable, "-S", "-c", f"raise SystemExit({said!r})"], "It failed.")
    printed = f"{'Resolving… ' * 100}\n{said}\n{ending.value.code}"
    (project / "run.py").write_text(f"raise SystemExit({printed!r})", "utf-8")
    set_language("pt")
    panel = section("sending").install
    panel.button.click()
    qtbot.waitUntil(lambda: not panel.button.isHidden(), timeout=SLOW)
    assert panel.state.text().startswith(tr(advice)) and panel.state.text().endswith(said)


def test_an_environment_that_run_py_did_not_make_gets_no_button(project, section, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(project / "another"))
    panel = section("voice").install
    assert panel.button.isHidden() and panel.state.text().endswith(tr("install_elsewhere"))
