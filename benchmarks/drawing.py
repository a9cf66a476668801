"""The time to draw a frame, and from the deciding sample to the changed screen. Linux only.

python -m benchmarks.drawing
"""

import argparse
import json
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from acquisition.sessions.reading import Session
from benchmarks.rig import Run
from configs.settings import Settings
from speller.activity import Selected, Tick
from speller.runtime.display.painter import Painter, Picture
from speller.runtime.launch.children import CHILD_ENVIRONMENT
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.typist import Typist
from stimuli.flicker import plan_flicker
from stimuli.layout import Layout
from stimuli.layouts import layout_for
from stimuli.stage import Patch, Stage
from stimuli.tiles import Tile
from stimuli.virtual_display import virtual_display
from stimuli.window import Window

TEXT = "Please open the window and bring me some water"
_SIZES = ((1366, 768), (1920, 1080))
_FRAMES = 3000
_FRAMES_PER_PAGE = 10

_Scene = tuple[Patch, tuple[Tile, ...]]


def _pages(settings: Settings, layout: Layout) -> tuple[list[_Scene], list[float]]:
    """What the screen is sent while the text is written, and the processor time to paint each."""
    activity, typist, painter = WritingActivity(settings), Typist(TEXT), Painter(layout)
    scenes: list[_Scene] = []
    painting = []

    def take(picture: Picture) -> None:
        if patch := painter.patch_for(picture):
            scenes.append((patch, painter.tiles))

    while target := typist(activity.view()):
        activity.handle(Selected(target))
        view, began = activity.view(), time.thread_time()
        take(Picture(view.page, view.targets, confirmed=target))
        painting.append(time.thread_time() - began)
        # The flash of a deal ends before the next begins.
        activity.handle(Tick(1))
        take(Picture(activity.view().page, view.targets))
    return scenes, painting


def frame_times(size: tuple[int, int], keyboard: str) -> dict[str, list[float]]:
    """Seconds, with the renderer's own work waited for. It works in this thread."""
    settings = Settings.model_validate(
        {"screen": {"fullscreen": True}, "writing": {"keyboard": keyboard}}
    )
    with virtual_display(size) as os.environ["DISPLAY"]:
        window = Window(settings.screen)
        layout = layout_for(window.size, window.monitor_pixels, settings)
        stage, (pages, painting) = (
            Stage(window, layout, settings.stimulus),
            _pages(settings, layout),
        )
        stage.flickers = plan_flicker(settings.stimulus_in_use, 60)
        drawing, working, flipping = [], [], []
        for frame in range(_FRAMES):
            # Fresh from the pipe, so that the frame also pays for freeing it.
            page, stage.tiles = pages[frame // _FRAMES_PER_PAGE % len(pages)]
            is_new = frame % _FRAMES_PER_PAGE == 0
            arrived = [replace(page, pixels=bytes(memoryview(page.pixels)))] if is_new else []
            began, work = time.perf_counter(), time.thread_time()
            if arrived:
                stage.repaint(arrived.pop())
            stage.evidence = (frame % 100 / 100,) * len(stage.flickers)
            stage.draw(frame)
            window.finish_drawing()
            drawn = time.perf_counter()
            working.append(time.thread_time() - work)
            drawing.append(drawn - began)
            flipping.append(window.flip() - drawn)
        window.close()
    return {
        "drawing, all frames": drawing,
        "drawing a new deal": drawing[::_FRAMES_PER_PAGE],
        "the same, processor time": working[::_FRAMES_PER_PAGE],
        "drawing and flipping": np.add(drawing, flipping).tolist(),
        "painting a deal, in the launcher": painting,
    }


def delays(session: Session) -> list[float]:
    """From the stamp of each deciding sample to the flip that showed the next turn."""
    flips = np.array([event["time"] for event in session.events_of("turn")])
    decided = [event["time"] for event in session.events_of("decision") if event["accepted"]]
    chosen = [event["time"] for event in session.events_of("selection") if event["by"] == "gaze"]
    answers = np.searchsorted(flips, chosen)
    pairs = zip(decided, answers, strict=True)
    return [float(flips[answer] - sample) for sample, answer in pairs if answer < len(flips)]


def live_delays(keyboard: str, text: str) -> list[float]:
    with tempfile.TemporaryDirectory() as home:
        flags = ("--keyboard", keyboard, "--text", text, "--no-speak", "--record", "--json")
        with Run("demo", *flags, SPELLER_HOME=home) as run:
            run.finish(900)
        return delays(Session(Path(json.loads(run.lines[-1])["session"])))


def _row(name: str, seconds: list[float]) -> None:
    median, p99, worst = 1000 * np.percentile(seconds, [50, 99, 100])
    figures = f"median {median:5.1f} ms   99th percentile {p99:5.1f} ms   worst {worst:5.1f} ms"
    print(f"{name:32} {figures}   n = {len(seconds)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the frames, and the answer to a look.")
    parser.add_argument("--frames-only", action="store_true")
    frames_only = parser.parse_args().frames_only
    os.environ.update(CHILD_ENVIRONMENT)
    for size, keyboard in product(_SIZES, ("guided", "direct")):
        print(f"{size[0]}×{size[1]}, {keyboard}")
        # A process can open only one display.
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            for name, seconds in process.submit(frame_times, size, keyboard).result().items():
                _row(name, seconds)
    if not frames_only:
        print("1280×800")
        with virtual_display((1280, 800)) as os.environ["DISPLAY"]:
            _row("sample to screen, three-step", live_delays("three-step", "WATER NOW"))
            _row("sample to screen, predictive", live_delays("predictive", TEXT))
            _row("sample to screen, guided", live_delays("guided", TEXT))


if __name__ == "__main__":
    main()
