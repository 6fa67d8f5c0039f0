"""Keep each lot's row up to date with the ledger."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.benches.models import CheckOut
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, MasterCorrection
from inspect_svc.features.lots.causes import Cause, causes, causes_of_checks
from inspect_svc.features.lots.counting import (
    lots_sharing_readings,
    recount_after_a_piece,
    recount_lot,
    running_tally,
    uncounted_rows,
)
from inspect_svc.features.lots.customers import untold_customers
from inspect_svc.features.lots.hooks import SHIPMENTS, STANDING_CHANGING
from inspect_svc.features.lots.look_backs import equipment_doubts, look_back
from inspect_svc.features.lots.models import (
    Amendment,
    CustomerTold,
    Decision,
    LookBackDecision,
    Lot,
    LotDetails,
)
from inspect_svc.features.lots.of_runs import resin_lots_of
from inspect_svc.features.lots.queries import amended, lot_of, lots_at, namesakes, with_resubmissions
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.plant.models import Plant
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import recount_outside_lots
from inspect_svc.features.records.tables import inspections, uncounted
from inspect_svc.features.runs.caches import refresh_run, run_rows
from inspect_svc.features.runs.hooks import RUN_REFRESHED
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import events_in_force, standing_known
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.fields import labeled_values
from inspect_svc.ledger.caches import Cache, Rows, all_entries, declare_cache, save_row
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.tables import stamp
from inspect_svc.ledger.triggers import after_append, around_append
from inspect_svc.ledger.working_state import WorkingState
from tolerances.measurement import Measurement
from tolerances.names import print_key
from tolerances.quality.runs import RunStanding
from tolerances.quality.standing import RECOUNTED, RELEASED_STATES, LotStanding, lot_standing
from tolerances.record import PieceRecord, Record

_CHANGE_LOT = lots.update().where(lots.c.seq == sa.bindparam("lot"))
_ANY_SIMULATED = (
    sa.select(inspections.c.seq)
    .where(inspections.c.lot_id == sa.bindparam("lot"), inspections.c.simulated)
    .limit(1)
)


class _Bearing(NamedTuple):
    """All of a run that bears on its lots' rows."""

    on_all: str
    holds: frozenset[tuple[datetime, str]]  # each from when it makes parts suspect


# Of each run, when its lots were last refreshed.
_BEARING: WorkingState[_Bearing] = WorkingState("bearing", _Bearing)


def _of_the_sample(lot: Lot, standing: LotStanding) -> dict[str, Any]:
    result = None if lot.resubmits else standing.result
    return {
        "state": standing.state,
        "first_result": result,
        "done": standing.sample.done,
        "failed": standing.sample.failed,
        "switching": lot.plan.severity if result and standing.moves_switching else None,
    }


def lot_row(view: Reader, lot: Entry[Lot], standing: LotStanding) -> dict[str, Any]:
    doc = lot.doc
    until = doc.molded_at or next((each.at for each in view.about(Decision, lot.id)), None)
    found_by = [doc.number, doc.part, *filter(None, labeled_values(doc, LotDetails).values())]
    if doc.run:
        found_by += [doc.run.name, *(each for each in resin_lots_of(view, lot) if each != doc.resin_lot)]
    found_by += filter(
        None,
        (
            text
            for each in SHIPMENTS(view, lot.id)
            for text in (each.shipment.name, each.order, each.customer)
        ),
    )

    return _of_the_sample(doc, standing) | {
        "seq": lot.seq,
        "id": lot.id,
        "at": stamp(lot.at),
        "number": print_key(doc.number),
        "part": doc.part.casefold(),
        "supplier_id": doc.supplier.id,
        "sample_size": doc.plan.sample_size,
        "simulated": view.connection.scalar(_ANY_SIMULATED, {"lot": lot.id}) is not None,
        "holds": standing.holds,
        "awaits_look_back": standing.state != "canceled"
        and any(each.code == "look_back" for each in standing.obstacles),
        "awaits_notice": bool(untold_customers(view, lot, standing)),
        "quarantined": any(each.code == "quarantine" for each in standing.obstacles),
        "resubmits_id": doc.resubmits.id if doc.resubmits else None,
        "mold": print_key(doc.mold),
        "press": print_key(doc.press),
        "molded_from": stamp(doc.molded_from or doc.molded_at or lot.at),
        "molded_until": stamp(until) if until else None,
        "run_id": doc.run.id if doc.run else None,
        "words": "\n".join(map(print_key, found_by)),
    }


def _refresh(tx: Writer, lot: Entry[Lot]) -> None:
    standing = standing_of_lot(tx, lot)
    row = lot_row(tx, lot, standing)
    STANDING_CHANGING(tx, lot, standing)
    save_row(tx, lots, row)
    recount_lot(tx, lot.id, standing.sample, standing.state == "canceled")


def _is_plain_piece(view: Reader, lot: Entry[Lot], entry: Entry[PieceRecord]) -> bool:
    """Tell whether it can change nothing but its own lot's sample."""
    if view.replica or view.last(Decision, lot.id) or namesakes(view, lot.doc.number, [lot.id]):
        return False
    return not equipment_doubts(view, inspections.c.seq == entry.seq)


def _add_piece(tx: Writer, lot: Entry[Lot], entry: Entry[PieceRecord]) -> None:
    """Update the lot's row as `_refresh` would, in a time that does not grow with the sample."""
    standing = lot_standing(running_tally(tx, lot), [])
    STANDING_CHANGING(tx, lot, standing)
    changes = _of_the_sample(lot.doc, standing)
    if entry.doc.simulated:
        changes["simulated"] = True
    tx.connection.execute(_CHANGE_LOT, changes | {"lot": lot.seq})
    recount_after_a_piece(tx, standing.sample)
    if lot.doc.run and standing.sample.has_had_a_fail:
        refresh_run(tx, lot.doc.run.id)


