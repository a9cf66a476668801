"""samples/beep.onnx is a Piper model whose speech is a sine, 200 samples long for each symbol."""

import hashlib
import json
import shutil
import threading
from contextlib import closing
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile
from typer.testing import CliRunner

from configs.errors import SpellerError
from configs.settings import Settings
from configs.settings.writing import VoiceSettings
from speller.cli import app
from speller.profiles import Profile
from speller.sound import piper, piper_voices, recordings
from speller.sound.piper_voices import fetch_voice, has_piper, hub_voices, installed_voices
from speller.sound.voice import Voice, check_voice, try_voice
from speller.writing.effect_runner import open_writing
from speller.writing.effects import Alarm, Say

SAMPLES = Path(__file__).parent / "samples"
BEEP = Settings(voice=VoiceSettings(name="beep"))
needs_piper = pytest.mark.skipif(not has_piper(), reason="needs the 'voice' extra")


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(piper, "_PATIENCE_SECONDS", 60)


@pytest.fixture
def take(tmp_path):
    """A second of sound as a phone records it."""
    soundfile.write(
        path := tmp_path / "take.FLAC", 0.1 * np.sin(np.ones((48000, 2)).cumsum(0) / 9), 48000
    )
    return path


@needs_piper
def test_piper_speaks_at_the_profiles_speed_and_volume(install, tmp_path, patient):
    install("aplay", "cat > played.wav")
    fetch_voice(str(SAMPLES))
    settings = Settings(voice=VoiceSettings(name="Beep", speed=2, volume=0.5))
    assert try_voice(settings, None, "yes") is None
    samples, _ = soundfile.read(tmp_path / "played.wav")
    # Each letter and the start are followed by a pad, and then comes the end.
    assert len(samples) == 9 * 200 / 2
    assert samples.max() == pytest.approx(0.5, abs=0.02)


@needs_piper
@pytest.mark.parametrize("fault", ["missing", "damaged", "killed", "frozen"])
def test_a_message_is_spoken_whatever_befalls_piper(fault, loudspeaker, tmp_path, monkeypatch):
    if fault != "missing":
        (voice,) = fetch_voice(str(SAMPLES))
    if fault == "damaged":
        voice.model.write_bytes(b"half a download")
    _, runner = open_writing(BEEP, tmp_path / "ana")
    with closing(runner):
        if fault in ("killed", "frozen"):
            monkeypatch.setattr(piper, "_PATIENCE_SECONDS", 0)
            child = psutil.Process(runner.voice._piper._process.pid)
            child.kill() if fault == "killed" else child.suspend()
        runner.perform(Say("Hi. Sit."))
        runner.perform(Say("Now"))
        assert runner.voice.wait(60)
        assert loudspeaker.heard == ["Hi. Sit.", "Now"]
        assert "chosen voice failed" in runner.problem()


@needs_piper
def test_an_alarm_does_not_wait_for_piper(loudspeaker, tmp_path, patient):
    fetch_voice(str(SAMPLES))
    _, runner = open_writing(BEEP, tmp_path / "ana")
    with closing(runner):
        child = psutil.Process(runner.voice._piper._process.pid)
        child.suspend()
        runner.perform(Say("Hello"))
        assert not runner.voice.wait(0.1)
        runner.perform(Alarm(True))
        loudspeaker.wait_for("I need help!")
    assert not child.is_running()


def test_the_systems_voice_takes_speed_and_volume_but_not_for_a_call(install, tmp_path):
    install("espeak-ng", 'echo "$@" >> arguments')
    with closing(Voice("en")) as voice:
        voice.choose(VoiceSettings(speed=0.8, volume=0.3), None)
        voice.say("Hello")
        voice.say("Help", is_call=True)
        assert voice.wait(30)
    message, call = (tmp_path / "arguments").read_text().splitlines()
    assert "-s 120 -a 30" in message
    assert "-s 150 -a 100" in call


def test_a_recording_says_its_own_phrase_alone(loudspeaker, tmp_path, take):
    path = recordings.add_recording(tmp_path, "No more", take)
    for text in ("NO MORE.", "No, more", "No more?"):
        assert try_voice(Settings(), tmp_path, text) is None
    path.write_bytes(b"damaged")
    assert "recording failed" in try_voice(Settings(), tmp_path, "No more")
    assert loudspeaker.heard == [str(44 + 2 * 22050), "No, more", "No more?", "No more"]


@pytest.mark.parametrize("phrase", ["../../¿Qué?", "con", "ñ" * 500])
def test_a_recording_stays_in_its_folder_and_is_never_erased(phrase, tmp_path, take):
    folder = tmp_path / "ana"
    first = take.read_bytes()
    recordings.add_recording(folder, phrase, take)
    soundfile.write(take, np.ones(99) / 2, 8000)
    path = recordings.add_recording(folder, phrase, take)
    assert (path.parent, recordings.find_recording(folder, phrase)) == (folder / "recordings", path)
    recordings.remove_recording(folder, phrase)
    assert recordings.find_recording(folder, phrase) is None
    assert {each.read_bytes() for each in folder.rglob("*.flac")} == {first, take.read_bytes()}


def test_a_silent_recording_is_refused(tmp_path):
    soundfile.write(path := tmp_path / "take.wav", np.zeros(999), 8000)
    with pytest.raises(SpellerError, match="silent"):
        recordings.add_recording(tmp_path, "Hello", path)


@pytest.fixture
def hub(tmp_path, monkeypatch):
    folder = shutil.copytree(SAMPLES, tmp_path / "hub" / "en")
    files = {
        f"en/{path.name}": {
            "size_bytes": 1,
            "md5_digest": hashlib.md5(path.read_bytes()).hexdigest(),
        }
        for path in folder.iterdir()
    }
    catalogue = {"beep": {"language": {"family": "en"}, "files": files}}
    (folder.parent / "voices.json").write_text(json.dumps(catalogue))
    handler = partial(SimpleHTTPRequestHandler, directory=folder.parent)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(piper_voices, "HUB", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield folder
        server.shutdown()


def test_a_voice_is_fetched_whole_or_not_at_all(hub):
    assert ([each.name for each in hub_voices("en")], hub_voices("es")) == (["beep"], [])
    (hub / "beep.onnx").write_bytes(b"cut off")
    with pytest.raises(SpellerError, match="Could not download"):
        fetch_voice("beep")
    assert installed_voices() == []
    shutil.copy(SAMPLES / "beep.onnx", hub)
    assert fetch_voice("BEEP") == installed_voices() != []
    assert "speaks 'en'" in check_voice(BEEP.model_copy(update={"language": "es"}), None)


@needs_piper
def test_a_profile_takes_only_a_voice_that_is_there():
    def run(*arguments):
        return CliRunner().invoke(app, arguments)

    run("profile", "set", "Ana")
    assert "not on this computer" in str(run("profile", "set", "Ana", "--voice", "beep").exception)
    run("voice", "fetch", str(SAMPLES / "beep.onnx"), "--profile", "Ana")
    assert "beep" in run("voice", "list", "--profile", "Ana").output
    assert "beep" not in run("voice", "list").output
    run("profile", "set", "Ana", "--voice", "beep", "--speed", "0.9")
    assert Profile("Ana").settings().voice == VoiceSettings(name="beep", speed=0.9)
