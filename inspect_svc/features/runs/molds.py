"""A mold as its events leave it. Its id follows from its names, so stations that are offline agree on it."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID, uuid5

from inspect_svc.features.runs.models import MoldEvent
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.timekeeping import by_their_times
from tolerances.names import print_key
from tolerances.part import Part

_MOLDS = UUID(int=2)


@dataclass(frozen=True)
class MoldState:
    id: UUID
    name: str
    cavities: int
    blocked: frozenset[int]
    events: list[Entry[MoldEvent]]  # oldest first

    @property
    def open_cavities(self) -> tuple[int, ...]:
        return tuple(cavity for cavity in range(1, self.cavities + 1) if cavity not in self.blocked)


def mold_id(part: str, name: str) -> UUID:
    return uuid5(_MOLDS, f"{print_key(part)}\n{print_key(name)}")


def mold_events(view: Reader, mold: UUID) -> list[Entry[MoldEvent]]:
    return by_their_times(view, view.about(MoldEvent, mold))


def mold_of(view: Reader, part: Part, name: str, since: datetime | None = None) -> MoldState:
    """Give a mold as its events leave it.

    With `since`, a cavity that was open at any time from then on is not blocked.
    """
    own = mold_id(part.number, name)
    events = mold_events(view, own)
    cavities = part.mold.cavities
    blocked = set[int]()
    for event in (entry.doc for entry in events):
        cavities = event.cavities or cavities
        if event.kind == "blocked" and event.cavity and (since is None or event.at <= since):
            blocked.add(event.cavity)
        elif event.kind == "opened" and event.cavity:
            blocked.discard(event.cavity)
    return MoldState(own, events[0].doc.mold if events else name, cavities, frozenset(blocked), events)


def molds_of(view: Reader, part: Part) -> list[MoldState]:
    names = {entry.subject: entry.doc.mold for entry in view.labeled(MoldEvent, part.number)}
    return [mold_of(view, part, name) for name in sorted(names.values())]
