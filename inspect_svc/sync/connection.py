"""How a floor PC reaches its server, and remembers the way."""

from contextlib import suppress
from pathlib import Path

import httpx

from inspect_svc.features.stations.status import SYNC_VERSION
from inspect_svc.files import write_private
from inspect_svc.pairing import Pairing
from inspect_svc.sync.messages import VERSION_HEADER
from inspect_svc.trust import pinning, trusting, why_not_trusted
from tolerances.errors import InputError

SPEAKS_TLS = "This server speaks TLS. Write its address with https://."
PAIRING_FILE = "pairing.txt"
_TOKEN_FILE = "token.txt"  # all that releases before 1.2.0 remembered


class Down(Exception):
    """The server cannot be used just now."""


def is_a_floor_folder(folder: Path) -> bool:
    return (folder / PAIRING_FILE).exists() or (folder / _TOKEN_FILE).exists()


def saved_pairing(folder: Path) -> Pairing | None:
    try:
        return Pairing.of((folder / PAIRING_FILE).read_text("ascii", "replace"))
    except (FileNotFoundError, InputError):
        return None


def save_pairing(folder: Path, pairing: Pairing) -> None:
    if saved_pairing(folder) != pairing:
        write_private(folder / PAIRING_FILE, pairing.code.encode())
    (folder / _TOKEN_FILE).unlink(missing_ok=True)


def pairing_of(folder: Path, url: str | None, token: str | None) -> Pairing:
    """What is given replaces what the folder remembers."""
    if saved := saved_pairing(folder):
        return Pairing(url or saved.url, (token or saved.token).strip(), saved.fingerprint)
    if not url:
        raise InputError("This station is not paired yet. Run gearqc pair with the code from an admin.")
    with suppress(FileNotFoundError):
        token = token or (folder / _TOKEN_FILE).read_text()
    return Pairing(url, (token or "").strip())


class _PinnedOrTrusted(httpx.BaseTransport):
    """Take the pinned key, or else a certificate that an authority vouches for: a plant renews its own."""

    def __init__(self, fingerprint: str, ca_file: Path | None) -> None:
        self._pinned = httpx.HTTPTransport(verify=pinning(fingerprint))
        self._trusted = httpx.HTTPTransport(verify=trusting(ca_file))
        self._last = self._pinned

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        errors = {}
        for way in (self._last, self._trusted if self._last is self._pinned else self._pinned):
            try:
                reply = way.handle_request(request)
            except httpx.ConnectError as error:
                if not why_not_trusted(error):
                    raise
                errors[way] = error
            else:
                self._last = way
                return reply
        raise errors[self._pinned]

    def close(self) -> None:
        self._pinned.close()
        self._trusted.close()


class Connection:
    def __init__(self, pairing: Pairing, ca_file: Path | None) -> None:
        self.pairing = pairing
        self._client = httpx.Client(
            base_url=f"{pairing.url.rstrip('/')}/api/v1/sync/",
            headers={"Authorization": f"Bearer {pairing.token}", VERSION_HEADER: str(SYNC_VERSION)},
            timeout=10,
            trust_env=False,
            transport=_PinnedOrTrusted(pairing.fingerprint, ca_file)
            if pairing.fingerprint
            else httpx.HTTPTransport(verify=trusting(ca_file)),
        )

    def call(
        self, method: str, path: str, body: str = "", headers: dict[str, str] | None = None
    ) -> httpx.Response:
        try:
            reply = self._client.request(method, path, content=body, headers=headers)
        except httpx.HTTPError as error:
            raise Down(why_not_trusted(error) or "The server cannot be reached.") from error
        if reply.status_code in (401, 403):
            raise Down("The server does not accept this station's token.")
        if reply.status_code == 400 and reply.text == SPEAKS_TLS:
            raise Down("The server now speaks TLS. Pair this station again.")
        if reply.status_code == 400 and "GEARQC_ALLOWED_HOSTS" in reply.text:
            raise Down("The server does not answer to this name. Add it to GEARQC_ALLOWED_HOSTS there.")
        return reply

    def close(self) -> None:
        self._client.close()
