"""Raw samples in any chunks, to filtered blocks of an eighth of a second at about 128 Hz."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from acquisition.quality import mains_as_sampled, railed_channels
from acquisition.source import Samples

Mask = NDArray[np.bool_]

BLOCK_SECONDS = 0.125
MAINS_HZ = (50.0, 60.0)
# The share of the working rate that passes the low-pass filter.
PASSBAND = 0.44
_LOWEST_WORKING_RATE = 120
_DRIFT_HZ = 2.0
# No amplifier gives more; a larger number is damage, and would overflow when squared.
_LARGEST_MICROVOLTS = 1e9
_MOST_LOST = 0.6
# Higher than for a window: of a block's 16 samples, two are its highest and lowest in any case.
_MOST_AT_RAIL = 0.5
# How long a channel stays out after a fault, while the filters forget it.
_SETTLING_BLOCKS = 6
_HISTORY_BLOCKS = 4


@dataclass(frozen=True)
class Block:
    """An eighth of a second of filtered EEG, and which of its channels are live."""

    # (channels, size) at the working rate.
    samples: Samples
    live: Mask
    # Too many of its samples were lost for it to count.
    lost: bool


class BlockCutter:
    """All later work is done on these blocks, so chunking cannot change a decision."""

    def __init__(self, rate: float, channels: int, highest_hz: float) -> None:
        self._factor = max(1, int(rate / max(_LOWEST_WORKING_RATE, highest_hz / PASSBAND * 1.05)))
        self.rate = rate / self._factor
        self.size = round(self.rate * BLOCK_SECONDS)
        self.raw_size = self.size * self._factor
        self.pending = 0
        self._raw = np.zeros((channels, self.raw_size))
        self._filter = _as_matrix(_design_filters(rate, self.rate), self.raw_size, self._factor)
        self._state = np.zeros((channels, len(self._filter) - self.raw_size))
        self._offset: Samples | None = None
        self._settling = np.zeros(channels, dtype=int)
        self._gaps = _GapFiller(rate, channels, self.raw_size)

    def cut(self, samples: Samples) -> Iterator[Block]:
        """The blocks that these raw samples (channels, n), in µV, complete."""
        at = 0
        while at < samples.shape[1]:
            taken = min(self.raw_size - self.pending, samples.shape[1] - at)
            self._raw[:, self.pending : self.pending + taken] = samples[:, at : at + taken]
            at += taken
            self.pending = (self.pending + taken) % self.raw_size
            if not self.pending:
                yield self._condition(self._raw)

    def _condition(self, raw: Samples) -> Block:
        known = np.abs(raw) < _LARGEST_MICROVOLTS
        filled = self._gaps.fill(raw, known)
        absent = known.sum(1) < (1 - _MOST_LOST) * self.raw_size
        lost = bool(absent.all())
        if not lost:
            self._settling -= 1
            railed = railed_channels(filled, known, _MOST_AT_RAIL)
            self._settling[absent | railed] = _SETTLING_BLOCKS
        if self._offset is None:
            self._offset = filled[:, :1].copy()
        output = np.concatenate([filled - self._offset, self._state], axis=1) @ self._filter
        self._state = output[:, self.size :]
        return Block(output[:, : self.size], self._settling <= 0, lost)


def _as_matrix(sections: Samples, length: int, factor: int) -> Samples:
    """[block, state] @ matrix = [every `factor`th output, next state]; far faster than sosfilt."""
    inputs, parts = length + 2 * len(sections), []
    for first in range(0, inputs, 256):
        units = np.eye(min(256, inputs - first), inputs, first)
        states = units[:, length:].reshape(len(units), -1, 2).swapaxes(0, 1)
        output, states = signal.sosfilt(sections, units[:, :length], zi=states)
        parts.append(np.hstack([output[:, ::factor], *states]))
    return np.vstack(parts)


def _design_filters(rate: float, working_rate: float) -> Samples:
    sections = [signal.butter(1, _DRIFT_HZ, "highpass", fs=rate, output="sos")]
    for mains in mains_as_sampled(rate):
        if mains < min(rate / 2, 0.6 * working_rate):
            sections.append(np.concatenate(signal.iirnotch(mains, mains / 1.5, fs=rate))[None])
    if working_rate < rate:
        sections.append(signal.ellip(8, 0.5, 80, PASSBAND * working_rate, fs=rate, output="sos"))
    return np.vstack(sections)


class _GapFiller:
    """Bridges lost samples with straight lines, and carries the mains hum across them.

    Hum that is cut at regular intervals folds down to steady tones, which look like a response.
    """

    def __init__(self, rate: float, channels: int, size: int) -> None:
        self._size = size
        self._values = np.zeros((channels, _HISTORY_BLOCKS * size))
        self._known = np.zeros(self._values.shape, dtype=bool)
        angles = 2 * np.pi * np.outer(MAINS_HZ, np.arange(_HISTORY_BLOCKS * size) / rate)
        self._hum = np.vstack([np.cos(angles), np.sin(angles)])
        ramp = np.linspace(-1, 1, angles.shape[1])
        self._model = np.vstack([self._hum, np.ones_like(ramp), ramp])

    def fill(self, raw: Samples, known: Mask) -> Samples:
        size = self._size
        self._values = np.concatenate([self._values[:, size:], raw], axis=1)
        self._known = np.concatenate([self._known[:, size:], known], axis=1)
        if not known.all():
            alike: dict[bytes, list[int]] = {}
            for channel in np.flatnonzero(~known.all(1)):
                alike.setdefault(self._known[channel].tobytes(), []).append(int(channel))
            for channels in alike.values():
                self._values[channels, -size:] = self._bridge(channels)[:, -size:]
        return self._values[:, -size:]

    def _bridge(self, channels: list[int]) -> Samples:
        values, known = self._values[channels], self._known[channels[0]]
        at = np.flatnonzero(known)
        if len(at) < 2 * len(self._model):
            held = at[-1] if len(at) else -self._size - 1
            return np.where(known, values, values[:, [held]])
        sizes = np.linalg.lstsq(self._model[:, at].T, values[:, at].T, rcond=1e-3)[0]
        hum = sizes[: len(self._hum)].T @ self._hum
        everywhere = np.arange(len(known))
        straight = np.array([np.interp(everywhere, at, row[at]) for row in values - hum])
        return np.where(known, values, straight + hum)
