"""Keep each lot's row up to date with the ledger."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.alerts.queries import queue_alert
from inspect_svc.features.lots.counting import (
    lots_sharing_readings,
    recount_after_a_piece,
    recount_lot,
    running_tally,
    uncounted_rows,
)
from inspect_svc.features.lots.look_backs import doubted_equipment, look_backs
from inspect_svc.features.lots.models import Decision, Lot
from inspect_svc.features.lots.of_runs import lots_of_run
from inspect_svc.features.lots.queries import amended, listed_lot, lot_of, namesakes
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.records.models import R, Void
from inspect_svc.features.records.queries import recount_outside_lots
from inspect_svc.features.records.tables import inspections, uncounted
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.queries import run_row, runs_of_mold, standing_of_run
from inspect_svc.features.runs.shots import refresh_shot
from inspect_svc.features.runs.tables import runs
from inspect_svc.features.shipments.queries import reached_text
from inspect_svc.ledger.caches import Cache, Rows, all_entries, declare_cache, save_row
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.tables import outbox, readings, stamp
from inspect_svc.ledger.working_state import WorkingState
from tolerances.names import print_key
from tolerances.quality.standing import LET_GO, LotStanding, lot_standing
from tolerances.record import PieceRecord

F = TypeVar("F", Run, RunEvent, MoldEvent)
_KEEP = readings.insert()
_TURNED_DOWN = ("failed", "rejected", "sort", "scrap", "return")
_CHANGE_LOT = lots.update().where(lots.c.seq == sa.bindparam("lot"))
_ANY_SIMULATED = (
    sa.select(inspections.c.seq)
    .where(inspections.c.lot_id == sa.bindparam("lot"), inspections.c.simulated)
    .limit(1)
)

# Of each run: all that bore on its lots when they were last refreshed.
BEARING_ON_LOTS: WorkingState[str] = WorkingState("holds", str)


def append_inspection(tx: Writer, record: R, packed: bytes | None) -> Entry[R]:
    """The record, its readings and its index row. It is filed under its lot, study or run, or what it corrects."""
    under = record.lot or record.study or (record.shot and record.shot.run)
    entry = tx.append(record, under.id if under else record.replaces, record.note, record.id)
    if packed is not None:
        tx.connection.execute(_KEEP, {"seq": entry.seq, "data": packed})
    queue_for_server(tx, entry)
    _follow(tx, entry, is_new=True)
    return entry


def append_void(tx: Writer, voided: Entry[PieceRecord], reason: str) -> Entry[Void]:
    entry = tx.append(Void(), voided.id, reason)
    _follow(tx, voided)
    if voided.doc.lot:
        refresh_sharing_lots(tx, voided.doc.lot.id)
    return entry


def _follow(tx: Writer, entry: Entry[PieceRecord], is_new: bool = False) -> None:
    # A restored server may be sent the rolls of a lot that it has lost.
    lot = entry.doc.lot and tx.find(Lot, entry.doc.lot.id)
    recount_outside_lots(tx, entry, bool(lot))
    if lot and is_new and _is_plain_piece(tx, lot, entry):
        _add_piece(tx, lot_of(tx, lot.id), entry)
    elif lot:
        refresh_lot(tx, lot.id)
    if shot := entry.doc.shot:
        refresh_shot(tx, shot.id)
        refresh_run(tx, shot.run.id)


def append_floor_entry(
    tx: Writer, document: F, subject: UUID | None, why: str, entry_id: UUID | None = None
) -> Entry[F]:
    """A run, or an event of a run or a mold. A floor PC makes these by itself, and sends them on."""
    entry = tx.append(document, subject, why, entry_id)
    queue_for_server(tx, entry)
    follow_floor_subject(tx, entry.subject)
    return entry


def follow_floor_subject(tx: Writer, subject: UUID) -> None:
    """A run, or a mold with its runs."""
    for run_id in (subject, *runs_of_mold(tx, subject)):
        refresh_run(tx, run_id)


def refresh_run(tx: Writer, run_id: UUID) -> None:
    run = tx.find(Run, run_id)
    if run is None:
        return
    standing = standing_of_run(tx, run)
    row = run_row(run, standing)
    save_row(tx, runs, row)
    if hold := standing.hold:
        doc, cavities = run.doc, ", ".join(map(str, sorted(hold.cavities)))
        title = f"{doc.press}: a check failed, and run {doc.number} is held"
        body = f"Part {doc.part}, mold {doc.mold}, cavity {cavities}. Parts since its last good check are suspect."
        queue_alert(
            tx, "failed_check", f"held {run_id} {stamp(hold.failed_at)}", title, body, f"/runs/{run_id}"
        )
    # Most checks change no lot.
    holds = repr((standing.holds, standing.signed_off, standing.sorted_at, standing.ended_at))
    if holds != BEARING_ON_LOTS.get(tx, run_id):
        BEARING_ON_LOTS.set(tx, holds, run_id)
        for lot in lots_of_run(tx, run_id):
            refresh_one_lot(tx, lot)


def queue_for_server(tx: Writer, entry: Entry[Any]) -> None:
    """On a floor PC, queue the entry for the plant's server."""
    if tx.replica:
        tx.connection.execute(outbox.insert(), {"seq": entry.seq})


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
    found_by = [doc.number, doc.part, doc.resin_lot, doc.order, doc.customer, doc.mold, doc.press]
    if doc.run:
        found_by.append(doc.run.name)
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
        "mold": print_key(doc.mold),
        "run_id": doc.run.id if doc.run else None,
        "words": "\n".join(map(print_key, found_by)),
    }


