"""Checks of the running service: its port, its TLS and its backups."""

import socket
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import httpx

from inspect_svc.doctor.findings import Found
from inspect_svc.doctor.machine import why_not_writable
from inspect_svc.http.monitoring import KEY_HEADER
from inspect_svc.jobs.daily_backups import OLD, last_backup
from inspect_svc.ledger.store import Store
from inspect_svc.pairing import is_loopback
from inspect_svc.settings import Role, Settings
from inspect_svc.web.certificate import plants_certificate
from inspect_svc.windows.names import COMMANDS
from inspect_svc.windows.supervisor import last_failure


def ask_health(settings: Settings, role: Role, store: Store) -> httpx.Response | None:
    """Give this installation's answer. Nothing is sent, so the certificate does not matter."""
    try:
        url = settings.local_url(*settings.address(role))
        reply = httpx.get(f"{url}/healthz", verify=False, trust_env=False, timeout=10)
    except httpx.HTTPError:
        return None
    return reply if reply.headers.get(KEY_HEADER) == store.key.public.fingerprint else None


def port(settings: Settings, role: Role, health: httpx.Response | None) -> Iterator[Found]:
    host, number = settings.address(role)
    url = settings.local_url(host, number)
    if health and health.status_code == 200:
        yield "ok", f"gearqc {health.json()['version']} answers at {url}."
    elif health:
        yield "fault", f"gearqc runs at {url}, but cannot work. {health.json()['error']['message']}"
    elif _is_taken(httpx.URL(url).host, number):
        yield (
            "fault",
            f"Another program, or another gearqc, has port {number}. Stop it, or choose another in GEARQC_LISTEN.",
        )
    elif why := last_failure(settings.data):
        yield "fault", f"The service does not answer at {url}. Start it. Its last failure: {why}"
    else:
        yield "fault", f"Nothing answers at {url}. Start the service, or run gearqc {COMMANDS[role]}."


def _is_taken(host: str, number: int) -> bool:
    try:
        socket.create_connection((host, number), 3).close()
    except OSError:
        return False
    return True


def tls(settings: Settings, store: Store) -> Iterator[Found]:
    if settings.tls_cert:
        shown = plants_certificate(
            settings.tls_cert, settings.tls_key, settings.tls_password.get_secret_value()
        )
        name = urlsplit(settings.public_url).hostname
        if trouble := shown.trouble(store.clock()):
            yield "fault" if shown.ends <= store.clock() else "warning", trouble
        elif name and not shown.is_for(name):
            yield "fault", f"The certificate is not for {name}, so browsers refuse it. Ask for one that is."
        else:
            yield "ok", f"The plant's certificate lasts until {shown.ends:%Y-%m-%d}."
    elif settings.tls:
        yield "ok", "The server has a certificate of its own."
    elif is_loopback(settings.address("server")[0]):
        yield "ok", "The server listens on this PC alone."
    else:
        yield "warning", "Passwords and PIN hashes cross the network in clear. Start gearqc serve with --tls."


def _is_beside(folder: Path, data: Path) -> bool:
    return folder.stat().st_dev == data.stat().st_dev


def backups(settings: Settings, store: Store) -> Iterator[Found]:
    folder = settings.backup_to
    if folder is None:
        yield "warning", "No daily backup is made. Name a folder on another disk in GEARQC_BACKUP_TO."
        return
    if why := why_not_writable(folder):
        yield "fault", f"Backups cannot be written to {folder} ({why}). Check the folder and its rights."
        return
    last = last_backup(folder, store)
    if last is None or store.clock() - last >= OLD:
        age = f"The last good backup is of {last:%Y-%m-%d}" if last else f"{folder} holds no backup yet"
        yield "fault", f"{age}. Let gearqc run; if one fails, its home page says why."
    else:
        yield "ok", f"The last good backup is of {last:%Y-%m-%d %H:%M} UTC."
    if not settings.database_url and _is_beside(folder, settings.data):
        yield (
            "warning",
            "The backups are on the data's own disk, and would be lost with it. Name another in GEARQC_BACKUP_TO.",
        )
