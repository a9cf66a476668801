"""The g.USBamp as a source: one long `GetData` on a thread of its own."""

import math
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np
from typing_extensions import override

from acquisition.devices import Device
from acquisition.devices.gaps import with_gaps
from acquisition.devices.gusbamp.configuration import configure, wired_inputs
from acquisition.devices.gusbamp.pygds_module import NoPygdsError, load_pygds
from acquisition.source import Chunk, Samples, SignalInfo, SourceLostError
from configs.errors import SpellerError
from configs.finding import Finding
from configs.settings import Settings

_BLOCK_SECONDS = 0.03
_COUNTER_CYCLE = 1_000_000
# After some device errors `GetData` waits for ever, so silence is the only sign.
SILENCE_SECONDS = 3.0
_GOOD_OHMS, _FAIR_OHMS, _OPEN_OHMS = 5_000, 20_000, 100_000


class GusbampSource(Device):
    """A g.USBamp through pygds."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings.gusbamp
        self._amplifier: Any = None
        self._reader: _Reader | None = None
        # In ohms by electrode, once measured; None where the measurement failed.
        self.impedances: dict[str, float | None] = {}

    @override
    def open(self) -> SignalInfo:
        self.close()
        settings, inputs = self._settings, wired_inputs(self._settings)
        pygds = load_pygds()
        try:
            serial = _free_serial(pygds, settings.serial)
            self._amplifier = pygds.GDS(gds_device=serial)
            if settings.impedances and not self.impedances:
                ohms = _impedances(self._amplifier)
                self.impedances = {
                    name: float(ohms[index]) if ohms[index] >= 0 else None
                    for index, name in inputs.items()
                }
            self._has_counter = configure(self._amplifier, settings)
        except SpellerError:
            raise
        except Exception as error:  # pygds raises AssertionError, GDSError and cffi's own
            raise _lost(error) from error
        scans = self._amplifier.NumberOfScans
        self._columns, self._counter = len(inputs) + self._has_counter, None
        self._reader = _Reader(
            self._amplifier, scans * max(1, round(_BLOCK_SECONDS * settings.rate / scans))
        )
        return SignalInfo(f"g.USBamp {serial}", settings.rate, tuple(inputs.values()))

    @override
    def read(self, timeout: float) -> Chunk | None:
        if self._reader is None:
            raise SourceLostError("The g.USBamp is not open.")
        if (block := self._reader.take(timeout)) is None:
            return None
        if block.shape[1:] != (self._columns,):
            raise SpellerError(
                f"The g.USBamp sends {block.shape[-1]} columns where {self._columns} were set up. "
                "Set gusbamp.counter = false, and check gusbamp.montage."
            )
        samples = self._with_gaps(block) if self._has_counter else block.T
        contact = {name: _contact(ohms) for name, ohms in self.impedances.items()}
        return Chunk(samples, contact=contact)

    @override
    def close(self) -> None:
        if self._reader is not None:
            self._reader.stop()
        if self._amplifier is not None:
            with suppress(Exception):  # an unplugged amplifier cannot be closed
                self._amplifier.Close()
        self._reader = self._amplifier = None

    @override
    def probe(self) -> Finding:
        try:
            load_pygds()
        except NoPygdsError:
            return Finding("gusbamp", "absent", "g.tec's pygds is not installed.")
        except SpellerError as error:
            return replace(Finding.of_error("gusbamp", error), state="warning")
        found = "g.tec's pygds is installed. To listen, add --preset gusbamp."
        return Finding("gusbamp", "ok", found)

    @override
    def findings(self) -> Sequence[Finding]:
        if not self.impedances:
            return ()
        found = ", ".join(
            f"{name} {'not measured' if ohms is None else f'{ohms / 1000:.0f} kΩ'}"
            for name, ohms in self.impedances.items()
        )
        if all(ohms is not None and ohms <= _FAIR_OHMS for ohms in self.impedances.values()):
            return [Finding("impedance", "ok", found)]
        fix = f"Add gel until each is under {_FAIR_OHMS // 1000} kΩ."
        return [Finding("impedance", "warning", found, fix)]

    def _with_gaps(self, block: Samples) -> Samples:
        counters = block[:, -1]
        last = counters[0] - 1 if self._counter is None else self._counter
        self._counter = counters[-1]
        steps = np.diff(counters, prepend=last) % _COUNTER_CYCLE
        if not np.array_equal(steps, np.round(steps)):
            raise SpellerError(
                "Input 16 of this g.USBamp holds no sample counter. Set gusbamp.counter = false."
            )
        # A step of 0 is the wrap of a counter that includes 1,000,000 itself.
        lost = np.maximum(steps - 1, 0).astype(np.int64)
        if lost.sum() > SILENCE_SECONDS * self._settings.rate:
            raise SourceLostError("The g.USBamp's counter jumped. Check its USB cable.")
        return with_gaps(block[:, :-1], lost)


class _Reader:
    """The thread of the one `GetData`, each call of which starts and stops the amplifier."""

    def __init__(self, amplifier: Any, scans: int) -> None:
        self._blocks: SimpleQueue[Samples | Exception] = SimpleQueue()
        self._stopping = False
        self._last_arrival = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(amplifier, scans), daemon=True)
        self._thread.start()

    def take(self, timeout: float) -> Samples | None:
        try:
            block = self._blocks.get(timeout=max(timeout, 0))
        except Empty:
            if time.monotonic() - self._last_arrival < SILENCE_SECONDS:
                return None
            block = TimeoutError("it has gone silent")
        if isinstance(block, Exception):
            raise _lost(block) from block
        self._last_arrival = time.monotonic()
        return block

    def stop(self) -> None:
        self._stopping = True
        self._thread.join(timeout=0.5)

    def _run(self, amplifier: Any, scans: int) -> None:
        try:
            amplifier.GetData(scans, self._more)
            self._blocks.put(EOFError("it has stopped sending"))
        except Exception as error:
            self._blocks.put(error)

    def _more(self, block: Any) -> bool:
        try:
            self._blocks.put(np.array(block, dtype=np.float64))  # a copy: pygds reuses the memory
        except Exception as error:  # one that escaped would leave `GetData` waiting for ever
            self._blocks.put(error)
            return False
        return not self._stopping


def _impedances(amplifier: Any) -> Sequence[float]:
    """In ohms, from input 1. pygds 1.20.1 has only the older call, which later ones deprecate."""
    measure = getattr(amplifier, "GetImpedanceEx", None) or amplifier.GetImpedance
    return list(measure()[0])


def _free_serial(pygds: Any, wanted: str | None) -> str:
    found = {
        serial.decode() if isinstance(serial, bytes) else str(serial): in_use
        for serial, _, in_use in pygds.ConnectedDevices()
    }
    # g.tec's other amplifiers are listed too; a g.USBamp's serial begins with UA, UB or UR.
    fitting = [serial for serial in found if serial.upper().startswith((wanted or "U").upper())]
    for serial in fitting:
        if not found[serial]:
            return serial
    if fitting:
        raise SourceLostError(f"g.USBamp {fitting[0]} is in use. Close g.tec's other programs.")
    others = f" Found: {', '.join(found)}." if found else ""
    name = f"g.USBamp {wanted}" if wanted else "g.USBamp"
    raise SourceLostError(f"No {name} is connected.{others} Switch it on and check its USB cable.")


def _lost(error: Exception) -> SourceLostError:
    return SourceLostError(
        f"The g.USBamp does not answer ({str(error) or type(error).__name__}). "
        "Check its power and USB cable, and that the g.NEEDaccess service is running."
    )


def _contact(ohms: float | None) -> float:
    if ohms is None:
        return 0
    share = math.log(_OPEN_OHMS / max(ohms, _GOOD_OHMS)) / math.log(_OPEN_OHMS / _GOOD_OHMS)
    return max(share, 0)
