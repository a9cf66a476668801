"""The page on one session."""

from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from acquisition.recording import LabelledRun, Trial
from acquisition.sessions.reading import Session
from acquisition.sessions.trials import numbers_by_name
from configs.classes import names_in_layout
from configs.errors import SpellerError
from decoding.channels import visual_channels
from decoding.evaluation.figures import spectra
from decoding.evaluation.labelled import conditions as conditions_of
from decoding.evaluation.results import DatasetResults
from decoding.evaluation.running import Plan, evaluate
from decoding.methods import find_method
from speller.reports import advice, plots
from speller.reports.conditions import Conditions, Frames, measure_conditions
from speller.reports.evaluation import result_sections, spectra_section
from speller.reports.page import (
    Block,
    Bullets,
    Quote,
    Section,
    Table,
    Text,
    Tiles,
    number,
    percent,
    write_page,
)
from speller.reports.replay import replay_session
from speller.reports.writing import measure_writing
from speller.training import session_verdict

_WINDOWS = (0.5, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20)
_BEFORE_SELECTION_SECONDS = 3
_REFUSALS = {
    "burst": "in a burst",
    "not_offered": "for no board on offer",
    "old_turn": "for a turn that was over",
    "unseen": "for a screen that nobody can have seen yet",
    "stale": "that came too late",
    "signal_lost": "while the signal was lost",
    "false_flicker": "while the screen was frozen or dropping frames",
}


def write_session_report(folder: Path, page: Path) -> Path:
    """Write the HTML report of the session in `folder` to `page`, and return its path."""
    session = Session(folder)
    conditions = measure_conditions(session)
    remarks = advice.on_conditions(conditions)
    runs, verdict = session.labelled_runs(), session_verdict(session)
    try:
        dataset = _evaluated(session, runs)
        remarks += advice.on_results(dataset, has_verdict=bool(verdict))
        results = [
            spectra_section(dataset.spectra, dataset.classes, dataset.frequencies),
            *result_sections(dataset),
        ]
    except SpellerError as error:
        results = [_selection_spectra(session), Section("Accuracy", [Text(str(error))])]
    remarks = remarks or ["The signal and the screen held up."]
    sections = [
        Section("Summary", _summary(session, conditions, runs)),
        Section("Writing", _writing(session)),
        Section("Verdict", [Text(verdict)] if verdict else []),
        Section("What to change next time", [Bullets(remarks)]),
        Section("Signal quality", _quality(conditions)),
        Section("Selections", _selections(session)),
        Section("The text again", _replayed(session)),
        *results,
        Section("Frame timing", _frame_timing(conditions.frames)),
        Section("Damage to the files", [Bullets(session.warnings)] if session.warnings else []),
    ]
    title = ", ".join(filter(None, (session.activity, session.person)))
    return write_page(page, f"Session: {title}", _subtitle(session), sections)


def _evaluated(session: Session, runs: list[LabelledRun]) -> DatasetResults:
    """The session's method and two that need no training, at each window that the trials hold."""
    runs = [run for run in runs if any(trial.target is not None for trial in run.trials)]
    if not runs or len(runs[0].classes) < 2:
        raise SpellerError(
            "Nothing was cued, so what the person meant is not known. For accuracy against window "
            "length, confusion and ROC, report on a run of 'speller calibrate'."
        )
    largest = conditions_of(max(runs, key=lambda run: len(run.trials)))
    runs = [run for run in runs if conditions_of(run) == largest]
    first, chosen = runs[0], session.settings.decoder
    names = [chosen.method, "default", "mec"]
    if first.phases or not first.frequencies:
        names = ["phase" if first.phases else "seg-svm"]
    lengths = [t.stop - t.start for run in runs for t in run.trials if t.target is not None]
    longest = np.median(lengths) / first.recording.rate
    windows = [seconds for seconds in _WINDOWS if seconds <= longest][-6:]
    plan = Plan([find_method(name) for name in names], windows, chosen.channels, live=False)
    return evaluate([("sessions", run) for run in runs], plan).datasets[0]


def _subtitle(session: Session) -> str:
    parts = [session.started[:16].replace("T", " ")]
    if session.segments:
        first = session.segments[0]
        channels, rate = len(first.recording.channels), first.recording.rate
        parts.append(f"{first.device}, {channels} channels at {rate:g} Hz")
    parts.append(f"decoder '{session.settings.decoder.method}'")
    return f"{' · '.join(filter(None, parts))}. {session.origin_sentence}"


def _summary(session: Session, conditions: Conditions, runs: list[LabelledRun]) -> list[Block]:
    figures = {"Length": _duration(session.seconds)}
    if trials := sum(len(run.trials) for run in runs):
        figures["Cued trials"] = str(trials)
    if times := [event["time"] for event in session.events_of("selection")]:
        figures["Selections"] = str(len(times))
    if len(times) > 1:
        figures["Seconds between them"] = number(float(np.median(np.diff(times))))
    needed = [channel.good for channel in conditions.channels if channel.is_needed]
    figures["Good signal"] = percent(float(np.mean(needed)) if needed else None)
    figures["EEG lost"] = percent(conditions.lost_share, 1)
    figures["Late frames"] = percent(conditions.frames.late_share, 1)
    blocks: list[Block] = [Tiles(figures)]
    written = [*session.events_of("said"), *session.events_of("text")[-1:]]
    texts = dict.fromkeys(str(event.get("text") or "").strip() for event in written)
    blocks += [Quote(text) for text in texts if text]
    if not session.events_of("end"):
        blocks.append(Text("The run has no recorded end: it was cut off, or is still going."))
    return blocks


