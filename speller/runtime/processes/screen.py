"""The screen process: the one frame loop. It only draws."""

import gc
import sys
import time

from acquisition.lsl_network import now
from configs.errors import SpellerError
from configs.settings import Settings
from speller.runtime.pipes import Message
from speller.runtime.processes.parent import Parent
from stimuli.flicker import Flicker
from stimuli.layout import Box, plan_layout
from stimuli.stage import Patch, Stage
from stimuli.timing import FrameCounter
from stimuli.window import Window

_PACED_HZ = 60.0
_REPORT_SECONDS = 0.2


def serve(parent: Parent, settings: Settings) -> None:
    now()  # loads liblsl before any frame waits for it
    window = Window(settings.screen, now)
    # After a restart the person is waiting, and the monitor is the same.
    refresh_hz, has_vsync = parent.briefing["monitor"] or _measure(window, parent.briefing)
    layout = plan_layout(window.size, window.monitor_pixels, settings.screen, settings.stimulus)
    stage = Stage(window, layout, settings.stimulus)
    # A full collection of PsychoPy's objects would take several frames.
    gc.freeze()
    sys.setswitchinterval(0.0005)
    parent.send(
        "ready",
        size=window.size,
        monitor_pixels=window.monitor_pixels,
        refresh_hz=refresh_hz,
        vsync=has_vsync,
    )
    _FrameLoop(parent, window, stage, refresh_hz, has_vsync).run()
    window.blank()


def _measure(window: Window, briefing: Message) -> tuple[float, bool]:
    if refresh_hz := window.measure_refresh():
        return refresh_hz, True
    if briefing["needs_vsync"]:
        raise SpellerError(
            "This display does not wait for the monitor's refresh (no vsync), so the boards would "
            "flicker at the wrong frequencies. Turn vsync on in the graphics driver, fill the "
            "monitor, and avoid remote desktops. For a try-out with nobody looking, set "
            "allow_no_vsync = true under [screen] in a --settings file."
        )
    return _PACED_HZ, False


class _FrameLoop:
    def __init__(
        self, parent: Parent, window: Window, stage: Stage, refresh_hz: float, has_vsync: bool
    ) -> None:
        self._parent, self._window, self._stage = parent, window, stage
        self._has_vsync = has_vsync
        self._last_flip = self._reported = window.flip()
        self._counter = FrameCounter(refresh_hz, self._last_flip, has_vsync)
        self._onset_frame = 0
        self._frames = self._late = 0
        self._longest = 0.0

    def run(self) -> None:
        while self._parent.is_there:
            if not self._has_vsync:
                time.sleep(max(self._counter.next_beat - now(), 0))
            scenes = self._take_messages()
            is_onset = any(scene["is_onset"] for scene in scenes)
            self._stage.draw(0 if is_onset else self._counter.frame + 1 - self._onset_frame)
            flip = self._window.flip()
            self._count(flip)
            if is_onset:
                self._onset_frame = self._counter.frame
            for scene in scenes:
                self._parent.send("shown", scene=scene["number"], time=flip)
            for key in self._window.take_keys():
                self._parent.send("key", name=key)
                if key == "escape":  # at once, whatever the launcher is doing
                    return

    def _take_messages(self) -> list[Message]:
        scenes = []
        for message in self._parent.messages():
            if message["kind"] == "evidence":
                self._stage.evidence = message["evidence"]
            elif message["kind"] == "scene":
                if message["box"]:
                    self._stage.repaint(Patch(Box(*message["box"]), message["payload"]))
                boards = message["flickers"].items()
                self._stage.flickers = {name: Flicker(**flicker) for name, flicker in boards}
                self._stage.dim = message["dim"]
                scenes.append(message)
        return scenes

    def _count(self, flip: float) -> None:
        self._frames += 1
        self._late += self._counter.count(flip)
        self._longest = max(self._longest, flip - self._last_flip)
        self._last_flip = flip
        if flip - self._reported >= _REPORT_SECONDS:
            self._parent.send(
                "frames", time=flip, frames=self._frames, late=self._late, longest=self._longest
            )
            self._reported, self._frames, self._late, self._longest = flip, 0, 0, 0.0
