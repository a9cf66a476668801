"""How long the Progress tab takes over a year of sessions, and how long the window waits meanwhile.

The sessions are copies of one, given as an argument, with its events repeated to fill `--hours`.
"""

import argparse
import json
import os
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from acquisition.sessions.layout import DESCRIPTION_FILE, EVENTS_FILE
from acquisition.sessions.reading import Session
from acquisition.sessions.writing import sessions_folder
from configs.settings import Settings
from speller.console.application import start_application
from speller.console.views.progress import ProgressView
from speller.profiles import Profile


def _write_year(session: Session, hours: float) -> None:
    parent = sessions_folder(Settings())
    parent.mkdir()
    with (log := parent / EVENTS_FILE).open("w") as file:
        for repeat in range(round(3600 * hours / session.seconds)):
            for event in session.events:
                later = {**event, "time": event["time"] + repeat * session.seconds}
                print(json.dumps(later), file=file)
    description = json.loads((session.folder / DESCRIPTION_FILE).read_bytes())
    description["settings"]["source"]["kind"] = "emotiv"
    for back in range(365):
        (folder := parent / str(back)).mkdir()
        started = (datetime.now() - timedelta(back)).isoformat()
        own = {"person": "Ana", "activity": "spell", "started": started}
        (folder / DESCRIPTION_FILE).write_text(json.dumps(description | own))
        os.link(log, folder / EVENTS_FILE)
    print(f"365 sessions, each with a log of {log.stat().st_size / 1e6:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("session", type=Path)
    parser.add_argument("--hours", type=float, default=2)
    given = parser.parse_args()
    session, application = Session(given.session), start_application()
    with tempfile.TemporaryDirectory() as home:
        os.environ["SPELLER_HOME"] = home
        Profile("Ana").update({"language": "en"})
        _write_year(session, given.hours)
        view = ProgressView()
        view.show()
        for name in ("First", "Second"):
            began = last = time.perf_counter()
            longest = 0.0
            view.show_profile("Ana")
            while view.headline.text().startswith("Reading"):
                time.sleep(0.005)
                application.processEvents()
                longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
            print(f"{name} time: {last - began:.1f} s; the window waited at most {longest:.2f} s")


if __name__ == "__main__":
    main()
