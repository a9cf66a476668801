"""The Signal tab: for fitting the headset and watching a run."""

from collections.abc import Mapping

import numpy as np
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from acquisition.quality import ADVICE, channel_faults
from acquisition.recording import Recording
from speller.alarm.watch import LOW_BATTERY_PERCENT
from speller.console import theme
from speller.console.feed import SECONDS_KEPT, EegFeed
from speller.console.preprocessing import filtered_traces, visual_spectrum
from speller.console.theme import PlainLabel, panel
from speller.console.views.evidence import EvidenceBars
from speller.console.views.head_map import HeadMap, Quality
from speller.console.views.plots import LANE_MICROVOLTS, Spectrum, Traces
from speller.runtime.launch.status import Status

# Slower than any target, so that the console evokes no response at a decoded frequency.
REDRAW_MS = 250
_JUDGED_SECONDS = 2
_WEAK_CONTACT = 0.3
_ADVICE = {**ADVICE, "contact": "The headset reports weak contact. Wet and seat the electrode."}
_IDLE = "Nothing is running. Press 'Fit the headset' on the Start tab."


class SignalTab(QWidget):
    """The tab with live traces, the spectrum, each electrode's quality and the evidence."""

    def __init__(self) -> None:
        super().__init__()
        self._feed = EegFeed()
        self._status: Status | None = None
        self.traces, self.spectrum = Traces(SECONDS_KEPT), Spectrum()
        self.head, self.bars = HeadMap(), EvidenceBars()
        self.advice, self.battery, self.counts = PlainLabel(), PlainLabel(), PlainLabel()

        # Room for the longest advice, so that the head keeps its size.
        self.advice.setFixedHeight(4 * self.advice.fontMetrics().lineSpacing() + 4)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)

        left, right = QVBoxLayout(), QVBoxLayout()
        title = f"EEG ({LANE_MICROVOLTS} µV from one line to the next)"
        left.addWidget(panel(title, self.traces), 3)
        left.addWidget(panel("Spectrum at the back of the head", self.spectrum), 2)
        contact = panel("Contact", self.head, self.advice, self.battery)
        right.addWidget(contact, 1)
        right.addWidget(panel("Evidence", self.bars, self.counts))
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

    def _redraw_if_seen(self) -> None:
        if self.isVisible() and not (self.window() or self).isMinimized():
            self.redraw()

    def redraw(self) -> None:
        """Draw the latest status and EEG."""
        status, eeg = self._status or Status(), self._feed.latest()
        self.bars.draw(status.evidence, status.frequencies)
        self.spectrum.mark_targets(status.frequencies)
        self._show_counts(status, eeg)
        if eeg and eeg.samples.shape[1] >= eeg.rate:
            self._draw_eeg(eeg, status.signal.contact)
            return
        self.traces.clear()
        self.spectrum.clear()
        self.head.draw({})
        if self._status:
            self.advice.show_text("Waiting for EEG…", theme.POOR)
        else:
            self.advice.show_text(_IDLE, theme.FAINT)

    def _draw_eeg(self, eeg: Recording, contact: Mapping[str, float]) -> None:
        found = channel_faults(eeg.samples[:, -round(_JUDGED_SECONDS * eeg.rate) :], eeg.rate)
        faults = {
            name: fault or ("contact" if contact.get(name, 1) < _WEAK_CONTACT else None)
            for name, fault in zip(eeg.channels, found, strict=True)
        }
        seconds = eeg.samples.shape[1] / eeg.rate
        self.traces.draw(
            filtered_traces(eeg), seconds, eeg.channels, [bool(fault) for fault in found]
        )
        self.spectrum.draw(*visual_spectrum(eeg), is_live=True)
        self.head.draw({name: _quality(fault) for name, fault in faults.items()})
        lines = [
            f"{_listed(names)}: {advice}"
            for kind, advice in _ADVICE.items()
            if (names := [name for name, fault in faults.items() if fault == kind])
        ]
        if lines:
            self.advice.show_text("\n".join(lines[:2]), theme.POOR)
        else:
            self.advice.show_text("Every electrode gives a good signal.", theme.GOOD)

    def _show_counts(self, status: Status, eeg: Recording | None) -> None:
        percent = status.signal.battery_percent
        facts = [] if percent is None else [f"Battery {percent:.0f}%"]
        if eeg:
            lost = np.isnan(eeg.samples).all(axis=0).mean()
            facts += [f"{eeg.rate:g} Hz", f"{lost:.0%} of samples lost"]
        is_low = percent is not None and percent <= LOW_BATTERY_PERCENT
        self.battery.show_text(" · ".join(facts), theme.BAD if is_low else theme.FAINT)

        last = f" (last: {status.last_selection})" if status.last_selection else ""
        self.counts.show_text(
            f"Selections: {status.selections}{last}\n"
            f"Late frames: {status.late_frames:,} of {status.frames + status.late_frames:,}",
            theme.POOR if status.late_frames > status.frames / 100 else theme.FAINT,
        )


def _quality(fault: str | None) -> Quality:
    return "good" if fault is None else "poor" if fault in ("mains", "noise", "contact") else "bad"


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(name[:12] for name in names[:6]) + more
