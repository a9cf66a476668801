"""A session run again: its EEG through the decoder, and its inputs through the activity."""

import json
from dataclasses import dataclass
from typing import TypeVar

from pydantic import BaseModel

from acquisition.sessions.reading import Session
from configs.targets import Targets, make_targets
from decoding.commands import Choice
from decoding.evidence import Evidence
from decoding.replay import Decoded, decode_again
from speller.activity import Activity, Answered
from speller.asking.interview import Interview
from speller.asking.starting_state import AskingState, ReplayableAsking
from speller.runtime.recording.input_log import START_FILE, events_from
from speller.writing.storage.starting_state import ReplayableWriting, StartingState
from stimuli.four_boards import SIDES

# The stamp of the deciding sample, and the class name.
Decision = tuple[float, str]
_State = TypeVar("_State", bound=BaseModel)
_CAUSE = "The session may be cut off, or from another release or machine."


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
        decoded = decode_again(session)
        if session.activity == "ask":
            return _ask_again(session, decoded)
        state = _starting_state(session, StartingState)
        again = {(each.time, each.target.name) for each in decoded if isinstance(each, Choice)}
        text = None
        if state:
            live_text = state.text if live_text is None else live_text
            activity = ReplayableWriting(session.settings, state)
            again |= _run_again(session, activity, decoded, session.settings.targets)
            text = activity.text
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError) as error:
        mismatch = f"The decisions could not be worked out again from the EEG: {error}"
        return Replay(live_text, mismatch=mismatch)
    return Replay(live_text, text, _mismatch(session, again, text is not None, text == live_text))


def _starting_state(session: Session, kind: type[_State]) -> _State | None:
    try:
        return kind.model_validate(json.loads((session.folder / START_FILE).read_bytes()))
    except FileNotFoundError:
        return None
    except (ValueError, RecursionError):
        raise ValueError(f"{START_FILE} is damaged, or from a later release.") from None


def _ask_again(session: Session, decoded: list[Decoded]) -> Replay:
    """The replay of a yes-or-no session, which has answers and no text."""
    settings, state = session.settings, _starting_state(session, AskingState)
    if state is None:
        return Replay(mismatch=_mismatch(session, set(), False, True))
    asking = ReplayableAsking(settings, state)
    activity = Interview(asking) if settings.source.is_virtual else asking
    # An arrow key names a side, whatever frequency is there.
    sides = make_targets(dict(zip(SIDES, settings.frequencies.values(), strict=False)))
    mismatch = _mismatch(session, _run_again(session, activity, decoded, sides), True, True)
    live = [event.get("answer") for event in session.events_of("answer")]
    if not mismatch and live != [reply.answer for reply in asking.replies]:
        mismatch = f"The same decisions give other answers this time. {_CAUSE}"
    return Replay(mismatch=mismatch)


def _run_again(
    session: Session, activity: Activity, decoded: list[Decoded], targets: Targets
) -> set[Decision]:
    """Give the activity its inputs again, and return the turns that evidence ended."""
    answers = set[Decision]()
    steps = (step for event in session.events_of("inputs") for step in event["steps"])
    for event, time in events_from(steps, decoded, targets):
        view = activity.view() if isinstance(event, Evidence) else None
        for effect in activity.handle(event):
            if isinstance(effect, Answered) and view and time is not None:
                target = view.target_at(effect.target)
                answers.add((time, target.name if target else ""))
    return answers


def _mismatch(
    session: Session, again: set[Decision], has_text: bool, is_same_text: bool
) -> str | None:
    logged = session.events_of("decision")
    if not has_text and any(event.get("weighed") for event in logged):
        return (
            f"The session has no {START_FILE}, so the decisions that rest on evidence cannot be "
            "worked out again. Those made live are listed."
        )
    if differing := again ^ {(event["time"], str(event.get("class"))) for event in logged}:
        first = min(time for time, _ in differing) - session.start_time
        return (
            f"Decoding the recorded EEG again gives other decisions from {first:.1f} s on. "
            f"{_CAUSE} Those made live are listed."
        )
    if has_text and not is_same_text:
        return f"The same decisions write another text this time. {_CAUSE}"
    return None
