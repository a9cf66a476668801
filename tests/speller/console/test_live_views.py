import os
import subprocess
import sys

import pytest

from acquisition.devices.montage import EPOC_CHANNELS, turned
from configs.translations import languages, screen_text
from speller.activity import Signal
from speller.console import theme
from speller.console.onlookers import OnlookersWindow
from speller.console.views.evidence import EvidenceBars
from speller.console.views.head_map import HeadMap, electrode_positions
from speller.maze.booth_status import BoothStatus
from speller.maze.game import Game
from speller.maze.grid import FIRST_MAZE
from speller.runtime.launch.status import Status
from tests.targets import direct

FREQUENCIES = {"up": 60 / 7, "down": 7.5}


def peak(spectrum):
    hertz, amplitudes = spectrum.curves[0].getData()
    return hertz[amplitudes.argmax()], amplitudes.max()


def share_in(widget, colour):
    image = widget.grab().toImage().scaled(100, 100)
    return sum(image.pixelColor(x, y) == colour for x in range(100) for y in range(100)) / 1e4


def test_the_signal_tab_shows_the_stream_its_faults_and_the_runs_counts(qtbot, console, stream):
    tab = console.signal
    console.tabs.setCurrentWidget(tab)
    signal = Signal("good", battery_percent=64, contact={"O1": 1, "T8": 0.1})
    status = Status(
        stream,
        signal=signal,
        frequencies=FREQUENCIES,
        evidence={"down": 0.9},
        frames=997,
        late_frames=3,
    )
    tab.on_status(status)
    qtbot.waitUntil(lambda: bool(tab.spectrum.curves), timeout=30_000)

    assert peak(tab.spectrum) == pytest.approx((7.5, 10), rel=0.1)
    assert tab.contact.head.qualities == {
        **dict.fromkeys(EPOC_CHANNELS, "good"),
        "F7": "bad",
        "T8": "poor",
    }
    assert tab.contact.advice.text().startswith("F7: There is no signal")
    assert tab.contact.battery.text() == "Battery 64% · 128 Hz · 6% of samples lost"
    assert "3 of 1,000" in tab.counts.text()
    down, up = (share_in(tab.bars, theme.BOARD_COLOURS[name]) for name in ("down", "up"))
    assert down > 0.03 > up

    tab.on_status(None)
    qtbot.waitUntil(lambda: not tab.traces.curves and not tab.contact.head.qualities)


def test_the_evidence_view_has_a_bar_for_each_of_twelve_targets(qtbot):
    qtbot.addWidget(bars := EvidenceBars())
    bars.resize(400, 300)
    frequencies = direct().frequencies
    bars.draw({}, frequencies)
    empty = share_in(bars, theme.GOOD)
    bars.draw({"t12": 1}, frequencies)
    assert 0.02 < share_in(bars, theme.GOOD) - empty < 1 / 12


def test_electrodes_lie_where_their_names_say(qtbot):
    positions = electrode_positions((*turned(EPOC_CHANNELS), "EEG Cz-Ref", "unknown"))
    assert positions["EEG Cz-Ref"] == pytest.approx((0, 0), abs=0.01)
    assert positions["O1"][0] < 0 < positions["O2"][0] and positions["O1"][1] < -0.9
    assert "unknown" not in positions

    head = HeadMap()
    head.draw({"<script>": "good", "Ch2": "bad"})
    assert electrode_positions(tuple(head.qualities)) is None and share_in(head, theme.GOOD) > 0


def test_onlookers_see_the_spectrum_in_their_language_until_the_signal_goes(qtbot, stream):
    window = OnlookersWindow("es")
    qtbot.addWidget(window)
    window.on_status(
        Status(stream, signal=Signal("good"), frequencies=FREQUENCIES, last_selection="down")
    )
    qtbot.waitUntil(lambda: bool(window.spectrum.curves), timeout=30_000)
    assert peak(window.spectrum)[0] == pytest.approx(7.5, abs=0.2)
    assert window.state.text() == "Última elección: abajo"
    window.on_status(Status())
    qtbot.waitUntil(lambda: window.state.text().startswith("Esperando"))


def test_onlookers_see_the_maze_move_and_the_best_times(qtbot):
    qtbot.addWidget(window := OnlookersWindow("pt"))
    window.show()
    before, game = window.maze.grab().toImage(), Game(FIRST_MAZE)
    game.command("right")
    game.seconds = 5
    reading, writing = os.pipe()
    line = BoothStatus(game.scene(), 8, 5.2, ((3, 17.26), (1, 40))).to_line()
    os.write(writing, f"booth junk\n{line}\n".encode())
    os.close(writing)
    window.read_input(reading)
    assert window.maze.scene == game.scene() and window.maze.grab().toImage() != before
    assert window.best_times.rows == [("1.  Visitante 3", "17,3 s"), ("2.  Visitante 1", "40,0 s")]


def test_every_language_has_every_phrase():
    assert len({frozenset(screen_text(code, "onlookers")) for code in languages()}) == 1


def test_the_onlookers_process_ignores_junk_and_ends_with_its_input():
    result = subprocess.run(
        [sys.executable, "-m", "speller.console.onlookers", "--monitor", "3", "--language", "pt"],
        input=b'\xff junk\n{"status": [\n{"status": 1}\n' + Status().to_line().encode(),
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        timeout=120,
    )
    assert result.returncode == 0 and b"Traceback" not in result.stderr
    assert b"Monitor 3 is not free" in result.stderr
