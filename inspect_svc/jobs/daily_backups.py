"""A backup each day: verified, with a checkpoint beside it, and thinned out with age."""

import logging
import shutil
import threading
import zipfile
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from inspect_svc.errors import Damaged, StoreError
from inspect_svc.files import scratch_folder
from inspect_svc.jobs.runner import Advance, JobRunner
from inspect_svc.ledger.archive import KEY_FILE, write_backup
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.settings import Settings

EVERY = timedelta(days=1)
OLD = timedelta(hours=36)
_AFTER_A_FAILURE = timedelta(hours=1)
_LOOK_EVERY = 60.0  # s
_TIME = "%Y%m%d-%H%M%S"
# Up to this age, the last backup of each day, week or month is kept. Beyond, that of each year.
_KEPT = ((timedelta(days=14), "%Y%m%d"), (timedelta(weeks=10), "%G week %V"), (timedelta(days=730), "%Y%m"))
_JOB = "daily backup"

log = logging.getLogger("gearqc.backups")


def _prefix(store: Store) -> str:
    """Two plants may share a folder."""
    return f"gearqc-{store.key.public.fingerprint.replace(' ', '')[:8]}-"


def backups_in(folder: Path, store: Store) -> dict[datetime, Path]:
    """Find this plant's daily backups by their times, oldest first. Other files are never touched."""
    found = {}
    for path in sorted(folder.glob(f"{_prefix(store)}*.zip")):
        with suppress(ValueError):
            found[datetime.strptime(path.stem.removeprefix(_prefix(store)), _TIME).replace(tzinfo=UTC)] = path
    return found


def last_backup(folder: Path, store: Store) -> datetime | None:
    """One that is dated ahead says nothing of what has happened since."""
    return max((at for at in backups_in(folder, store) if at <= store.clock()), default=None)


def surplus(times: list[datetime], now: datetime) -> list[datetime]:
    """Give the backups that may go. The latest seven stay, so that a clock that is far ahead removes little."""
    periods = {
        at: f"{at:{next((form for age, form in _KEPT if now - at < age), '%Y')}}" for at in sorted(times)
    }
    kept = {*{period: at for at, period in periods.items()}.values(), *sorted(times)[-7:]}
    return [at for at in periods if at not in kept]


def _checkpoint_of(backup: Path, store: Store, advance: Advance) -> str:
    """Verify what the zip really holds, on the local disk."""
    with scratch_folder(store.folder, "checking-") as scratch:
        with zipfile.ZipFile(backup) as archive:
            if archive.read(KEY_FILE) != (store.folder / KEY_FILE).read_bytes():
                raise Damaged("The backup's key is not this plant's.")
            archive.extractall(scratch, [name for name in archive.namelist() if name != KEY_FILE])
        with closing(Store(scratch, create=False, read_only=True)) as copy:
            found = verify_ledger(copy, store.key.public, progress=lambda done, total: advance(done / total))
    if found.problem:
        raise Damaged(f"Today's backup does not verify, so the earlier ones are all kept. {found.problem}")
    return found.checkpoint or ""


def back_up(settings: Settings, folder: Path, now: datetime, advance: Advance) -> Path:
    """A backup gets its name only once it has verified."""
    with closing(Store(settings.data, settings.database_url, create=False, read_only=True)) as store:
        path = folder / f"{_prefix(store)}{now.astimezone(UTC):{_TIME}}.zip"
        unfinished = folder / f"{_prefix(store)}unfinished"
        for left in (unfinished, *store.folder.glob("checking-*")):
            shutil.rmtree(left, ignore_errors=True)
        try:
            write_backup(store.engine, store.folder, unfinished / path.name)
            checkpoint = _checkpoint_of(unfinished / path.name, store, advance)
            path.with_suffix(".checkpoint.txt").write_text(f"{checkpoint}\n")
            (unfinished / path.name).replace(path)
            found = backups_in(folder, store)
            for old in (found[at] for at in surplus(list(found), now)):
                old.unlink()
                old.with_suffix(".checkpoint.txt").unlink(missing_ok=True)
        except (OSError, zipfile.BadZipFile) as error:
            raise StoreError(
                f"The backup to {folder} failed ({error}). Check the folder and its space."
            ) from None
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)
    return path


class DailyBackups:
    """Starts a backup whenever the last is a day old. Pages ask this, since the folder may be a share that hangs."""

    def __init__(self, settings: Settings, folder: Path, store: Store, jobs: JobRunner) -> None:
        self._settings, self._folder, self._store, self._jobs = settings, folder, store, jobs
        self._last: datetime | None = None
        self._tried: datetime | None = None
        self._began = store.clock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="daily backups", daemon=True)
        self._thread.start()

    def _run(self) -> None:
        while True:
            try:
                self.look()
            # A share may be back by the next look.
            except Exception:
                log.exception("the backups' folder could not be read")
            if self._closing.wait(_LOOK_EVERY):
                return

    def look(self) -> None:
        now = self._store.clock()
        self._last = last_backup(self._folder, self._store)
        is_due = self._last is None or now - self._last >= EVERY
        if is_due and not (self._tried and timedelta(0) <= now - self._tried < _AFTER_A_FAILURE):
            self._tried = now
            self._jobs.start(_JOB, partial(back_up, self._settings, self._folder, now), self._done)

    def _done(self, path: Path) -> None:
        self._last = last_backup(self._folder, self._store)
        log.info("backed up", extra={"fields": {"file": path}})

    @property
    def trouble(self) -> str:
        if (job := self._jobs.get(_JOB)) and job.problem:
            return job.problem
        if self._store.clock() - (self._last or self._began) < OLD:
            return ""
        return (
            f"The last good backup is of {self._last:%Y-%m-%d}."
            if self._last
            else "There is no good backup yet."
        )

    def close(self) -> None:
        self._closing.set()
        self._thread.join(10)
