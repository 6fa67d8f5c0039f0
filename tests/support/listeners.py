"""A mail server and a web server on loopback, which keep what they are sent."""

import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

KINDS = ("failed_check", "overdue_check", "rejected_lot", "fallen_release", "calibration_due", "silent_pc")


class Hook:
    def __init__(self, host="127.0.0.1", tls=None):
        self.got, self.status, self.open = [], 200, threading.Event()
        self.open.set()
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                hook.open.wait(20)
                if hook.status == 200:
                    # Not self.path, which has lost any second slash at its start.
                    hook.got.append(body | {"path": self.requestline.split()[1], "headers": self.headers})
                self.send_response(hook.status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()

            def do_GET(self):
                """Where a redirect leads: a sign-in page, say."""
                self.send_response(200)
                self.end_headers()

            def log_message(self, *_):
                pass

        class Server(ThreadingHTTPServer):
            address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

            def handle_error(self, *_):
                """A caller that does not trust the certificate hangs up."""

        self._server = Server((host, 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.host = f"{f'[{host}]' if ':' in host else host}:{self._server.server_port}"
        self.url = f"http{'s' * bool(tls)}://{self.host}/hook?key=a%20b"
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()

    @property
    def titles(self):
        return [each["title"] for each in self.got]

    def close(self):
        self.open.set()
        self._server.shutdown()
        self._server.server_close()


class Mail:
    def __init__(self, **keys):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.got, self._controller = [], Controller(self, hostname="127.0.0.1", port=port, **keys)
        self.settings = {"to": "qc@example.com", "sender": "gearqc@example.com", "server": "127.0.0.1"}
        self.settings |= {"port": port, "security": "insecure"}
        self.recipients = []
        self._controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        self.got.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def close(self):
        self._controller.stop()


def turn_on(desk, **keys):
    reply = desk.api.put("/api/v1/alerts", json=dict.fromkeys(KINDS, True) | keys)
    assert reply.status_code == 200, reply.text
    return reply
