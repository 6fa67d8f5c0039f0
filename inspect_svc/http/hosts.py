"""Which host names the server answers to. Werkzeug's own check refuses underscores, which Windows names often have."""

import re
import socket
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import Flask, Request, request
from werkzeug.exceptions import SecurityError

from inspect_svc.settings import EVERYWHERE, Settings

_HOST = re.compile(r"([\w.-]+|\[[0-9a-f:.]+\])(?::\d{1,5})?", re.ASCII | re.IGNORECASE)


class _Request(Request):
    @property
    def host(self) -> str:
        named = self.headers.get("Host") or ":".join(map(str, self.server or ("",)))
        if not _HOST.fullmatch(named):
            return ""
        return named.removesuffix(":443" if self.is_secure else ":80")

    @host.setter
    def host(self, _: str) -> None:
        """Flask sets it to Werkzeug's, which is empty for such a name."""


def _bare(name: str) -> str:
    """Give a host's name without port, brackets or capitals."""
    name = name.strip().lower()
    if not name.isascii():
        name = name.encode("idna").decode()
    return (found[1] if (found := _HOST.fullmatch(name)) else name).strip("[]")


def _is_an_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True


def _names(settings: Settings, host: str) -> set[str]:
    public = urlsplit(settings.public_url).hostname or ""
    names = (
        "localhost",
        "127.0.0.1",
        "::1",
        host,
        socket.gethostname(),
        public,
        *settings.allowed_hosts.split(","),
    )
    return {_bare(name) for name in names if name.strip()}


def names_for_a_certificate(settings: Settings, host: str) -> set[str]:
    names = _names(settings, host) - set(EVERYWHERE)
    if host in EVERYWHERE:
        with suppress(OSError, UnicodeError):
            names.update(socket.gethostbyname_ex(socket.gethostname())[2])
    return names


def answer_only_to(app: Flask, settings: Settings, host: str) -> None:
    """Refuse requests to any other host name, which a hostile site could point at this PC.

    A name that begins with a dot stands for its subdomains too. A server on every network takes each address of
    its own, since nobody can point an address elsewhere.
    """
    allowed = _names(settings, host)
    app.request_class = _Request

    @app.before_request
    def check_host() -> None:
        name = _bare(request.host)
        under = any(each.startswith(".") and f".{name}".endswith(each) for each in allowed)
        if not name or not (name in allowed or under or (host in EVERYWHERE and _is_an_address(name))):
            raise SecurityError
