"""The keys' light, read back from a real window, and the photodiode check."""

import json
import threading
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from acquisition.lsl_network import lsl
from acquisition.recording import LabelledRun, Recording, Trial
from acquisition.sessions.reading import Session
from benchmarks.rig import Run, press, try_out_settings
from configs.settings import Settings
from speller.doctor.photodiode import judge_light
from speller.runtime.display.painter import Picture, paint
from speller.writing.activity import WritingActivity
from stimuli.layouts import layout_for
from tests.targets import direct

SIZE = (1366, 800)


def test_each_keys_light_has_the_frequency_that_the_decoder_was_told(display, tmp_path):
    from benchmarks.x_server import light_at

    view, layout = WritingActivity(direct()).view(), layout_for(SIZE, SIZE[0], direct())
    tiles = paint(Picture(view.page, view.targets), layout).tiles
    points = [(tile.box.left + 3, tile.box.top + 3) for tile in tiles]
    # With no EEG that could answer, the first deal stays.
    flags = "--from", f"markers:{uuid.uuid4().hex}", "--settings", try_out_settings(tmp_path)
    with Run("spell", "--keyboard", "direct", "--fullscreen", *flags) as run:
        run.begin()
        times, light = light_at([*points, (SIZE[0] // 4, 100), (SIZE[0] * 2 // 3, 10)], 5)
        press("Escape")
        assert run.finish() == 0
    told = Session(Path(run.status.session)).events_of("stimulus")[-1]["frequencies"]
    assert len(tiles) > 39 and len(told) == 12
    hertz = np.arange(6, 20, 0.02)
    fit = np.abs(np.exp(-2j * np.pi * np.outer(hertz, times)) @ (light - light.mean(0)))
    expected = [view.targets[dealt].name for dealt in view.page.dealt]
    assert hertz[fit.argmax(0)][:-2] == pytest.approx([told[name] for name in expected], abs=0.1)
    assert not np.ptp(light[:, -2:], axis=0).any()
    darkest, lightest = (light[:, :-2].min() / 255) ** 2.2, (light[:, :-2].max() / 255) ** 2.2
    assert (lightest - darkest) / (lightest + darkest) == pytest.approx(0.6, abs=0.02)


@contextmanager
def photodiode(name, point):
    """An amplifier with noise on O1, and the light of one pixel on an auxiliary input."""
    from Xlib import X
    from Xlib.display import Display

    info = lsl().StreamInfo(name, "EEG", 2, 128, "float32", name)
    info.set_channel_labels(["O1", "Light"])
    info.set_channel_types(["EEG", "AUX"])
    info.set_channel_units(["microvolts"] * 2)
    outlet, root, is_over = lsl().StreamOutlet(info), Display().screen().root, threading.Event()

    def send():
        random, due = np.random.default_rng(0), time.monotonic()
        while not is_over.wait(max((due := due + 1 / 128) - time.monotonic(), 0)):
            value = root.get_image(*point, 1, 1, X.ZPixmap, 0xFFFFFF).data[:1]
            outlet.push_sample([random.normal(0, 10), (ord(value) / 255) ** 2.2])

    (sender := threading.Thread(target=send)).start()
    try:
        yield
    finally:
        is_over.set()
        sender.join()


def test_the_doctor_reads_the_patch_from_an_amplifiers_channel(display, tmp_path, home):
    # Slow flicker, so that a busy machine's delays do not shift its frequency.
    more = '[writing]\nkeyboard = "direct"\n[direct]\nfrequencies = [1.75, 2.5]'
    name, settings = uuid.uuid4().hex, try_out_settings(tmp_path, more)
    flags = "--source", f"lsl:{name}", "--settings", settings, "--fullscreen", "--json"
    with (
        photodiode(name, layout_for(SIZE, SIZE[0], direct()).photodiode.middle),
        Run("doctor", "--photodiode", "light", *flags) as run,
    ):
        run.wait_for(lambda status: status.frames and status.signal.channels)
        run.begin()
        assert run.finish() == 0, (run.lines, run.errors)
    (check,) = json.loads(run.lines[-1])["checks"]
    assert check["name"] == "photodiode" and check["state"] in ("ok", "warning")
    assert not list(home.glob("sessions/*"))


def light_run(shown, frequencies=(9.25, 12.0)):
    seconds = np.arange(640) / 256
    light = np.hstack([shown(hertz, seconds) for hertz in frequencies])
    trials = tuple(Trial(640 * n, 640 * (n + 1), n) for n in range(len(frequencies)))
    recording = Recording(light[None], 256, ("Light",))
    return LabelledRun("", "", recording, ("t1", "t2"), frequencies, trials)


def tone(hertz, seconds):
    return 3 + np.cos(2 * np.pi * hertz * seconds)


@pytest.mark.parametrize(
    ("shown", "reverses", "state", "words"),
    [
        (tone, False, "ok", "all 2 frequencies"),
        (lambda hertz, t: np.sign(tone(hertz / 2, t) - 3), True, "ok", "all 2 frequencies"),
        (
            lambda hertz, t: tone(hertz * 1.01, t),
            False,
            "fault",
            "told 12.00 Hz, but Light shows 12.12",
        ),
        (
            lambda hertz, t: tone(hertz, t) + 0.8 * np.random.default_rng(0).normal(size=len(t)),
            False,
            "warning",
            "only",
        ),
        (
            lambda hertz, t: np.random.default_rng(0).normal(size=len(t)),
            False,
            "fault",
            "no flicker",
        ),
        (lambda hertz, t: np.nan * t, False, "fault", "no flicker"),
    ],
)
def test_the_light_is_judged_against_what_the_decoder_is_told(shown, reverses, state, words):
    finding = judge_light(light_run(shown), "Light", reverses)
    assert finding.state == state and words in finding.found


def test_the_patch_is_there_only_when_asked_for_and_follows_the_cue():
    view, layout = WritingActivity(Settings()).view(), layout_for(SIZE, SIZE[0], Settings())
    picture = Picture(view.page, view.targets, cue=view.targets[2])
    assert not paint(picture, layout).tiles
    (patch,) = paint(picture, layout, has_photodiode=True).tiles
    assert (patch.box, patch.target) == (layout.photodiode, 2)
