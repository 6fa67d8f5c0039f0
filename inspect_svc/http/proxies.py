"""Believe the forwarding headers of the reverse proxies that `GEARQC_TRUSTED_PROXY` names, and of no one else."""

import socket
from collections.abc import Iterable
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.proxy_headers import proxy_headers_middleware

from tolerances.errors import InputError


def _networks(name: str) -> list[IPv4Network | IPv6Network]:
    if name == "*":
        return [ip_network("0.0.0.0/0"), ip_network("::/0")]
    try:
        if "/" in name:
            return [ip_network(name, strict=False)]
        return [ip_network(each[4][0]) for each in socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)]
    except (OSError, ValueError):
        raise InputError(
            f"{name} in GEARQC_TRUSTED_PROXY is no address, range or known host. Write it as 10.0.0.5 or 10.0.0.0/24."
        ) from None


def behind_proxies(app: WSGIApplication, names: str) -> WSGIApplication:
    """Anyone else's headers are left in, so that the first run can tell a proxied request from a local one."""
    trusted = [each for name in names.replace(",", " ").split() for each in _networks(name)]
    forwarded: WSGIApplication = proxy_headers_middleware(
        app,
        trusted_proxy="*",
        trusted_proxy_headers={"x-forwarded-for", "x-forwarded-proto"},
        clear_untrusted=False,
    )

    def choose(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        peer = ip_address(environ["REMOTE_ADDR"])
        return (forwarded if any(peer in each for each in trusted) else app)(environ, start_response)

    return choose if trusted else app
