"""How well each electrode sits: the head, what to do, and the battery."""

from collections.abc import Mapping

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QBoxLayout, QVBoxLayout, QWidget

from acquisition.quality import ADVICE, channel_faults
from acquisition.recording import Recording
from speller.alarm.watch import LOW_BATTERY_PERCENT
from speller.console import theme
from speller.console.advice import AdviceLabel
from speller.console.language import tr
from speller.console.theme import PlainLabel
from speller.console.views.head_map import HeadMap, Quality
from speller.runtime.launch.status import Status

_JUDGED_SECONDS = 2
_WEAK_CONTACT = 0.3


def has_enough(eeg: Recording | None) -> bool:
    """Whether there is enough EEG to draw and to judge."""
    return eeg is not None and eeg.samples.shape[1] >= eeg.rate


class ContactView(QWidget):
    """The head, with the advice below it, or beside it if the view `is_wide`."""

    def __init__(self, *, is_wide: bool = False) -> None:
        super().__init__()
        self.head, self.battery = HeadMap(), PlainLabel()
        self.advice = AdviceLabel(scale=1.15 if is_wide else 1)
        # The faults of the EEG itself, for each channel, as last drawn.
        self.faults: list[str | None] = []
        words = QVBoxLayout()
        words.addWidget(self.advice, is_wide)
        words.addWidget(self.battery)
        directions = QBoxLayout.Direction
        box = QBoxLayout(directions.LeftToRight if is_wide else directions.TopToBottom, self)
        box.setContentsMargins(0, 0, 0, 0)
        box.addWidget(self.head, 1)
        box.addLayout(words, is_wide)
        if not is_wide:
            # Room for the longest advice, so that the head keeps its size.
            self.advice.setFixedHeight(4 * self.advice.fontMetrics().lineSpacing() + 4)
            self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)

    def draw(self, status: Status | None, eeg: Recording | None, waiting: str = "") -> None:
        """Show a run's latest state; `waiting` replaces the line for a run with no EEG."""
        signal = (status or Status()).signal
        self._show_battery(signal.battery_percent, eeg)
        if eeg and has_enough(eeg):
            self._judge(eeg, signal.contact)
            return
        self.head.draw({})
        if status:
            self.advice.show_text(waiting or tr("contact_waiting"), theme.POOR)
        else:
            self.advice.show_text(tr("contact_idle"), theme.FAINT)

    def _judge(self, eeg: Recording, contact: Mapping[str, float]) -> None:
        latest = eeg.samples[:, -round(_JUDGED_SECONDS * eeg.rate) :]
        self.faults = list(channel_faults(latest, eeg.rate))
        faults = {
            name: fault or ("contact" if contact.get(name, 1) < _WEAK_CONTACT else None)
            for name, fault in zip(eeg.channels, self.faults, strict=True)
        }
        self.head.draw({name: _quality(fault) for name, fault in faults.items()})
        lines = [
            f"{_listed(names)}: {tr(f'fault_{kind}')}"
            for kind in (*ADVICE, "contact")
            if (names := [name for name, fault in faults.items() if fault == kind])
        ]
        if lines:
            self.advice.show_text("\n".join(lines[:2]), theme.POOR)
        else:
            self.advice.show_text(tr("contact_good"), theme.GOOD)

    def _show_battery(self, percent: float | None, eeg: Recording | None) -> None:
        facts = [] if percent is None else [tr("battery", percent=round(percent))]
        if eeg:
            lost = round(100 * float(np.isnan(eeg.samples).all(axis=0).mean()))
            facts += [f"{eeg.rate:g} Hz", tr("samples_lost", percent=lost)]
        is_low = percent is not None and percent <= LOW_BATTERY_PERCENT
        self.battery.show_text(" · ".join(facts), theme.BAD if is_low else theme.FAINT)


def _quality(fault: str | None) -> Quality:
    return "good" if fault is None else "poor" if fault in ("mains", "noise", "contact") else "bad"


def _listed(names: list[str]) -> str:
    listed = ", ".join(name[:12] for name in names[:6])
    return tr("and_more", names=listed, count=len(names) - 6) if len(names) > 6 else listed
