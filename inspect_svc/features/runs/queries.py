"""Runs, by id, by number and by state. The `runs` table keeps each one's standing."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.runs.hooks import LOT_FAILS
from inspect_svc.features.runs.models import Run, RunEvent, RunPurpose
from inspect_svc.features.runs.molds import mold_events, mold_id
from inspect_svc.features.runs.plans import intervals_of
from inspect_svc.features.runs.shots import checks_of
from inspect_svc.features.runs.tables import runs
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.paging import Page, Paging
from inspect_svc.ledger.tables import stamp
from inspect_svc.ledger.timekeeping import SLACK, by_their_times, in_order
from inspect_svc.ledger.working_state import WorkingState
from tolerances.names import print_key
from tolerances.quality.run_standing import run_standing
from tolerances.quality.runs import (
    UNDER_WAY,
    Happening,
    LotFail,
    RunStanding,
    RunState,
    ended_at,
    state_at,
)

_KNOWN: ContextVar[tuple[UUID, RunStanding] | None] = ContextVar("standing", default=None)
_ACTIVE = runs.c.state.in_(UNDER_WAY)
SERVERS_LOT_FAILS: WorkingState[list[LotFail]] = WorkingState("lot fails", list[LotFail])  # of each run
# On a floor PC: its own checks' records and remedies that were made apart from a fail or a remedy elsewhere.
UNHEARD: WorkingState[set[UUID]] = WorkingState("unheard", set[UUID])


@dataclass(frozen=True)
class ListedRun:
    run: Entry[Run]
    state: RunState
    due_at: datetime | None
    unsorted: bool


def events_in_force(view: Reader, run_id: UUID) -> list[Entry[RunEvent]]:
    """List a run's events oldest first, without those that were taken back or wait for an engineer."""
    events = by_their_times(view, view.about(RunEvent, run_id))
    retracted = {entry.doc.retracts for entry in events} | ((view.replica and UNHEARD.get(view)) or set())
    return [entry for entry in events if entry.id not in retracted and entry.doc.kind != "retracted"]


def happenings_of(view: Reader, run: Entry[Run]) -> list[Happening]:
    """List a run's own events, and its mold's."""
    own = [Happening(entry.doc.at, entry.doc.kind) for entry in events_in_force(view, run.id)]
    mold = mold_events(view, mold_id(run.doc.part, run.doc.mold))
    return own + [Happening(entry.doc.at, entry.doc.kind, entry.doc.cavity) for entry in mold]


def _lot_fails(view: Reader, run_id: UUID) -> list[LotFail]:
    """A floor PC adds the server's list, which has the other stations' fails and any voids."""
    found = {fail.id: fail for fail in LOT_FAILS(view, run_id)}
    for sent in (view.replica and SERVERS_LOT_FAILS.get(view, run_id)) or ():
        # Its own time, since its checks are by the same clock.
        found[sent.id] = replace(sent, at=found.get(sent.id, sent).at)
    return list(found.values())


@contextmanager
def standing_known(run_id: UUID, standing: RunStanding) -> Iterator[None]:
    """Spare each of a run's lots from working out its standing again. The run must not change meanwhile."""
    before = _KNOWN.set((run_id, standing))
    try:
        yield
    finally:
        _KNOWN.reset(before)


def standing_of_run(view: Reader, run: Entry[Run]) -> RunStanding:
    if (known := _KNOWN.get()) and known[0] == run.id:
        return known[1]
    events, ordered = happenings_of(view, run), in_order(view)
    start, ended = ordered(run.doc.at, run.seq), ended_at(events)
    plans = intervals_of(view, run, ended)
    steps = (ordered(each.at - SLACK, each.seq + 1) for each in view.every(ClockStep) if each.seq > run.seq)
    doubts = [at for at in steps if ended is None or at < ended]
    return run_standing(start, plans, checks_of(view, run.id), events, _lot_fails(view, run.id), doubts)


