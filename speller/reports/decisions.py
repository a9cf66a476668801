"""What `speller analyze` answers: the decisions in a file or a session."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from acquisition.files.contents import Hints
from acquisition.files.faults import lasting_faults
from acquisition.files.reading import read_with_format
from acquisition.sessions.reading import Session
from acquisition.sessions.trials import numbers_by_name
from configs.classes import CLASS_NAMES, parse_target
from configs.errors import SpellerError
from configs.limits import MIN_RATE_HZ
from configs.loading import flag_layer, load_settings
from configs.settings import Settings
from decoding import create_decoder
from decoding.live import SESSION_MODEL_STEM
from speller.reports.conditions import DECODED_APART, is_decoded_apart
from speller.reports.replay import replay_session

Result = dict[str, Any]
_SECONDS_AT_ONCE = 10
_HOW_TO_LIST = "Write them with decimal points, as in 6,6.67,7.5 or left=6,right=7.5."


def made_afresh(path: Path, hints: Hints, settings: Settings, frequencies: str | None) -> Result:
    """One decoder, listening from the first sample to the last."""
    chosen = settings.decoder
    targets = parse_targets(frequencies) if frequencies else settings.frequencies
    names, hertz = list(targets), list(targets.values())
    recording, _ = read_with_format(path, hints)
    if recording.rate < MIN_RATE_HZ / 2 and recording.warnings:  # they say why, and what to do
        raise SpellerError(f"{path} cannot be decoded. {' '.join(recording.warnings)}")
    # Random noise has a peak now and then, and nobody meant it.
    is_noise = [fault == "not-eeg" for fault in lasting_faults(recording.samples, recording.rate)]
    recording.samples[is_noise] = math.nan
    decoder = create_decoder(
        chosen.method,
        hertz,
        recording.rate,
        recording.channels,
        pace=chosen.pace,
        model=chosen.model,
        use_channels=chosen.channels,
        window_seconds=chosen.window_seconds,
    )
    length, step = recording.samples.shape[1], round(_SECONDS_AT_ONCE * recording.rate)
    decisions = [
        {
            "time": decision.sample / recording.rate,
            "class": names[decision.target],
            "frequency": hertz[decision.target],
            "confidence": float(decision.confidence),
        }
        for start in range(0, length, step)
        for decision in decoder.push(recording.samples[:, start : start + step])
    ]
    return {
        "decisions": decisions,
        "method": chosen.method,
        "frequencies": targets,
        "seconds": length / recording.rate,
        "live": False,
        "warnings": list(recording.warnings),
    }


def made_live(folder: Path) -> Result:
    """The logged decisions, and whether the recorded EEG gives them and the text again."""
    session = Session(folder)
    decisions = []
    shown: dict[str, float] = {}
    for event in session.events:
        if event["kind"] == "stimulus":
            shown.update(numbers_by_name(event.get("frequencies")))
        elif event["kind"] == "decision":
            name = str(event.get("class"))
            decisions.append(
                {
                    "time": event["time"] - session.start_time,
                    "class": name,
                    "frequency": shown.get(name),
                    "confidence": numbers_by_name(event).get("confidence"),
                    "accepted": event.get("accepted") is not False,
                    "stamp": event["time"],
                }
            )
    replay = replay_session(session)
    return {
        "decisions": decisions,
        "method": session.settings.decoder.method,
        "frequencies": shown or session.settings.frequencies,
        "seconds": session.seconds,
        "live": True,
        "reproduced": replay.mismatch is None,
        "text": replay.live_text,
        "replayed_text": replay.text,
        "warnings": [
            *session.warnings,
            *([DECODED_APART] if is_decoded_apart(session) else []),
            *([replay.mismatch] if replay.mismatch else []),
        ],
    }


def settings_of_session(folder: Path, flags: Mapping[str, Any]) -> Settings:
    """The session's own boards and decoder, with `flags` laid over them."""
    stored = Session(folder).settings
    model = next(folder.glob(f"{SESSION_MODEL_STEM}.*"), None)
    kept = {f"decoder.{key}": value for key, value in stored.decoder}
    kept.update({"stimulus.frequencies": stored.stimulus.frequencies, "decoder.model": model})
    kept.update({f"direct.{key}": value for key, value in stored.direct})
    kept["writing.keyboard"] = stored.writing.keyboard
    return load_settings(flag_layer(kept), flag_layer(flags))


def parse_targets(text: str) -> dict[str, float]:
    """Up to four frequencies take the boards' names; more are named by their frequency."""
    # With semicolons between them, as a Spanish keyboard has it, commas are decimal marks.
    plain = text.replace(",", ".").replace(";", ",") if ";" in text else text
    plain = re.sub(r"\s*([=:/])\s*", r"\1", re.sub(r"\s*hz", "", plain.casefold()))
    items = [re.split("[=:]", item) for item in re.findall(r"[^,\s\[\]]+", plain)]
    hertz = [_hertz(item[-1]) for item in items]
    names: list[str | None] = [parse_target(item[0]) for item in items]
    if all(len(item) == 1 for item in items):
        is_few = len(items) <= len(CLASS_NAMES)
        names = [*CLASS_NAMES[: len(items)]] if is_few else [f"{value:g} Hz" for value in hertz]
    if None in names or len(set(names)) < len(names):
        raise SpellerError(f"--frequencies must name each target once, or none. {_HOW_TO_LIST}")
    return {str(name): value for name, value in zip(names, hertz, strict=True)}


def as_lines(result: Result) -> Iterator[str]:
    """A result as lines for the terminal: each decision, then the totals."""
    decisions = result["decisions"]
    if decisions:
        yield f"{'Time, s':>9}  {'Class':9}{'Hz':>6}  Confidence"
    for decision in decisions:
        hertz, confidence = decision["frequency"] or math.nan, decision["confidence"] or 0
        note = "" if decision.get("accepted", True) else "  (not acted on)"
        time, name = decision["time"], decision["class"]
        yield f"{time:9.2f}  {name:9}{hertz:6.2f}  {confidence:10.3f}{note}"
    counts = Counter(decision["class"] for decision in decisions)
    tally = (
        f"{name}{'' if name.endswith('Hz') else f' ({round(hertz, 2):g} Hz)'}: {counts[name]}"
        for name, hertz in result["frequencies"].items()
    )
    how = f"made{' live' if result['live'] else ''} by '{result['method']}'"
    yield f"{len(decisions)} decision(s) {how} in {result['seconds']:.1f} s."
    yield ", ".join(tally)
    if result.get("text") is not None:
        yield f'Written live: "{result["text"]}"'
    if result.get("replayed_text") is not None:
        yield f'Written again by the replay: "{result["replayed_text"]}"'
    if result["live"] and not decisions:
        if DECODED_APART not in result["warnings"]:
            yield "To decode the session's EEG afresh, give --method default."
    elif result.get("reproduced"):
        yield "Decoding the recorded EEG again gives the same decisions."


def _hertz(text: str) -> float:
    top, _, bottom = text.partition("/")
    try:
        return float(top) / float(bottom or 1)
    except (ValueError, ZeroDivisionError):
        raise SpellerError(f"--frequencies holds '{text}', no number. {_HOW_TO_LIST}") from None
