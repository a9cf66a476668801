from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from configs.errors import SpellerError
from decoding import create_decoder
from decoding.default.personal_model import PersonalModel
from tests.decoding.synthetic import CHANNELS, FREQUENCIES, RATE, eeg

SAMPLE = Path(__file__).with_name("samples") / "personal-1.jsonl"


def decoder(model, frequencies=FREQUENCIES, channels=CHANNELS, **options):
    return create_decoder("default", frequencies, RATE, channels, model=model, **options)


def test_version_1_still_opens_and_is_saved_the_same(tmp_path):
    model = PersonalModel.load(SAMPLE)
    assert (model.channels, model.frequencies) == (("O1", "O2"), FREQUENCIES)
    model.save(tmp_path / "copy")
    assert (tmp_path / "copy").read_text() == SAMPLE.read_text()
    assert decoder(SAMPLE).push(eeg(6, 6))[0].target == 3


def test_it_follows_boards_by_frequency():
    model = PersonalModel.load(SAMPLE)
    memory = model.memory_for((12, 7.5 * 59.94 / 60))
    assert memory.counts[0] == 0
    assert np.array_equal(memory.scatter[1], model.memory.scatter[1])


def test_the_users_own_channels_win():
    samples = eeg(6, 6)
    chosen = {"use_channels": ["O1", "P7", "P8"]}
    assert decoder(SAMPLE, **chosen).push(samples) == decoder(None, **chosen).push(samples) != []


def test_a_cut_off_file_gives_its_whole_lines(tmp_path):
    (tmp_path / "cut").write_bytes(SAMPLE.read_bytes()[:-40])
    assert PersonalModel.load(tmp_path / "cut").frequencies == FREQUENCIES[:3]


def test_what_cannot_be_used_is_refused(tmp_path):
    (tmp_path / "newer").write_text(SAMPLE.read_text().replace('"version":1', '"version":2'))
    np.savez(tmp_path / "other.npz", features=np.ones(3))
    for name, cause in [("newer", "newer"), ("other.npz", "not a personal"), ("gone", "no pers")]:
        with pytest.raises(SpellerError, match=cause):
            decoder(tmp_path / name)
    with pytest.raises(SpellerError, match="trained on O1, O2"):
        decoder(SAMPLE, channels=["Oz", "O1"])


@given(st.integers(0, 1200), st.integers(0, 30), st.binary(max_size=6) | st.just(b"9e99"))
def test_a_damaged_file_works_or_is_refused(tmp_path, at, length, junk):
    content = SAMPLE.read_bytes()
    (tmp_path / "damaged").write_bytes(content[:at] + junk + content[at + length :])
    with suppress(SpellerError):
        damaged = decoder(tmp_path / "damaged")
        damaged.push(eeg(3))
        assert np.isfinite(damaged.evidence).all()
