import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from acquisition.sessions.reading import Session
from acquisition.virtual_user.replayed import with_replayable_boards
from benchmarks.rig import Run, press, wait_until
from configs.loading import flag_layer, load_settings
from speller.profiles import Profile
from speller.runtime.offline import run_offline
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.task import CopySpelling
from speller.writing.effect_runner import open_writing
from speller.writing.effects import Say
from tests.promised import json_result
from tests.targets import direct


def copy_spell(settings, text, **how):
    activity, effects = WritingActivity(settings), []
    task = CopySpelling(activity, text, **how)
    outcome = run_offline(settings, task, task.typist, time_limit=900, perform=effects.append)
    assert outcome.finished
    return activity, task, outcome, effects


def test_real_eeg_writes_and_speaks_a_sentence(data):
    flags = {"source.kind": "replayed", "replayed.recordings": data / "mamem3-epoc"}
    settings = with_replayable_boards(load_settings(flag_layer(flags)))
    activity, _, _, effects = copy_spell(settings, "I am well.", speak=True)
    assert activity.text == "I am well."
    assert effects.count(Say("I am well.")) == 1


@pytest.mark.parametrize(("method", "count"), [("default", 12), ("default", 40), ("cca", 12)])
def test_the_closed_loop_writes_on_the_direct_keyboard(method, count):
    """By evidence, and by choices."""
    flags = {"decoder.method": method, "simulated.strength": 2}
    settings = direct(load_settings(flag_layer(flags)), count=count, band_hz=(8, 16))
    activity, looked_at = WritingActivity(settings), set()
    task = CopySpelling(activity, "Quiz")

    def gaze(view):
        looked_at.add(target := task.typist(view))
        return target

    assert run_offline(settings, task, gaze, time_limit=300).finished
    assert activity.text == "Quiz" and looked_at & set(settings.targets[4:])


def test_a_person_with_no_response_gives_up(monkeypatch):
    monkeypatch.setattr("speller.writing.copy_spelling.task.SILENT_SECONDS", 30)
    settings = load_settings(flag_layer({"simulated.strength": 0}))
    _, task, outcome, _ = copy_spell(settings, "Hello there")
    assert task.gave_up
    assert not task.is_written
    assert outcome.seconds > 30


def test_the_demo_types_through_the_window_and_keeps_only_its_log(display, home):
    with Run("demo", "--text", "I", "--keyboard", "three-step", "--json") as run:
        if shutil.which("xdotool"):
            run.begin()
        assert run.finish(200) == 0, run.errors
    result = json.loads(run.lines[-1])
    assert (result["typed"], result["source"]) == ("I", "simulated")
    assert result["selections"] >= 3
    assert [each.name for each in home.iterdir()] == ["logs"]


def test_a_simulated_user_spells_on_a_profile_and_leaves_its_text_alone(no_display):
    (profile := Profile("Ana")).update({"writing.keyboard": "three-step"})
    before = set(profile.folder.iterdir())
    with Run("spell", "--profile", "Ana", "--source", "simulated", "--text", "A") as run:
        assert run.finish(200) == 0, run.errors
    assert set(profile.folder.iterdir()) == before
    session = Session(Path(run.lines[-1].removeprefix("The session is in ")))
    assert session.settings.writing.keyboard == "three-step"
    assert session.events_of("text")[-1]["text"] == "A"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["demo", "--text", "日本"], "cannot write '日'"),
        (["demo", "--keyboard", "predictve"], "Did you mean 'predictive'?"),
        (["spell"], "--source simulated"),
        (["spell", "--profile", "Nobody"], "no profile 'Nobody'"),
        (["spell", "--from", "markers", "--source", "lsl"], "leave out --source"),
        (["spell", "--source", "lsl", "--text", "Hi"], "Only a simulated or replayed person"),
    ],
)
def test_bad_requests_are_refused_before_anything_starts(speller, arguments, cause):
    result = speller(*arguments)
    assert result.returncode == 1
    assert cause in result.stderr


@pytest.mark.skipif(not shutil.which("xdotool"), reason="needs xdotool to press keys")
def test_arrow_keys_write_and_the_text_outlives_a_kill(display, home, configure):
    draft = home / "unnamed" / "draft-1.jsonl"
    with Run("spell", "--source", "simulated", "--keyboard", "three-step", "--no-record") as run:
        run.begin()
        for key in ("Down", "Up", "Down"):
            run.choose(lambda key=key: press(key))
        wait_until(draft.exists)
        run.process.kill()
        run.finish()
    activity, runner = open_writing(configure(), draft.parent)
    runner.close()
    assert activity.text == "J"


def test_the_keyboard_benchmark_counts_every_selection(tmp_path):
    (phrases := tmp_path / "phrases.txt").write_text("a cat\n\nThe dog\n")
    command = [sys.executable, "-m", "benchmarks.keyboard", phrases, "--keyboard", "three-step"]
    output = subprocess.run([*command, "--language", "en", "--json"], capture_output=True).stdout
    result = json_result("benchmarks.keyboard", output.decode())
    assert (result["selections_per_character"], result["characters"]) == (3, 12)
    assert result["with_wrong_selections"]["0.15"]["selections_per_character"] > 3
