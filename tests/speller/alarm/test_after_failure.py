"""`speller spell` whose run gives up."""

import os
import signal
from threading import Thread

import pytest
import typer

from benchmarks.rig import wait_until
from configs.errors import SpellerError
from configs.settings import Settings
from configs.translations import screen_text
from speller.cli import writing
from speller.runtime.launch.console_link import ConsoleLostError
from speller.runtime.launch.status import CONSOLE, STATUS_LINES_VARIABLE

TEXT = screen_text("en", "alarm")
CALLED = f"! Alarm: {TEXT['call_stopped']}"


@pytest.fixture
def fail(monkeypatch, loudspeaker, home, logged):
    monkeypatch.setattr("speller.alarm.after_failure._UNANSWERABLE_SECONDS", 0.1)

    def write(error, ends_with=typer.Exit, has_begun=True, is_ringing=False, **alarm):
        def run(*_, calls, **__):
            calls.is_armed = has_begun
            if is_ringing:
                calls.start("help")
            raise error

        monkeypatch.setattr(writing, "run", run)
        with pytest.raises(ends_with) as raised:
            writing.write(Settings(alarm=alarm, writing={"keyboard": "three-step"}), None, None)
        assert getattr(raised.value, "exit_code", 1) == 1
        return logged(home / "unnamed")

    return write


@pytest.fixture
def terminal():
    if not hasattr(os, "openpty"):
        pytest.skip("needs a pseudo-terminal")
    keyboard, line = os.openpty()
    before = os.dup(0)
    os.dup2(line, 0)
    yield keyboard
    os.dup2(before, 0)
    for descriptor in (keyboard, line, before):
        os.close(descriptor)


def test_in_a_terminal_it_calls_until_enter_is_pressed(fail, terminal, loudspeaker, capsys):
    def come():
        wait_until(lambda: TEXT["call_stopped"] in loudspeaker.heard, 20)
        os.write(terminal, b"\n")

    os.write(terminal, b"typed long ago\n")
    assert os.read(terminal, 5) == b"typed", "the terminal has echoed it"
    Thread(target=come, daemon=True).start()
    error = SpellerError("The decoder keeps failing.")
    log = fail(error, cut_off_seconds=0.3, command=["relay"])
    assert [line for line in log if "relay" not in line] == [CALLED, f"! {TEXT['answered']}"]
    told = capsys.readouterr().err
    assert "keeps failing.\nPress Enter" in told and told.count("relay was not found") == 1


@pytest.mark.parametrize("error", [SpellerError("Gave up."), ZeroDivisionError()])
def test_with_nobody_to_answer_it_calls_at_once_and_ends(fail, error):
    assert fail(error) == [CALLED]


def test_a_console_calls_for_its_run_unless_it_has_crashed(fail, monkeypatch):
    monkeypatch.setenv(STATUS_LINES_VARIABLE, CONSOLE)
    assert fail(SpellerError("Gave up."), SpellerError) == []
    assert fail(ConsoleLostError("Crashed.")) == [CALLED]


def test_no_call_before_the_flicker_or_when_it_is_switched_off(fail):
    assert fail(SpellerError("No headset."), SpellerError, has_begun=False) == []
    assert fail(SpellerError("Gave up."), cut_off_seconds=0) == []


def shut_down_when_it_has_gone_on(loudspeaker):
    loudspeaker.wait_for("alarm", times=2)
    wait_until(lambda: callable(signal.getsignal(signal.SIGTERM)), 20)
    signal.raise_signal(signal.SIGTERM)


def test_a_call_for_help_goes_on_and_a_shutdown_is_no_answer(fail, home, loudspeaker, monkeypatch):
    monkeypatch.setattr("speller.alarm.after_failure._UNANSWERABLE_SECONDS", 600)
    (shutdown := Thread(target=shut_down_when_it_has_gone_on, args=[loudspeaker])).start()
    log = fail(SpellerError("Gave up."), is_ringing=True, cut_off_seconds=0)
    shutdown.join()
    assert log == ["! Alarm: I need help!"] and loudspeaker.heard.count("alarm") >= 2
    assert (home / "unnamed" / "alarm.jsonl").exists()
