"""The Signal tab: for fitting the headset and watching a run."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from acquisition.recording import Recording
from speller.console import theme
from speller.console.feed import SECONDS_KEPT, EegFeed
from speller.console.language import tr
from speller.console.preprocessing import filtered_traces, visual_spectrum
from speller.console.theme import PlainLabel
from speller.console.translated import translated_panel
from speller.console.views.contact import ContactView, has_enough
from speller.console.views.evidence import EvidenceBars
from speller.console.views.plots import LANE_MICROVOLTS, Spectrum, Traces
from speller.runtime.launch.status import Status

# Slower than any target, so that the console evokes no response at a decoded frequency.
REDRAW_MS = 250


class SignalTab(QWidget):
    """The tab with live traces, the spectrum, each electrode's quality and the evidence."""

    def __init__(self) -> None:
        super().__init__()
        self._feed = EegFeed()
        self._status: Status | None = None
        self.traces, self.spectrum = Traces(SECONDS_KEPT), Spectrum()
        self.contact, self.bars, self.counts = ContactView(), EvidenceBars(), PlainLabel()
        traces = translated_panel("panel_traces", self.traces, microvolts=LANE_MICROVOLTS)
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addWidget(traces, 3)
        left.addWidget(translated_panel("panel_spectrum", self.spectrum), 2)
        right.addWidget(translated_panel("panel_contact", self.contact), 1)
        right.addWidget(translated_panel("panel_evidence", self.bars, self.counts))
        columns = QHBoxLayout(self)
        columns.addLayout(left, 5)
        columns.addLayout(right, 3)

        self._timer = QTimer(self)
        self._timer.timeout.connect(self._redraw_if_seen)
        self._timer.start(REDRAW_MS)
        self.redraw()

    def on_status(self, status: Status | None) -> None:
        """Keep a run's status and follow its EEG stream; None means that the run has ended."""
        self._status = status
        self._feed.follow(status.stream if status else "")

    def latest(self) -> tuple[Status | None, Recording | None]:
        """The running task's last status and EEG, as far as there are any."""
        return self._status, self._feed.latest()

    def redraw(self) -> None:
        """Draw the latest status and EEG."""
        status, eeg = self._status or Status(), self._feed.latest()
        self.bars.draw(status.evidence, status.frequencies)
        self.spectrum.mark_targets(status.frequencies)
        self.contact.draw(self._status, eeg)
        self._show_counts(status)
        if eeg and has_enough(eeg):
            seconds, are_faulty = eeg.samples.shape[1] / eeg.rate, map(bool, self.contact.faults)
            self.traces.draw(filtered_traces(eeg), seconds, eeg.channels, list(are_faulty))
            self.spectrum.draw(*visual_spectrum(eeg), is_live=True)
        else:
            self.traces.clear()
            self.spectrum.clear()

    def _redraw_if_seen(self) -> None:
        if self.isVisible() and not (self.window() or self).isMinimized():
            self.redraw()

    def _show_counts(self, status: Status) -> None:
        last = f" ({status.last_selection})" if status.last_selection else ""
        late, frames = status.late_frames, status.frames + status.late_frames
        self.counts.show_text(
            f"{tr('selections', count=status.selections)}{last}\n"
            + tr("late_frames", late=f"{late:,}", frames=f"{frames:,}"),
            theme.POOR if late > status.frames / 100 else theme.FAINT,
        )
