"""From an open connection to a subscribed EEG stream."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from acquisition.devices.cortex.connection import (
    QUOTA_USED_UP,
    VARIABLE_NAMES,
    Connection,
    Message,
    NotYetError,
    RefusedError,
    credentials,
)
from acquisition.devices.cortex.tokens import Tokens
from acquisition.source import SourceLostError
from configs.errors import SpellerError
from configs.settings.devices import CortexSettings

_ACCESS_GRANTED, _ACCESS_REJECTED, _CONNECT_TIMED_OUT, _SCAN_FINISHED = 9, 10, 102, 142
# After this the source counts as lost, with the reason on screen, and is opened again.
PATIENCE_SECONDS = 3.0
# A scan takes about 20 s. Cortex says when either has ended; these are for when it does not.
SCAN_SECONDS, CONNECT_SECONDS = 25.0, 15.0


@dataclass(frozen=True)
class Session:
    """An active Cortex session: its token, its id, and Cortex's description of the headset."""

    token: str
    id: str
    headset: Message


def required_credentials() -> dict[str, str]:
    """The app's client id and secret, or an error that says how to set them."""
    if (app := credentials()) is None:
        raise SpellerError(
            "Cortex needs the client id and secret of an app registered at emotiv.com. "
            f"Put them into the environment variables {VARIABLE_NAMES}."
        )
    return app


def warning_code(message: Message | None) -> object:
    """The code of a warning from Cortex; None for any other message."""
    warning = (message or {}).get("warning")
    return warning.get("code") if isinstance(warning, dict) else None


def open_session(cortex: Connection, app: dict[str, Any], settings: CortexSettings) -> Session:
    """Get access for `app`, connect the headset, and activate a session on it."""
    _gain_access(cortex, app)

    tokens = Tokens(cortex, app, settings.url)
    headset = _connected_headset(cortex, settings.headset)

    def create(token: str) -> Session:
        made = cortex.call(
            "createSession", cortexToken=token, headset=headset["id"], status="active"
        )
        return Session(token, made["id"], headset)

    for token in tokens.without_internet():
        with suppress(RefusedError):  # it has expired, or is another user's
            return create(token)
    # Activations are paid for, so a reconnection draws none while some are left.
    try:
        return create(tokens.authorize(0))
    except RefusedError as error:
        if error.code != QUOTA_USED_UP or not settings.debit:
            raise
    return create(tokens.authorize(settings.debit))


def subscribe(cortex: Connection, session: Session) -> dict[str, list[Any]]:
    """The columns of "eeg", and of "dev" if it was granted."""
    result = cortex.call(
        "subscribe", cortexToken=session.token, session=session.id, streams=["eeg", "dev"]
    )
    # A refusal comes as an ordinary result.
    for failure in result.get("failure", ()):
        if failure["streamName"] == "eeg":
            raise cortex.refusal("subscribe", failure)
    return {stream["streamName"]: stream["cols"] for stream in result["success"]}


def _gain_access(cortex: Connection, app: dict[str, Any]) -> None:
    for method in ("hasAccessRight", "requestAccess"):
        if cortex.call(method, **app)["accessGranted"]:
            return
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (remaining := deadline - time.monotonic()) > 0:
        code = warning_code(cortex.notification(remaining))
        if code == _ACCESS_GRANTED:
            return
        if code == _ACCESS_REJECTED:
            raise SpellerError("This app was rejected in EMOTIV Launcher. Approve it there.")
    raise NotYetError("Waiting for approval: open EMOTIV Launcher and approve this app.")


def _connected_headset(cortex: Connection, wanted: str | None) -> Message:
    """Connect the headset. Only one that Cortex does not list is scanned for."""
    has_scanned = has_asked = False
    deadline = math.inf
    while True:
        listed = cortex.call("queryHeadsets")
        fitting = [one for one in listed if not wanted or one["id"].upper() == wanted.upper()]
        for headset in fitting:
            # The rate reads 0 until the headset is connected.
            if headset["status"] == "connected" and headset["settings"]["eegRate"]:
                return dict(headset)
        if fitting and not has_asked:
            cortex.forget_notifications()
            if fitting[0]["status"] == "discovered":
                cortex.call("controlDevice", command="connect", headset=fitting[0]["id"])
            has_asked, deadline = True, time.monotonic() + CONNECT_SECONDS
        elif not fitting and not has_scanned:
            cortex.forget_notifications()
            cortex.call("controlDevice", command="refresh")
            has_scanned, deadline = True, time.monotonic() + SCAN_SECONDS
        elif time.monotonic() >= deadline:
            break
        news = warning_code(cortex.notification(min(0.5, PATIENCE_SECONDS)))
        if news == (_CONNECT_TIMED_OUT if fitting else _SCAN_FINISHED):
            deadline = 0
    if fitting:
        raise NotYetError(f"{fitting[0]['id']} has not connected. Bring it closer, and wait.")
    if listed:
        found = ", ".join(headset["id"] for headset in listed)
        raise SourceLostError(f"Cortex has no {wanted}. Found: {found}. Correct cortex.headset.")
    raise SourceLostError("Cortex finds no headset. Switch it on, and plug in its dongle.")
