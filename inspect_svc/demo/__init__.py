"""A simulated plant, made by the real actions from the virtual bench's gears."""

import secrets
import shutil
from contextlib import closing
from pathlib import Path

from inspect_svc.demo.floor import LOGINS, Floor
from inspect_svc.demo.story import tell_story
from inspect_svc.features.accounts.actions import set_password
from inspect_svc.ledger.store import Store
from inspect_svc.progress import Progress, no_progress
from tolerances.errors import InputError

_READY = "demo-ready"
_BEGUN = "demo-begun"


def prepare_demo(folder: Path, progress: Progress = no_progress) -> dict[str, str]:
    """Fill `folder` on the first run. Each run sets the bench and makes new passwords, which it returns by login."""
    if (folder / _BEGUN).exists() and not (folder / _READY).exists():
        shutil.rmtree(folder)  # a first run that was cut short, and nobody's records
    if folder.is_file() or (folder.exists() and any(folder.iterdir()) and not (folder / _READY).exists()):
        raise InputError(
            f"{folder} is not empty and not the demo's, and was left untouched. Name a new folder."
        )
    logins = {login: secrets.token_hex(5) for login in LOGINS}
    with closing(Store(folder)) as store:
        if (folder / _READY).exists():
            with store.write() as tx:
                for login, password in logins.items():
                    set_password(tx, login, password)
        else:
            (folder / _BEGUN).touch()
            tell_story(store, logins, progress)
            (folder / _BEGUN).rename(folder / _READY)
        Floor(store).set_bench_if_possible("PG-3280")
    return logins
