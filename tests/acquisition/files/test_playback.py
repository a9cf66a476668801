import time

import numpy as np
import pytest

from acquisition.files.playback import FileSource
from acquisition.source import SourceLostError
from configs.errors import SpellerError
from configs.settings import Settings


def source_for(path, **more):
    return FileSource(Settings(source={"kind": "file", "file": path, **more}))


def test_a_file_plays_once_and_never_ahead_of_the_clock(tmp_path, waves):
    np.savetxt(tmp_path / "a.txt", waves(2, 100).T, header="O1 O2")
    source = source_for(tmp_path / "a.txt", rate=256)
    began = time.monotonic()
    assert source.open().channels == ("O1", "O2")
    played = np.empty((2, 0))
    while played.shape[1] < 100:
        if chunk := source.read(1):
            played = np.hstack([played, chunk.samples])
        assert played.shape[1] <= (time.monotonic() - began) * 256
        source.close()
        source.open()
    np.testing.assert_allclose(played, waves(2, 100))
    with pytest.raises(SourceLostError, match=r"a\.txt has ended"):
        source.read(0.01)
    with pytest.raises(SourceLostError, match="has ended"):
        source.open()


def test_a_files_warnings_are_shown(tmp_path, waves, capsys):
    np.savetxt(tmp_path / "a.txt", waves(2, 600).T * 1e-6, header="O1 O2")
    source_for(tmp_path / "a.txt", rate=256).open()
    assert "Note: No unit is stated" in capsys.readouterr().err


def test_a_missing_rate_names_the_setting(tmp_path, waves):
    np.savetxt(tmp_path / "a.txt", waves().T)
    with pytest.raises(SpellerError, match=r"\[source\]"):
        source_for(tmp_path / "a.txt").open()
