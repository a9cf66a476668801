"""The screen process: the one frame loop. It only draws."""

import gc
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from typing_extensions import assert_never

from acquisition.lsl_network import now
from configs.errors import SpellerError
from speller.runtime.processes.parent import Parent
from speller.runtime.transport.messages import (
    Busy,
    Frames,
    FromScreen,
    KeyPressed,
    Measured,
    Measuring,
    ScreenReady,
    Shown,
    ShowRings,
    ShowScene,
    ToScreen,
)
from stimuli.layouts import layout_for
from stimuli.priority import raise_priority
from stimuli.stage import Patch, Stage
from stimuli.timing import FrameCounter, RefreshMonitor, measure_monitor
from stimuli.window import Window

_PACED_HZ = 60.0
# The gate holds each input until the frames up to its end are reported, so reports come often.
_REPORT_SECONDS = 0.04
_IDLE_SECONDS = 0.05
# How long the window may be dragged, or its menu left open, before it counts as hung.
_HOLD_SECONDS = 60


class StoppedError(Exception):
    """Esc was pressed, or the launcher has hung up."""


def serve(parent: Parent[ToScreen, FromScreen]) -> None:
    """Open the window, and draw until Esc or until the launcher hangs up."""
    settings = parent.briefing.settings
    now()  # loads liblsl before any frame waits for it
    window = Window(settings.screen, now, on_hold=lambda: parent.send(Busy(_HOLD_SECONDS)))
    layout = layout_for(window.size, window.monitor_pixels, settings, parent.briefing.is_pair)
    loop = FrameLoop(parent, window, Stage(window, layout, settings.stimulus), now)
    # A full collection of PsychoPy's objects would take several frames.
    gc.freeze()
    sys.setswitchinterval(0.0005)
    raise_priority()
    with suppress(StoppedError):
        loop.run()
    window.blank()
    if parent.is_there:
        window.close()
    # Esc may lie behind a full pipe. Were it lost, a launcher that woke would restart the flicker.
    while parent.is_there:
        list(parent.messages())
        time.sleep(_IDLE_SECONDS)


class FrameLoop:
    """Draws frames, reports their flips and keys, and follows the monitor's refresh rate."""

    def __init__(
        self,
        parent: Parent[ToScreen, FromScreen],
        window: Window,
        stage: Stage,
        clock: Callable[[], float],
    ) -> None:
        self._parent, self._window, self._stage, self._clock = parent, window, stage, clock
        self._last_flip = clock()
        # The rate that scenes must be planned for if their boards are to flicker.
        self._refresh_hz: float | None = None

    def run(self) -> None:
        """Measure the refresh rate and draw, until `StoppedError` is raised."""
        self._show_still()
        # After a restart the person is waiting, and the monitor is most likely the same.
        refresh_hz, has_vsync = self._parent.briefing.monitor or self._measure_first()
        size, monitor_pixels = self._window.size, self._window.monitor_pixels
        is_pair = self._parent.briefing.is_pair
        self._parent.send(ScreenReady(size, monitor_pixels, refresh_hz, has_vsync, is_pair))
        monitor = RefreshMonitor(refresh_hz)
        while True:
            self._flicker_until_change(refresh_hz, monitor if has_vsync else None)
            self._refresh_hz, self._stage.flickers = None, ()
            self._parent.send(Measuring())
            while not (found := self._measure()):
                pass
            measured, has_vsync = found
            # The same rate a hair apart would cost the decoder what it has learned.
            refresh_hz = monitor.take_measurement(measured)
            self._parent.send(Measured(refresh_hz, has_vsync))

    def _measure(self) -> tuple[float, bool] | None:
        """None if there is no vsync, and the person needs it."""
        if refresh_hz := measure_monitor(self._show_still, self._clock):
            return refresh_hz, True
        return None if self._parent.briefing.needs_vsync else (_PACED_HZ, False)

    def _measure_first(self) -> tuple[float, bool]:
        if found := self._measure():
            return found
        raise SpellerError(
            "This display does not wait for the monitor's refresh (no vsync), so the boards would "
            "flicker at the wrong frequencies. Turn vsync on in the graphics driver, fill the "
            "monitor, and avoid remote desktops. For a try-out with nobody looking, set "
            "allow_no_vsync = true under [screen] in a --settings file."
        )

    def _flicker_until_change(self, refresh_hz: float, monitor: RefreshMonitor | None) -> None:
        """With no monitor to follow, the clock paces the frames."""
        reported, self._refresh_hz = self._last_flip, refresh_hz
        counter = FrameCounter(refresh_hz, reported, monitor is not None)
        onset_frame = frames = late = 0
        longest = 0.0
        while True:
            if monitor is None:
                time.sleep(max(counter.next_beat - self._clock(), 0))
            scenes, before = self._take_messages(), self._last_flip
            is_onset = any(scene.is_onset for scene in scenes)
            flip = self._show(0 if is_onset else counter.frame + 1 - onset_frame, scenes)
            if monitor and monitor.has_changed(flip):
                return
            frames, late = frames + 1, late + counter.count(flip)
            longest = max(longest, flip - before)
            onset_frame = counter.frame if is_onset else onset_frame
            if flip - reported >= _REPORT_SECONDS:
                self._parent.send(Frames(flip, frames, late, longest))
                reported, frames, late, longest = flip, 0, 0, 0.0

    def _show_still(self) -> float:
        return self._show(0, self._take_messages())

    def _show(self, frame: int, scenes: list[ShowScene]) -> float:
        self._stage.draw(frame)
        before, flip = self._last_flip, self._window.flip()
        self._last_flip = flip
        for scene in scenes:
            self._parent.send(Shown(scene.number, flip, self._is_in_time(scene)))
        for key in self._window.take_keys():
            self._parent.send(KeyPressed(key, before))
            if key == "escape":  # at once, whatever the launcher is doing
                raise StoppedError
        if not self._parent.is_there:
            raise StoppedError
        return flip

    def _is_in_time(self, scene: ShowScene) -> bool:
        """Whether its boards were planned for the refresh rate as it is now."""
        return all(each.refresh_hz == self._refresh_hz for each in scene.flickers)

    def _take_messages(self) -> list[ShowScene]:
        scenes = []
        for message in self._parent.messages():
            match message:
                case ShowRings():
                    self._stage.evidence = message.rings
                case ShowScene():
                    if message.box:
                        self._stage.repaint(
                            Patch(message.box, message.payload, message.changed_tiles)
                        )
                    self._stage.flickers = message.flickers if self._is_in_time(message) else ()
                    self._stage.dim, self._stage.tiles = message.dim, message.tiles
                    scenes.append(message)
                case _:
                    assert_never(message)
        return scenes
