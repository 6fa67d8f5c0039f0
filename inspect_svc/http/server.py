"""Run an app under Waitress, with structured logs and a clean shutdown."""

import contextlib
import gc
import json
import logging
import os
import signal
import socket
from datetime import UTC, datetime
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from flask import Flask
from waitress.server import BaseWSGIServer, create_server

from inspect_svc.http.last_start import note_start
from inspect_svc.http.proxies import behind_proxies
from inspect_svc.http.tls import TlsChannel
from inspect_svc.http.waiting_room import WaitingRoom
from inspect_svc.service import Service
from tolerances.errors import InputError

LOG_FILE = "gearqc.log"
LARGEST_REQUEST = 150_000_000  # bytes: a trace file at its limit, as base64
_THREADS = 24
_MOST_CONNECTIONS = 500  # Python on Windows can watch 512


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def listen(host: str, port: int) -> list[socket.socket]:
    """Take the port before the data is opened: a second start must not disturb the first."""
    sockets: list[socket.socket] = []
    try:
        found = socket.getaddrinfo(
            None if host == "*" else host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )
        for family, address in dict.fromkeys((each[0], each[4]) for each in found):
            sockets.append(_bound(family, address))
    except (OSError, ValueError) as error:
        for each in sockets:
            each.close()
        raise InputError(
            f"Cannot listen on {host}:{port} ({error}). Is gearqc running already? If not, choose another --port."
        ) from None
    return sockets


def _bound(family: socket.AddressFamily, address: Any) -> socket.socket:
    listener = socket.socket(family)
    try:
        # On Windows, SO_REUSEADDR would let a second server bind the same port.
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        if family == socket.AF_INET6:
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        listener.bind(address)
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def start_log(folder: Path) -> None:
    """Log to standard error, and to a file too, since a Windows service has no standard error."""
    handlers: list[logging.Handler] = [logging.StreamHandler()]
    # A folder that cannot be written is reported when the database is opened.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        handlers.append(
            RotatingFileHandler(folder / LOG_FILE, maxBytes=5_000_000, backupCount=5, encoding="utf-8")
        )
    for handler in handlers:
        handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=handlers, force=True)
    logging.getLogger("gearqc").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


class Server:
    def __init__(self, app: Flask, sockets: list[socket.socket]) -> None:
        self._service: Service = app.extensions["gearqc"]
        certificate = self._service.certificate
        try:
            context = certificate.context(self._service.settings.data) if certificate else None
            served = behind_proxies(app, self._service.settings.trusted_proxy or "")
        except InputError:
            self._service.close()
            raise
        watched: dict[int, Any] = {}
        self._server = create_server(
            served,
            map=watched,
            url_scheme="https" if context else "http",
            sockets=sockets,
            _dispatcher=WaitingRoom(self._service.benches, _THREADS),
            connection_limit=_MOST_CONNECTIONS,
            ident="gearqc",
            recv_bytes=262_144,
            max_request_body_size=LARGEST_REQUEST,
            clear_untrusted_proxy_headers=False,
        )
        for listener in watched.values():
            if context and isinstance(listener, BaseWSGIServer):
                listener.channel_class = partial(TlsChannel, context)  # type: ignore[assignment]
        host, port = sockets[0].getsockname()[:2]
        self.url = self._service.settings.local_url(host, port)
        self._noted = note_start(self._service.settings, host, port)

    def run(self) -> None:
        """Serve until Ctrl+C or a service manager's stop. Requests under way finish first."""
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)
        logging.getLogger("gearqc").info(
            "started", extra={"fields": {"url": self.url, "process": os.getpid()}}
        )
        # A full collection of all that was imported stops every thread for 0.2 s, which leaves a gap in a roll.
        gc.freeze()
        try:
            self._server.run()
        except KeyboardInterrupt:
            pass
        finally:
            self._service.close()
            self._noted.release()
            logging.getLogger("gearqc").info("stopped")
