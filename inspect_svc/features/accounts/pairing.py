"""The code that pairs a floor PC with this server."""

import socket
from urllib.parse import urlsplit

from inspect_svc.pairing import Pairing, is_loopback
from inspect_svc.settings import EVERYWHERE
from inspect_svc.web.access import base_url, service


def pairing_for(secret: str) -> Pairing:
    """An admin at the server's own PC reaches it by an address that no other PC can use."""
    url, host, certificate = urlsplit(base_url()), service().host, service().certificate
    if is_loopback(url.hostname or "") and not (is_loopback(host) or service().settings.public_url):
        name = socket.gethostname() if host in EVERYWHERE else f"[{host}]" if ":" in host else host
        url = url._replace(netloc=f"{name}:{url.port}" if url.port else name)
    return Pairing(f"{url.scheme}://{url.netloc}", secret, certificate.fingerprint if certificate else "")
