"""Where pieces were molded, by their lots and their shots."""

from dataclasses import dataclass
from functools import lru_cache
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.lots.models import origin_of
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.tables import shots
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Reader
from tolerances.names import distinct

_KEPT = 4096


@dataclass(frozen=True)
class Origin:
    lot: str = ""
    run_id: UUID | None = None
    mold: str = ""
    press: str = ""
    supplier: str = ""  # empty for our own presses


class Origins:
    """Looks up each lot and each shot once."""

    def __init__(self, view: Reader) -> None:
        self._view = view
        self.of = lru_cache(_KEPT)(self._of)

    def _of(self, lot_id: UUID | None, shot_id: UUID | None) -> Origin:
        view = self._view
        if lot := lot_id and find_lot(view, lot_id):
            doc, maker = lot.doc, view.latest(Supplier, lot.doc.supplier.id).doc
            supplier, press = origin_of(doc, maker)
            return Origin(doc.number, doc.run.id if doc.run else None, doc.mold, press, supplier)
        run_id = shot_id and view.connection.scalar(sa.select(shots.c.run_id).where(shots.c.id == shot_id))
        run = run_id and view.find(Run, run_id)
        return Origin("", run.id, run.doc.mold, run.doc.press) if run else Origin()


def names_for(view: Reader, part: str) -> dict[str, list[str]]:
    """List the molds, presses and suppliers of a part's latest lots, and of its runs."""
    latest = sa.select(sa.func.max(lots.c.seq)).where(lots.c.part == part.casefold())
    kinds = latest.group_by(lots.c.supplier_id, lots.c.mold, lots.c.press)
    origins = Origins(view)
    ids = view.connection.scalars(
        sa.select(lots.c.id).where(lots.c.seq.in_(kinds)).order_by(lots.c.seq.desc()).limit(60)
    )
    found = [origins.of(each, None) for each in ids.all()]
    found += [Origin(mold=each.doc.mold, press=each.doc.press) for each in view.labeled(Run, part)]
    return {
        name: sorted(distinct(filter(None, (getattr(each, name) for each in found))))
        for name in ("mold", "press", "supplier")
    }
