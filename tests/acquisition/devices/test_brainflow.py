"""Live, through BrainFlow's own synthetic and playback boards. No other board is ever opened."""

import numpy as np
import pytest

from acquisition.devices.brainflow.boards import Board, board_shim
from acquisition.source import SourceLostError
from acquisition.sources import create_source
from configs.errors import SpellerError
from configs.loading import file_layer, load_settings
from speller.cli.options import gather_settings


@pytest.fixture(autouse=True)
def no_real_board(monkeypatch):
    shim = board_shim().BoardShim
    prepare = shim.prepare_session

    def guarded(self):
        assert self.board_id in (-1, -3)
        prepare(self)

    monkeypatch.setattr(shim, "prepare_session", guarded)


@pytest.fixture
def unmeasured(monkeypatch):
    """Skips the seconds that go to measuring the rate, which test_intake.py covers."""
    monkeypatch.setattr("acquisition.arrivals.Arrivals._judge", lambda _: None)
    right = property(lambda _: True, lambda *_: None)
    monkeypatch.setattr("acquisition.arrivals.Arrivals.is_rate_right", right, raising=False)


def test_the_synthetic_board_streams_and_opens_again(collect):
    source = create_source(gather_settings(source="brainflow:Synthetic"))
    first = source.open()
    samples, last = collect(source, 20)
    assert source.open() == first
    source.close()
    assert (first.rate, first.origin, first.channels[6]) == (250, "simulated", "Oz")
    assert len(samples) == 16 and np.isfinite(samples).all() and 0 < last.battery_percent <= 100


@pytest.mark.usefixtures("unmeasured")
def test_a_daisy_recording_plays_once_with_the_users_electrodes(tmp_path, collect, monkeypatch):
    monkeypatch.setattr("acquisition.devices.brainflow.source.SILENCE_SECONDS", 0.5)
    kept = np.delete(np.arange(120, 150), [7, 8, 20])
    rows = np.zeros((len(kept), 32))
    rows[:, 0], rows[:, 30] = 2 * kept % 256, 1.7e9 + kept / 125
    rows[:, 1:17] = kept[:, None] + 1000 * np.arange(16)
    np.savetxt(tmp_path / "daisy.csv", rows, "%.4f", "\t")
    (tmp_path / "daisy.toml").write_text(
        '[source]\nkind = "brainflow"\nchannels = ["Oz", "-", "O1"]\n'
        '[brainflow]\nboard = "playback"\nmaster_board = 2\nfile = "daisy.csv"\n'
    )
    source = create_source(load_settings(file_layer(tmp_path / "daisy.toml")))
    info = source.open()
    expected = np.arange(120.0, 150) + np.array([[0], [2000]])
    expected[:, [7, 8, 20]] = np.nan
    np.testing.assert_array_equal(collect(source, 30)[0], expected)
    assert (info.rate, info.channels, info.origin) == (125, ("Oz", "O1"), "replayed")
    for attempt in (lambda: collect(source, 1), source.open):
        with pytest.raises(SourceLostError, match="has ended"):
            attempt()


@pytest.mark.parametrize("typed", ["cyton-daisy", "CYTON_DAISY_BOARD", " Cyton Daisy", "2"])
def test_a_board_is_known_however_it_is_spelled(typed):
    assert Board.named(typed, "") == Board("cyton-daisy", 2)


@pytest.mark.parametrize(
    ("board", "channels", "words"),
    [
        ({}, None, "Which board"),
        ({"board": "cytn"}, None, "Did you mean 'cyton'"),
        ({"board": "cyton"}, None, "needs brainflow.serial_port"),
        ({"board": "synthetic"}, ["Oz"] * 17, "names 17 inputs, but synthetic has 16"),
        ({"board": "synthetic"}, ["-"], "names no electrode"),
        ({"board": "playback"}, None, "master_board"),
        ({"board": "playback", "master_board": "emotibit"}, None, "no EEG input"),
        ({"board": "playback", "master_board": "cyton", "file": "absent"}, None, "is missing"),
    ],
)
def test_wrong_settings_name_the_fix(settings, board, channels, words):
    chosen = settings(source={"kind": "brainflow", "channels": channels}, brainflow=board)
    with pytest.raises(SpellerError, match=words) as caught:
        create_source(chosen).open()
    assert not isinstance(caught.value, SourceLostError)
