"""The booth's second screen: the maze, the best times and the live EEG, with no flicker or names.

It reads a run's status lines from standard input, and ends when that closes. Esc and Space go back
to the run by standard output.
"""

import argparse
import sys
from contextlib import suppress
from threading import Thread

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import QApplication, QGridLayout, QVBoxLayout, QWidget

from configs.classes import CLASS_NAMES
from configs.translations import languages, screen_text
from speller.console import theme
from speller.console.application import give_way, start_application
from speller.console.feed import EegFeed
from speller.console.keys import ScreenProcess, intercept_keys
from speller.console.monitors import numbered_screens
from speller.console.preprocessing import visual_spectrum
from speller.console.signal_tab import REDRAW_MS
from speller.console.theme import PlainLabel, panel
from speller.console.views.booth import BestTimes, MazeView
from speller.console.views.evidence import EvidenceBars
from speller.console.views.plots import Spectrum
from speller.maze.booth_status import BoothStatus
from speller.runtime.launch.console_link import RemoteKey, key_line
from speller.runtime.launch.standard_input import take_standard_input
from speller.runtime.launch.status import Status

_WINDOW_PIXELS = (1280, 720)
_LINES_OF_TEXT = 36


class OnlookersWindow(QWidget):
    """The window with the maze, the best times, the live spectrum and the evidence."""

    _input_ended = pyqtSignal(arguments=[])
    # The maze is drawn as each status comes, since the avatar moves faster than the plots do.
    _booth_came = pyqtSignal(object, arguments=["booth"])

    def __init__(self, language: str) -> None:
        super().__init__()
        self._text = text = screen_text(language, "onlookers")
        self._feed, self._status = EegFeed(), Status()
        self.setWindowTitle(text["title"])
        # The operator's keys must go on reaching the game.
        self.setWindowFlag(Qt.WindowType.WindowDoesNotAcceptFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.spectrum = Spectrum(thickness=3, highest_hz=25)
        self.bars = EvidenceBars({name: text[name] for name in CLASS_NAMES})
        self.state = PlainLabel()
        self.state.setMargin(6)
        self.maze, self.best_times = MazeView(), BestTimes(language)
        self._maze_panel = panel(text["next"], self.maze)
        lower = QGridLayout()
        lower.addWidget(self._maze_panel, 0, 0)
        lower.addWidget(panel(text["spectrum"], self.spectrum), 0, 1)
        lower.addWidget(panel(text["best"], self.best_times), 1, 0)
        lower.addWidget(panel(text["evidence"], self.bars), 1, 1)
        for index, height in enumerate((2, 1)):
            lower.setColumnStretch(index, 1)
            lower.setRowStretch(index, height)
        layout = QVBoxLayout(self)
        layout.addWidget(PlainLabel(text["title"], scale=1.8))
        layout.addWidget(PlainLabel(text["how"], theme.FAINT))
        layout.addLayout(lower, 1)
        layout.addWidget(self.state)
        self._screen_process = ScreenProcess()
        # Some window managers give it the keys all the same.
        intercept_keys(self._on_escape, lambda: _press("space"))
        self._booth_came.connect(self.on_booth)
        self._input_ended.connect(self.close)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.redraw)
        self._timer.start(REDRAW_MS)

    def on_status(self, status: Status) -> None:
        """Keep a run's status for the next redraw, and follow its EEG stream."""
        self._status = status
        self._screen_process.follow(status)
        self._feed.follow(status.stream)

    def on_booth(self, booth: BoothStatus) -> None:
        """Show the maze, who plays it and for how long, and the day's best times."""
        title = self._text["playing" if booth.visitor else "next"]
        self._maze_panel.setTitle(title.format(number=booth.visitor, seconds=int(booth.seconds)))
        self.maze.draw(booth.scene)
        self.best_times.draw(booth.best_times, booth.visitor)

    def read_input(self, descriptor: int) -> None:
        """Read status lines until the input ends, then close. It blocks, so run it on a thread."""
        with open(descriptor, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                with suppress(ValueError, LookupError, TypeError):
                    if status := Status.from_line(line):
                        self.on_status(status)
                    elif booth := BoothStatus.from_line(line):
                        self._booth_came.emit(booth)
        self._feed.follow("")
        self._input_ended.emit()

    def _on_escape(self) -> bool:
        _press("escape")
        self._screen_process.kill()
        return True

    def redraw(self) -> None:
        """Draw the latest status and EEG."""
        status, eeg = self._status, self._feed.latest()
        self.bars.draw(status.evidence, status.frequencies)
        self.spectrum.mark_targets(status.frequencies)
        if eeg is None or eeg.samples.shape[1] < eeg.rate or status.signal.state == "lost":
            self.spectrum.clear()
            self.state.show_text(self._text["waiting"], theme.POOR)
            return
        self.spectrum.draw(*visual_spectrum(eeg), is_live=True)
        chosen = status.last_selection if status.frequencies else None
        last = [self._text["last"].format(board=self._text.get(chosen, chosen))] if chosen else []
        # Among the notices is the one that says when the visitor is simulated.
        self.state.show_text("   ·   ".join([*last, *status.notices]) or " ")


def _press(key: RemoteKey) -> bool:
    with suppress(OSError):
        print(key_line(key), end="", flush=True)
    return True


def main() -> int:
    """Show the window, full screen if `--monitor` is free, and return the exit code."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--monitor", type=int, help="fill this monitor, counting from 0")
    parser.add_argument("--language", choices=languages(), default="en")
    given = parser.parse_args()
    application = start_application()
    screens = numbered_screens()
    screen = dict(enumerate(screens)).get(given.monitor)
    if given.monitor is not None and (screen is None or len(set(screens)) == 1):
        screen = None
        print(
            f"Monitor {given.monitor} is not free for onlookers; they get a window.",
            file=sys.stderr,
        )
    # Large enough to read from three metres.
    font = QApplication.font()
    height = screen.size().height() if screen else _WINDOW_PIXELS[1]
    font.setPointSizeF(0.75 * height / _LINES_OF_TEXT)
    QApplication.setFont(font)
    window = OnlookersWindow(given.language)
    if screen:
        window.setGeometry(screen.geometry())
        window.showFullScreen()
    else:
        window.setWindowFlag(Qt.WindowType.WindowStaysOnBottomHint)
        window.resize(*_WINDOW_PIXELS)
        window.show()
    give_way()
    Thread(target=window.read_input, args=(take_standard_input(),), daemon=True).start()
    return application.exec()


if __name__ == "__main__":
    sys.exit(main())
