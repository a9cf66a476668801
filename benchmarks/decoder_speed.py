"""What one update of each decoder costs, on one thread, beside MetaBCI's FBSCCA if installed.

python -m benchmarks.decoder_speed
"""

import time
from dataclasses import dataclass

import numpy as np
import psutil
from scipy.signal import lfilter

from acquisition.source import Samples
from benchmarks import metabci_reference
from decoding import create_decoder
from decoding.decoder import Decoder

_STEP_SECONDS = 0.125
_WARM_UP_SECONDS = 10


@dataclass(frozen=True)
class Load:
    """A size of problem: the channel count, the rate in Hz, and the targets' frequencies in Hz."""

    channels: int
    rate: int
    frequencies: tuple[float, ...]

    def __str__(self) -> str:
        return f"{self.channels} channels, {self.rate} Hz, {len(self.frequencies)} targets"

    def decoder(self, method: str) -> Decoder:
        """A decoder that uses every channel, and not only those over the visual cortex."""
        names = [f"E{number}" for number in range(self.channels)]
        return create_decoder(method, self.frequencies, self.rate, names, use_channels=names)

    def background(self, seconds: float, seed: int = 0) -> Samples:
        """Coloured noise, (channels, n) in µV."""
        white = np.random.default_rng(seed).normal(0, 3, (self.channels, int(seconds * self.rate)))
        return np.asarray(lfilter([1], [1, -0.9], white))


USUAL = Load(8, 256, (6, 60 / 9, 7.5, 60 / 7))
MANY = Load(8, 256, tuple(8 + 0.2 * step for step in range(40)))
HEAVY = Load(64, 1200, MANY.frequencies)


def update_cost(method: str, load: Load, seconds: float) -> tuple[float, float]:
    """Processor seconds for each update, and for each second of EEG.

    All the work is counted, the occasional refits too, and shared among the pushes that gave new
    evidence. A decoder that rests after a selection gains nothing by it.
    """
    decoder = load.decoder(method)
    decoder.push(load.background(_WARM_UP_SECONDS, seed=1))
    chunks = np.split(load.background(seconds), round(seconds / _STEP_SECONDS), axis=1)
    spent, updates = 0.0, 0
    for chunk in chunks:
        before, began = decoder.evidence, time.process_time()
        decoder.push(chunk)
        spent += time.process_time() - began
        updates += not np.array_equal(before, decoder.evidence)
    return spent / updates, spent / seconds


def metabci_cost(load: Load, windows: int) -> float:
    """Processor seconds for each window of MetaBCI's FBSCCA."""
    method = metabci_reference.Fbscca(load.frequencies, load.rate, load.channels)
    window = load.background(metabci_reference.WINDOW_SECONDS)[:, : method.length]
    method.scores(window)
    began = time.process_time()
    for _ in range(windows):
        method.scores(window)
    return (time.process_time() - began) / windows


def memory_growth(load: Load, minutes: int) -> float:
    """The default decoder's growth in resident memory after its first minutes, in MB."""
    decoder, sizes = load.decoder("default"), []
    for minute in range(minutes):
        for chunk in np.split(load.background(60, minute), 60, axis=1):
            decoder.push(chunk)
        sizes.append(psutil.Process().memory_info().rss)
    return float(sizes[-1] - sizes[1]) / 1e6


def main() -> None:
    """Print each method's cost under each load."""
    for load, seconds, windows, minutes in (
        (USUAL, 120, 50, 30),
        (MANY, 60, 3, 5),
        (HEAVY, 20, 1, 5),
    ):
        print(load)
        yardstick = metabci_cost(load, windows) if metabci_reference.is_installed() else None
        if yardstick:
            print(f"  MetaBCI FBSCCA {1000 * yardstick:9.2f} ms an update")
        for method in ("default", "mec", "cca", "fbcca"):
            update, share = update_cost(method, load, seconds)
            lead = f", {yardstick / update:.0f} times faster" if yardstick else ""
            print(f"  {method:14} {1000 * update:9.2f} ms an update, {share:.1%} of a core{lead}")
        print(
            f"  memory over {minutes} minutes: {memory_growth(load, minutes):+.1f} MB", flush=True
        )


if __name__ == "__main__":
    main()
