"""Which host names the server answers to. Werkzeug's own check refuses underscores, which Windows names often have."""

import re

from flask import Flask, Request, request
from werkzeug.exceptions import SecurityError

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


def answer_only_to(app: Flask, names: list[str]) -> None:
    """Refuse requests to any other host name. A name that begins with a dot stands for its subdomains too."""
    allowed = set(map(_bare, names))
    app.request_class = _Request

    @app.before_request
    def check_host() -> None:
        name = _bare(request.host)
        under = any(each.startswith(".") and f".{name}".endswith(each) for each in allowed)
        if not name or not (name in allowed or under):
            raise SecurityError
