"""Stand-ins for the hardware, each at the boundary of the library that would reach it."""

import sys
import time
from collections import deque
from types import SimpleNamespace

import numpy as np
import pytest

from configs.loading import Layer, load_settings


@pytest.fixture
def settings():
    return lambda **sections: load_settings(Layer("test", sections))


@pytest.fixture
def collect():
    """Reads a source until it has given `count` samples. Returns them, and the last chunk."""

    def read(source, count):
        chunks = []
        while sum(chunk.samples.shape[1] for chunk in chunks) < count:
            chunks += filter(None, [source.read(0.05)])
        return np.hstack([chunk.samples for chunk in chunks]), chunks[-1]

    return read


class Usb:
    """The `hid` module, with one dongle. An exception among `reports` is raised in its turn."""

    def __init__(self):
        self.entries, self.reports = [], deque()
        self.is_allowed, self.open_count = True, 0

    def plug(self, serial, reports, **changes):
        common = {
            "vendor_id": 0x1234,
            "product_id": 0xED02,
            "manufacturer_string": "Emotiv",
            "serial_number": serial,
        }
        data = {"path": b"data", "interface_number": 1, "usage": 2, "product_string": "New name"}
        other = {"path": b"other", "interface_number": 0, "usage": 1, "product_string": "EPOC BCI"}
        mouse = {"vendor_id": 0x046D, "manufacturer_string": "Logitech", "path": b"mouse"}
        self.entries = [
            {**common, **data, **mouse},
            {**common, **other, **changes},
            {**common, **data, **changes},
        ]
        self.reports = deque(reports)

    def enumerate(self):
        return self.entries

    def device(self):
        is_open = []

        def open_path(path):
            assert path == b"data"
            if not self.is_allowed:
                raise OSError("open failed")
            is_open.append(True)
            self.open_count += 1

        def close():
            self.open_count -= len(is_open)
            is_open.clear()

        return SimpleNamespace(open_path=open_path, read=self._read, close=close)

    def _read(self, max_length, timeout_ms=0):
        assert timeout_ms > 0, "hidapi would block for ever"
        if not self.reports:
            time.sleep(timeout_ms / 1000)
            return []
        report = self.reports.popleft()
        if isinstance(report, Exception):
            raise report
        return list(report[:max_length])


@pytest.fixture
def usb(monkeypatch):
    monkeypatch.setitem(sys.modules, "hid", stand_in := Usb())
    monkeypatch.setattr("acquisition.devices.emotiv.headset._SILENCE_SECONDS", 0.05)
    return stand_in
