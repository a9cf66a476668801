"""The state of the signal, the frames and the disk, and the lines on screen that tell it."""

import logging
import math
import sys
from collections.abc import Mapping
from dataclasses import replace

from acquisition.origin import Origin, is_virtual
from acquisition.reports import SourceLost
from configs.settings import Settings
from configs.translations import screen_text
from decoding.channels import misses_visual_cortex
from speller.activity import Signal
from speller.alarm.watch import LOW_BATTERY_PERCENT
from speller.runtime.display.painter import Notice
from speller.runtime.transport.messages import CannotDecode

BEHIND = "The decoder has fallen behind the EEG. Close other programs."

_SILENCE_SECONDS = 0.5
_FRESH_START_SECONDS = 0.5
_NOTICE_SECONDS = 6

_log = logging.getLogger(__name__)


class Health:
    """What is known of the signal, the processes, the frames and the disk."""

    def __init__(self, settings: Settings, has_own_eeg: bool) -> None:
        self._text = screen_text(settings.language, "screen")
        self._is_person, self._has_own_eeg = settings.source.is_person, has_own_eeg
        self._virtual_user = None
        if has_own_eeg and not settings.source.is_person:
            label = self._text[f"source_{settings.source.kind}"]
            self._virtual_user = Notice(
                label.format(person=settings.replayed.person), is_warning=False
            )
        self._signal = Signal()
        self._reported_at = -_SILENCE_SECONDS
        self._back_at: dict[str, float] = {}
        # The key, in the screen's text, of why the boards do not flicker truly.
        self.screen_problem: str | None = None
        self._last_complaint = ""
        # What the source or the decoder last said was wrong, until the signal is back.
        self.advice: tuple[str, ...] = ()
        # The same in short, in the person's language.
        self._cause: str | None = None
        self._behind_at = -math.inf
        self.has_had_signal = False
        self.cannot_save_events = self.cannot_save_eeg = self.is_disk_low = False
        self.frames = self.late_frames = 0

    def signal(self, time: float) -> Signal:
        """The last signal reported, or "lost" if the decoder has been silent for too long."""
        return replace(self._signal, state="lost") if self._is_silent(time) else self._signal

    def _is_silent(self, time: float) -> bool:
        return time - self._reported_at > _SILENCE_SECONDS

    def take_origin(self, origin: Origin) -> None:
        """Take the origin of a source that has opened: a stream or a board may be no person's."""
        if self._is_person:
            label = self._text["source_simulated" if origin == "simulated" else "source_file"]
            self._virtual_user = Notice(label, is_warning=False) if is_virtual(origin) else None

    def take_trouble(self, trouble: SourceLost | CannotDecode) -> None:
        """Take the reason why there is no EEG, or none that can be decoded."""
        self.complain(trouble.reason)
        self.advice = (trouble.reason,)
        if isinstance(trouble, CannotDecode):
            self._cause = self._text["cause_undecodable"]
        elif self._is_person:
            self._cause = self._text[f"cause_{trouble.cause}"].format(**trouble.figures)
        else:
            self._cause = self._text["cause_ended"]

    def take_lag(self, time: float) -> None:
        """Note that what the decoder found came too late to count."""
        self._behind_at = time
        self.complain(BEHIND)

    def take_signal(self, time: float, signal: Signal) -> None:
        """Take the decoder's judgement, and keep what the device said of itself."""
        known = self._signal
        if self.signal(time).state == "lost" and signal.state != "lost":
            self._last_complaint = ""
        # Samples have come, so whatever is still wrong is the channels' fault.
        if self._is_silent(time):
            self.advice, self._cause = (), None
        self._signal = replace(signal, battery_percent=known.battery_percent, contact=known.contact)
        self._reported_at = time
        self.has_had_signal |= signal.state != "lost"

    def expect_silence(self, time: float) -> None:
        """Allow a decoder that starts afresh a moment before its silence counts as a loss."""
        if self.signal(time).state != "lost":
            self._reported_at = time + _FRESH_START_SECONDS

    def take_device(self, battery_percent: float | None, contact: Mapping[str, float]) -> None:
        """Take the battery's charge, and each channel's contact from 0 to 1."""
        self._signal = replace(self._signal, battery_percent=battery_percent, contact=contact)

    def take_restart(self, role: str) -> None:
        """Announce that a process is being restarted."""
        self._back_at[role] = math.inf
        print(f"The {role} process stopped, and is being restarted.", file=sys.stderr)
        self._last_complaint = ""

    def complain(self, reason: str) -> None:
        """Print and log a reason, once however often it is repeated."""
        if reason != self._last_complaint:
            self._last_complaint = reason
            print(reason, file=sys.stderr)
            _log.warning("%s", reason)

    def take_recovery(self, time: float, role: str) -> None:
        """Note that a process is ready, which ends its restart if it had one."""
        if role in self._back_at:
            self._back_at[role] = time

    def _cause_of_silence(self) -> str | None:
        if not self._has_own_eeg:
            return self._text["cause_link"]
        is_restarting = math.inf in self._back_at.values()
        return self._text["cause_silence"] if self._signal.channels and not is_restarting else None

    def notices(self, time: float) -> tuple[Notice, ...]:
        """The lines for the corner of the person's screen."""
        text, signal = self._text, self.signal(time)
        lines = []
        if signal.state == "lost":
            lines.append(text["signal_lost" if self.has_had_signal else "signal_awaited"])
        faulty = [name for name in signal.needed if name in signal.faults]
        if self._is_silent(time):
            lines += filter(None, [self._cause or self._cause_of_silence()])
        elif any(signal.faults[name] == "unit" for name in faulty):
            lines.append(text["cause_unit"])
        elif faulty:
            faults = (f"{name} {text[f'fault_{signal.faults[name]}']}" for name in faulty[:4])
            lines.append(text["signal_poor"].format(faults=", ".join(faults)))
        elif misses_visual_cortex(signal.needed):
            lines.append(text["no_visual_electrode"])
        if time - self._behind_at < _NOTICE_SECONDS:
            lines.append(text["behind"])
        for role, at in self._back_at.items():
            if time - at < _NOTICE_SECONDS:
                state = "restarting" if at == math.inf else "restarted"
                lines.append(text[state].format(process=text[f"process_{role}"]))
        if self.cannot_save_events or self.cannot_save_eeg:
            lines.append(text["cannot_save"])
        elif self.is_disk_low:
            lines.append(text["disk_low"])
        if self.screen_problem:
            lines.append(text[self.screen_problem])
        if signal.battery_percent is not None and signal.battery_percent <= LOW_BATTERY_PERCENT:
            lines.append(text["battery_low"])
        return (*map(Notice, lines), *([self._virtual_user] if self._virtual_user else []))
