"""A run's lots, what its checks mean for them, and what their fails mean for it."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.lots.models import Amendment, Decision, Lot
from inspect_svc.features.lots.queries import lots_at
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.records.queries import EXCLUSION
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import events_in_force, standing_of_run
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.timekeeping import in_order
from tolerances.names import print_key
from tolerances.quality.runs import Hold, LotFail, RunStanding
from tolerances.quality.standing import Obstacle

_FAILS = (
    sa.select(*inspections.c["seq", "id", "at", "lot_id", "cavity", "feature"], EXCLUSION.label("exclusion"))
    .where(inspections.c.lot_id.in_(sa.select(lots.c.id).where(lots.c.run_id == sa.bindparam("run"))))
    .where(inspections.c.verdict == "fail")
    .order_by(inspections.c.seq)
)
# A fail that is no part of its lot's sample may still tell of the press.
_TRUE_FAILS = (None, "extra", "provisional", "canceled")


@dataclass(frozen=True)
class Molding:
    opened: datetime
    began: datetime
    ended: datetime | None  # if someone gave it
    decided: datetime | None  # at first

    def until(self, run_ended: datetime | None) -> datetime | None:
        """A lot that gives no molding time may have been filled until it was first decided, or the run ended."""
        return self.ended or min(filter(None, (self.decided, run_ended)), default=None)

    def is_in(self, hold: Hold, run_ended: datetime | None) -> bool:
        return hold.takes_in(self.opened, self.began, self.until(run_ended))


def lots_of_run(view: Reader, run_id: UUID) -> list[Entry[Lot]]:
    query = sa.select(lots.c.seq).where(lots.c.run_id == run_id).order_by(lots.c.seq)
    return lots_at(view, view.connection.scalars(query))


def lot_fails(view: Reader, run_id: UUID) -> list[LotFail]:
    rows = view.connection.execute(_FAILS, {"run": run_id}).all()
    numbers = {lot_id: view.get(Lot, lot_id).doc.number for lot_id in {row.lot_id for row in rows}}
    ordered = in_order(view)
    return [
        LotFail(
            id=row.id,
            at=ordered(datetime.fromisoformat(row.at), row.seq),
            lot_id=row.lot_id,
            lot=numbers[row.lot_id],
            cavity=row.cavity,
            name=row.feature,
            stands=row.exclusion in _TRUE_FAILS,
        )
        for row in rows
    ]


def molding_of(view: Reader, lot: Entry[Lot]) -> Molding:
    """Give a lot's times, in order with those of its run."""
    ordered, doc = in_order(view), lot.doc
    versions = (
        [view.get(Lot, lot.id), *amendments] if (amendments := view.about(Amendment, lot.id)) else [lot]
    )
    # Each time is by the clock of the version that first gave it.
    first = next(each.seq for each in versions if each.doc.molded_from == doc.molded_from)
    last = next(each.seq for each in versions if each.doc.molded_at == doc.molded_at)
    opened = ordered(lot.at, lot.seq)
    return Molding(
        opened,
        ordered(doc.molded_from, first) if doc.molded_from else opened,
        doc.molded_at and ordered(doc.molded_at, last),
        next((ordered(each.at, each.seq) for each in view.about(Decision, lot.id)), None),
    )


def _molded_until(view: Reader, lot: Entry[Lot], standing: RunStanding) -> datetime | None:
    return molding_of(view, lot).until(standing.ended_at)


def is_suspect(view: Reader, lot: Entry[Lot], standing: RunStanding, hold: Hold) -> bool:
    return molding_of(view, lot).is_in(hold, standing.ended_at)


def was_suspect(view: Reader, lot: Entry[Lot]) -> bool:
    """Tell whether a failed check of its run took the lot in, whether or not it was sorted since."""
    assert lot.doc.run is not None
    standing = standing_of_run(view, view.get(Run, lot.doc.run.id))
    return any(is_suspect(view, lot, standing, replace(hold, sorted_at=None)) for hold in standing.holds)


def obstacle_of_its_run(view: Reader, lot: Entry[Lot]) -> Obstacle | None:
    run = view.find(Run, lot.doc.run.id) if lot.doc.run else None
    if run is None:
        return None
    standing = standing_of_run(view, run)
    number = run.doc.number
    molding = molding_of(view, lot)
    until = molding.until(standing.ended_at)
    sort = "Record on the run that they were sorted" if until else "Amend its molding time and record a sort"
    if any(molding.is_in(hold, standing.ended_at) for hold in standing.holds):
        why = f"It may hold parts that a failed check of run {number} made suspect."
        return Obstacle("suspect", why, f"{sort}, or turn the lot down.")
    if not standing.vouches_for(until):
        why = f"No first shot of run {number} is signed off for its parts."
        return Obstacle("first_shot", why, f"{sort}." if standing.ended else "Sign one off.")
    return None


def check_due_since(view: Reader, lot: Entry[Lot]) -> datetime | None:
    """Give since when the lot's run has been due for a check that could yet make the lot suspect."""
    run = view.find(Run, lot.doc.run.id) if lot.doc.run else None
    standing = standing_of_run(view, run) if run else None
    if standing is None or standing.due_at is None:
        return None
    if standing.ended_at is None:
        return standing.due_at if standing.due_at <= view.now else None
    # Ending a run must not hide that its last parts went unchecked, or that another of its lots has failed since.
    unchecked = (_molded_until(view, lot, standing) or standing.ended_at) > standing.good[-1].began
    if unchecked and standing.due_at <= standing.ended_at:
        return standing.due_at
    return min((fail.at for fail in standing.lot_fails if fail.lot_id != lot.id), default=None)


def resin_lots_of(view: Reader, lot: Entry[Lot]) -> list[str]:
    """List the resin lots that the lot may hold: its own, and any other that its run used while it was molded."""
    found = [lot.doc.resin_lot]
    run = view.find(Run, lot.doc.run.id) if lot.doc.run else None
    changes = [each.doc for each in events_in_force(view, run.id) if each.doc.kind == "resin"] if run else []
    if run and not changes:
        found.append(run.doc.resin_lot)
    elif run:
        since = molding_of(view, lot).began if lot.doc.molded_from else run.doc.at
        until = _molded_until(view, lot, standing_of_run(view, run))
        at_first = [run.doc.resin_lot, *(each.resin_lot for each in changes if each.at <= since)][-1]
        found += [at_first, *(each.resin_lot for each in changes if since < each.at <= (until or each.at))]
    return list(dict.fromkeys(filter(None, found)))


def resin_keys(text: str) -> set[str]:
    """Give the resin lots that a text names. A blend is written as a list."""
    return {print_key(name) for name in (text, *re.split(r"[,;+&]| and ", text))} - {""}


def is_of_resin(noted: str, wanted: str) -> bool:
    """Tell whether what a lot or a run notes as its resin may be the `wanted` one.

    A slash may part a blend, or be part of one number. So R-1/R-2 is of R-1, but 2026/377 is not of 2026/114.
    """
    return not resin_keys(wanted).isdisjoint(resin_keys(noted) | resin_keys(noted.replace("/", ",")))
