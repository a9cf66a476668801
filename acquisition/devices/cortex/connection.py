"""JSON-RPC over Cortex's websocket, with its refusals in plain words."""

import json
import os
import ssl
import time
from collections import deque
from typing import Any
from urllib.parse import urlsplit

from websockets.exceptions import WebSocketException

from acquisition.devices.cortex.websocket import WebSocket
from acquisition.source import SourceLostError
from configs.errors import SpellerError
from configs.settings.devices import CortexSettings
from configs.sources import CORTEX_VARIABLES

VARIABLE_NAMES = " and ".join(CORTEX_VARIABLES)
QUOTA_USED_UP = -32019
_HEADSET_UNAVAILABLE = -32004

_NEEDS_LICENCE = (
    "Raw EEG needs a paid Emotiv licence that covers it, and an app registered for EEG data. "
    "Check both in your account at emotiv.com."
)
_REFUSALS = {
    -32002: f"Cortex found no valid licence. {_NEEDS_LICENCE}",
    -32003: "Cortex must reach Emotiv's cloud, as it does the first time and when the licence is "
    "due for a check. Connect this computer to the internet, and try again.",
    -32016: f"Cortex will not send EEG. {_NEEDS_LICENCE}",
    QUOTA_USED_UP: "The licence has no activations left on this machine. Raise cortex.debit, or "
    "check the quota in your account at emotiv.com.",
    -32027: f"This app may not use the licence. {_NEEDS_LICENCE}",
}
_REPLY_SECONDS = 10
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")

Message = dict[str, Any]


class RefusedError(SpellerError):
    """A request that Cortex refused; `code` is its error code."""

    def __init__(self, text: str, code: object) -> None:
        super().__init__(text)
        self.code = code


class NotYetError(SourceLostError):
    """A wait for a click in EMOTIV Launcher, or for a headset that Cortex has only just seen."""

    patience_seconds = 60


def credentials() -> dict[str, str] | None:
    """The app's client id and secret from the environment; None unless both are set."""
    client, secret = (os.environ.get(name, "").strip() for name in CORTEX_VARIABLES)
    return {"clientId": client, "clientSecret": secret} if client and secret else None


def connect(settings: CortexSettings) -> WebSocket:
    """A websocket to Cortex, or an error that says why there is none."""
    try:
        return WebSocket(settings.url, _tls(settings))
    except ssl.SSLCertVerificationError as error:
        raise SpellerError(
            f"{settings.url} does not match cortex.certificate ({error.verify_message}). "
            "Give the rootCA.pem of Emotiv's current cortex-example."
        ) from error
    except (OSError, WebSocketException) as error:
        raise SourceLostError(
            f"Cortex does not answer at {settings.url}. Start EMOTIV Launcher and log in."
        ) from error


class Connection:
    """An open websocket to Cortex. No secret reaches a log or an error's message."""

    def __init__(self, settings: CortexSettings) -> None:
        self._secrets: set[str] = set()
        self._last_id = 0
        # Data and warnings that came while a reply was awaited.
        self._waiting: deque[Message] = deque()
        self._socket = connect(settings)

    def call(self, method: str, *, seconds: float = _REPLY_SECONDS, **params: object) -> Any:
        """Send a request, and return its result. Wait at most `seconds` for it."""
        self._secrets |= {
            str(params[key]) for key in ("clientId", "clientSecret", "cortexToken") if key in params
        }
        self._last_id += 1
        request = {"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": params}
        try:
            self._socket.send(json.dumps(request))
        except (OSError, WebSocketException) as error:
            raise _closed() from error
        deadline = time.monotonic() + seconds
        while (remaining := deadline - time.monotonic()) > 0:
            message = self._receive(remaining) or {}
            if "sid" in message or "warning" in message:
                self._waiting.append(message)
            elif message.get("id") == self._last_id:
                if "error" in message:
                    raise self.refusal(method, message["error"])
                return message.get("result")
        raise SourceLostError(f"Cortex did not answer '{method}'. Restart EMOTIV Launcher.")

    def notification(self, timeout: float) -> Message | None:
        """The next message that is no reply: data or a warning."""
        return self._waiting.popleft() if self._waiting else self._receive(timeout)

    def forget_notifications(self) -> None:
        """Drop those that came while replies were awaited."""
        self._waiting.clear()

    def refusal(self, method: str, error: Message) -> SpellerError:
        """The exception for Cortex's `error` object, with advice and without secrets."""
        code, said = error.get("code"), str(error.get("message", ""))
        if code == _HEADSET_UNAVAILABLE:
            return NotYetError(
                f"Cortex cannot reach the headset. Switch it on, or bring it closer. "
                f"(Cortex code {code})"
            )
        for secret in sorted(self._secrets, key=len, reverse=True):
            said = said.replace(secret, "…")
        general = (
            f"Cortex refused '{method}': {said[:300].rstrip('.')}. Check that EMOTIV Launcher is "
            f"logged in, and that {VARIABLE_NAMES} are right."
        )
        known = _REFUSALS.get(code) if isinstance(code, int) else None
        return RefusedError(f"{known or general} (Cortex code {code})", code)

    def close(self) -> None:
        """Close the websocket."""
        self._socket.close()

    def _receive(self, timeout: float) -> Message | None:
        try:
            if (text := self._socket.receive(timeout)) is None:
                return None
            message = json.loads(text)
        except (OSError, WebSocketException) as error:
            raise _closed() from error
        except (ValueError, RecursionError):
            return {}
        return message if isinstance(message, dict) else {}


def _closed() -> SourceLostError:
    return SourceLostError("Cortex closed the connection. Check that EMOTIV Launcher is running.")


def _tls(settings: CortexSettings) -> ssl.SSLContext | None:
    address = urlsplit(settings.url)
    is_encrypted = address.scheme == "wss"
    if address.hostname not in _THIS_MACHINE and not (is_encrypted and settings.certificate):
        raise SpellerError(
            f"The client secret would go to {address.hostname} unprotected. For another machine, "
            "use a wss:// address and set cortex.certificate to Emotiv's rootCA.pem."
        )
    if not is_encrypted:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if settings.certificate is None:
        # Emotiv signs with a root of its own, which no system trusts; nothing leaves this machine.
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context
    try:
        context.load_verify_locations(settings.certificate)
    except OSError as error:
        raise SpellerError(
            f"cortex.certificate: {settings.certificate} is not a readable PEM certificate. "
            "Give the full path of Emotiv's rootCA.pem."
        ) from error
    return context
