import numpy as np
import pytest

from acquisition.sessions.writing import EegRecorder, EventLog, create_session
from acquisition.source import SignalInfo
from configs.settings import Settings


@pytest.fixture
def record():
    """A session with `events` as (kind, time, data), and EEG at 128 Hz from 100 s on its clock."""

    def make(events=(), seconds=10, person="Ana", channels=("O1", "O2"), lost=slice(0), **more):
        folder = create_session(Settings(language="es", **more), "calibrate", person)
        log, recorder = EventLog(folder), EegRecorder(folder, SignalInfo("amp", 128, channels))
        for kind, time, data in events:
            log.write(kind, time, **data)
        samples = np.random.default_rng(0).normal(0, 10, (len(channels), 128 * seconds))
        samples[:, lost] = np.nan
        for start in range(0, 128 * seconds, 16):
            recorder.append(samples[:, start : start + 16], 100 + (start + np.arange(16)) / 128)
        log.close()
        recorder.close()
        return folder, samples.astype(np.float32)

    return make
