"""Writing sessions with events and no EEG, whose figures are known."""

import json
from datetime import date, timedelta

from acquisition.sessions.writing import create_session
from configs.settings import Settings

TODAY = date.today()


def typing(*texts, seconds=6, by="gaze"):
    """Events, each as the seconds since the one before, its kind and its keys."""
    entries = ([(seconds, "selection", {"by": by}), (0, "text", {"text": text})] for text in texts)
    return [event for entry in entries for event in entry]


def written_session(events, *, person="Ana", source="emotiv", day=TODAY, text=""):
    folder = create_session(Settings(), "spell", person)
    description = json.loads((folder / "session.json").read_text())
    description["started"] = f"{day}T09:00:00+00:00"
    description["settings"]["source"] |= {"kind": source, "file": "a.edf"}
    (folder / "session.json").write_text(json.dumps(description))
    if text is not None:
        (folder / "start.json").write_text(json.dumps({"version": 1, "text": text}))
    warning = (0, "stimulus", {"frequencies": {}})
    flicker = (30, "stimulus", {"frequencies": {"up": 8.57, "down": 7.5}})
    time, lines = 100, []
    for seconds, kind, keys in (warning, flicker, *events):
        time += seconds
        lines.append(json.dumps({"kind": kind, "time": time, **keys}) + "\n")
    (folder / "events.jsonl").write_text("".join(lines))
    return folder


def days_of_writing(speeds, apart=1):
    """A session at each speed, in characters a minute, the last of them today."""
    for back, speed in enumerate(reversed(speeds)):
        texts = ("a" * length for length in range(1, 71))
        events = typing(*texts, seconds=60 / speed) if speed else [(600, "end", {})]
        written_session(events, day=TODAY - timedelta(back * apart))
