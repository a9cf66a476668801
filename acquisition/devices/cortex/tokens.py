"""Cortex's token, kept between runs: a new one needs the internet, and renewing one does not."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from acquisition.devices.cortex.connection import Connection, RefusedError
from configs.folders import data_folder, private_folder, write_whole

# Half of the two days for which Cortex honours a token.
_RENEW_AFTER_SECONDS = 24 * 3600


class _KeptToken(BaseModel):
    version: Literal[1] = 1
    token: str
    # Unix time.
    made_at: float


class Tokens:
    """The tokens of one app at one Cortex service. The newest is kept, for its owner alone."""

    def __init__(self, cortex: Connection, app: dict[str, Any], url: str) -> None:
        self._cortex, self._app = cortex, app
        name = hashlib.sha256(f"{url} {app['clientId']}".encode()).hexdigest()[:16]
        self._path: Path = data_folder() / "cortex" / f"token-{name}.json"

    def without_internet(self) -> Iterator[str]:
        """The kept token while it is young, and then its renewal. Take the next if one fails."""
        try:
            kept = _KeptToken.model_validate_json(self._path.read_bytes())
        except (OSError, ValueError):
            return
        if 0 <= time.time() - kept.made_at < _RENEW_AFTER_SECONDS:
            yield kept.token
        try:
            renewed = self._cortex.call("generateNewToken", **self._app, cortexToken=kept.token)
        except RefusedError:
            return
        yield self._keep(renewed)

    def authorize(self, debit: int) -> str:
        """A new token from Emotiv's cloud, which also draws `debit` activations."""
        return self._keep(self._cortex.call("authorize", **self._app, debit=debit))

    def _keep(self, result: dict[str, Any]) -> str:
        kept = _KeptToken(token=str(result["cortexToken"]), made_at=time.time())
        with suppress(OSError):  # a full disk must not keep anyone from writing
            private_folder(self._path.parent)
            write_whole(self._path, kept.model_dump_json())
        return kept.token
