"""From EEG to selections. A method's libraries are imported when the method is first used."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decoding.decoder import Decoder

__all__ = ["create_decoder"]


def create_decoder(
    method: str,
    frequencies: Iterable[float],
    rate: float,
    channels: Iterable[str],
    *,
    pace: str = "normal",
    model: Path | str | None = None,
    use_channels: Iterable[str] | None = None,
    window_seconds: float | None = None,
    phases: Iterable[float] | None = None,
) -> "Decoder":
    """A decoder for targets at `frequencies` (Hz), for samples of `channels` at `rate` (Hz).

    `method` is one that `speller methods` lists. `pace` is careful, normal or fast. A trained
    method needs the `model` file that `speller train` wrote. `use_channels` and `window_seconds`
    replace the method's own choice. `phases` (degrees, at the last `reset`) tell apart targets
    that share a frequency. A bad argument raises `SpellerError`, a `ValueError`.
    """
    from decoding.arguments import checked_setup
    from decoding.methods import find_method

    found = find_method(method)
    return found.decoder(
        checked_setup(
            frequencies,
            rate,
            channels,
            pace=pace,
            model=model,
            use_channels=use_channels,
            window_seconds=window_seconds,
            phases=phases,
        )
    )
