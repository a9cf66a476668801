"""The faults that last through most of a recording."""

from collections import Counter

import numpy as np

from acquisition.files.columns import typical_size
from acquisition.quality import channel_faults
from acquisition.source import Samples

_WINDOW_SECONDS = 2
# The typical size of waves in µV, from the quietest EEG to a wrongly decrypted EPOC's noise.
ORDINARY_MICROVOLTS = (0.8, 3000)


def faults_over_time(
    samples: Samples, rate: float, most_windows: int, scale: float = 1
) -> list[list[str | None]]:
    """Each channel's fault, in windows that are spread evenly over (channels, n)."""
    length = max(round(_WINDOW_SECONDS * rate), 64)
    count = min(samples.shape[1] // length, most_windows)
    starts = np.linspace(0, samples.shape[1] - length, count).astype(int)
    return [channel_faults(scale * samples[:, start : start + length], rate) for start in starts]


def lasting_faults(samples: Samples, rate: float) -> list[str | None]:
    """For each channel, the fault that it has at least half of the time, if any."""
    size = float(np.median([typical_size(row) for row in samples]))
    # A wrong or uncalibrated unit is no fault of the electrodes.
    scale = 10 / size if size > ORDINARY_MICROVOLTS[1] else 1
    windows = faults_over_time(samples, rate, most_windows=30, scale=scale)
    lasting: list[str | None] = []
    for channel in range(len(samples)):
        counts = Counter(fault for window in windows if (fault := window[channel]))
        is_lasting = counts and 2 * counts.total() >= len(windows)
        lasting.append(counts.most_common(1)[0][0] if is_lasting else None)
    return lasting
