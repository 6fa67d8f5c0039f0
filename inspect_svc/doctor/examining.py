"""Run every check of one data folder. None that fails keeps the next from running."""

from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from inspect_svc.doctor import machine, network, serving
from inspect_svc.doctor.findings import Finding, Found
from inspect_svc.errors import StoreError
from inspect_svc.http.last_start import as_last_started, were_changed_since
from inspect_svc.ledger.migrations import VERSIONS
from inspect_svc.ledger.store import Store
from inspect_svc.settings import SETTINGS_FILE, Role, Settings, load_floor_settings, load_settings
from inspect_svc.sync.connection import is_a_floor_folder
from inspect_svc.trust import trusting
from inspect_svc.windows.supervisor import last_failure
from tolerances.errors import InputError

_AS_WHOM = "Run this as the user that runs gearqc, or as an administrator."


def _run(name: str, check: Iterator[Found]) -> Iterator[Finding]:
    try:
        yield from (Finding(name, *each) for each in check)
    except (InputError, StoreError) as error:
        yield Finding(name, "fault", str(error))
    except OSError as error:
        yield Finding(name, "fault", f"{error.filename}: {error.strerror}. {_AS_WHOM}")


def _settings(settings: Settings) -> Iterator[Found]:
    trusting(settings.ca_file)
    if were_changed_since(settings):
        yield (
            "warning",
            f"{SETTINGS_FILE} has changed since gearqc last started. Restart it, and run this again.",
        )


def _ledger(store: Store) -> Iterator[Found]:
    store.require_key()
    known = store.checkpoint_file.newest()
    with store.read() as view:
        store.require_current(view, known)
        yield (
            "ok",
            f"The ledger reaches its checkpoint, with {view.last_seq:,} entries. gearqc verify checks each.",
        )


def _of_the_records(settings: Settings, role: Role, store: Store) -> Iterator[Finding]:
    def seen(check: Callable[..., Iterator[Found]], *more: object) -> Iterator[Found]:
        with store.read() as view:
            yield from check(view, *more)

    if store.version != VERSIONS[-1]:
        raise InputError(
            "The database is of an earlier release. Start gearqc, which upgrades it, and run this again."
        )
    health = serving.ask_health(settings, role, store)
    yield from _run("ledger", _ledger(store))
    yield from _run("clock", seen(machine.clock))
    yield from _run("port", serving.port(settings, role, health))
    yield from _run("gauges", seen(machine.gauge_ports, health is not None))
    if role == "station":
        yield from _run("outbox", seen(network.outbox))
        return
    yield from _run("tls", serving.tls(settings, store))
    yield from _run("fonts", seen(machine.fonts))
    yield from _run("backups", serving.backups(settings, store))
    yield from _run("floor PCs", seen(network.floor_pcs))
    yield from _run("mail", seen(network.alerts, settings))


def examine(folder: Path) -> Iterator[Finding]:
    try:
        if not folder.is_dir():
            raise InputError(
                f"{folder} does not exist. Start gearqc once, or name its data folder with --data."
            )
        role: Role = "station" if is_a_floor_folder(folder) else "server"
        as_set = load_floor_settings(folder) if role == "station" else load_settings(folder)
    except (InputError, OSError) as error:
        yield Finding(
            "settings", "fault", str(error) if isinstance(error, InputError) else f"{error}. {_AS_WHOM}"
        )
        return
    settings = as_last_started(as_set)
    yield from _run("settings", _settings(settings))
    yield from _run("disk", machine.disk(settings))
    yield from _run("rights", machine.rights(settings))
    if role == "station":
        yield from _run("server", network.server(settings))
    try:
        store = Store(folder, settings.database_url, create=False, replica=role == "station", read_only=True)
        with closing(store):
            yield from _of_the_records(settings, role, store)
    except (InputError, StoreError) as error:
        why = last_failure(folder)
        yield Finding(
            "database", "fault", f"{error} The service's last failure: {why}" if why else str(error)
        )
