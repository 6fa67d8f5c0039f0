"""Working state that is no record. A feature declares each kind, with its type. The names are those on disk."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar
from uuid import UUID

from pydantic import TypeAdapter

from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.tables import notes

T = TypeVar("T")


@dataclass(frozen=True)
class WorkingState(Generic[T]):
    """One kind of working state. Some are kept once; others once for each station, lot or run, which `of` names."""

    name: str
    kind: Any

    @cached_property
    def _adapter(self) -> TypeAdapter[T]:
        return TypeAdapter(self.kind)

    def get(self, view: Reader, of: UUID | None = None) -> T | None:
        kept = view.working_state(self._key(of))
        return None if kept is None else self._adapter.validate_python(kept)

    def set(self, tx: Writer, value: T | None, of: UUID | None = None) -> None:
        tx.set_working_state(
            self._key(of), None if value is None else self._adapter.dump_python(value, mode="json")
        )

    def clear(self, tx: Writer) -> None:
        """Forget it for every station, lot or run."""
        tx.connection.execute(notes.delete().where(notes.c.key.like(f"{self.name} {'_' * 36}")))

    def _key(self, of: UUID | None) -> str:
        return f"{self.name} {of}" if of else self.name
