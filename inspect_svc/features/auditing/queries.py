"""What belongs in an audit pack."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.errors import NotFound
from inspect_svc.features.attachments.models import Attached
from inspect_svc.features.benches.models import CheckGear, CheckOut
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.parts.control_plans import plan_id
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.quarantines.queries import quarantines_over
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.features.suppliers.models import Audit, Supplier
from inspect_svc.features.suppliers.queries import audit_of
from inspect_svc.ledger.database import Row, streamed
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.kinds import Kind, all_kinds, kind_named, kind_of
from inspect_svc.ledger.models import Withdrawal
from inspect_svc.ledger.tables import entries, readings, stamp
from tolerances.days import Day
from tolerances.model import Line, Model
from tolerances.record import PieceRecord


class PackForm(Model):
    supplier: Line = Field("", title="Supplier or press")
    part: Line = ""
    since: Day | None = Field(None, description="Lots go by the day they were opened, and are packed whole.")
    until: Day | None = None


Ids = sa.Select[Any] | sa.CompoundSelect[Any] | list[UUID]


def _packed(kind: Kind, subjects: dict[str, Ids], column: str = "seq") -> sa.Select[Any]:
    """Select the entries of one kind that belong in a pack, as the kind itself declares."""
    about = (
        subjects[name] if name in subjects else _packed(kind_named(name), subjects, "id")
        for name in kind.packed_with
    )
    query = sa.select(entries.c[column]).where(
        entries.c.kind == kind.name, sa.or_(*(entries.c.subject.in_(ids) for ids in about))
    )
    if kind.model is Attached:
        withdrawn = sa.select(entries.c.subject).where(entries.c.kind == kind_of(Withdrawal).name)
        query = query.where(entries.c.id.not_in(withdrawn))
    return query


@dataclass(frozen=True)
class Scope:
    """Which inspections, which entries and which lots belong in a pack."""

    rolled: sa.ColumnElement[bool]
    seqs: sa.CompoundSelect[Any]
    lot_ids: sa.Select[Any]


def _audited_suppliers(view: Reader, form: PackForm, lot_ids: sa.Select[Any]) -> list[UUID]:
    """List whose audits go in a pack that names no supplier.

    They are the suppliers of its lots and, unless it is of one part, all that were audited in its period.
    """
    of_lots = sa.select(lots.c.supplier_id).where(lots.c.id.in_(lot_ids)).distinct()
    found = set(view.connection.scalars(of_lots))
    if not form.part:
        audits = (audit_of(view, each.id) for each in view.every(Audit))
        found |= {
            each.subject
            for each in audits
            if (form.since or date.min) <= each.doc.on <= (form.until or date.max)
        }
    return list(found)


def scope_of(view: Reader, form: PackForm) -> Scope:
    zone = zone_of(view)
    supplier = view.named(Supplier, form.supplier) if form.supplier else None
    if form.supplier and supplier is None:
        raise NotFound(f"There is no supplier named {form.supplier}. Check the name.")

    def within(table: sa.Table) -> list[sa.ColumnElement[bool]]:
        found = [table.c.part == form.part.casefold()] if form.part else []
        found += [table.c.at >= stamp(start_of(form.since, zone))] if form.since else []
        return found + ([table.c.at < stamp(start_of(form.until, zone, 1))] if form.until else [])

    own = [lots.c.supplier_id == supplier.subject] if supplier else []
    lot_ids = sa.select(lots.c.id).where(*within(lots), *own)
    rolled: sa.ColumnElement[bool] = inspections.c.lot_id.in_(lot_ids)
    packed_lots = set(view.connection.scalars(lot_ids))
    reports = [each.subject for each in view.current(Nonconformance) if UUID(each.doc.of) in packed_lots]
    rolled |= at_seqs([each.seq for report in reports for each in view.about(PieceRecord, report)])
    if supplier is None:
        rolled |= sa.and_(inspections.c.lot_id.is_(None), *within(inspections))

    def used(*columns: str) -> list[UUID]:
        rows = view.connection.execute(sa.select(*inspections.c[columns]).where(rolled).distinct())
        return list({each for row in rows for each in row if each})

    # A check that was out comes with its roll, and so with any void of it.
    gauges = used("gauge_id")
    rolled |= at_seqs([each.doc.record_seq for each in view.every(CheckOut) if each.subject in gauges])
    stations = used("station_id")
    checked = sa.select(shots.c.run_id).where(shots.c.id.in_(sa.select(inspections.c.shot_id).where(rolled)))
    run_ids = sa.union(sa.select(lots.c.run_id).where(lots.c.id.in_(lot_ids)), checked)
    packed = {str(each) for each in (*packed_lots, *view.connection.scalars(run_ids))}
    parts = sa.union(sa.select(inspections.c.part).where(rolled), lot_ids.with_only_columns(lots.c.part))
    subjects: dict[str, Ids] = {
        "lot": lot_ids,
        "run": run_ids,
        "record": sa.select(inspections.c.id).where(rolled),
        "part": [plan_id(number) for number in view.connection.scalars(parts)],
        "revision": used("revision_id"),
        "equipment": used("master_id", "gauge_id", "blocks_id"),
        "check_gear_used": [
            each.subject for each in view.current(CheckGear) if each.doc.station_id in stations
        ],
        "mold": sa.select(runs.c.mold_id).where(runs.c.id.in_(run_ids)),
        "supplier": sa.select(lots.c.supplier_id).where(lots.c.id.in_(lot_ids)),
        "audited_supplier": [supplier.subject] if supplier else _audited_suppliers(view, form, lot_ids),
        "quarantine": quarantines_over(view, packed_lots),
        "nonconformance": [each.subject for each in view.current(Nonconformance) if each.doc.of in packed],
        # A shipment that has other lots too would tell of them.
        "shipment": [each.id for each in view.every(Shipment) if packed.issuperset(map(str, each.doc.lots))],
    }
    seqs = sa.union(
        sa.select(inspections.c.seq).where(rolled),
        *(_packed(kind, subjects) for kind in all_kinds() if kind.packed_with),
    )
    return Scope(rolled, seqs, lot_ids)


def count_entries(view: Reader, scope: Scope) -> int:
    return view.connection.scalar(sa.select(sa.func.count()).select_from(scope.seqs.subquery())) or 0


def has_lot(view: Reader, scope: Scope, lot_id: UUID) -> bool:
    return view.connection.scalar(scope.lot_ids.where(lots.c.id == lot_id)) is not None


def packed_rows(view: Reader, scope: Scope) -> Iterator[Row]:
    """Give each entry, with its readings and the hash of the entry before it."""
    before = entries.alias("before")
    query = (
        sa.select(entries, readings.c.data, before.c.hash.label("previous"))
        .outerjoin(readings, readings.c.seq == entries.c.seq)
        .outerjoin(before, before.c.seq == entries.c.seq - 1)
        .where(entries.c.seq.in_(scope.seqs))
        .order_by(entries.c.seq)
    )
    return streamed(view.connection, query)
