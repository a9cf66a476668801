import errno
import os
import shutil
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.rig import wait_until
from configs.errors import SpellerError
from speller.activity import Tick
from speller.writing.effect_runner import open_writing
from speller.writing.effects import Say
from speller.writing.storage.store import LogLine, SavedDraft, WritingStore
from speller.writing.text.draft import Draft
from speller.writing.text.phrases import read_phrases

SAMPLES = Path(__file__).parent / "samples"


def draft_in(folder):
    store = WritingStore(folder, "es")
    try:
        return store.claim_draft().draft
    finally:
        store.release()


def test_version_1_is_read(tmp_path):
    folder = shutil.copytree(SAMPLES, tmp_path / "ana")
    assert draft_in(folder) == Draft("Mañana viene Xiomara", gap=True)
    learned = WritingStore(folder, "es").words()
    assert (learned.words, learned.pairs) == ({"viene": 2, "Xiomara": 1}, {"viene xiomara": 1})


def test_version_1_with_what_was_spoken_and_an_alarm_is_read(tmp_path):
    store = WritingStore(shutil.copytree(SAMPLES / "interrupted", tmp_path / "ana"), "es")
    unlogged = (
        LogLine("Tengo sed.", datetime(2026, 3, 1, 14, 5)),
        LogLine("Alarma: ¡Necesito ayuda!", datetime(2026, 3, 1, 14, 6), is_event=True),
    )
    saved = store.claim_draft()
    assert saved == SavedDraft(Draft("Tengo sed. Ven", gap=True), "Tengo sed.", unlogged)
    assert store.has_alarm()
    store.save_draft(saved)
    store.save_alarm(True)
    for name in ("draft-1.jsonl", "alarm.jsonl"):
        sample = (SAMPLES / "interrupted" / name).read_text("utf-8")
        assert (store.folder / name).read_text("utf-8") == sample


