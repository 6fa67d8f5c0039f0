"""A large ledger's verification and audit packs, as background jobs."""

from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from uuid import uuid4

from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.files import whole_file
from inspect_svc.jobs.runner import Advance
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import Verification, verify_ledger
from inspect_svc.settings import Settings
from tolerances.errors import InputError

_PACKS_FOLDER = "packs"  # in the data folder, since they hold records
_PACKS_KEPT = timedelta(days=1)


@dataclass(frozen=True)
class Verified:
    at: datetime
    found: Verification


@dataclass(frozen=True)
class MadePack:
    at: datetime
    form: PackForm
    path: Path


def _opened(settings: Settings) -> closing[Store]:
    return closing(Store(settings.data, settings.database_url, create=False, read_only=True))


def verification(settings: Settings, advance: Advance) -> Verified:
    with _opened(settings) as store:
        began = store.clock()
        return Verified(began, verify_ledger(store, progress=lambda done, total: advance(done / total)))


def _remove_old_packs(settings: Settings, now: datetime) -> None:
    """Remove the packs that are past keeping, and the partial ones that a stopped server left."""
    for path in (settings.data / _PACKS_FOLDER).glob("*.zip*"):
        with suppress(OSError):
            if path.stat().st_mtime < (now - _PACKS_KEPT).timestamp():
                path.unlink()


def pack_file(settings: Settings, form: PackForm, advance: Advance) -> MadePack:
    # A name of its own: an earlier pack may still be on its way to a browser.
    path = settings.data.absolute() / _PACKS_FOLDER / f"{uuid4().hex}.zip"
    try:
        path.parent.mkdir(exist_ok=True)
        with _opened(settings) as store, whole_file(path) as file:
            made = MadePack(store.clock(), form, path)
            _remove_old_packs(settings, made.at)
            write_pack(store, form, file, lambda done, total: advance(done / total))
    except OSError as error:
        raise InputError(
            f"The pack cannot be written ({error.strerror}). Free some space, or ask for less."
        ) from None
    return made
