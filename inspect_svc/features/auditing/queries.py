"""What belongs in an audit pack."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.errors import NotFound
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.database import Row, streamed
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import entries, readings, stamp
from tolerances.days import Day
from tolerances.model import Line, Model


class PackForm(Model):
    supplier: Line = ""
    part: Line = ""
    since: Day | None = Field(None, description="Lots go by the day they were opened, and are packed whole.")
    until: Day | None = None


Ids = sa.Select[Any] | sa.CompoundSelect[Any] | list[UUID]


def _about(kinds: Iterable[str], subjects: Ids, column: str = "seq") -> sa.Select[Any]:
    return sa.select(entries.c[column]).where(entries.c.kind.in_(kinds), entries.c.subject.in_(subjects))


@dataclass(frozen=True)
class Scope:
    """Which inspections, which entries and which lots belong in a pack."""

    rolled: sa.ColumnElement[bool]
    seqs: sa.CompoundSelect[Any]
    lot_ids: sa.Select[Any]


def scope_of(view: Reader, form: PackForm) -> Scope:
    zone, supplier = zone_of(view), view.named(Supplier, form.supplier) if form.supplier else None
    if form.supplier and supplier is None:
        raise NotFound(f"There is no supplier named {form.supplier}. Check the name.")

    def within(table: sa.Table) -> list[sa.ColumnElement[bool]]:
        found = [table.c.part == form.part.casefold()] if form.part else []
        found += [table.c.at >= stamp(start_of(form.since, zone))] if form.since else []
        return found + ([table.c.at < stamp(start_of(form.until, zone, 1))] if form.until else [])

    own = [lots.c.supplier_id == supplier.subject] if supplier else []
    lot_ids = sa.select(lots.c.id).where(*within(lots), *own)
    rolled: sa.ColumnElement[bool] = inspections.c.lot_id.in_(lot_ids)
    if supplier is None:
        rolled |= sa.and_(inspections.c.lot_id.is_(None), *within(inspections))

    def used(*columns: str) -> list[UUID]:
        rows = view.connection.execute(sa.select(*inspections.c[columns]).where(rolled).distinct())
        return list({each for row in rows for each in row if each})

    record_ids, revisions = sa.select(inspections.c.id).where(rolled), used("revision_id")
    equipment = used("master_id", "gauge_id", "blocks_id")
    suppliers = sa.select(lots.c.supplier_id).where(lots.c.id.in_(lot_ids))
    audited = [supplier.subject] if supplier else []
    audits = _about(["audit"], audited, "id")
    reviews = sa.union(_about(["review"], lot_ids, "id"), _about(["review"], revisions, "id"))
    checked = sa.select(shots.c.run_id).where(shots.c.id.in_(sa.select(inspections.c.shot_id).where(rolled)))
    run_ids = sa.union(sa.select(lots.c.run_id).where(lots.c.id.in_(lot_ids)), checked)
    molds = sa.select(runs.c.mold_id).where(runs.c.id.in_(run_ids))
    withdrawn = sa.select(entries.c.subject).where(entries.c.kind == "withdrawal")
    packed = {str(each) for ids in (lot_ids, run_ids) for each in view.connection.scalars(ids)}
    nonconformances = [each.subject for each in view.current(Nonconformance) if each.doc.of in packed]
    # A shipment that has other lots too would tell of them.
    shipments = [each.id for each in view.every(Shipment) if packed.issuperset(map(str, each.doc.lots))]
    seqs = sa.union(
        _about(["shipment", "withdrawal", "report"], shipments),
        _about(["attached"], lot_ids).where(entries.c.id.not_in(withdrawn)),
        _about(["attached"], revisions).where(entries.c.id.not_in(withdrawn)),
        _about(["supplier_values"], lot_ids),
        _about(["nonconformance", "report"], nonconformances),
        _about(["report"], run_ids),
        _about(["run", "run_event"], run_ids),
        _about(["mold_event"], molds),
        sa.select(inspections.c.seq).where(rolled),
        _about(["void", "report"], record_ids),
        _about(["lot", "amendment", "decision", "review", "report"], lot_ids),
        # Not a revision's reports: a toolroom sheet draws on every supplier's gears.
        _about(["revision", "approval", "review"], revisions),
        _about(["report", "root_stress"], reviews),
        _about(["equipment", "calibration"], equipment),
        _about(["look_back", "calibration_void"], _about(["calibration"], equipment, "id")),
        _about(["supplier"], suppliers),
        _about(["supplier", "switch", "audit"], audited),
        _about(["finding", "report"], audits),
        _about(["closure"], _about(["finding"], audits, "id")),
    )
    return Scope(rolled, seqs, lot_ids)


def count_entries(view: Reader, scope: Scope) -> int:
    return view.connection.scalar(sa.select(sa.func.count()).select_from(scope.seqs.subquery())) or 0


def has_lot(view: Reader, scope: Scope, lot_id: UUID) -> bool:
    return view.connection.scalar(scope.lot_ids.where(lots.c.id == lot_id)) is not None


def packed_rows(view: Reader, scope: Scope) -> Iterator[Row]:
    """Each entry, with its readings and the hash of the entry before it."""
    before = entries.alias("before")
    query = (
        sa.select(entries, readings.c.data, before.c.hash.label("previous"))
        .outerjoin(readings, readings.c.seq == entries.c.seq)
        .outerjoin(before, before.c.seq == entries.c.seq - 1)
        .where(entries.c.seq.in_(scope.seqs))
        .order_by(entries.c.seq)
    )
    return streamed(view.connection, query)
