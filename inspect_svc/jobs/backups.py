"""Restore a backup, and move an installation to PostgreSQL. Each copy is verified before it is used."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from inspect_svc.errors import Conflict, Damaged
from inspect_svc.ledger.archive import KEY_FILE, RESTORING, copy_database, unpack_backup, write_backup
from inspect_svc.ledger.checkpoint_file import CheckpointFile
from inspect_svc.ledger.database import DATABASE_FILE, connect, reading, writing
from inspect_svc.ledger.disks import require_local
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.models import ClockStep, Restore
from inspect_svc.ledger.orphaned_rows import remove_orphaned_rows
from inspect_svc.ledger.signing import Checkpoint
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import Verification, verify_ledger
from inspect_svc.progress import Progress, no_progress
from tolerances.errors import InputError
from tolerances.model import Model


def _verified(folder: Path, url: str | None, progress: Progress) -> Verification:
    store = Store(folder, url, create=False, read_only=True)
    try:
        return verify_ledger(store, progress=progress)
    finally:
        store.close()


def _record_the_restore(unpacked: Path, backup: Path, known: Checkpoint | None) -> None:
    """Add the restore to the ledger. `known` is what the folder had reached before it lost its database."""
    with closing(Store(unpacked, create=False)) as store, store.write(regardless=True) as tx:
        store.require_sound_chain(tx)
        remove_orphaned_rows(tx)
        lost = str(known) if known and not tx.holds(known) else ""
        tx.append(Restore(lost_checkpoint=lost), why=f"Restored from the backup {backup.name}.")


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    """Give a folder to unpack into. What a killed restore left behind, with its copy of the key, is cleared away."""
    scratch = folder / RESTORING
    try:
        folder.mkdir(parents=True, exist_ok=True)
        alone = FileLock(folder / f"{RESTORING}.lock").acquire(0)
    except Timeout:
        raise Conflict(f"Another restore into {folder} is under way. Wait for it to end.") from None
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}). Choose another folder.") from None
    with alone:
        if scratch.exists() and not (folder / DATABASE_FILE).exists():
            (folder / KEY_FILE).unlink(missing_ok=True)
        shutil.rmtree(scratch, ignore_errors=True)
        if any((folder / name).exists() for name in (DATABASE_FILE, KEY_FILE)):
            raise Conflict(
                f"{folder} already holds an installation, and was left untouched. Restore into a new folder."
            )
        scratch.mkdir(0o700)
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            with suppress(OSError):
                (folder / f"{RESTORING}.lock").unlink()


def restore(
    backup: Path, folder: Path, url: str | None = None, progress: Progress = no_progress
) -> Verification:
    """Restore a backup into a folder that holds no installation, and into the empty database at `url` if one is
    given.
    """
    if not url:
        require_local(folder)
    with _scratch_in(folder) as unpacked:
        unpack_backup(backup, unpacked)
        result = _verified(unpacked, None, progress)
        try:
            _record_the_restore(unpacked, backup, CheckpointFile(folder).newest())
        except Damaged as error:
            result.problem = (
                f"{result.problem or error} Nothing was restored: try an earlier backup. "
                "To export what this one holds, unzip it into a new folder."
            )
            return result
        shutil.rmtree(unpacked / "backups", ignore_errors=True)  # an upgrade's: the backup itself is that
        if url:
            source = Store(unpacked, create=False)
            target = connect(url)
            try:
                with reading(source.engine) as connection:
                    copy_database(connection, target)
            finally:
                source.close()
                target.dispose()
        CheckpointFile(folder).retire(f"before-restore-{uuid4().hex[:8]}")
        # The database last, so that a folder that has it has all.
        for path in sorted(unpacked.iterdir(), key=lambda path: path.name == DATABASE_FILE):
            if not (path.suffix == ".lock" or (url and path.name.startswith(DATABASE_FILE))):
                path.replace(folder / path.name)
    return result


def resume(store: Store, reason: str) -> Entry[Model]:
    """Go on with a ledger that has lost its last entries, or is far ahead of the clock.

    An altered one is refused: it may hide a rejection.
    """
    store.require_key()
    known = store.checkpoint_file.newest()
    with store.write(regardless=True, patient=True) as tx:
        store.require_sound_chain(tx)
        if known is None or tx.holds(known):
            if tx.written:
                return tx.every(ClockStep)[-1]
            raise Conflict("No entries are missing, so there is nothing to resume. Run gearqc verify.")
        name = f"before-resume-{tx.now:%Y%m%d-%H%M%S}.zip"
        write_backup(store.engine, store.folder, store.folder / "backups" / name)
        remove_orphaned_rows(tx)
        entry = tx.append(Restore(lost_checkpoint=str(known)), why=f"Resumed: {reason}")
    store.checkpoint_file.retire(f"lost-{entry.id.hex[:8]}")
    store.checkpoint_file.note(entry.checkpoint)
    store.reindex("gearqc resume")
    return entry


def move(folder: Path, url: str, progress: Progress = no_progress) -> Verification:
    """Copy the SQLite database to `url`, then close it to writing so that the ledger cannot fork."""
    store = Store(folder, create=False)
    target = connect(url)
    try:
        with writing(store.engine, patient=True) as connection:
            copy_database(connection, target)
            connection.exec_driver_sql(
                "CREATE TRIGGER IF NOT EXISTS moved BEFORE INSERT ON entries BEGIN SELECT RAISE(ABORT, 'moved'); END"
            )
    finally:
        store.close()
        target.dispose()
    return _verified(folder, url, progress)
