"""Run an app under Waitress, with structured logs and a clean shutdown."""

import json
import logging
import signal
from datetime import UTC, datetime

from flask import Flask
from waitress.server import create_server

from inspect_svc.service import Service
from tolerances.errors import InputError

LARGEST_REQUEST = 150_000_000  # bytes: a trace file at its limit, as base64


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


class Server:
    def __init__(self, app: Flask, host: str, port: int) -> None:
        self._service: Service = app.extensions["gearqc"]
        handler = logging.StreamHandler()
        handler.setFormatter(JsonLines())
        logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
        logging.getLogger("gearqc").setLevel(logging.INFO)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        proxy = self._service.settings.trusted_proxy
        trust = (
            {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
            if proxy
            else {}
        )
        try:
            self._server = create_server(
                app,
                host=host,
                port=port,
                threads=24,  # each open station screen holds one
                ident="gearqc",
                recv_bytes=262_144,
                max_request_body_size=LARGEST_REQUEST,
                # Left in, so that the first run can tell a proxied request from a local one.
                clear_untrusted_proxy_headers=False,
                **trust,
            )
        except (OSError, ValueError) as error:
            self._service.close()
            raise InputError(
                f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port."
            ) from None
        bound = getattr(self._server, "effective_port", None) or self._server.effective_listen[0][1]  # type: ignore[union-attr]
        shown = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        self.url = f"http://{shown}:{bound}"

    def run(self) -> None:
        """Until Ctrl+C or a service manager's stop. Requests under way finish first."""
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)
        logging.getLogger("gearqc").info("started", extra={"fields": {"url": self.url}})
        try:
            self._server.run()
        except KeyboardInterrupt:
            pass
        finally:
            self._service.close()
            logging.getLogger("gearqc").info("stopped")
