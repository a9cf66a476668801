"""Signal quality: each channel's fault, judged from a second or two of its EEG."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acquisition.source import Samples

# What to tell whoever fits the electrodes, in the order in which faults are looked for.
ADVICE = {
    "missing": "Most samples are lost. Bring the receiver closer, or check the cable.",
    "railed": "The amplifier is at its limit. Seat this electrode and the reference again.",
    "unit": "Far too small for EEG: the values look like volts or millivolts. Set source.unit "
    "(for a file, --unit).",
    "flat": "There is no signal. Check that the electrode is plugged in and touches the skin.",
    "not-eeg": "Random noise, not EEG. Check source.unit, and the key of whatever decrypted it.",
    "mains": "Strong mains hum. Wet the electrode, check the ground, move away from power leads.",
    "noise": "Far too large for EEG. Wet and seat the electrode; relax the jaw and neck.",
}

# Sizes are RMS in µV. Well-seated electrodes give about 3 above 20 Hz, and 7 from 4 to 45 Hz.
_FLAT = 0.05
# A hundredth of EEG's size in volts. Below this lies only what a filter leaves of a constant.
_FAINTEST = 1e-7
_MAINS = 50
_MUSCLE = 50
_MOVEMENT = 150
_RANDOM = 300
# The lowest rail among the amplifiers in use is the EPOC's, at 8,400 µV.
_RAIL = 8300
_FEWEST_SAMPLES = 16


def mains_as_sampled(rate: float) -> tuple[float, ...]:
    """Where mains hum of 50 and of 60 Hz appears. At a rate of 100 Hz, 60 Hz folds down to 40."""
    return tuple(min(mains, abs(rate - mains)) for mains in (50.0, 60.0))


def railed_channels(
    samples: Samples, known: NDArray[np.bool_], share: float = 0.25
) -> NDArray[np.bool_]:
    """Whether over `share` of a channel's samples equal its highest or lowest, shape (channels,).

    `samples` is (channels, n), with lost samples filled in; only those that are `known` count.
    The amplifier's range need not be known, and a constant channel is railed too.
    """
    low, high = samples.min(axis=1, keepdims=True), samples.max(axis=1, keepdims=True)
    at_rail = ((samples == low) | (samples == high)) & known
    railed: NDArray[np.bool_] = at_rail.sum(axis=1) > share * samples.shape[1]
    return railed


def channel_faults(samples: ArrayLike, rate: float) -> list[str | None]:
    """Each channel's fault, a key of `ADVICE`, or None. `samples` is (channels, n) in µV.

    Offsets, drift, blinks and scattered lost samples (NaN) are no faults. A channel with "mains"
    can still be decoded.
    """
    eeg = np.asarray(samples, dtype=np.float64)
    length = eeg.shape[1]
    if length < _FEWEST_SAMPLES:
        return ["missing"] * len(eeg)
    present = np.abs(eeg) < 1e30  # false for NaN too, and keeps the squares finite
    if not present.all():
        eeg = _held_across_gaps(eeg, present)

    is_railed, is_flat = railed_channels(eeg, present), eeg.std(axis=1) < _FLAT
    is_small = is_flat & ~is_railed & (eeg.std(axis=1) > _FAINTEST)

    taper, bands = _analysis(length, rate)
    spectrum = np.fft.rfft((eeg - eeg.mean(axis=1, keepdims=True)) * taper)
    waves, muscle, hum_50, hum_60 = np.sqrt(bands @ (np.abs(spectrum) ** 2).T)
    found = {
        "missing": 2 * present.sum(axis=1) < length,
        # A channel that barely moves needs the advice for "flat", unless it lies at a rail.
        "railed": np.where(
            is_flat, np.abs(eeg.max(axis=1)) > _RAIL, is_railed & (np.ptp(eeg, axis=1) > 10)
        ),
        # A wrong unit shrinks every channel.
        "unit": is_small & is_flat.all(),
        "flat": is_flat | is_railed,
        # White noise has 0.78 of its size above 20 Hz; EEG and its artefacts fall with frequency.
        "not-eeg": (muscle > _RANDOM) & (muscle > 0.5 * waves) & (hum_50 + hum_60 < 4 * muscle),
        "mains": np.maximum(hum_50, hum_60) > np.maximum(_MAINS, 2 * waves),
        "noise": (muscle > _MUSCLE) | (waves > _MOVEMENT),
    }
    return [next((name for name in ADVICE if found[name][row]), None) for row in range(len(eeg))]


def _held_across_gaps(eeg: Samples, present: NDArray[np.bool_]) -> Samples:
    """Each lost sample takes the last value before it, so that a gap adds no step."""
    first = present.argmax(axis=1, keepdims=True)
    latest = np.maximum.accumulate(np.where(present, np.arange(eeg.shape[1]), first), axis=1)
    return np.take_along_axis(np.where(present, eeg, 0), latest, axis=1)


@lru_cache(maxsize=8)
def _analysis(length: int, rate: float) -> tuple[Samples, Samples]:
    """A taper, and the weights that sum its spectrum into the power of four bands."""
    taper = np.hanning(length).astype(np.float64)
    hertz = np.fft.rfftfreq(length, 1 / rate)
    hums = [np.abs(hertz - mains) <= 2 for mains in mains_as_sampled(rate)]
    is_clear = ~np.any(hums, axis=0) & (hertz <= 45)
    bands = np.array([is_clear & (hertz >= 4), is_clear & (hertz >= 20), *hums])
    return taper, bands * 2 / (length * np.sum(taper**2))
