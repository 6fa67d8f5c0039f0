"""One installation's database and keys."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import StoreError
from inspect_svc.store import migrations
from inspect_svc.store.anchor import Anchor
from inspect_svc.store.archive import KEY_FILE, write_backup
from inspect_svc.store.database import (
    DATABASE_FILE,
    connect,
    failures_explained,
    reading,
    sqlite_url,
    writing,
)
from inspect_svc.store.ledger import Actor, Memory, Reader, Writer
from inspect_svc.store.signing import Checkpoint, load_key
from inspect_svc.store.tables import entries
from tolerances.errors import InputError

SYSTEM = Actor(UUID(int=0), "gearqc", "admin")


class Store:
    """Opening one that is out of date backs it up and migrates it."""

    def __init__(
        self, folder: Path, url: str | None = None, *, create: bool = True, replica: bool = False
    ) -> None:
        self.folder, self.replica = folder, replica
        self.clock: Callable[[], datetime] = lambda: datetime.now(UTC)
        self.anchor = Anchor(folder)
        self._memory = Memory()
        self._writing = threading.Lock()  # queues this process's writers, which SQLite would make poll
        if not (create or url or (folder / DATABASE_FILE).exists()):
            raise InputError(f"{folder} holds no gearqc database. Name the data folder with --data.")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.engine = connect(url or sqlite_url(folder / DATABASE_FILE))
            self._upgrade(create)
        except OSError as error:
            raise StoreError(
                f"{folder} cannot be written ({error.strerror}). Choose another data folder."
            ) from None

    def _upgrade(self, create: bool) -> None:
        with reading(self.engine) as connection:
            version = migrations.version_of(connection)
        if version is None and not create:
            raise InputError("The database is empty. Check GEARQC_DATABASE_URL and --data.")
        if version and version not in migrations.VERSIONS:
            raise InputError("The database is from a newer gearqc, and was left untouched. Upgrade gearqc.")
        if self.engine.name == "sqlite":
            with failures_explained(), self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        if version != migrations.VERSIONS[-1]:
            with writing(self.engine) as connection:
                if version and migrations.version_of(connection) == version:
                    name = f"before-upgrade-{version}-{self.clock():%Y%m%d-%H%M%S}.zip"
                    write_backup(self.engine, self.folder, self.folder / "backups" / name)
                migrations.migrate(connection)
                load_key(self.folder / KEY_FILE, create=version is None)
        with reading(self.engine) as connection:
            first = connection.execute(
                sa.select(entries.c.hash, entries.c.signature).where(entries.c.seq == 1)
            ).first()
        self.key = load_key(self.folder / KEY_FILE, create=False)
        self._key_fits = first is None or self.key.public.signed(
            Checkpoint(1, first.hash.hex()).message, first.signature
        )

    def require_key(self) -> None:
        if not self._key_fits:
            raise StoreError(
                f"{self.folder / KEY_FILE} did not sign this ledger. Copy the key from the plant's first server; "
                "if it is the right one, run gearqc verify."
            )

    @contextmanager
    def read(self) -> Iterator[Reader]:
        with reading(self.engine) as connection:
            yield Reader(connection, self.clock(), replica=self.replica, memory=self._memory)

    @contextmanager
    def write(self, actor: Actor = SYSTEM) -> Iterator[Writer]:
        """All of it is on disk when the block ends, or none of it."""
        self.require_key()
        with self._writing, writing(self.engine) as connection:
            writer = Writer(connection, self.clock(), actor, self.key, self.replica)
            yield writer
        if writer.written:
            self.anchor.note(writer.written)

    def close(self) -> None:
        self.engine.dispose()
