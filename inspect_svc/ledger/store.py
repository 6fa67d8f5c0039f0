"""One installation's database and keys."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from uuid import UUID

import sqlalchemy as sa

from inspect_svc import clock
from inspect_svc.discovery import load_features
from inspect_svc.errors import Damaged, NoDatabase, StoreError
from inspect_svc.ledger import migrations
from inspect_svc.ledger.archive import KEY_FILE, RESTORING, write_backup
from inspect_svc.ledger.caches import CACHE_VERSION, cache_version, rebuild
from inspect_svc.ledger.chain_index import IF_BEHIND, ChainIndex
from inspect_svc.ledger.checkpoint_file import CheckpointFile
from inspect_svc.ledger.credentials import adopt_unbound_secrets, owners_of
from inspect_svc.ledger.database import (
    DATABASE_FILE,
    connect,
    failures_explained,
    reading,
    sqlite_url,
    writing,
)
from inspect_svc.ledger.disks import require_local, require_room
from inspect_svc.ledger.entries import Actor, Memory, Reader, Writer
from inspect_svc.ledger.models import Credential, Upgrade
from inspect_svc.ledger.signing import Checkpoint, SigningKey, load_key
from inspect_svc.ledger.submissions import SUBMISSION
from inspect_svc.ledger.tables import entries
from inspect_svc.ledger.timekeeping import follow_the_clock, latest_time, not_before, note_own_time
from inspect_svc.version import VERSION
from tolerances.errors import InputError

SYSTEM = Actor(UUID(int=0), "gearqc", "admin")


log = logging.getLogger("gearqc.store")

_LEAP = timedelta(hours=2)  # more than a change to summer time that someone made by hand
FOLLOWED_AT_ONCE = 10_000  # entries: under a second's work
_PROBE = 20_000  # bytes: about a roll
_SIGNED = sa.select(entries.c.hash, entries.c.signature).where(entries.c.seq == sa.bindparam("seq"))


class Store:
    """Opening one that is out of date backs it up and upgrades it.

    One that is opened with `read_only` is left as it is, at whatever version, and needs no key.
    """

    def __init__(
        self,
        folder: Path,
        url: str | None = None,
        *,
        create: bool = True,
        replica: bool = False,
        read_only: bool = False,
    ) -> None:
        load_features()
        self.folder = folder
        self.replica = replica
        self.clock: Callable[[], datetime] = clock.now  # a test or the demo may give one store another
        self._memory = Memory()
        self._writing = threading.Lock()  # queues this process's writers, which SQLite would make poll
        self._chain_index: ChainIndex | None = None
        self._written: Checkpoint | None = None  # the last that this process signed
        self._closing = threading.Event()
        self._filler: threading.Thread | None = None
        self.longest_write = 0.0  # s that this process has held the writers' lock
        self._write_failed = False
        self._latest: datetime | None = None  # the ledger's time, as this process last saw it
        self._last_look: tuple[datetime, float] | None = None  # at the clock, and at one that nobody sets
        try:
            if (folder / RESTORING).exists():
                raise InputError(
                    f"A restore into {folder} is under way, or was cut short. Run gearqc restore again."
                )
            self.checkpoint_file = CheckpointFile(folder)
            if not (create or url or (folder / DATABASE_FILE).exists() or self.checkpoint_file.newest()):
                raise NoDatabase(f"{folder} holds no gearqc database. Name the data folder with --data.")
            if not (create or url or (folder / DATABASE_FILE).exists()):
                raise self._nothing_there()
            if not (url or read_only):
                require_local(folder)
            folder.mkdir(parents=True, exist_ok=True)
            self.engine = connect(url or sqlite_url(folder / DATABASE_FILE))
            self.version = self._version(create)
            if not read_only:
                self._upgrade()
        except OSError as error:
            raise StoreError(
                f"{folder} cannot be written ({error.strerror}). Choose another data folder."
            ) from None

    def _nothing_there(self) -> Exception:
        if self.checkpoint_file.newest():
            return Damaged(
                "The database is gone or empty. Check GEARQC_DATABASE_URL, or restore a backup into a new folder."
            )
        return InputError("The database is empty. Check GEARQC_DATABASE_URL and --data.")

    def _version(self, create: bool) -> str | None:
        with reading(self.engine) as connection:
            version = migrations.version_of(connection)
        if version is None and not create:
            raise self._nothing_there()
        if version and version not in migrations.VERSIONS:
            raise InputError("The database is from a newer gearqc, and was left untouched. Upgrade gearqc.")
        return version

    @cached_property
    def key(self) -> SigningKey:
        return load_key(self.folder / KEY_FILE, create=False)

    def _upgrade(self) -> None:
        was = self.version
        if was:
            self._chain_index = ChainIndex(self.key.public)
        if self.engine.name == "sqlite":
            with failures_explained(), self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        if was != migrations.VERSIONS[-1]:
            with writing(self.engine, patient=True) as connection:
                if was and migrations.version_of(connection) == was:
                    name = f"before-upgrade-{was}-{self.clock():%Y%m%d-%H%M%S}.zip"
                    write_backup(self.engine, self.folder, self.folder / "backups" / name)
                migrations.migrate(connection)
                load_key(self.folder / KEY_FILE, create=was is None)
            self.version = migrations.VERSIONS[-1]
        self._chain_index = self._chain_index or ChainIndex(self.key.public)
        self.checkpoint_file = CheckpointFile(self.folder, self.key.public)
        try:
            self._bring_up_to_date()
        except Damaged as error:
            # The server still starts, so that it can say so to whoever tries it.
            log.error("%s", error)

    def _bring_up_to_date(self) -> None:
        """Rebuild what is out of date.

        The ledger decides that, so an upgrade that was cut short is finished at the next start.
        """
        with self.read() as view:
            unbound = bool(owners_of(view, "password") or owners_of(view, "pin")) and not view.every(
                Credential
            )
            stale = view.head() is not None and cache_version(view) != CACHE_VERSION
            self._latest = latest_time(view)
        if unbound or stale:
            for change in self.reindex("an upgrade"):
                log.warning("%s", change)

    def reindex(self, why: str, advance: Callable[[int, int], None] = lambda done, total: None) -> list[str]:
        """Rebuild the caches from a sound chain. Gives a sentence for each lot whose standing changed."""
        with self.write(patient=True) as tx:
            self.require_sound_chain(tx)
            adopted = adopt_unbound_secrets(tx)
            changes = [*rebuild(tx, advance), *adopted]
            tx.append(Upgrade(software=VERSION, caches=CACHE_VERSION, changes=tuple(changes)), why=why)
        return changes

    def require_key(self) -> None:
        with reading(self.engine) as connection:
            first = connection.execute(_SIGNED, {"seq": 1}).first()
        if first and not self._is_signed(Checkpoint(1, first.hash.hex(), first.signature)):
            raise self._foreign_key()

    def _foreign_key(self) -> Damaged:
        return Damaged(
            f"{self.folder / KEY_FILE} did not sign this ledger. Copy the key from the plant's first server; "
            "if it is the right one, run gearqc verify."
        )

    def _is_signed(self, checkpoint: Checkpoint) -> bool:
        return checkpoint == self._written or self.key.public.signed(checkpoint.message, checkpoint.signature)

    def require_current(self, view: Reader, known: Checkpoint | None) -> None:
        """Check that the ledger still holds `known`, a checkpoint from before the view began, and ends in a signed
        entry.
        """
        head = view.began_at if isinstance(view, Writer) else view.head()
        if known and known != head and not view.holds(known):
            raise Damaged(
                f"The ledger no longer holds entry {known.seq}: entries were removed, or an older database was "
                f"put in its place. Nothing is saved. {IF_BEHIND}"
            )
        # Signing on top of a forged entry would vouch for it.
        if head and not self._is_signed(head):
            raise self._foreign_key()

    def now(self) -> datetime:
        return not_before(self._latest, self.clock())

    def notice_the_clock(self) -> None:
        """Record at once that the clock went back, so that pages need not wait for the next write to be right."""
        if self._latest and self.now() < self._latest:
            with suppress(StoreError), self.write():
                pass

    def _leapt_from(self, now: datetime) -> datetime | None:
        last, self._last_look = self._last_look, (now, time.monotonic())
        due = last and last[0] + timedelta(seconds=time.monotonic() - last[1])
        return due if due and self.clock is clock.now and now - due > _LEAP else None

    @contextmanager
    def read(self) -> Iterator[Reader]:
        reached = self._chain_index.seq if self._chain_index else 0
        known = self.checkpoint_file.newest()
        with reading(self.engine) as connection:
            yield Reader(
                connection,
                self.now(),
                self._chain_index,
                replica=self.replica,
                memory=self._memory,
                reached=max(reached, known.seq if known else 0),
            )

    @contextmanager
    def _turn(self, patient: bool) -> Iterator[sa.Connection]:
        """Hold the writers' lock, and note for how long."""
        with self._writing:
            began = None
            try:
                with writing(self.engine, patient=patient) as connection:
                    began = time.perf_counter()
                    yield connection
            except StoreError:
                self._write_failed = True
                raise
            finally:
                self.longest_write = max(self.longest_write, time.perf_counter() - began if began else 0)

    def require_writable(self) -> None:
        """Raise if the disk is full, or if a write has failed and another fails too."""
        require_room(self.folder)
        if self._write_failed:
            with self.write() as tx:
                tx.set_working_state("probe", os.urandom(_PROBE).hex())
            self._write_failed = False

    @contextmanager
    def write(
        self, actor: Actor = SYSTEM, *, patient: bool = False, regardless: bool = False
    ) -> Iterator[Writer]:
        """Open a transaction. All of it is on disk when the block ends, or none of it.

        A ledger that is behind its checkpoint is written to only `regardless`. What a request writes in its
        sender's name is refused if it is a repeat or a stale edit.
        """
        assert self._chain_index is not None, "this store was opened read-only"
        submission = None if actor is SYSTEM else SUBMISSION.get()
        with self._turn(patient) as connection:
            writer = Writer(
                connection, self.clock(), self._chain_index, actor, self.key, self.replica, self._memory
            )
            if not regardless:
                self.require_current(writer, self.checkpoint_file.newest())
            follow_the_clock(writer, regardless=regardless, leapt_from=self._leapt_from(writer.now))
            if submission:
                submission.begin(writer)
            yield writer
            note_own_time(writer)
            if submission and writer.written:
                submission.finish(writer)
            if writer.written and writer.began_at is None:
                writer.append(
                    Upgrade(software=VERSION, caches=CACHE_VERSION, changes=()), why="the first start"
                )
        if writer.written:
            if submission:
                submission.saved = True
            self._written, self._latest = writer.written, writer.now
            self.checkpoint_file.note(writer.written)

    def require_sound_chain(self, view: Reader) -> None:
        """Check the chain from its first entry to its last, whatever the checkpoints say."""
        head = view.head()
        ChainIndex(self.key.public).catch_up(view.connection, head.seq if head else 0)

    def follow_the_chain(self) -> None:
        """Fill the chain's index now, so that no request has to. That of a long ledger is filled in the background."""
        index = self._chain_index
        assert index is not None, "this store was opened read-only"
        with self.read() as view:
            index.is_filling = view.last_seq - index.seq > FOLLOWED_AT_ONCE
        self._filler = threading.Thread(target=self._fill, args=(index,), name="chain", daemon=True)
        self._filler.start()
        if not index.is_filling:
            self._filler.join()

    def _fill(self, index: ChainIndex) -> None:
        try:
            while not self._closing.is_set():
                with self.read() as view:
                    last = view.last_seq
                    index.catch_up(view.connection, min(last, index.seq + FOLLOWED_AT_ONCE))
                if index.seq >= last:
                    return
        except StoreError as error:
            log.error("%s", error)
        finally:
            index.is_filling = False

    def close(self) -> None:
        self._closing.set()
        if self._filler:
            self._filler.join()
        self.engine.dispose()