def test_after_a_restart_speak_says_only_what_is_new(tmp_path, configure, user_of):
    said = []
    for text in ("Yes. ", "Yes. No"):
        activity, runner = open_writing(configure(), tmp_path)
        with closing(runner):
            user = user_of(activity, runner.perform)
            user.write(text)
            user.choose("Menu", "Speak")
        said += [each.text for each in user.asked(Say)]
    (day,) = (tmp_path / "messages").iterdir()
    assert said == [line[7:] for line in day.read_text().splitlines()] == ["Yes.", "No"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_day_that_a_carer_has_edited_goes_on(tmp_path, encoding):
    (tmp_path / "messages").mkdir()
    (tmp_path / "messages" / "2026-03-01.txt").write_bytes(
        "x\r\n08:00\xa0Sí,\xa0ya \r\n09:00  Sí".encode(encoding)
    )
    store = WritingStore(tmp_path, "es")
    store.log(LogLine("Mañana", datetime(2026, 3, 1, 10)))
    assert store.recent() == ["Mañana", "Sí", "Sí, ya"]


def test_cut_off_files_open_as_far_as_they_go(tmp_path):
    whole = (SAMPLES / "draft-1.jsonl").read_bytes()
    for length in range(len(whole)):
        (tmp_path / "draft-1.jsonl").write_bytes(whole[:length])
        text = draft_in(tmp_path).text
        assert "Mañana viene Xiomara".startswith(text)
        assert len(text) >= length - whole.index(b"Ma") - 3
    (tmp_path / "words-es.jsonl").write_bytes((SAMPLES / "words-es.jsonl").read_bytes()[:-8])
    assert WritingStore(tmp_path, "es").words().words == {"viene": 2, "Xiomara": 1}


def test_a_newer_version_is_refused_and_kept(tmp_path):
    (path := tmp_path / "words-en.jsonl").write_text('{"version": 2}\n')
    with (
        pytest.raises(SpellerError, match="version 2"),
        WritingStore(tmp_path, "en").changing_words(),
    ):
        pass
    assert path.read_text() == '{"version": 2}\n'


JSON_LINES = st.lists(
    st.sampled_from(
        [
            b'["a b c",3]',
            b'["",1]',
            b'["\\u0130",9]',
            b'["x",-1]',
            b'{"text":"\\ud800"}',
            b'{"spoken":7}',
            b'{"message":"\\ud800","when":"2026-01-01"}',
            b'{"message":"a","when":"soon"}',
            b"[" * 9999,
        ]
    )
    | st.binary(max_size=20)
).map(b"\n".join)


@given(JSON_LINES)
def test_damaged_files_never_give_a_traceback(tmp_path, configure, user_of, content):
    for name in ("draft-1.jsonl", "words-en.jsonl", "messages/2026-01-01.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    activity, runner = open_writing(configure(), tmp_path)
    with closing(runner):
        assert "Help" in user_of(activity).labels


def test_text_words_and_messages_return_at_the_next_start(tmp_path, configure, user_of):
    activity, runner = open_writing(configure(), tmp_path)
    with closing(runner):
        user = user_of(activity, runner.perform)
        user.write("Call Xiomara")
        user.choose("Menu", "New message")
        user.write("Call ")
    (day,) = (tmp_path / "messages").iterdir()
    assert day.read_text("utf-8")[5:] == "  Call Xiomara\n"
    assert sys.platform == "win32" or day.stat().st_mode & 0o077 == 0
    activity, runner = open_writing(configure(), tmp_path)
    with closing(runner):
        user = user_of(activity)
        assert activity.text == "Call "
        assert "Xiomara" in user.labels
        user.choose("Menu", "Say again", "Call Xiomara")


def test_two_copies_keep_their_own_text_and_share_their_words(tmp_path, configure, user_of):
    copies = [open_writing(configure("three-step"), tmp_path) for _ in range(2)]
    for (activity, runner), word in zip(copies, ("ONE", "TWO"), strict=True):
        user = user_of(activity, runner.perform)
        user.write(word)
        user.choose("Menu", "New message", *word)
    for _, runner in copies:
        runner.close()
    first, second = WritingStore(tmp_path, "en"), WritingStore(tmp_path, "en")
    assert (first.claim_draft().draft.text, second.claim_draft().draft.text) == ("ONE", "TWO")
    assert set(first.words().words) == {"one", "two"}
    assert sorted(first.recent()) == ["ONE", "TWO"]


def test_a_full_disk_warns_and_loses_nothing(tmp_path, configure, user_of, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def warning():
        activity.handle(Tick(0))
        return user.page.warning

    monkeypatch.setattr("speller.writing.storage.autosaver._RETRY_SECONDS", 0.02)
    activity, runner = open_writing(configure("three-step"), tmp_path)
    with closing(runner):
        user = user_of(activity, runner.perform)
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            user.choose("A", "Menu", "New message", "B")
            assert "disk" in wait_until(warning)
            user.choose("C")
        wait_until(lambda: not warning())
    assert draft_in(tmp_path).text == "BC"
    assert WritingStore(tmp_path, "en").recent() == ["A"]


def test_each_day_has_its_file(tmp_path):
    store = WritingStore(tmp_path, "en")
    store.log(LogLine("late", datetime(2026, 3, 1, 23, 59)))
    store.log(LogLine("early", datetime(2026, 3, 2, 0, 1)))
    assert (tmp_path / "messages" / "2026-03-02.txt").read_text() == "00:01  early\n"
    assert store.recent() == ["early", "late"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_phrases_are_read_as_carers_save_them(tmp_path, encoding):
    text = '# Ana\r\n\r\n- Sí \r\n"Espera, ""ya"" voy"\r\n2. Gírame;;\r\nSí\r\n'
    (path := tmp_path / "phrases.txt").write_bytes(text.encode(encoding))
    assert read_phrases(path) == {"": ("Sí", 'Espera, "ya" voy', "Gírame")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{\\rtf1 Yes}", "not plain text"),
        ("ok\n" + "x" * 501, "line 2"),
        ("\n".join(f"phrase {number}" for number in range(1001)), "1001 phrases"),
    ],
    ids=["rtf", "long", "many"],
)
def test_unusable_phrases_are_refused_with_the_cause(tmp_path, text, cause):
    (path := tmp_path / "phrases.txt").write_text(text)
    with pytest.raises(SpellerError, match=cause):
        read_phrases(path)


def test_a_carers_phrases_are_used_and_never_replaced(tmp_path):
    store = WritingStore(tmp_path / "profiles" / "ana", "en")
    standard = store.phrases()
    assert read_phrases(store.phrases_path) == standard
    for text, phrases in (("Turn me\n", {"": ("Turn me",)}), ("# none yet\n", standard)):
        store.phrases_path.write_text(text)
        assert (store.phrases(), store.phrases_path.read_text()) == (phrases, text)


@pytest.mark.skipif(sys.platform == "win32", reason="has no such permissions")
@pytest.mark.parametrize(
    "first", [WritingStore.claim_draft, lambda store: store.log(LogLine("x", datetime.now()))]
)
def test_a_new_folder_is_private_whatever_is_saved_first(tmp_path, first):
    first(store := WritingStore(tmp_path / "profiles" / "ana", "en"))
    assert not (store.folder.stat().st_mode | store.folder.parent.stat().st_mode) & 0o077
