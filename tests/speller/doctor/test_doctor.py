import json
import sys
from types import SimpleNamespace
from zipfile import ZipFile

import numpy as np
import pytest

from acquisition import lsl_network
from configs.errors import SpellerError
from configs.finding import Finding
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from speller.doctor import computer, devices, verdict
from tests.promised import json_result

PROBE = {"renderer": "Intel Xe", "refresh_hz": 59.94, "vsync": True, "monitors": [[1920, 1080]]}


@pytest.fixture(autouse=True)
def no_devices(monkeypatch):
    for name in ("EMOTIV_CLIENT_ID", "EMOTIV_CLIENT_SECRET"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setitem(sys.modules, "hid", SimpleNamespace(enumerate=list, device=None))
    monkeypatch.setitem(sys.modules, "pygds", None)


def states(findings):
    return {finding.name: finding.state for finding in findings}


def test_the_command_checks_a_real_window_and_each_channel(speller, display, tmp_path):
    eeg = np.random.default_rng(0).normal(0, 8, (512, 3))
    eeg[:, 1] = 0
    np.savetxt(tmp_path / "eeg.csv", eeg, delimiter=",", header="O1,O2,Oz", comments="")
    (tmp_path / "rate.toml").write_text("[source]\nrate = 128\nunit = 'uV'")
    source = "--source", tmp_path / "eeg.csv", "--settings", tmp_path / "rate.toml"
    result = speller("doctor", *source, "--json", "--bundle", tmp_path / "bug.zip")
    with ZipFile(tmp_path / "bug.zip") as bundle:
        assert b"[FAULT] refresh" in bundle.read("checks.txt")
    answer = json_result("doctor", result.stdout)
    checks = {check["name"]: check for check in answer["checks"]}

    assert result.stdout.splitlines()[-2] == answer["verdict"]
    assert answer["verdict"].startswith("Not ready. First fix refresh: ")
    assert (result.returncode, answer["ok"]) == (1, False), "Xvfb has no vsync"
    assert [name for name, check in checks.items() if check["state"] == "fault"] == ["refresh"]
    assert all(checks[name]["state"] == "ok" for name in ("python", "lsl", "console", "file"))
    assert "1366×800" in checks["opengl"]["found"] and checks["signal"]["found"] == "flat: O2"
    assert all(check["fix"] for check in checks.values() if check["state"] in ("fault", "warning"))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {"opengl": "ok", "refresh": "ok"}),
        ({"renderer": "GDI Generic"}, {"opengl": "warning", "refresh": "ok"}),
        ({"refresh_hz": 15}, {"opengl": "ok", "refresh": "fault"}),
        ({"error": "There is no monitor 2. Found: 0. Choose one."}, {"opengl": "fault"}),
    ],
)
def test_verdicts_on_the_screen(changes, expected):
    assert states(computer.judge_screen({**PROBE, **changes}, Settings())) == expected


@pytest.mark.parametrize(
    ("fullscreen", "is_chosen_good", "is_other_good", "state", "fix"),
    [
        (True, True, True, "ok", ""),
        (True, True, False, "warning", "Use --fullscreen"),
        (True, False, True, "fault", "Use --windowed"),
        (False, False, True, "fault", "Use --fullscreen"),
        (False, False, False, "fault", "Switch on vertical sync"),
    ],
)
def test_a_window_and_a_full_screen_are_both_tried(
    monkeypatch, fullscreen, is_chosen_good, is_other_good, state, fix
):
    def probe(*arguments):
        is_good = is_chosen_good if ("fullscreen" in arguments) == fullscreen else is_other_good
        return [json.dumps(PROBE if is_good else {**PROBE, "vsync": False, "refresh_hz": None})]

    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(computer, "_run_apart", probe)
    *_, refresh = computer.screen(Settings(screen={"fullscreen": fullscreen}))
    assert refresh.state == state and refresh.fix.startswith(fix)


