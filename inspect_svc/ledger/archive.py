"""A backup: one zip with the database as SQLite, attachments and reports inside it, and the keys."""

import os
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from inspect_svc.errors import StoreError
from inspect_svc.files import scratch_folder
from inspect_svc.ledger import migrations
from inspect_svc.ledger.checkpoint_file import LATEST, LOG
from inspect_svc.ledger.database import DATABASE_FILE, connect, copy_rows, reading, sqlite_url, writing
from inspect_svc.rights import keep_private
from tolerances.errors import InputError

KEY_FILE = "signing-key.pem"
RESTORING = "restoring"  # the folder that a backup is unpacked into. While it is there, nothing else starts
_MEMBERS = (KEY_FILE, LATEST, LOG, DATABASE_FILE)


def copy_database(source: sa.Connection, target: sa.Engine) -> None:
    """Copy the database into an empty one, whole or not at all."""
    with writing(target, patient=True) as connection:
        if sa.inspect(connection).get_table_names():
            raise InputError("The target database is not empty, and was left untouched. Create a new one.")
        migrations.migrate(connection, migrations.version_of(source))
        copy_rows(source, connection)


def _snapshot(engine: sa.Engine, path: Path) -> None:
    with reading(engine) as connection:
        if engine.name == "sqlite":
            driver = connection.connection.driver_connection
            assert driver is not None
            with closing(sqlite3.connect(path)) as copy:
                driver.backup(copy)
            return
        target = connect(sqlite_url(path))
        try:
            copy_database(connection, target)
        finally:
            target.dispose()


def write_backup(engine: sa.Engine, folder: Path, path: Path) -> None:
    """Write a backup, which is safe while servers are running. The file has its name only once it is whole."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(path.parent) as scratch:
            database = scratch / DATABASE_FILE
            partial = scratch / "backup.zip"
            with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    # Checkpoints first: they must not be ahead of the snapshot.
                    for name in _MEMBERS[:-1]:
                        if (folder / name).exists():
                            archive.write(folder / name, name)
                    _snapshot(engine, database)
                    archive.write(database, DATABASE_FILE)
                file.flush()
                os.fsync(file.fileno())
            keep_private(partial)
            partial.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise StoreError(
            f"{path}: the backup could not be written ({error}). Check the folder and its space."
        ) from None


def unpack_backup(path: Path, folder: Path) -> None:
    """Unpack a backup. Only the members that a backup has are read, by name, so nothing lands outside `folder`."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [archive.getinfo(name) for name in _MEMBERS if name in archive.namelist()]
            if not {KEY_FILE, DATABASE_FILE} <= {member.filename for member in members}:
                raise InputError(f"{path}: this is not a gearqc backup. Choose a file made by gearqc backup.")
            if sum(member.file_size for member in members) > shutil.disk_usage(folder).free:
                raise InputError(f"{path}: it unpacks to more than the disk has free. Free some space.")
            for member in members:
                with archive.open(member) as source, (folder / member.filename).open("wb") as target:
                    shutil.copyfileobj(source, target)
                    target.flush()
                    os.fsync(target.fileno())
            keep_private(folder / KEY_FILE)
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{path}: the backup cannot be read ({error}). Try an earlier one.") from None
