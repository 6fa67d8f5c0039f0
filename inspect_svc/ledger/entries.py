"""Read the ledger, and append to it."""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, Generic, TypeVar, cast
from uuid import UUID, uuid4

import sqlalchemy as sa

from inspect_svc.errors import Damaged, NotFound, StoreError
from inspect_svc.ledger.chain_index import IF_ALTERED, IF_BEHIND, ChainIndex
from inspect_svc.ledger.kinds import kind_named, kind_of, kinds_of
from inspect_svc.ledger.models import Attachment
from inspect_svc.ledger.signing import GENESIS, Checkpoint, SigningKey, link_hash
from inspect_svc.ledger.tables import entries, files, notes, outbox, readings, stamp
from inspect_svc.ledger.triggers import after_append, around_append, before_append
from tolerances.model import Model
from tolerances.record import Named
from tolerances.rolling.packing import unpack
from tolerances.rolling.trace import Trace

D = TypeVar("D", bound=Model)
D_co = TypeVar("D_co", bound=Model, covariant=True)


ENGINEER_ROLES = frozenset({"engineer", "admin"})


@dataclass(frozen=True)
class Actor:
    """Who does something: a person, a token, or the program itself."""

    id: UUID
    name: str
    role: str


def _parse(model: Any, body: bytes) -> Any:
    return model.model_validate_json(zlib.decompress(body))


_remembered = lru_cache(maxsize=2048)(_parse)


@dataclass(frozen=True)
class Entry(Generic[D_co]):
    model: type[D_co]
    seq: int
    id: UUID
    subject: UUID
    at: datetime
    who: str
    why: str
    body: bytes
    checkpoint: Checkpoint

    @cached_property
    def doc(self) -> D_co:
        document: D_co = (_parse if kind_of(self.model).numerous else _remembered)(self.model, self.body)
        return document

    @property
    def named(self) -> Named:
        return Named(id=self.subject, name=getattr(self.doc, "name", None) or attrgetter("number")(self.doc))


@dataclass(frozen=True)
class Encoded(Generic[D_co]):
    """A document as it is stored. Making many takes too long for the writers' lock."""

    document: D_co
    body: bytes
    compressed: bytes

    @staticmethod
    def of(document: D) -> "Encoded[D]":
        body = document.model_dump_json().encode()
        return Encoded(document, body, zlib.compress(body))


def entry_of(model: type[D], row: Any) -> Entry[D]:
    checkpoint = Checkpoint(row.seq, row.hash.hex(), row.signature)
    return Entry(
        cast(type[D], kind_named(row.kind).model),
        row.seq,
        row.id,
        row.subject,
        datetime.fromisoformat(row.at),
        row.who,
        row.why,
        row.body,
        checkpoint,
    )


def kind_names(model: type[Model]) -> list[str]:
    return [kind.name for kind in kinds_of(model)]


def _of_kind(*columns: str) -> sa.Select[Any]:
    return entries.select().where(*(entries.c[name] == sa.bindparam(name) for name in ("kind", *columns)))


# Built once: making a statement costs more than running it.
_BY_ID = entries.select().where(entries.c.id == sa.bindparam("id"))
_BY_SUBJECT = _of_kind("subject").order_by(entries.c.seq)
_LAST_BY_SUBJECT = _of_kind("subject").order_by(entries.c.seq.desc()).limit(1)
_BY_LABEL = _of_kind("label").order_by(entries.c.seq)
_ALL = _of_kind()
_LABELS = _of_kind().with_only_columns(entries.c.label).distinct()
_HEAD = sa.select(entries.c.seq, entries.c.hash, entries.c.signature).order_by(entries.c.seq.desc()).limit(1)
_WORKING_STATE = sa.select(notes.c.value).where(notes.c.key == sa.bindparam("key"))
_DISOWNED = "disowned"
_MOST_LASTING = 200
_KEEP_READINGS = readings.insert()


@dataclass(frozen=True)
class Index:
    """A table with a row for each entry of some kinds. `row` makes it from the document, the seq and the time."""

    table: sa.Table
    row: Callable[[Any, int, str], dict[str, Any]]


INDEXES: dict[type[Model], Index] = {}


def index_of(document: Model) -> Index | None:
    return next((index for model, index in INDEXES.items() if isinstance(document, model)), None)


class Memory:
    """Answers about all but inspections, good until the next such entry. Each roll asks the same few."""

    def __init__(self) -> None:
        self._current: tuple[Any, dict[Any, Any]] = (None, {})
        self.lasting: dict[Any, Any] = {}  # whoever keeps an answer here must know when it is out of date

    def as_of(self, version: Any) -> dict[Any, Any]:
        current = self._current
        if current[0] != version or len(current[1]) > 5000:
            current = self._current = (version, {})
        return current[1]