def refresh_lot(tx: Writer, lot_id: UUID) -> None:
    """Refresh the lot's row, and that of any lot that resubmits it or has taken its number since, and its run's."""
    lot = lot_of(tx, lot_id)
    for each in with_resubmissions(tx, [lot]):
        _refresh(tx, each)
    for other in namesakes(tx, lot.doc.number, [lot_id]):
        _refresh(tx, other)
    if lot.doc.run:
        refresh_run(tx, lot.doc.run.id)


def _refresh_sharing_lots(tx: Writer, lot_id: UUID) -> None:
    """Refresh the lots in which readings may count that this lot gives up, or takes back."""
    for other in lots_sharing_readings(tx, lot_id):
        if tx.find(Lot, other):
            refresh_lot(tx, other)


@contextmanager
def _following(tx: Writer, causes_in: Callable[[Reader], list[Cause]]) -> Iterator[None]:
    """Refresh the lots that the new entry takes into a look-back, or out of one."""

    def suspects() -> set[tuple[UUID, UUID]]:
        return {(cause.id, lot) for cause in causes_in(tx) for lot in look_back(tx, cause).rolls if lot}

    before = suspects()
    yield
    for lot_id in {lot for _, lot in before ^ suspects()}:
        if tx.find(Lot, lot_id):
            refresh_lot(tx, lot_id)


# The plant's zone matters, since a look-back begins at its midnight.
@around_append(Calibration, CalibrationVoid, MasterCorrection, Plant)
def _follow_look_backs(tx: Writer) -> AbstractContextManager[None]:
    return _following(tx, causes)


# The void may be of a check gear's roll.
@around_append(CheckOut, Void)
def _follow_checks(tx: Writer) -> AbstractContextManager[None]:
    return _following(tx, causes_of_checks)


@after_append(Lot, Amendment, CustomerTold)
def _follow_lot(tx: Writer, entry: Entry[Any]) -> None:
    refresh_lot(tx, entry.subject)


@after_append(Decision)
def _follow_decision(tx: Writer, entry: Entry[Decision]) -> None:
    refresh_lot(tx, entry.subject)
    if entry.doc.ruling in RECOUNTED:
        _refresh_sharing_lots(tx, entry.subject)


@after_append(LookBackDecision)
def _follow_look_back(tx: Writer, entry: Entry[LookBackDecision]) -> None:
    refresh_lot(tx, entry.doc.lot_id)


def _recount(tx: Writer, record: Entry[PieceRecord], *, is_new: bool) -> None:
    # A restored server may be sent the rolls of a lot that it has lost.
    lot = record.doc.lot and tx.find(Lot, record.doc.lot.id)
    recount_outside_lots(tx, record, bool(lot))
    if lot and is_new and _is_plain_piece(tx, lot, record):
        _add_piece(tx, lot_of(tx, lot.id), record)
    elif lot:
        refresh_lot(tx, lot.id)


@after_append(Record, Measurement)
def _follow_record(tx: Writer, record: Entry[PieceRecord]) -> None:
    _recount(tx, record, is_new=True)


@after_append(Void)
def _follow_void(tx: Writer, void: Entry[Void]) -> None:
    record = tx.get(PieceRecord, void.subject)
    _recount(tx, record, is_new=False)
    if record.doc.lot:
        _refresh_sharing_lots(tx, record.doc.lot.id)


@RUN_REFRESHED.listen
def _follow_run(tx: Writer, run: Entry[Run], standing: RunStanding) -> None:
    """Refresh the lots that the change can reach. Most checks reach none, and a hold only those that were let go."""
    resins = [each.id for each in events_in_force(tx, run.id) if each.doc.kind == "resin"]
    holds = (
        (each.since, repr((each.until, each.sorted_at, each.in_set_up, each.idle))) for each in standing.holds
    )
    now = _Bearing(
        repr((standing.signed_off or standing.sorted_at, standing.ended_at, resins)), frozenset(holds)
    )
    was = _BEARING.get(tx, run.id)
    if now == was:
        return
    _BEARING.set(tx, now, run.id)
    query = sa.select(lots.c.seq).where(lots.c.run_id == run.id).order_by(lots.c.seq)
    if was and was.on_all == now.on_all:
        query = query.where(lots.c.holds.is_not(None))
        # The table's times are as the clock gave them.
        if not tx.has_any(ClockStep):
            query = query.where(lots.c.molded_until >= stamp(min(was.holds ^ now.holds)[0]))
    with standing_known(run.id, standing):
        for lot in with_resubmissions(tx, lots_at(tx, tx.connection.scalars(query))):
            _refresh(tx, lot)


def _lot_rows(view: Reader) -> Rows:
    for lot in (amended(view, each) for each in all_entries(view, Lot)):
        yield lot_row(view, lot, standing_of_lot(view, lot))


def _name_of_lot(view: Reader, seq: int) -> str:
    return f"lot {view.by_seq(Lot, [seq])[0].doc.number}"


def _in_words(row: Row) -> str:
    doubt = " but suspended" if row.state in RELEASED_STATES and row.holds == 0 else ""
    first = row.first_result or "undecided"
    return f"{row.state}{doubt} ({row.done} inspected, {row.failed} failed; at first {first})"


declare_cache(Cache(uncounted, uncounted_rows, reads=(inspections,)))
declare_cache(
    Cache(lots, _lot_rows, reads=(uncounted, shots, lots), name_of=_name_of_lot, standing=_in_words)
)
declare_cache(Cache(runs, run_rows, reads=(shots, lots)))
