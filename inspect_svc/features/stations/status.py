"""What the server last heard from each floor PC, and what that says about its clock and its outbox."""

from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.working_state import WorkingState
from tolerances.model import Model

# On a floor PC.
OWN_STATION: WorkingState[UUID] = WorkingState("station id", UUID)


# A floor PC says in a header which version of the sync calls it speaks. That of 1.0.0 sends none, and is 1.
# That of 1.1.0 is 2.
FIRST_SYNC_VERSION = 1
SYNC_VERSION = 3
_SILENT_AFTER = 5  # s: a floor PC calls every second
CLOCK_SLACK = timedelta(minutes=5)
_UNSURE = timedelta(seconds=2)  # a call's own delay may look like so much skew
_JUMP = 60  # s
SILENT_AFTER = 600  # s: a restart or a short outage is no news


class Heard(Model):
    """A floor PC as the server last heard it. `skew` is how many seconds its clock is ahead."""

    at: AwareDatetime
    skew: float
    waiting: int
    state: str
    software: str
    edition: int = 1  # the version of its sync calls
    clear_at: AwareDatetime | None = None  # when it last had nothing to send
    knew_upto: int | None = None  # the last entry that it was given then


# Of each station.
HEARD: WorkingState[Heard] = WorkingState("station", Heard)
LAST_MADE: WorkingState[datetime] = WorkingState("last made", datetime)  # the latest that it has delivered


class Status(Heard):
    silent: float  # seconds

    @property
    def due_an_upgrade(self) -> bool:
        return self.edition <= FIRST_SYNC_VERSION

    @property
    def online(self) -> bool:
        return self.silent < _SILENT_AFTER


def station_status(view: Reader, station_id: UUID) -> Status | None:
    heard = HEARD.get(view, station_id)
    if heard is None:
        return None
    return Status(**dict(heard), silent=round((view.now - heard.at).total_seconds(), 1))


def unheard_stations(view: Reader, lot: Entry[Any]) -> list[str]:
    """List the floor PCs that know this lot, and may hold rolls that the server lacks."""
    found = ((station.doc.name, station_status(view, station.subject)) for station in view.current(Station))
    return [
        name
        for name, status in found
        if status and status.at >= lot.at and (status.waiting or not status.online)
    ]


def stations_missing_plans(view: Reader) -> list[str]:
    """List the floor PCs of release 1.1.0. They check runs, but know neither turns nor a plan's later versions."""
    found = ((each.doc, station_status(view, each.subject)) for each in view.current(Station))
    return [
        station.name
        for station, status in found
        if station.active and status and FIRST_SYNC_VERSION < status.edition < SYNC_VERSION
    ]


def by_the_servers_clock(
    view: Reader, station_id: UUID, claimed: datetime, *, is_a_pass: bool, its_clock: int | None = None
) -> datetime:
    """Say when a record that arrives now was made: after its station last had nothing to send, and before now.

    In doubt, a pass is the earlier, and a fail or an event is the later. `sync/unheard.py` has what no clock can
    settle.
    """
    status = station_status(view, station_id)
    skew = timedelta(seconds=status.skew if status and abs(status.skew) > _UNSURE.seconds else 0)
    clear_at = status.clear_at if status else None
    candidates = (claimed - skew, claimed) if 1990 <= claimed.year <= 2200 else ()
    # Its clock may have been set, rightly or wrongly, since the server last saw it.
    possible = (
        each for each in candidates if (clear_at or each) - CLOCK_SLACK <= each <= view.now + CLOCK_SLACK
    )
    # If neither can be, the earliest: that keeps the record in every look-back, and inside any wait after molding.
    made = next(possible, clear_at or view.now)
    if clear_at and its_clock is not None:
        # If it has jumped ahead, a check may be older than it says, and so may the parts that it makes suspect.
        jump = max(0, min(its_clock, 10**11)) - view.now.timestamp() - skew.total_seconds()
        if jump > _JUMP:
            made -= timedelta(seconds=min(jump, max(0, (made - clear_at).total_seconds())))
    if not is_a_pass:
        last = LAST_MADE.get(view, station_id)
        made = max(
            made, clear_at - _UNSURE if clear_at else made, last + timedelta(microseconds=1) if last else made
        )
    return min(made, view.now)