class Reader:
    """The records as they stood at `now`."""

    def __init__(
        self,
        connection: sa.Connection,
        now: datetime,
        chain_index: ChainIndex | None,
        *,
        replica: bool = False,
        memory: Memory | None = None,
        reached: int = 0,
    ) -> None:
        """The ledger is known to have `reached` this entry before the view began."""
        self.connection = connection
        self.now = now
        self._memory = memory
        self.replica = replica  # a floor PC's copy, whose own records go on to the plant's server
        self._chain_index = chain_index
        self._reached = reached
        self.checked: set[UUID] = set()  # subjects whose entries this view has compared with the signed chain

    @cached_property
    def _committed(self) -> int:
        return self.last_seq

    @cached_property
    def disowned(self) -> frozenset[int]:
        """On a floor PC, the seqs of what a restored server has lost. They are found by id, and in no list."""
        return frozenset(self.working_state(_DISOWNED) or ()) if self.replica else frozenset()

    def signed(self, model: type[D], subject: UUID | None = None) -> list[Entry[D]]:
        """List entries as `about` or `every` does, but raise `Damaged` unless they are just what the signed chain
        holds.
        """
        assert self._chain_index is not None, "a store that is only looked into vouches for nothing"
        if self._committed < self._reached:
            raise Damaged(f"Entries were removed from the end of the ledger. {IF_BEHIND}")
        if not (is_filling := self._chain_index.is_filling):
            self._chain_index.catch_up(self.connection, self._committed)
        found: list[Entry[D]] = []
        for kind in kind_names(model):
            try:
                query = _BY_SUBJECT if subject else _ALL
                rows = self.connection.execute(query, {"kind": kind, "subject": subject}).all()
            except (ValueError, TypeError):
                raise Damaged(f"A stored {kind} entry cannot be read. {IF_ALTERED}") from None
            if is_filling:
                self._chain_index.confirm_each(self.connection, list(rows))
            else:
                self._chain_index.confirm(kind, subject, list(rows), self._committed)
            found += (entry_of(model, row) for row in rows if row.seq not in self.disowned)
        return sorted(found, key=attrgetter("seq"))

    def require_whole_chain(self) -> None:
        """Refuse work for which `signed` must show that no entry is hidden, while it cannot."""
        if self._chain_index and self._chain_index.is_filling:
            done = 100 * self._chain_index.seq // self._committed
            raise StoreError(
                f"The server has just started, and has checked {done} percent of its ledger. Try again in a minute."
            )

    def _select(self, model: type[D], query: sa.Select[Any], **values: Any) -> list[Entry[D]]:
        answers = {} if kinds_of(model)[0].numerous else self.remembered
        key = (model, query, *values.values())
        if key not in answers:
            rows = (
                row
                for kind in kind_names(model)
                for row in self.connection.execute(query, {"kind": kind, **values})
            )
            answers[key] = sorted(
                (entry_of(model, row) for row in rows if row.seq not in self.disowned), key=attrgetter("seq")
            )
        return list(answers[key])

    @property
    def remembered(self) -> dict[Any, Any]:
        """Give the answers that all views share, until an entry comes of a kind that is not numerous."""
        return {} if self._memory is None else self._memory.as_of(self._version)

    @property
    def lasting(self) -> dict[Any, Any]:
        if self._memory and len(self._memory.lasting) > _MOST_LASTING:
            self._memory.lasting = {}
        return {} if self._memory is None else self._memory.lasting

    @cached_property
    def _version(self) -> Any:
        return self.working_state("edition")

    def _found(self, model: type[D], entry: Entry[D] | None) -> Entry[D]:
        if entry is None:
            raise NotFound(
                f"There is no such {kind_names(model)[0].replace('_', ' ')} on record. Check the link or the id."
            )
        return entry

    def find(self, model: type[D], entry_id: UUID) -> Entry[D] | None:
        row = self.connection.execute(_BY_ID, {"id": entry_id}).first()
        return entry_of(model, row) if row and row.kind in kind_names(model) else None

    def get(self, model: type[D], entry_id: UUID) -> Entry[D]:
        return self._found(model, self.find(model, entry_id))

    def has(self, entry_id: UUID) -> bool:
        return self.connection.execute(_BY_ID, {"id": entry_id}).first() is not None

    def seq_of(self, entry_id: UUID) -> int | None:
        row = self.connection.execute(_BY_ID, {"id": entry_id}).first()
        return row.seq if row else None

    def has_any(self, model: type[D]) -> bool:
        return self.connection.execute(_ALL.limit(1), {"kind": kind_of(model).name}).first() is not None

    def about(self, model: type[D], subject: UUID) -> list[Entry[D]]:
        """List the entries about a subject, oldest first."""
        return self._select(model, _BY_SUBJECT, subject=subject)

    def about_any(self, model: type[D], subjects: Sequence[UUID]) -> list[Entry[D]]:
        """List the entries about any of these subjects, oldest first."""
        found: list[Entry[D]] = []
        for start in range(0, len(subjects), 500):
            query = _ALL.where(entries.c.subject.in_(subjects[start : start + 500]))
            found += (
                entry_of(model, row) for row in self.connection.execute(query, {"kind": kind_of(model).name})
            )
        return sorted(found, key=attrgetter("seq"))

    def last(self, model: type[D], subject: UUID) -> Entry[D] | None:
        query = _BY_SUBJECT if self.disowned else _LAST_BY_SUBJECT
        return next(reversed(self._select(model, query, subject=subject)), None)

    def latest(self, model: type[D], subject: UUID) -> Entry[D]:
        found = self.last(model, subject)
        if found is None and self.disowned:
            # This PC's own records may still name it.
            row = self.connection.execute(
                _LAST_BY_SUBJECT, {"kind": kind_of(model).name, "subject": subject}
            ).first()
            found = entry_of(model, row) if row else None
        return self._found(model, found)

    def labeled(self, model: type[D], label: str) -> list[Entry[D]]:
        """List the entries with this label in any letter case, oldest first."""
        return self._select(model, _BY_LABEL, label=label.casefold())

    def named(self, model: type[D], label: str) -> Entry[D] | None:
        """Give the subject whose latest version has this label."""
        for entry in reversed(self.labeled(model, label)):
            if self.latest(model, entry.subject).id == entry.id:
                return entry
        return None

    def labels(self, model: type[D]) -> list[str]:
        return list(self.connection.scalars(_LABELS, {"kind": kind_of(model).name}))

    def every(self, model: type[D]) -> list[Entry[D]]:
        return self._select(model, _ALL)

    def current(self, model: type[D]) -> list[Entry[D]]:
        """List the latest version of each subject."""
        return list({entry.subject: entry for entry in self.every(model)}.values())

    def by_seq(self, model: type[D], seqs: Iterable[int]) -> list[Entry[D]]:
        """List these entries, in the order of `seqs`."""
        wanted = list(seqs)
        found: dict[int, Entry[D]] = {}
        for start in range(0, len(wanted), 500):
            query = entries.select().where(entries.c.seq.in_(wanted[start : start + 500]))
            found |= {row.seq: entry_of(model, row) for row in self.connection.execute(query)}
        return [found[seq] for seq in wanted]

    def head(self) -> Checkpoint | None:
        row = self.connection.execute(_HEAD).first()
        return row and Checkpoint(row.seq, row.hash.hex(), row.signature)

    @property
    def last_seq(self) -> int:
        head = self.head()
        return head.seq if head else 0

    def holds(self, checkpoint: Checkpoint) -> bool:
        found = self.connection.scalar(sa.select(entries.c.hash).where(entries.c.seq == checkpoint.seq))
        return bool(found == bytes.fromhex(checkpoint.hash))

    def trace(self, seq: int) -> Trace | None:
        data = self.connection.scalar(sa.select(readings.c.data).where(readings.c.seq == seq))
        return None if data is None else unpack(data)

    def file(self, sha256: str) -> bytes:
        content: bytes | None = self.connection.scalar(
            sa.select(files.c.content).where(files.c.sha256 == sha256)
        )
        if content is None:
            raise NotFound("There is no such file on record. Check the link.")
        return content

    def working_state(self, key: str) -> Any:
        """Give working state that is no record; None if unset."""
        return json.loads(self.connection.scalar(_WORKING_STATE, {"key": key}) or "null")


