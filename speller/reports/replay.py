"""A session run again: its EEG through the decoder, and its inputs through the keyboard."""

import json
from dataclasses import dataclass

from acquisition.sessions.reading import Session
from decoding.commands import Choice
from decoding.evidence import Evidence
from decoding.replay import Decoded, decode_again
from speller.activity import Answered
from speller.runtime.recording.input_log import START_FILE, events_from
from speller.writing.storage.starting_state import ReplayableWriting, StartingState

# The stamp of the deciding sample, and the class name.
Decision = tuple[float, str]


@dataclass(frozen=True)
class Replay:
    """The text of a live run and of its replay, and how the two differ."""

    # The message as the live run left it, and as the replay does. None where it is not known.
    live_text: str | None = None
    text: str | None = None
    # Why the replay does not bear the live run out. None if it does.
    mismatch: str | None = None


def replay_session(session: Session) -> Replay:
    """Decode and write a session again, and compare the result with the live run."""
    texts = session.events_of("text")
    live_text = str(texts[-1].get("text")) if texts else None
    try:
        decoded, state = decode_again(session), _starting_state(session)
        again = {(each.time, each.target.name) for each in decoded if isinstance(each, Choice)}
        text = None
        if state:
            live_text = state.text if live_text is None else live_text
            text, answers = _write_again(session, state, decoded)
            again |= answers
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError) as error:
        mismatch = f"The decisions could not be worked out again from the EEG: {error}"
        return Replay(live_text, mismatch=mismatch)
    return Replay(live_text, text, _mismatch(session, again, text is not None, text == live_text))


def _starting_state(session: Session) -> StartingState | None:
    try:
        return StartingState.model_validate(json.loads((session.folder / START_FILE).read_bytes()))
    except FileNotFoundError:
        return None
    except (ValueError, RecursionError):
        raise ValueError(f"{START_FILE} is damaged, or from a later release.") from None


def _write_again(
    session: Session, state: StartingState, decoded: list[Decoded]
) -> tuple[str, set[Decision]]:
    """The text, and the turns that evidence ended."""
    activity, answers = ReplayableWriting(session.settings, state), set[Decision]()
    steps = (step for event in session.events_of("inputs") for step in event["steps"])
    targets = session.settings.targets
    for event, time in events_from(steps, decoded, targets):
        for effect in activity.handle(event):
            if isinstance(effect, Answered) and isinstance(event, Evidence) and time is not None:
                answers.add((time, targets[effect.target].name))
    return activity.text, answers


def _mismatch(
    session: Session, again: set[Decision], has_text: bool, is_same_text: bool
) -> str | None:
    logged = session.events_of("decision")
    if not has_text and any(event.get("weighed") for event in logged):
        return (
            f"The session has no {START_FILE}, so the decisions of the guided keyboard cannot be "
            "worked out again. Those made live are listed."
        )
    cause = "The session may be cut off, or from another release or machine."
    if differing := again ^ {(event["time"], str(event.get("class"))) for event in logged}:
        first = min(time for time, _ in differing) - session.start_time
        return (
            f"Decoding the recorded EEG again gives other decisions from {first:.1f} s on. "
            f"{cause} Those made live are listed."
        )
    if has_text and not is_same_text:
        return f"The same decisions write another text this time. {cause}"
    return None
