"""Sounds as WAV files. No two tones have the same pitch, length and shape."""

import io
import wave
from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

RATE = 22_050

Tone = Literal["entry", "deal", "alarm", "attention", "silence"]
_Wave = NDArray[np.float64]


@cache
def tone_wav(tone: Tone) -> bytes:
    """A tone as a mono 16-bit WAV file."""
    return _wav(_TONES[tone]())


def speech_wav(samples: NDArray[np.float32], rate: int, volume: float) -> bytes:
    """Mono samples between -1 and 1 as a WAV file of the same format as the tones."""
    if rate != RATE and len(samples):
        from scipy.signal import resample_poly

        samples = resample_poly(samples, RATE, rate)
    return _wav(volume * np.clip(samples, -1, 1, dtype=float))


def _wav(samples: _Wave) -> bytes:
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((32_000 * samples).astype("<i2").tobytes())
    return content.getvalue()


def _times(seconds: float) -> _Wave:
    return np.linspace(0, seconds, round(RATE * seconds), endpoint=False)


def _bell(hertz: float, seconds: float) -> _Wave:
    """A sine that rises in 5 ms and dies away, so that neither end clicks."""
    times = _times(seconds)
    envelope = np.minimum(times / 0.005, 1) * (1 - times / seconds) ** 2
    return np.asarray(envelope * np.sin(2 * np.pi * hertz * times))


def _horn(hertz: float, seconds: float) -> _Wave:
    """A nearly square wave, which carries much further than a sine of the same height."""
    return np.asarray(np.tanh(4 * np.sin(2 * np.pi * hertz * _times(seconds))))


_TONES: dict[Tone, Callable[[], _Wave]] = {
    "entry": lambda: 0.3 * np.concatenate([_bell(880, 0.07), _bell(1320, 0.13)]),
    "deal": lambda: 0.2 * _bell(440, 0.06),
    "alarm": lambda: np.concatenate([_horn(hertz, 0.3) for hertz in (960, 720) * 3]),
    "attention": lambda: 0.9 * np.concatenate([_bell(hertz, 0.5) for hertz in (784, 659, 523)]),
    "silence": lambda: np.zeros(RATE // 20),
}
