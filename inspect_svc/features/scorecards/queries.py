"""What a supplier's lots came to."""

from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.lots.tables import lots
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Reader

# Lots; those accepted the first time; pieces inspected; pieces that failed.
_SUMS = (
    sa.func.count(),
    sa.func.count().filter(lots.c.first_result != "rejected"),
    sa.func.sum(lots.c.done),
    sa.func.sum(lots.c.failed),
)


def _decided(supplier_id: UUID) -> sa.ColumnElement[bool]:
    return (lots.c.supplier_id == supplier_id) & lots.c.first_result.is_not(None)


def sums_by_part(view: Reader, supplier_id: UUID) -> list[Row]:
    """Sum the supplier's lots by part. Each row begins with the entry of that part's latest lot."""
    query = sa.select(sa.func.max(lots.c.seq), *_SUMS).where(_decided(supplier_id))
    return list(view.connection.execute(query.group_by(lots.c.part).order_by(lots.c.part)))


def sums_by_month(view: Reader, supplier_id: UUID) -> list[Row]:
    month = sa.func.substr(lots.c.at, sa.literal_column("1"), sa.literal_column("7"))
    query = sa.select(month, *_SUMS).where(_decided(supplier_id))
    return list(view.connection.execute(query.group_by(month).order_by(month)))


def has_simulated_lots(view: Reader, supplier_id: UUID) -> bool:
    query = sa.select(lots.c.seq).where(lots.c.supplier_id == supplier_id, lots.c.simulated).limit(1)
    return view.connection.scalar(query) is not None


def latest_lot_ids(view: Reader, supplier_id: UUID, part: str, most: int) -> list[UUID]:
    query = sa.select(lots.c.id).where(lots.c.supplier_id == supplier_id, lots.c.part == part.casefold())
    return list(view.connection.scalars(query.order_by(lots.c.seq.desc()).limit(most)))
