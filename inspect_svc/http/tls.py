"""TLS for Waitress, which has none: Python's `ssl` does it, on each connection in Waitress's own loop.

No handshake holds a thread, and Waitress's limits and buffers apply as they do without TLS.
"""

import contextlib
import socket
import ssl
import threading
from typing import Any

from waitress.channel import HTTPChannel

from inspect_svc.sync.connection import SPEAKS_TLS

_HANDSHAKE = b"\x16"  # the first byte of every TLS connection
_RECORD = 16_384  # bytes: the most that TLS takes at once
_NOT_YET = (ssl.SSLWantReadError, ssl.SSLWantWriteError, BlockingIOError)
_USE_HTTPS = (
    "HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain\r\nConnection: close\r\n"
    f"Content-Length: {len(SPEAKS_TLS)}\r\n\r\n{SPEAKS_TLS}"
).encode()


class TlsChannel(HTTPChannel):
    socket: Any

    def __init__(self, context: ssl.SSLContext, *arguments: Any, **keys: Any) -> None:
        self._context = context
        self._using = (
            threading.Lock()
        )  # workers send while the loop receives, and OpenSSL allows one at a time
        super().__init__(*arguments, **keys)
        self.sendbuf_len = _RECORD

    def _begin(self) -> None:
        if self.socket.recv(1, socket.MSG_PEEK) != _HANDSHAKE:
            self.socket.recv(_RECORD)  # closing with unread bytes would lose the answer
            self.socket.send(_USE_HTTPS)
            raise ConnectionAbortedError
        self.socket = self._context.wrap_socket(self.socket, server_side=True, do_handshake_on_connect=False)

    def handle_read(self) -> None:
        """Waitress takes an empty read for the end. Here it may be a record that is not whole yet."""
        super().handle_read()
        self.connected = self.socket is not None

    def recv(self, buffer_size: int) -> bytes:
        """Read one whole record, so that nothing waits inside OpenSSL where the loop cannot see it."""
        with contextlib.suppress(OSError), self._using:
            try:
                if not isinstance(self.socket, ssl.SSLSocket):
                    self._begin()
                if data := self.socket.recv(buffer_size):
                    return bytes(data)
            except _NOT_YET:
                return b""
        self.handle_close()
        return b""

    def send(self, data: bytes, do_close: bool = True) -> int:
        with contextlib.suppress(OSError), self._using:
            try:
                return int(self.socket.send(data)) if self.socket else 0
            except _NOT_YET:
                return 0
        if do_close:
            self.handle_close()
        return 0

    def handle_close(self) -> None:
        with self.outbuf_lock, self._using:  # in the order that a sending worker takes them
            super().handle_close()
