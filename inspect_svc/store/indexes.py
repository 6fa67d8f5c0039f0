"""The rows that make records searchable. Each follows from the ledger, and `gearqc verify` checks that it does."""

from collections.abc import Iterable
from typing import Any, Literal
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.store.documents import Decision, Lot, Ruling
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.store.tables import entries, inspections, lots, outbox, readings, stamp
from tolerances.quality.lots import PieceRoll, Tally, tally
from tolerances.record import Named, Record

# "accepted" and "failed" are the plan's; the rest are an engineer's.
LotState = Literal["open", "accepted", "failed"] | Ruling

_voids = entries.alias("voids")
VOIDED = sa.exists().where(_voids.c.kind == "void", _voids.c.subject == inspections.c.id)

_ROLL_FIELDS = ("id", "piece", "feature", "verdict", "cavity", "provisional", "has_reason")
_LOT_ROLLS = (
    sa.select(
        *inspections.c[_ROLL_FIELDS],
        (inspections.c.counts & ~VOIDED).label("counts"),
        inspections.c.simulated,
    )
    .where(inspections.c.lot_id == sa.bindparam("lot"))
    .order_by(inspections.c.seq)
)
_INDEX, _KEEP = inspections.insert(), readings.insert()


def _id(named: Named | None) -> UUID | None:
    return named.id if named else None


def inspection_row(seq: int, record: Record) -> dict[str, Any]:
    evaluation = record.evaluation
    return {
        "seq": seq,
        "id": record.id,
        "at": stamp(record.at),
        "part": record.part.number.casefold(),
        "revision_id": record.revision_id,
        "feature": record.feature,
        "verdict": evaluation.verdict,
        "lot_id": _id(record.lot),
        "piece": record.piece,
        "cavity": record.cavity,
        "serial": record.serial.casefold() or None,
        "station_id": _id(record.station),
        "master_id": _id(record.master),
        "gauge_id": _id(record.gauge),
        "blocks_id": _id(record.setting.blocks) if record.setting else None,
        # Only a whole, sound roll has a runout, and only its values belong on a chart.
        **(
            _values(record)
            if evaluation.runout.value is not None or record.dial
            else dict.fromkeys(_values(record))
        ),
        "counts": record.counts,
        "provisional": evaluation.provisional,
        "has_reason": bool(record.note),
        "in_study": record.study is not None,
        "simulated": record.simulated,
    }


def _values(record: Record) -> dict[str, float | None]:
    found = record.evaluation
    values = {name: getattr(found, name).value for name in ("total_composite", "tooth_to_tooth", "runout")}
    return values | {"testing_radius": found.testing_radius.mean}


def append_inspection(tx: Writer, record: Record, packed: bytes | None) -> Entry[Record]:
    """The record, its readings and its index row. It is filed under its lot or study, or what it corrects."""
    under = record.lot or record.study
    entry = tx.append(record, under.id if under else record.replaces, record.note, record.id)
    tx.connection.execute(_INDEX, inspection_row(entry.seq, record))
    if packed is not None:
        tx.connection.execute(_KEEP, {"seq": entry.seq, "data": packed})
    post(tx, entry)
    return entry


def post(tx: Writer, entry: Entry[Any]) -> None:
    """On a floor PC, queue the entry for the plant's server."""
    if tx.replica:
        tx.connection.execute(outbox.insert(), {"seq": entry.seq})


def lot_rolls(view: Reader, lot_id: UUID) -> list[dict[str, Any]]:
    """Every roll of a lot. A floor PC starts from the server's list, which has the other stations' too."""
    own = [row._asdict() for row in view.connection.execute(_LOT_ROLLS, {"lot": lot_id})]
    if not view.replica:
        return own
    known = [roll | {"id": UUID(roll["id"])} for roll in view.note(f"lot {lot_id}") or ()]
    ids = {roll["id"] for roll in known}
    return known + [roll for roll in own if roll["id"] not in ids]


def rolls_with_runout(view: Reader, lot_id: UUID, runout: float) -> list[UUID]:
    """No two real rolls share a runout to the last bit, so this finds readings that were sent twice."""
    alike = sa.select(inspections.c.id).where(inspections.c.lot_id == lot_id, inspections.c.runout == runout)
    return list(view.connection.scalars(alike))


def tally_of(lot: Lot, rolls: Iterable[dict[str, Any]]) -> Tally:
    counting = (
        PieceRoll(*(roll[name] for name in _ROLL_FIELDS))
        for roll in rolls
        if roll["counts"] and roll["piece"]
    )
    return tally(lot.plan, lot.features, counting)


def lot_tally(view: Reader, lot: Entry[Lot]) -> Tally:
    return tally_of(lot.doc, lot_rolls(view, lot.id))


def lot_state(sample: Tally, decision: Entry[Decision] | None) -> LotState:
    if decision:
        return decision.doc.ruling
    return "failed" if sample.outcome == "rejected" else sample.outcome


def lot_row(view: Reader, lot: Entry[Lot]) -> dict[str, Any]:
    rolls, decision = lot_rolls(view, lot.id), view.last(Decision, lot.id)
    sample = tally_of(lot.doc, rolls)
    # For the switching rules and the scorecard: what the lot came to when it was first submitted.
    result: str | None = sample.outcome
    if decision and decision.doc.ruling != "released":
        result = "rejected"
    if result == "accepted" and sample.failed > lot.doc.plan.accept:
        result = "between"
    return {
        "seq": lot.seq,
        "id": lot.id,
        "at": stamp(lot.at),
        "number": lot.doc.number.casefold(),
        "part": lot.doc.part.casefold(),
        "supplier_id": lot.doc.supplier.id,
        "state": lot_state(sample, decision),
        "first_result": None if result == "open" or lot.doc.resubmits else result,
        "sample_size": lot.doc.plan.sample_size,
        "done": sample.done,
        "failed": sample.failed,
        "simulated": any(roll["simulated"] for roll in rolls),
    }


def refresh_lot(tx: Writer, lot_id: UUID) -> None:
    row = lot_row(tx, tx.get(Lot, lot_id))
    if tx.connection.execute(lots.update().where(lots.c.seq == row["seq"]), row).rowcount == 0:
        tx.connection.execute(lots.insert(), row)