class Writer(Reader):
    """One transaction, by one actor."""

    def __init__(
        self,
        connection: sa.Connection,
        now: datetime,
        chain_index: ChainIndex,
        actor: Actor,
        key: SigningKey,
        replica: bool,
        memory: Memory | None = None,
    ) -> None:
        super().__init__(connection, now, chain_index, replica=replica)
        self._shared = memory
        # Taken now, since what this transaction adds may yet be rolled back.
        self.began_at = self.head()
        self._committed = self.began_at.seq if self.began_at else 0
        self.actor = actor
        self._key = key
        self.written: Checkpoint | None = None
        self.edits: list[Entry[Model]] = []  # what it has appended of the kinds that are edited
        self.check_edit: Callable[[Writer, type[Model], UUID], None] | None = None  # may refuse the next

    @contextmanager
    def remembering(self) -> Iterator[None]:
        """Let this writer use what readers remember, while it adds only entries of numerous kinds."""
        before, self._memory = self._memory, self._shared
        if before is None:
            vars(self).pop("_version", None)
        try:
            yield
        finally:
            self._memory = before

    def append(
        self,
        document: D,
        subject: UUID | None = None,
        why: str = "",
        entry_id: UUID | None = None,
        packed_readings: bytes | None = None,
    ) -> Entry[D]:
        """Add an entry, and run its kind's triggers. Without a `subject`, the entry begins one of its own."""
        entry_id = entry_id or uuid4()
        subject = subject or entry_id
        header = {
            "id": entry_id,
            "subject": subject,
            "at": stamp(self.now),
            "who": self.actor.name,
            "why": why,
        }
        edited = kind_of(type(document)).edited
        if edited and self.check_edit:
            self.check_edit(self, type(document), subject)
        for check in before_append.of(document):
            check(self, subject)
        with ExitStack() as stack:
            for watch in around_append.of(document):
                stack.enter_context(watch(self))
            entry = self.append_as(document, header)
        if edited:
            self.edits.append(entry)
        if packed_readings is not None:
            self.keep_readings(entry.seq, packed_readings)
        if self.replica and kind_of(entry.model).made_on_floor:
            self.connection.execute(outbox.insert(), {"seq": entry.seq})
        for follow in after_append.of(document):
            follow(self, entry)
        return entry

    def append_as(self, document: D, header: dict[str, Any]) -> Entry[D]:
        """Add an entry whose id, subject, time, author and reason were given elsewhere. No trigger runs."""
        return self._append_rows([(Encoded.of(document), header)])[0]

    def append_all(
        self, documents: Sequence[tuple[Encoded[D], UUID]], subject: UUID, why: str
    ) -> list[Entry[D]]:
        """Add many entries about one subject, each with its id. No trigger runs: the caller must do their work."""
        header = {"subject": subject, "at": stamp(self.now), "who": self.actor.name, "why": why}
        return self._append_rows([(each, header | {"id": entry_id}) for each, entry_id in documents])

    def _append_rows(self, documents: Sequence[tuple[Encoded[D], dict[str, Any]]]) -> list[Entry[D]]:
        rows, added = [], []
        indexed: dict[sa.Table, list[dict[str, Any]]] = {}
        for each, header in documents:
            document, kind, head = each.document, kind_of(type(each.document)), self.written or self.began_at
            row: dict[str, Any] = header | {"seq": head.seq + 1 if head else 1, "kind": kind.name}
            row["label"] = attrgetter(kind.label)(document).casefold() if kind.label else ""
            row["hash"] = link_hash(bytes.fromhex(head.hash) if head else GENESIS, row, each.body)
            row["signature"] = self._key.sign(Checkpoint(row["seq"], row["hash"].hex()).message)
            row["body"] = each.compressed
            rows.append(row)
            if index := index_of(document):
                indexed.setdefault(index.table, []).append(index.row(document, row["seq"], row["at"]))
            added.append(entry_of(type(document), SimpleNamespace(**row)))
            added[-1].__dict__["doc"] = document
            self.written = added[-1].checkpoint
            if not kind.numerous:
                self.set_working_state("edition", self.written.hash)
                self._version = self.written.hash
        for table, own in ((entries, rows), *indexed.items()) if rows else ():
            self.connection.execute(table.insert(), own)
        return added

    def keep_readings(self, seq: int, packed: bytes) -> None:
        self.connection.execute(_KEEP_READINGS, {"seq": seq, "data": packed})

    def disown(self, seqs: Iterable[int]) -> None:
        """Say which entries of a floor PC no longer count, in place of any earlier list."""
        self.disowned = frozenset(seqs)
        self.set_working_state(_DISOWNED, sorted(self.disowned))
        self._version = uuid4().hex
        self.set_working_state("edition", self._version)

    def attach(self, name: str, content: bytes) -> Attachment:
        sha256 = hashlib.sha256(content).hexdigest()
        if self.connection.scalar(sa.select(files.c.sha256).where(files.c.sha256 == sha256)) is None:
            self.connection.execute(files.insert(), {"sha256": sha256, "content": content})
        return Attachment(name=name, sha256=sha256)

    def set_working_state(self, key: str, value: Any) -> None:
        self.connection.execute(notes.delete().where(notes.c.key == key))
        self.connection.execute(notes.insert(), {"key": key, "value": json.dumps(value)})
