"""A decoder as it runs live: told what is on screen, and silent while the signal is lost.

All that it does follows from the samples, their stamps and the orders, so a session replays it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from acquisition.quality import channel_faults
from acquisition.source import Samples, SignalInfo
from acquisition.stamping import GAP_SECONDS
from configs.classes import ClassName
from configs.errors import SpellerError
from configs.settings.decoder import DecoderSettings
from decoding import create_decoder
from decoding.arguments import checked_rate
from decoding.channels import preferred_channels
from decoding.decoder import Decoder

if TYPE_CHECKING:
    from acquisition.sessions.reading import Session

# The copy of a personal model in a session's folder: a later training must not change the replay.
SESSION_MODEL_STEM = "model"
_CHECK_EVERY_SECONDS = 0.25
_CHECK_LAST_SECONDS = 1.0
_UNUSABLE = ("missing", "railed", "flat", "not-eeg")


@dataclass(frozen=True)
class Order:
    """What is on screen. Only samples stamped later than `after` count; with None, none do."""

    frequencies: Mapping[ClassName, float]
    turn: int = 0
    after: float | None = None
    # In degrees at `after`, where boards share a frequency.
    phases: Mapping[ClassName, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Choice:
    name: ClassName
    confidence: float
    time: float
    turn: int


class LiveDecoder:
    """Gives at most one choice for each order, so nothing is chosen twice by one look."""

    def __init__(self, info: SignalInfo, settings: DecoderSettings) -> None:
        checked_rate(info.rate)  # now, and not when a whole calibration has been sat through
        self._info, self._settings = info, settings
        needed = preferred_channels(info.channels, settings.channels or ())
        self.needed = tuple(info.channels[index] for index in sorted(set(needed)))
        self._recent = np.empty((len(info.channels), 0))
        self._check_every = max(round(_CHECK_EVERY_SECONDS * info.rate), 1)
        self._until_check = 2 * self._check_every
        self._decoder: Decoder | None = None
        self._pushed = 0
        self._order = Order({})
        self._opens_at: float | None = None
        self._is_listening = False
        # The turn can then get no answer, and must be asked again.
        self.has_lost_phase = False
        self.faults: dict[str, str] = {}
        self.state: Literal["good", "poor", "lost"] = "lost"
        self.last_stamp: float | None = None

    @property
    def has_judged_signal(self) -> bool:
        """False for the first half second, in which `state` is "lost" for want of samples."""
        return self._recent.shape[1] >= 2 * self._check_every

    @property
    def turn(self) -> int:
        return self._order.turn

    @property
    def evidence(self) -> dict[ClassName, float]:
        if not (self._decoder and self._is_listening) or self.state == "lost":
            return {}
        return dict(zip(self._order.frequencies, self._decoder.evidence.tolist(), strict=True))

    def obey(self, order: Order) -> None:
        is_same = (order.frequencies, order.phases) == (self._order.frequencies, self._order.phases)
        self._order, self._opens_at, self._is_listening = order, order.after, False
        self.has_lost_phase = False
        if not (is_same and self._decoder):
            self._decoder, self._pushed = None, 0
            try:
                self._decoder = self._create(order)
            except SpellerError:
                # A calibration shows boards that it never asks anyone to decode.
                if order.after is not None:
                    raise

    def _create(self, order: Order) -> Decoder:
        settings = self._settings
        return create_decoder(
            settings.method,
            frequencies=list(order.frequencies.values()),
            rate=self._info.rate,
            channels=list(self._info.channels),
            pace=settings.pace,
            model=settings.model,
            use_channels=settings.channels,
            window_seconds=settings.window_seconds,
            phases=[order.phases[name] for name in order.frequencies] if order.phases else None,
        )

    def push(self, samples: Samples, stamps: Samples) -> list[Choice]:
        choices: list[Choice] = []
        start = 0
        while start < len(stamps):
            self._prepare_for(float(stamps[start]))
            stop = start + self._plain_run(stamps[start : start + self._until_check])
            choices += self._decode(samples[:, start:stop], stamps[start:stop])
            self._check(samples[:, start:stop])
            self.last_stamp, start = float(stamps[stop - 1]), stop
        return choices

    def _prepare_for(self, stamp: float) -> None:
        follows_gap = self.last_stamp is not None and stamp - self.last_stamp > GAP_SECONDS
        if follows_gap:
            self._drop_evidence()
        if self._opens_at is not None and stamp > self._opens_at:
            is_overdue = stamp - self._opens_at > 2 / self._info.rate
            self._drop_evidence()
            self.has_lost_phase = bool(self._order.phases) and is_overdue
            self._opens_at, self._is_listening = None, not self.has_lost_phase

    def _drop_evidence(self) -> None:
        if self._decoder:
            self._decoder.reset()
        # A reset also restarts the decoder's count of phase, which would then pick a wrong board.
        if self._order.phases and self._is_listening:
            self._is_listening, self.has_lost_phase = False, True

    def _plain_run(self, stamps: Samples) -> int:
        """How many of these samples come before the next gap or the opening of the turn."""
        is_break = np.diff(stamps) > GAP_SECONDS
        if self._opens_at is not None:
            is_break |= stamps[1:] > self._opens_at
        return int(is_break.argmax()) + 1 if is_break.any() else len(stamps)

    def _decode(self, samples: Samples, stamps: Samples) -> list[Choice]:
        if self._decoder is None:
            return []
        decisions = self._decoder.push(samples)
        before, self._pushed = self._pushed, self._pushed + len(stamps)
        if not (decisions and self._is_listening) or self.state == "lost":
            return []
        self._is_listening = False
        first = decisions[0]
        time = float(stamps[np.clip(first.sample - before - 1, 0, len(stamps) - 1)])
        name = list(self._order.frequencies)[first.target]
        return [Choice(name, float(first.confidence), time, self._order.turn)]

    def _check(self, samples: Samples) -> None:
        keep = round(_CHECK_LAST_SECONDS * self._info.rate)
        self._recent = np.concatenate([self._recent, samples], axis=1)[:, -keep:]
        self._until_check -= samples.shape[1]
        if self._until_check:
            return
        self._until_check = self._check_every
        found = zip(self._info.channels, channel_faults(self._recent, self._info.rate), strict=True)
        self.faults = {name: fault for name, fault in found if fault}
        faults = [self.faults.get(name) for name in self.needed]
        was_lost = self.state == "lost"
        is_lost = all(fault in _UNUSABLE for fault in faults)
        self.state = "lost" if is_lost else "poor" if any(faults) else "good"
        if was_lost and not is_lost:
            self._drop_evidence()


def replay_session(session: "Session") -> list[dict[str, Any]]:
    """The decisions that were made live, worked out again from the recorded EEG."""
    settings = session.settings.decoder
    copies = list(session.folder.glob(f"{SESSION_MODEL_STEM}.*"))
    if settings.model and copies:
        settings = settings.model_copy(update={"model": copies[0]})
    lives: list[list[Mapping[str, Any]]] = []
    for event in session.events:
        if event["kind"] == "decoder" and event["step"] == "start":
            lives.append([event])
        elif event["kind"] == "decoder" and lives:
            lives[-1].append(event)
    return [
        {"time": choice.time, "class": choice.name, "confidence": choice.confidence}
        for life in lives
        for choice in _replay_life(session, settings, life)
    ]


def _replay_life(
    session: "Session", settings: DecoderSettings, life: list[Mapping[str, Any]]
) -> Iterator[Choice]:
    """One decoder, from its first sample to the last that it is known to have seen."""
    start, *steps = life
    for segment in session.segments:
        stamps, recording = segment.stamps, segment.recording
        if not len(stamps) or not stamps[0] <= start["time"] <= stamps[-1]:
            continue
        live = LiveDecoder(SignalInfo("session", recording.rate, recording.channels), settings)
        at = int(np.searchsorted(stamps, start["time"]))
        live.obey(Order(**start["order"]))
        for step in steps:
            until = int(np.searchsorted(stamps, step["time"], side="right"))
            yield from live.push(recording.samples[:, at:until], stamps[at:until])
            at = max(at, until)
            if step["step"] == "order":
                live.obey(Order(**step["order"]))
