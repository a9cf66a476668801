"""A run and the desktop's screen saver, on a session bus of the test's own."""

import shutil
import subprocess
import sys
from contextlib import suppress
from threading import Event, Thread

import pytest

from benchmarks.rig import Run, wait_until
from speller.doctor import computer

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("dbus-daemon"), reason="needs D-Bus"
)


@pytest.fixture
def screen_saver(monkeypatch):
    """The names of the methods that were called on it."""
    from jeepney import HeaderFields, MessageType, new_method_return
    from jeepney.bus_messages import message_bus
    from jeepney.io.blocking import open_dbus_connection

    calls, done = [], Event()

    def serve(connection):
        while not done.is_set():
            with suppress(TimeoutError):
                message = connection.receive(timeout=0.05)
                if message.header.message_type == MessageType.method_call:
                    calls.append(message.header.fields[HeaderFields.member])
                    answer = ("u", (7,)) if calls[-1] == "Inhibit" else ()
                    connection.send(new_method_return(message, *answer))

    command = ["dbus-daemon", "--session", "--nofork", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bus:
        try:
            monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", bus.stdout.readline().strip())
            with open_dbus_connection() as connection:
                connection.send_and_get_reply(
                    message_bus.RequestName("org.freedesktop.ScreenSaver")
                )
                (server := Thread(target=serve, args=[connection])).start()
                yield calls
                done.set()
                server.join()
        finally:
            bus.terminate()


def test_the_screen_saver_is_held_off_for_as_long_as_a_run_lasts(screen_saver, display):
    with Run("spell", "--source", "simulated", "--no-record") as run:
        wait_until(lambda: run.status.processes)
        assert screen_saver == ["Inhibit"]
        run.process.terminate()
        assert run.finish() == 0
    assert screen_saver == ["Inhibit", "UnInhibit"]


def test_the_doctor_warns_of_a_desktop_that_cannot_be_kept_awake(display, monkeypatch, tmp_path):
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={tmp_path}/none")
    finding = computer.awake()
    assert finding.state == "warning" and "screen saver" in finding.fix
