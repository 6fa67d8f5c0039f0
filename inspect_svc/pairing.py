"""The code that pairs a floor PC: its server's address, its token, and the fingerprint of the server's TLS key."""

import base64
import re
import zlib
from dataclasses import dataclass, field, replace
from ipaddress import ip_address
from typing import Self
from urllib.parse import urlsplit

from tolerances.errors import InputError

_START = "gearqc-1-"
_CODE = re.compile(rf"{_START}([a-z2-7]+)-([0-9a-f]{{8}})")


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Pairing:
    url: str
    token: str = field(repr=False)
    fingerprint: str = ""  # none if the server has no TLS of its own

    def __post_init__(self) -> None:
        if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-fA-F:.]+\])(:\d{1,5})?/?", self.url):
            raise InputError(
                f"{self.url!r} is not a server's address. Write it as https://name or http://name:8000."
            )
        if not re.fullmatch(r"gq_\w+", self.token, re.ASCII):
            raise InputError(
                "This station needs its token. Have an admin issue one, and give it with --token."
            )

    @property
    def is_local(self) -> bool:
        return is_loopback(urlsplit(self.url).hostname or "")

    @property
    def is_in_clear(self) -> bool:
        return self.url.startswith("http:") and not self.is_local

    @property
    def code(self) -> str:
        """Only letters, digits and hyphens, so that no shell or mail program changes it."""
        packed = f"{self.url} {self.token} {self.fingerprint}".encode()
        return f"{_START}{base64.b32encode(packed).decode().rstrip('=').lower()}-{zlib.crc32(packed):08x}"

    def by_way_of(self, url: str | None) -> Self:
        """Reach the same server by another address."""
        if url and self.fingerprint and url.startswith("http:"):
            raise InputError("This code's server speaks TLS. Write its address with https://.")
        return replace(self, url=url or self.url)

    @classmethod
    def of(cls, code: str) -> Self:
        """Line breaks, quotes and text around the code do no harm."""
        text = "".join(code.split()).lower()
        if _START not in text:
            raise InputError(
                "This is not a pairing code. An admin gets one on the station's page, by issuing it a token."
            )
        found = _CODE.search(text)
        try:
            packed = base64.b32decode(found[1] + "=" * (-len(found[1]) % 8), casefold=True) if found else b""
        except ValueError:
            packed = b""
        if not (found and packed.count(b" ") == 2 and zlib.crc32(packed) == int(found[2], 16)):
            raise InputError("The pairing code is cut short or mistyped. Copy all of it again.")
        return cls(*packed.decode(errors="replace").split(" "))
