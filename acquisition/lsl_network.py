"""Loads liblsl, confined to this machine unless other machines are named."""

import ctypes
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from configs.errors import SpellerError

# What lsl.dll is linked to. Windows itself does not bring them, nor does every Python.
_VISUAL_CPP_RUNTIME = ("msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")

_peers: list[str] = []


def configuration(peers: Sequence[str] = ()) -> str:
    """Text for `pylsl.set_config_content` that sends no multicast beyond this machine.

    Without KnownPeers, a machine with no network finds only one of its own streams.
    """
    listen = "" if peers else "ListenAddress = 127.0.0.1\n"
    return (
        "[ports]\nIPv6 = disable\n"
        f"[multicast]\nResolveScope = machine\n{listen}"
        f"[lab]\nKnownPeers = {{{', '.join(['127.0.0.1', *peers])}}}\n"
        "[log]\nlevel = -3\n"
    )


def allow_peers(peers: Sequence[str]) -> None:
    """Also look for streams on these machines. liblsl reads its settings once: call this first."""
    _peers[:] = peers


@cache
def lsl() -> Any:
    """The pylsl module, configured. Nothing else imports it."""
    try:
        import pylsl
    except (RuntimeError, OSError, ImportError) as error:
        if missing := _missing_runtime():
            raise SpellerError(
                f"The LSL library needs Microsoft's Visual C++ runtime, and {missing} is missing. "
                "Install it from https://aka.ms/vs/17/release/vc_redist.x64.exe and try again."
            ) from error
        raise SpellerError(
            f"The LSL library did not load ({str(error).splitlines()[0]}). Run "
            "'pip install --force-reinstall pylsl', or install liblsl and point PYLSL_LIB at it."
        ) from error
    pylsl.set_config_content(configuration(_peers))
    return pylsl


def _missing_runtime() -> str | None:
    if sys.platform == "win32":
        for name in _VISUAL_CPP_RUNTIME:
            try:
                ctypes.CDLL(name)
            except OSError:
                return name
    return None


def now() -> float:
    """Seconds on the LSL clock, which all processes of one machine share."""
    return float(lsl().local_clock())
