"""A carer is told the cause of a failure, and what to do, in their own language."""

import ast
import json
from dataclasses import asdict
from pathlib import Path

import pytest
from PyQt6.QtGui import QTextDocument
from PyQt6.QtWidgets import QLabel

from acquisition.sources import create_source
from configs.errors import SpellerError
from configs.loading import flag_layer, load_settings
from speller.console import advice
from speller.console.choices import DOCTOR, HEADSET_FIT
from speller.console.language import set_language, tr
from speller.doctor.computer import judge_screen

ROOT = Path(__file__).parents[3]


def advice_on(checks, source="emotiv"):
    return [each.split("\n")[0] for each in advice.findings_in_words({"checks": checks}, source)]


def check(name, state, found="Found."):
    return {"name": name, "state": state, "found": found, "fix": ""}


def test_the_words_that_pick_a_cause_are_still_those_of_a_devices_message():
    trees = (ast.parse(path.read_bytes()) for path in (ROOT / "acquisition").rglob("*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree))
    said = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    for key, words in advice.HEADSET_CAUSES.items():
        assert tr(key) and [each for each in words if each not in said] == []


@pytest.mark.parametrize(
    ("board", "port", "cause"),
    [("cyton", "gone", "port_busy"), ("cyton", None, "no_port"), ("cytn", None, "no_board")],
)
def test_a_devices_own_refusal_finds_its_advice(board, port, cause, tmp_path):
    flags = {"source.kind": "brainflow", "brainflow.board": board}
    flags |= {"brainflow.serial_port": str(tmp_path / port)} if port else {}
    with pytest.raises(SpellerError) as refusal:
        create_source(load_settings(flag_layer(flags))).open()
    assert advice.failure_advice(str(refusal.value)) == tr(f"cause_{cause}")


def test_the_doctors_faults_come_first_and_each_advice_once():
    set_language("pt")
    checks = [
        *(check("python", "ok"), check("cortex", "absent")),
        *(check("signal", "warning"), check("signal", "warning")),
        *(check("emotiv", "fault"), check("x", "fault")),
    ]
    assert advice_on(checks) == [tr("no_signal_emotiv"), tr("check_other"), tr("check_signal")]


def test_a_missing_stream_is_not_taken_for_the_firewall():
    checks = [check("lsl", "fault"), check("stream", "fault", "No EEG stream.")]
    assert advice_on(checks, "lsl") == [tr("check_lsl"), tr("cause_no_stream")]


@pytest.mark.parametrize(
    ("as_set", "otherwise", "key"),
    [(60, None, "check_keep_mode"), (None, 60, "check_other_mode"), (None, None, "failed_vsync")],
)
def test_the_advice_on_vsync_names_the_mode_that_works(as_set, otherwise, key):
    probe = {"renderer": "Card", "monitors": [], "vsync": bool(as_set), "refresh_hz": as_set}
    findings = judge_screen(probe, load_settings(), {"refresh_hz": otherwise})
    assert advice_on([asdict(each) for each in findings]) == [tr(key)]


def test_details_are_shown_as_they_are_and_never_as_markup():
    label, shown = advice.AdviceLabel(), QTextDocument()
    label.show_text(text := advice.with_details("Do <this>.", "<b>x</b> & {y}"))
    shown.setHtml(QLabel.text(label))
    assert shown.toPlainText() == label.text() == text


def test_the_experimenters_tab_gives_advice_in_spanish_too(qtbot, console, launched):
    set_language("es")
    launched.prints = "raise SystemExit('No Emotiv dongle was found.')"
    with qtbot.waitSignal(console.start.failed, timeout=30_000):
        console.start.start(HEADSET_FIT)
    assert console.headline.text().startswith(tr("cause_no_dongle"))
    launched.prints = f"print({json.dumps({'ok': True, 'checks': [check('sound', 'warning')]})!r})"
    with qtbot.waitSignal(console.start.finished, timeout=30_000):
        console.start.start(DOCTOR)
    assert console.start.messages.toPlainText().endswith(f"\n\n{tr('check_sound')}")
