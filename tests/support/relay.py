"""A loopback relay that can cut a link, or lose the replies to deliveries."""

import select
import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, port):
        self.port, self.mode = port, "open"
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._carry, args=[self._listener.accept()[0]], daemon=True).start()

    def _carry(self, near):
        with suppress(OSError), near, socket.create_connection(("127.0.0.1", self.port)) as far:
            delivering = False
            while True:
                source = select.select([near, far], [], [])[0][0]
                data = source.recv(65536)
                if source is near and data.startswith(b"POST"):
                    delivering = b"/deliveries" in data[:60]
                if (
                    not data
                    or self.mode == "cut"
                    or (source is far and delivering and self.mode == "drop_replies")
                ):
                    return
                (far if source is near else near).sendall(data)

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