def test_the_last_line_is_ready_or_the_first_thing_to_fix():
    good, muted = Finding("signal", "ok", "Good."), Finding("sound", "warning", "Muted.", "Unmute.")
    rule = Finding("emotiv", "fault", "It is\nclosed.", "Save these rules:\nRULE")
    assert verdict([good]) == "Ready."
    assert verdict([muted, good]) == "Ready, with warnings above: sound."
    assert verdict([Finding("emotiv", "absent", "")]).endswith("name your headset with --source.")
    assert verdict([muted, rule, Finding("lsl", "fault", "Later.")]) == (
        "Not ready. First fix emotiv: It is closed. Save these rules: (see above)"
    )


@pytest.mark.parametrize("refresh_hz", [60, 120])
def test_only_a_fast_monitor_is_offered_the_gentle_boards(refresh_hz):
    *_, refresh = computer.judge_screen({**PROBE, "refresh_hz": refresh_hz}, Settings())
    assert ("gentle" in refresh.found) == (refresh_hz == 120)


def test_devices_that_nobody_asked_for_are_no_fault_and_cortex_is_left_alone(monkeypatch):
    monkeypatch.delattr("acquisition.devices.cortex.connection.connect")
    absent = dict.fromkeys(("emotiv", "cortex", "gusbamp"), "absent")
    assert states(devices.headsets(Settings())) == absent
    for kind in absent:
        asked = load_settings(flag_layer({"source.kind": kind}))
        (finding,) = devices.headsets(asked)
        assert (finding.name, finding.state) == (kind, "fault") and finding.fix


@pytest.mark.skipif(sys.platform != "linux", reason="udev is Linux's")
def test_a_dongle_that_may_not_be_opened_gets_the_udev_rule(monkeypatch):
    def refuse(path):
        raise OSError("open failed")

    entry = {"vendor_id": 0x1234, "product_id": 0xED02, "interface_number": 1, "path": b"1"}
    entry |= {"product_string": "", "serial_number": ""}
    device = SimpleNamespace(open_path=refuse, close=lambda: None)
    hid = SimpleNamespace(enumerate=lambda: [entry], device=lambda: device)
    monkeypatch.setitem(sys.modules, "hid", hid)
    lines = next(devices.headsets(Settings())).in_words(80).splitlines()
    rule = 'SUBSYSTEM=="hidraw", ATTRS{idVendor}=="1234", ATTRS{idProduct}=="ed02", TAG+="uaccess"'
    assert "FAULT" in lines[0] and rule in lines


def test_a_missing_liblsl_is_a_fault_with_its_fix(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    monkeypatch.setattr(devices, "lsl", lsl_network.lsl.__wrapped__)
    finding = devices.lsl_streams(Settings())
    assert finding.state == "fault" and "pip install" in finding.fix


def test_a_missing_visual_cpp_runtime_is_named(monkeypatch):
    def load(name):
        if name == "msvcp140.dll":
            raise FileNotFoundError(name)

    monkeypatch.setitem(sys.modules, "pylsl", None)
    monkeypatch.setattr(lsl_network, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(lsl_network, "ctypes", SimpleNamespace(CDLL=load))
    monkeypatch.setattr(devices, "lsl", lsl_network.lsl.__wrapped__)
    finding = devices.lsl_streams(Settings())
    assert "Visual C++" in finding.found and "vc_redist.x64.exe" in finding.fix


def test_a_data_folder_that_cannot_be_written(home):
    home.write_text("a file in the folder's place")
    assert computer.storage(Settings()).state == "fault"


def test_an_error_is_split_into_what_was_found_and_the_fix():
    finding = Finding.of_error("x", SpellerError("No stream. Found: none. Start it. Or wait."))
    assert (
        finding.in_words(None) == "[FAULT] x: No stream. Found: none.\n    Fix: Start it. Or wait."
    )
