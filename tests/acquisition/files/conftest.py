import numpy as np
import pytest
from scipy.signal import lfilter


@pytest.fixture
def waves():
    """(channels, n) in µV with two decimals, whose size falls with frequency as EEG's does."""

    def make(channels=2, length=600, offset=0):
        noise = np.random.default_rng(channels).normal(0, 5, (channels, length))
        return (lfilter([1], [1, -0.9], noise) + offset).round(2)

    return make


@pytest.fixture
def edf_bytes():
    """An EDF or BDF file of one-second records, from {label: (unit, digital values)}."""

    def make(signals, records, *, width=2, pad=b" ", head=(), ranges=(-1000, 1000, -10000, 10000)):
        def fields(values, size):
            return b"".join(str(value).encode("latin-1").ljust(size, pad) for value in values)

        count = len(signals)
        top = {"date": "01.01.24", "records": records, "seconds": 1, "count": count, **dict(head)}
        rows = [np.reshape(values, (records, -1)) for _, values in signals.values()]
        header = (b"0       " if width == 2 else b"\xffBIOSEMI") + fields(["X", "X"], 80)
        header += fields([top["date"], "10.00.00", 256 * (count + 1)], 8) + fields([""], 44)
        header += fields([top["records"], top["seconds"]], 8) + fields([top["count"]], 4)
        header += fields(signals, 16) + fields([""] * count, 80)
        header += fields([unit for unit, _ in signals.values()], 8)
        header += b"".join(fields([edge] * count, 8) for edge in ranges)
        header += fields([""] * count, 80) + fields([row.shape[1] for row in rows], 8)
        body = np.hstack(rows).astype("<i4").reshape(-1, 1).view(np.uint8)[:, :width]
        return header + fields([""] * count, 32) + body.tobytes()

    return make
