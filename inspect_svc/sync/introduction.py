"""A floor PC asks its server who it is. That changes nothing, so it is safe beside the running station."""

import socket
import ssl
from contextlib import closing
from pathlib import Path

import httpx

from inspect_svc.features.stations.status import OWN_STATION
from inspect_svc.ledger.database import DATABASE_FILE
from inspect_svc.ledger.store import Store
from inspect_svc.pairing import Pairing
from inspect_svc.sync.connection import Connection, Down
from inspect_svc.sync.link import PLANT_KEY, require_own_folder
from inspect_svc.sync.replies import Introduction
from inspect_svc.trust import why_not_trusted
from tolerances.errors import InputError


def _remedy(error: BaseException | None) -> str:
    while error:
        if isinstance(error, socket.gaierror):
            return "This PC does not know that name. Pair it with --server and the server's IP address."
        if isinstance(error, ConnectionRefusedError):
            return "Nothing listens there. Start the server, on every network: --host 0.0.0.0."
        if isinstance(error, ssl.SSLError):
            return "" if why_not_trusted(error) else "That port does not speak TLS. Check the address."
        if isinstance(error, OSError | httpx.RemoteProtocolError):
            return "Check the cable, that the server is on, and that its firewall lets this port in."
        error = error.__cause__ or error.__context__
    return ""


def introduce(folder: Path, pairing: Pairing, ca_file: Path | None) -> Introduction:
    """Check that the server takes the token, and that the folder is new or this station's."""
    try:
        with closing(Connection(pairing, ca_file)) as connection:
            reply = connection.call("GET", "station")
        found = Introduction.model_validate_json(reply.content, extra="ignore")
    except Down as error:
        raise InputError(f"{pairing.url}: {error} {_remedy(error)}".strip()) from None
    except ValueError:
        raise InputError(
            f"{pairing.url}: the server's answer was not understood. Check its address, and upgrade it first."
        ) from None
    if (folder / DATABASE_FILE).exists():
        with closing(Store(folder, replica=True, read_only=True)) as store, store.read() as view:
            require_own_folder(view, folder)
            known = OWN_STATION.get(view), PLANT_KEY.get(view)
        if known[0] and known != (found.station_id, found.key):
            raise InputError(
                f"This is the token of {found.name}, but {folder} belongs to another station or plant. "
                "Use that one's code. To start afresh, move the folder away once its records are sent."
            )
    return found
