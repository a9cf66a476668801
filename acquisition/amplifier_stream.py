"""The LSL stream of an amplifier's own program, whose rate, stamps and unit need checking."""

import sys
from dataclasses import replace

import numpy as np
from typing_extensions import override

from acquisition.intake import Intake
from acquisition.lsl_network import now
from acquisition.lsl_source import LslSource
from acquisition.source import Chunk, Samples, SignalInfo

# In volts, from quieter than any EEG to 1 mV of mains hum. In millivolts, EEG lies above this.
_SIZE_IN_VOLTS = (1e-7, 1e-3)


class AmplifierStream(LslSource):
    """An `LslSource` behind an `Intake`. A stream of `speller acquire` has been through one."""

    @override
    def open(self) -> SignalInfo:
        info = super().open()
        self._intake = Intake(f"The stream '{info.device}'", info.rate, bool(self._settings.rate))
        self._needs_check = not self.is_from_relay or bool(self._settings.rate)
        self._first = np.empty((len(info.channels), 0))
        self._judged_samples = round(info.rate)
        self._factor: float | None = 1.0 if self.knows_unit else None
        return info

    @override
    def read(self, timeout: float) -> Chunk | None:
        chunk = super().read(timeout)
        if not self._needs_check:
            return chunk
        if chunk and self._factor is None:
            self._infer_unit(chunk.samples)
        chunk = self._intake.take(chunk, now())
        return replace(chunk, samples=chunk.samples * (self._factor or 1)) if chunk else None

    def _infer_unit(self, samples: Samples) -> None:
        """Settle the unit by the first second in which most channels move."""
        self._first = np.hstack([self._first, samples[:, np.isfinite(samples).all(axis=0)]])
        if self._first.shape[1] < self._judged_samples:
            return
        size, self._first = np.median(self._first.std(axis=1)), self._first[:, :0]
        if size < _SIZE_IN_VOLTS[0]:
            return
        self._factor = 1e6 if size < _SIZE_IN_VOLTS[1] else 1.0
        if self._factor > 1:
            print(
                f"Note: the stream '{self._name}' states no unit, and its values look like volts, "
                "so they are read as volts. If that is wrong, set source.unit.",
                file=sys.stderr,
                flush=True,
            )
