"""Loads liblsl, confined to this machine unless other machines are named."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from configs.errors import SpellerError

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
        raise SpellerError(
            f"The LSL library did not load ({str(error).splitlines()[0]}). Run "
            "'pip install --force-reinstall pylsl', or install liblsl and point PYLSL_LIB at it."
        ) from error
    pylsl.set_config_content(configuration(_peers))
    return pylsl


def now() -> float:
    """Seconds on the LSL clock, which all processes of one machine share."""
    return float(lsl().local_clock())