def _duration(length: float) -> str:
    minutes, seconds = divmod(round(length), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def _writing(session: Session) -> list[Block]:
    if session.activity != "spell" and not session.events_of("text"):
        return []
    found = measure_writing(session.folder)
    figures = {
        "Characters a minute": number(found.characters_per_minute),
        "Characters": number(max(found.characters, 0), 0),
        "Corrections": f"{found.corrections} in {found.entries} entries",
        "Time writing": _duration(found.writing_seconds),
        "Time at rest": f"{_duration(found.rest_seconds)} ({percent(found.rest_share)})",
    }
    note = (
        "The speed counts the characters that remained after corrections. Time at rest, during "
        "an alarm and with no signal does not count against it."
    )
    if any(event.get("by") == "key" for event in session.events_of("selection")):
        note += " Some selections were made with the arrow keys, so it is not the speed by gaze."
    return [Tiles(figures), Text(note)]


def _quality(conditions: Conditions) -> list[Block]:
    if not conditions.channels:
        return []
    rows = [
        (
            channel.name,
            "yes" if channel.is_needed else "",
            channel.main_fault or "",
            percent(channel.good),
            number(channel.microvolts),
        )
        for channel in sorted(conditions.channels, key=lambda channel: not channel.is_needed)
    ]
    header = ("Channel", "Decoded", "Commonest fault", "Time without a fault", "Waves, µV")
    lost = f"{conditions.recorded_seconds:.1f} s recorded, {conditions.lost_seconds:.1f} s lost."
    return [Text(lost), Table(header, rows, text_columns=3)]


def _selections(session: Session) -> list[Block]:
    names = names_in_layout(target.name for target in session.settings.targets)
    events = [event for event in session.events_of("selection") if event.get("class") in names]
    if not events:
        return []
    means = Counter(str(event.get("by")) for event in events)

    def draw(axes: Axes) -> None:
        for by, shape in zip(means, "oxs", strict=False):
            own = [event for event in events if str(event.get("by")) == by]
            times = [event["time"] - session.start_time for event in own]
            rows = [names.index(event["class"]) for event in own]
            axes.plot(times, rows, shape, markersize=5, label=f"by {by}: {means[by]}")
        axes.set_yticks(range(len(names)), names)
        axes.set(xlabel="Time, s", xlim=(0, max(session.seconds, 1)), ylim=(len(names) - 0.5, -0.5))
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=True)

    size = plots.WIDE[0], 1.5 + 0.15 * len(names)
    blocks: list[Block] = [plots.plot(draw, "When each board was selected.", size)]
    if any(event.get("weighed") for event in session.events_of("decision")):
        note = "On this keyboard, it can take a few selections to enter one key."
        blocks.append(Text(note))
    if refused := Counter(str(event.get("reason")) for event in session.events_of("refused")):
        reasons = (f"{count} {_REFUSALS.get(why, why)}" for why, count in refused.most_common())
        blocks.append(Text(f"Choices that did not count: {'; '.join(reasons)}."))
    return blocks


def _replayed(session: Session) -> list[Block]:
    if not session.events_of("inputs"):
        return []
    replay = replay_session(session)
    same = "answers that were given" if session.activity == "ask" else "text that was written"
    verdict = Text(replay.mismatch or f"Replaying the session gives the {same} live.")
    return [verdict, Quote(replay.text)] if replay.text else [verdict]


def _selection_spectra(session: Session) -> Section:
    """With no cues, the EEG before each decision stands for the board that was chosen."""
    shown: dict[str, float] = {}
    for event in session.events_of("stimulus"):
        shown.update(numbers_by_name(event.get("frequencies")))
    segment = max(session.segments, key=lambda segment: len(segment.stamps), default=None)
    if segment is None:
        return Section("", [])
    recording, classes = segment.recording, tuple(shown)
    length = round(_BEFORE_SELECTION_SECONDS * recording.rate)
    trials = []
    for event in session.events_of("decision"):
        stop = int(np.searchsorted(segment.stamps, event["time"]))
        if event.get("class") in classes and length <= stop < len(segment.stamps):
            trials.append(Trial(stop - length, stop, classes.index(event["class"])))
    if not trials:
        return Section("", [])
    run = LabelledRun("", "", recording, classes, tuple(shown.values()), tuple(trials))
    found = spectra([run], visual_channels(recording.channels))
    section = spectra_section(found, run.classes, run.frequencies)
    note = Text(
        f"From the {_BEFORE_SELECTION_SECONDS} s before each decision. The decoder chose these "
        "stretches for their peaks, so they flatter the response."
    )
    return Section(section.title, [note, *section.blocks] if section.blocks else [])


def _frame_timing(frames: Frames) -> list[Block]:
    if not frames.times:
        return []
    figures = {
        "Refresh rate": f"{number(frames.refresh_hz, 2)} Hz",
        "Vsync": "yes" if frames.has_vsync else "no",
        "Frames": number(sum(frames.shown), 0),
        "Late": number(sum(frames.late), 0),
        "Longest": f"{number(max(frames.longest_ms))} ms",
    }
    timing = plots.lines(
        {"longest frame": (frames.times, frames.longest_ms)},
        "The longest frame in each few seconds. One that lasts two refreshes or more is late.",
        x_label="Time, s",
        y_label="ms",
        reference=("one refresh", 1000 / frames.refresh_hz) if frames.refresh_hz else None,
        size=(plots.WIDE[0], 2.2),
    )
    return [Tiles(figures), timing]