def _alert(tx: Writer, lot: Entry[Lot], standing: LotStanding) -> None:
    """Call it before the lot's row changes."""
    was, doc, path = listed_lot(tx, lot.id), lot.doc, f"/lots/{lot.id}"
    if was is None:
        return
    key = f"{lot.id} {tx.written.seq if tx.written else 0}"
    about = f"Part {doc.part}, from {doc.supplier.name}."
    if standing.holds is False and was.holds:
        why = " ".join(map(str, standing.obstacles)) or "The decision was changed."
        title = f"The release of lot {doc.number} no longer holds"
        queue_alert(
            tx,
            "fallen_release",
            f"fallen {key}",
            title,
            f"{about} {why} {reached_text(tx, lot.id)}".strip(),
            path,
        )
    if standing.state in _TURNED_DOWN and was.state not in _TURNED_DOWN:
        title = (
            f"Lot {doc.number} fails its plan"
            if standing.state == "failed"
            else f"Lot {doc.number} is rejected"
        )
        body = f"{about} Nonconforming: {standing.sample.failed} of {standing.sample.done}."
        queue_alert(tx, "rejected_lot", f"rejected {key}", title, body, path)


def refresh_one_lot(tx: Writer, lot: Entry[Lot]) -> None:
    standing = standing_of_lot(tx, lot)
    row = lot_row(tx, lot, standing)
    if standing.holds is False or standing.state in _TURNED_DOWN:
        _alert(tx, lot, standing)
    save_row(tx, lots, row)
    recount_lot(tx, lot.id, standing.sample, standing.state == "canceled")


def _is_plain_piece(view: Reader, lot: Entry[Lot], entry: Entry[PieceRecord]) -> bool:
    """Whether it can change nothing but its own lot's sample."""
    if view.replica or view.last(Decision, lot.id) or namesakes(view, lot.doc.number, [lot.id]):
        return False
    return not doubted_equipment(view, inspections.c.seq == entry.seq)


def _add_piece(tx: Writer, lot: Entry[Lot], entry: Entry[PieceRecord]) -> None:
    """As `refresh_one_lot` would, in a time that does not grow with the sample."""
    standing = lot_standing(running_tally(tx, lot), [])
    if standing.state in _TURNED_DOWN:
        _alert(tx, lot, standing)
    changes = _of_the_sample(lot.doc, standing)
    if entry.doc.simulated:
        changes["simulated"] = True
    tx.connection.execute(_CHANGE_LOT, changes | {"lot": lot.seq})
    recount_after_a_piece(tx, standing.sample)


def refresh_lot(tx: Writer, lot_id: UUID) -> None:
    """With any lot that has taken its number since."""
    lot = lot_of(tx, lot_id)
    refresh_one_lot(tx, lot)
    for other in namesakes(tx, lot.doc.number, [lot_id]):
        refresh_one_lot(tx, other)


def refresh_sharing_lots(tx: Writer, lot_id: UUID) -> None:
    """Readings that this lot gives up, or takes back, may count in another."""
    for other in lots_sharing_readings(tx, lot_id):
        if tx.find(Lot, other):
            refresh_lot(tx, other)


@contextmanager
def following_look_backs(tx: Writer) -> Iterator[None]:
    """Around a change that may take lots into a look-back, or out of one."""

    def suspects() -> set[tuple[UUID, UUID]]:
        return {(each.calibration.id, lot) for each in look_backs(tx) for lot in each.rolls if lot}

    before = suspects()
    yield
    for lot_id in {lot for _, lot in before ^ suspects()}:
        if tx.find(Lot, lot_id):
            refresh_lot(tx, lot_id)


def _lot_rows(view: Reader) -> Rows:
    for lot in (amended(view, each) for each in all_entries(view, Lot)):
        yield lot_row(view, lot, standing_of_lot(view, lot))


def _name_of_lot(view: Reader, seq: int) -> str:
    return f"lot {view.by_seq(Lot, [seq])[0].doc.number}"


def _in_words(row: Row) -> str:
    doubt = " but no longer holds" if row.state in LET_GO and row.holds == 0 else ""
    first = row.first_result or "undecided"
    return f"{row.state}{doubt} ({row.done} inspected, {row.failed} failed; at first {first})"


declare_cache(Cache(uncounted, uncounted_rows, reads=(inspections,)))
declare_cache(Cache(lots, _lot_rows, reads=(uncounted, runs, lots), name_of=_name_of_lot, standing=_in_words))