def resin_lot_of(view: Reader, run: Entry[Run], at: datetime | None = None) -> str:
    """Give the resin lot that is in use, or was `at` an earlier time."""
    events = (entry.doc for entry in events_in_force(view, run.id))
    changes = [each.resin_lot for each in events if each.kind == "resin" and each.at <= (at or each.at)]
    return changes[-1] if changes else run.doc.resin_lot


def is_trial(view: Reader, run_id: UUID) -> bool:
    purpose = view.last(RunPurpose, run_id)
    return bool(purpose and purpose.doc.trial)


def run_row(view: Reader, run: Entry[Run], standing: RunStanding) -> dict[str, Any]:
    return {
        "seq": run.seq,
        "id": run.id,
        "number": print_key(run.doc.number),
        "mold_id": mold_id(run.doc.part, run.doc.mold),
        "mold": print_key(run.doc.mold),
        "press": print_key(run.doc.press),
        "trial": is_trial(view, run.id),
        "state": standing.settled_state,
        "due_at": standing.next_due_at and stamp(standing.next_due_at),
        "unsorted": not all(hold.is_settled for hold in standing.holds if standing.signed_off),
    }


def _listed(view: Reader, query: sa.Select[Any]) -> list[ListedRun]:
    rows = view.connection.execute(query).all()
    found = []
    for run, row in zip(view.by_seq(Run, (row.seq for row in rows)), rows, strict=True):
        due_at = datetime.fromisoformat(row.due_at) if row.due_at else None
        found.append(ListedRun(run, state_at(row.state, due_at, view.now), due_at, row.unsorted))
    return found


def active_runs(view: Reader) -> list[ListedRun]:
    """List the runs that are not ended. Whichever has waited longest for a check comes first."""
    found = _listed(view, runs.select().where(_ACTIVE))
    order = {"held": 0, "due": 1, "first_shot": 2, "running": 3}
    return sorted(found, key=lambda each: (order[each.state], each.due_at or each.run.doc.at))


def runs_with_unsorted_parts(view: Reader) -> list[ListedRun]:
    return _listed(view, runs.select().where(runs.c.unsorted).order_by(runs.c.seq.desc()))


def latest_runs(view: Reader, before: int | None, most: int, mold: UUID | None = None) -> list[ListedRun]:
    query = runs.select().where(runs.c.seq < (before or 2**31 - 1)).order_by(runs.c.seq.desc()).limit(most)
    return _listed(view, query.where(runs.c.mold_id == mold) if mold else query)


def listed_run(view: Reader, run_id: UUID) -> ListedRun:
    view.get(Run, run_id)
    return _listed(view, runs.select().where(runs.c.id == run_id))[0]


def run_with_number(view: Reader, number: str) -> Entry[Run] | None:
    """Find the run of this number.

    Offline floor PCs may have used it twice; then give the later of those that are not ended.
    """
    query = (
        runs.select().where(runs.c.number == print_key(number)).order_by(_ACTIVE.desc(), runs.c.seq.desc())
    )
    return next((each.run for each in _listed(view, query.limit(1))), None)


def runs_numbered(view: Reader, number: str) -> list[UUID]:
    return list(view.connection.scalars(sa.select(runs.c.id).where(runs.c.number == print_key(number))))


def runs_of_mold(view: Reader, mold: UUID) -> list[UUID]:
    return list(view.connection.scalars(sa.select(runs.c.id).where(runs.c.mold_id == mold)))


def going_under(view: Reader, number: str) -> int:
    """Count how many runs that are not ended have this number."""
    query = sa.select(sa.func.count()).select_from(runs).where(runs.c.number == print_key(number), _ACTIVE)
    return view.connection.scalar(query) or 0


def find_runs(view: Reader, paging: Paging) -> Page[ListedRun]:
    found = latest_runs(view, paging.before, paging.limit + 1)
    shown = found[: paging.limit]
    return Page(shown, shown[-1].run.seq if len(found) > len(shown) else None)


def run_numbered(view: Reader, number: str) -> Entry[Run]:
    run = run_with_number(view, number)
    if run is None:
        raise NotFound(f"There is no run {number}. Check the number.")
    if going_under(view, number) > 1:
        raise Conflict("Two runs are going under this number. End one, and start it again under another.")
    return run
