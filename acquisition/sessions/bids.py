"""Sessions as a BIDS data set, through mne-bids. Names and typed text stay behind."""

import re
import shutil
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne_bids import BIDSPath, update_sidecar_json, write_raw_bids

from acquisition.origin import is_virtual, origin_note
from acquisition.sessions.layout import marker_text
from acquisition.sessions.reading import Segment, Session
from acquisition.sessions.trials import is_spoiled_by, numbers_by_name
from acquisition.source import Samples
from configs.errors import SpellerError
from configs.folders import private_folder

# Beyond this a sample is damage, which the BrainVision writer would refuse.
_MOST_MICROVOLTS = 1e12
_TOP_FILES = ("participants.tsv", "participants.json", "dataset_description.json", "README")


def export_bids(folders: Sequence[Path], root: Path, subject: str | None = None) -> list[Path]:
    """Each session is a BIDS session, and each of its segments a run. Nothing is overwritten."""
    unique = dict.fromkeys(folder.resolve() for folder in folders)
    is_data_set = (root / "dataset_description.json").is_file()
    if root.exists() and not is_data_set and any(root.iterdir()):
        raise SpellerError(f"{root} holds other files and is no BIDS data set. Give another --out.")
    subjects = _subjects([Session(folder) for folder in unique], root, subject)
    places: dict[Path, BIDSPath] = {}
    for folder, label in zip(unique, subjects, strict=True):
        session = Session(folder)
        if not session.segments:
            raise SpellerError(f"{folder} holds no EEG, so it cannot be exported. Leave it out.")
        place = BIDSPath(
            subject=label,
            session=_session_label(session),
            task=re.sub(r"[^A-Za-z0-9]", "", session.activity)[:40] or "ssvep",
            datatype="eeg",
            root=root,
        )
        if place.directory.exists() or place.directory in (p.directory for p in places.values()):
            raise SpellerError(
                f"{place.directory.parent} is taken already. Remove it, or give another --subject."
            )
        places[folder] = place
    with _whole_or_not_at_all(root, places.values()):
        # Read anew, so that only one session at a time is in memory.
        return [path for folder, at in places.items() for path in _write(Session(folder), at)]


@contextmanager
def _whole_or_not_at_all(root: Path, places: Iterable[BIDSPath]) -> Iterator[None]:
    """Half an export would stand in the way of the next. mne-bids rewrites the top files too."""
    sessions = [Path(place.directory).parent for place in places]
    new = [
        path for path in (*sessions, *(each.parent for each in sessions), root) if not path.exists()
    ]
    top = [root / name for name in _TOP_FILES]
    contents = {path: path.read_bytes() for path in top if path.exists()}
    private_folder(root)
    try:
        yield
    except BaseException:
        for path in top:
            path.write_bytes(contents[path]) if path in contents else path.unlink(missing_ok=True)
        for path in new:
            # A subject's or the data set's folder may have gained another export meanwhile.
            with suppress(OSError):
                shutil.rmtree(path) if path in sessions else path.rmdir()
        raise


def _subjects(sessions: list[Session], root: Path, given: str | None) -> list[str]:
    # A try-out under someone's profile is not their EEG.
    people = [(session.person or session.folder, session.origin_sentence) for session in sessions]
    if given is not None:
        label = given.removeprefix("sub-")
        if not re.fullmatch(r"[A-Za-z0-9]{1,40}", label):
            raise SpellerError(
                f"--subject takes letters and digits only, such as 01, not '{given}'."
            )
        named = {session.person for session in sessions} - {None}
        if len(named) > 1 or len({origin for _, origin in people}) > 1:
            raise SpellerError("These are several people's sessions. Leave out --subject.")
        return [label] * len(sessions)
    free = (f"{number:02}" for number in count(1) if not (root / f"sub-{number:02}").exists())
    label_of = dict(zip(dict.fromkeys(people), free, strict=False))
    return [label_of[person] for person in people]


def _session_label(session: Session) -> str:
    """When it began, and which copy it is of those that began in that second."""
    copy = re.search(r"_(\d{1,3})$", session.folder.name)
    began = re.sub(r"[^0-9T]", "", session.started[:19]) or "1"
    return f"{began}n{copy[1]}" if copy else began


def _write(session: Session, place: BIDSPath) -> list[Path]:
    written = []
    stimulus = session.settings.stimulus_in_use
    targets = ", ".join(f"{each.name} {each.frequency:.4g} Hz" for each in stimulus.targets)
    task = f"SSVEP. The settings gave a {stimulus.pattern} for each of: {targets}."
    task = f"{session.origin_sentence} {task}".strip()
    for run, segment in enumerate(session.segments, start=1):
        with warnings.catch_warnings(), mne.use_log_level("critical"):
            warnings.simplefilter("ignore")
            path = write_raw_bids(
                _as_raw(session, segment),
                place.copy().update(run=run),
                format="BrainVision",
                allow_preload=True,
            )
            sidecar = path.copy().update(extension=".json")
            update_sidecar_json(sidecar, {"TaskDescription": task, "Manufacturer": "n/a"})
        if is_virtual(session.origin):
            # In the header too, for a recording that is copied without its sidecar.
            with Path(path.fpath).open("a", encoding="utf-8") as header:
                header.write(f"\n{origin_note(session.origin)}\n")
        written.append(Path(path.fpath))
    return written


def _as_raw(session: Session, segment: Segment) -> Any:
    recording, stamps = segment.recording, segment.stamps
    info = mne.create_info([_tsv_safe(name) for name in recording.channels], recording.rate, "eeg")
    samples = recording.samples
    raw = mne.io.RawArray(
        np.where(np.abs(samples) < _MOST_MICROVOLTS, samples, np.nan) * 1e-6, info
    )
    spans = list(_stimulus_spans(session, stamps))
    edges = np.flatnonzero(np.diff(np.isnan(samples).all(axis=0), prepend=False, append=False))
    spans += [(start, stop, "BAD_gap") for start, stop in edges.reshape(-1, 2)]
    for start, stop, text in spans:
        raw.annotations.append(start / recording.rate, (stop - start) / recording.rate, text)
    return raw


def _stimulus_spans(session: Session, stamps: Samples) -> Iterator[tuple[int, int, str]]:
    """Selections are left out: one after another, they spell what the person wrote."""
    stimuli = sorted(session.events_of("stimulus"), key=lambda event: event["time"])
    for event, closing in pairwise([*stimuli, {"time": np.inf}]):
        start, stop = np.searchsorted(stamps, [event["time"], closing["time"]]).tolist()
        text = marker_text(event) or ""
        if hertz := numbers_by_name(event.get("frequencies")).get(str(event.get("label"))):
            text += f"/{hertz:.4g} Hz"
        if stop > start:
            yield start, stop, "BAD_spoiled" if is_spoiled_by(closing) else _tsv_safe(text)


def _tsv_safe(text: str) -> str:
    """Fit for a table of tabs, and no formula in a spreadsheet."""
    return re.sub(r"^[-=+@ ]|[^\w ./()+=@-]", "_", text) or "_"
