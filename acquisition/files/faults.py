"""The faults that last through most of a recording."""

from collections import Counter

import numpy as np

from acquisition.quality import channel_faults
from acquisition.source import Samples

_WINDOW_SECONDS = 2


def faults_over_time(samples: Samples, rate: float, most_windows: int) -> list[list[str | None]]:
    """Each channel's fault, in windows that are spread evenly over (channels, n)."""
    length = max(round(_WINDOW_SECONDS * rate), 64)
    count = min(samples.shape[1] // length, most_windows)
    starts = np.linspace(0, samples.shape[1] - length, count).astype(int)
    return [channel_faults(samples[:, start : start + length], rate) for start in starts]


def lasting_faults(samples: Samples, rate: float) -> list[str | None]:
    """For each channel, the fault that it has at least half of the time, if any."""
    windows = faults_over_time(samples, rate, most_windows=30)
    lasting: list[str | None] = []
    for channel in range(len(samples)):
        counts = Counter(fault for window in windows if (fault := window[channel]))
        is_lasting = counts and 2 * counts.total() >= len(windows)
        lasting.append(counts.most_common(1)[0][0] if is_lasting else None)
    return lasting
