"""A mail server and a web server on loopback, which keep what they are sent."""

import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


class Hook:
    def __init__(self):
        self.got, self.status, self.open = [], 200, threading.Event()
        self.open.set()
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                hook.open.wait(20)
                if hook.status == 200:
                    hook.got.append(body | {"path": self.path})
                self.send_response(hook.status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/hook?key=a%20b"
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    @property
    def titles(self):
        return [each["title"] for each in self.got]

    def close(self):
        self.open.set()
        self._server.shutdown()
        self._server.server_close()


class Mail:
    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.got, self._controller = [], Controller(self, hostname="127.0.0.1", port=port)
        self.settings = {"to": "qc@example.com", "sender": "gearqc@example.com", "server": "127.0.0.1"}
        self.settings |= {"port": port, "security": "insecure"}
        self._controller.start()

    async def handle_DATA(self, server, session, envelope):
        self.got.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def close(self):
        self._controller.stop()
