"""A websocket client that reads and writes on the caller's thread alone.

The threaded client of websockets reads a TLS socket on one thread while it writes on another.
OpenSSL does not allow that, and the handshake stalls now and then when TLS 1.3 tickets arrive.
"""

import logging
import socket
import ssl
import time
from collections import deque
from contextlib import suppress

from websockets.client import ClientProtocol
from websockets.exceptions import WebSocketException
from websockets.frames import DATA_OPCODES, Frame
from websockets.protocol import State
from websockets.uri import parse_uri

_WAIT_SECONDS = 3.0


class WebSocket:
    """An open websocket. A failure is an `OSError` or a `WebSocketException`."""

    def __init__(self, url: str, tls: ssl.SSLContext | None) -> None:
        address = parse_uri(url)
        # Outside the tree of loggers, since websockets logs every frame, secrets included.
        self._protocol = ClientProtocol(address, logger=logging.Logger("cortex", logging.CRITICAL))
        self._messages: deque[bytes] = deque()
        self._fragments = b""
        self._socket = socket.create_connection((address.host, address.port), _WAIT_SECONDS)
        try:
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            if tls:
                self._socket = tls.wrap_socket(self._socket, server_hostname=address.host)
            self._shake_hands()
        except BaseException:
            self._socket.close()
            raise

    def send(self, text: str) -> None:
        """Send one message."""
        self._protocol.send_text(text.encode())
        self._flush()

    def receive(self, timeout: float) -> bytes | None:
        """The next message; None if none has come within `timeout` seconds, which may be 0."""
        deadline = time.monotonic() + timeout
        while not self._messages:
            if self._protocol.state is not State.OPEN:
                raise ConnectionError("the websocket is closed")
            if not self._read(deadline):
                return None
        return self._messages.popleft()

    def close(self) -> None:
        """Say goodbye if the other end still listens, and close the socket."""
        with suppress(OSError, WebSocketException):
            self._protocol.send_close()
            self._flush()
        self._socket.close()

    def _shake_hands(self) -> None:
        self._protocol.send_request(self._protocol.connect())
        self._flush()
        deadline = time.monotonic() + _WAIT_SECONDS
        while self._protocol.state is State.CONNECTING:
            if self._protocol.handshake_exc or not self._read(deadline):
                raise ConnectionError("the websocket handshake failed")

    def _read(self, deadline: float) -> bool:
        """Take in what the socket has. False if it had nothing by the deadline."""
        self._socket.settimeout(max(deadline - time.monotonic(), 0))
        try:
            data = self._socket.recv(2**16)
        except (TimeoutError, BlockingIOError, ssl.SSLWantReadError):
            return False
        if not data:
            raise ConnectionError("the other end has hung up")
        self._protocol.receive_data(data)
        for event in self._protocol.events_received():
            if isinstance(event, Frame) and event.opcode in DATA_OPCODES:
                self._fragments += event.data
                if event.fin:
                    self._messages.append(self._fragments)
                    self._fragments = b""
        self._flush()  # the answer to a ping
        return True

    def _flush(self) -> None:
        for data in filter(None, self._protocol.data_to_send()):
            self._socket.settimeout(_WAIT_SECONDS)
            self._socket.sendall(data)
