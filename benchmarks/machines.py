"""Amplifier, decoder and screen on three machines, each with its own name and clock.

    sudo python -m benchmarks.machines

The machines are Linux namespaces joined by a bridge that leads nowhere else. Needs iproute2.
"""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.faults import require
from benchmarks.rig import Run, try_out_settings
from stimuli.virtual_display import virtual_display

ADDRESSES = {"amplifier": "192.0.2.1", "decoder": "192.0.2.2", "screen": "192.0.2.3"}
_CLOCK_OFFSET_SECONDS = {"amplifier": 5000, "decoder": 300, "screen": 0}


def _ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


@contextmanager
def _machines() -> Iterator[dict[str, tuple[str, ...]]]:
    """For each machine, the words that run a command on it."""
    spaces = {name: f"speller-{os.getpid()}-{name}" for name in ("switch", *ADDRESSES)}
    with ExitStack() as stack:
        for space in spaces.values():
            _ip(f"netns add {space}")
            stack.callback(_ip, f"netns delete {space}")
        switch = spaces["switch"]
        _ip(f"-n {switch} link add bridge0 up type bridge")
        for name, address in ADDRESSES.items():
            space = spaces[name]
            _ip(f"-n {switch} link add {name} type veth peer name eth0 netns {space}")
            _ip(f"-n {switch} link set {name} master bridge0 up")
            _ip(f"-n {space} address add {address}/24 dev eth0")
            _ip(f"-n {space} link set eth0 up")
            _ip(f"-n {space} link set lo up")
        yield {
            name: (
                *("ip", "netns", "exec", spaces[name], "unshare", "--uts", "--time"),
                *(f"--monotonic={offset}", "sh", "-c", 'hostname "$0" && exec "$@"', name),
            )
            for name, offset in _CLOCK_OFFSET_SECONDS.items()
        }


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as os.environ["SPELLER_HOME"],
        virtual_display((1280, 800)) as os.environ["DISPLAY"],
        _machines() as on,
        Run("acquire", "--source", "simulated", "--look", "left", prefix=on["amplifier"]),
    ):
        with Run("decode", prefix=on["decoder"]) as unasked:
            require(unasked.finish() and "No EEG stream" in unasked.errors, "unasked, none is seen")
        print("With no peers named, the other machine's stream is not found.")

        peers = f"[link]\npeers = {list(ADDRESSES.values())}"
        settings = ("--settings", try_out_settings(Path(os.environ["SPELLER_HOME"]), peers))
        with (
            Run("decode", "--to", "markers", *settings, prefix=on["decoder"]),
            Run("spell", "--from", "markers", *settings, prefix=on["screen"]) as screen,
        ):
            screen.begin()
            seconds = screen.wait_for(lambda status: status.selections >= 3)
            require(screen.status.last_selection == "left", "the board looked at is selected")
            print(f"With peers, three selections crossed the machines in {seconds:.0f} s.")


if __name__ == "__main__":
    main()
