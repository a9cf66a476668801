"""The recent signal, and whether the channels that a decoder needs carry EEG."""

from collections import deque
from collections.abc import Sequence
from typing import Literal

import numpy as np

from acquisition.quality import channel_faults
from acquisition.source import Samples, SignalInfo
from decoding.channels import preferred_channels

SignalState = Literal["good", "poor", "lost"]

_CHECK_EVERY_SECONDS = 0.25
_CHECK_LAST_SECONDS = 1.0
_HISTORY_SECONDS = 20
# Between checks: a channel is dead if it stands still for this long, and swamped if it swings by
# both of these. A blink is about 200 µV, and steady mains hum swings no more than it did before.
_DEAD_SECONDS, _SWAMPED_SECONDS = 1 / 16, 1 / 8
_SWAMPED_MICROVOLTS, _SWAMPED_TIMES = 1000, 10
_UNUSABLE = ("missing", "railed", "unit", "flat", "not-eeg")


class SignalMonitor:
    """The signal's `state` and each channel's fault, judged on the last second.

    It checks four times a second, at sample counts that no chunking changes.
    """

    def __init__(self, info: SignalInfo, use_channels: Sequence[str]) -> None:
        self._info = info
        picks = preferred_channels(info.channels, use_channels)
        self._picks = sorted(set(picks))
        self.needed = tuple(info.channels[index] for index in self._picks)
        self._check_every = max(round(_CHECK_EVERY_SECONDS * info.rate), 1)
        self._judged: deque[Samples] = deque(maxlen=round(_HISTORY_SECONDS / _CHECK_EVERY_SECONDS))
        self._unjudged: list[Samples] = []
        self._recent = np.empty((len(info.channels), 0))
        # The most samples that `take` may be given next.
        self.until_check = 2 * self._check_every
        self.faults: dict[str, str] = {}
        self.state: SignalState = "lost"

    @property
    def has_judged(self) -> bool:
        """Whether there has been a check. Before the first, at 0.5 s, `state` is "lost"."""
        return bool(self._judged)

    def history(self) -> Samples:
        """The last 20 s or so of EEG, (channels, n) in µV."""
        return np.hstack([self._recent[:, :0], *self._judged, *self._unjudged])

    def is_failing(self, latest: Samples) -> bool:
        """Whether the signal is being lost at the end of `latest`, which `take` is yet to get.

        A check needs up to 0.6 s of a fault to name it.
        """
        rate = self._info.rate
        eeg = np.hstack([part[self._picks] for part in (self._recent, *self._unjudged, latest)])
        span = round(_SWAMPED_SECONDS * rate)
        is_alive = _swing(eeg[:, -round(_DEAD_SECONDS * rate) :]) > 0
        limit = np.fmax(_SWAMPED_MICROVOLTS, _SWAMPED_TIMES * _swing(eeg[:, :span]))
        return not np.any(is_alive & (_swing(eeg[:, -span:]) < limit))

    def take(self, samples: Samples) -> None:
        """Add `samples`, (channels, n) in µV with n at most `until_check`, and check if due."""
        self._unjudged.append(samples.copy())
        self.until_check -= samples.shape[1]
        if self.until_check:
            return
        self.until_check = self._check_every
        self._judged.append(np.hstack(self._unjudged))
        self._unjudged = []
        keep = round(_CHECK_LAST_SECONDS * self._info.rate)
        self._recent = np.hstack([self._recent, self._judged[-1]])[:, -keep:]
        found = zip(self._info.channels, channel_faults(self._recent, self._info.rate), strict=True)
        self.faults = {name: fault for name, fault in found if fault}
        faults = [self.faults.get(name) for name in self.needed]
        is_lost = all(fault in _UNUSABLE for fault in faults)
        self.state = "lost" if is_lost else "poor" if any(faults) else "good"


def _swing(samples: Samples) -> Samples:
    """Each row's range, lost samples aside. NaN if all are lost."""
    with np.errstate(invalid="ignore", over="ignore"):
        swing: Samples = np.fmax.reduce(samples, axis=1) - np.fmin.reduce(samples, axis=1)
    return swing
