"""Find lots, a page at a time, newest first."""

import re
from typing import Any, Literal
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.standing import basis_as_issued
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import is_of_resin, resin_keys, resin_lots_of
from inspect_svc.features.lots.queries import NO_LONGER_HOLDS, find_lot, lot_with_number, lots_at
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import run_with_number
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.paging import Page, Paging
from tolerances.model import Line
from tolerances.names import print_key
from tolerances.quality.standing import LotState

# A scanner types what it reads. These are short enough for a label, and cannot pass for a dial's reading.
_TYPES_WELL = re.compile(r"(?=.*[A-Za-z])[A-Za-z0-9./_-]{1,24}")
_ID_DIGITS = 40


class LotSearch(Paging):
    q: Line = Field(
        "",
        title="Search",
        description="Some of a lot number, part, customer's part number, resin lot, shipment, order, customer, "
        "mold or press; or a report's number.",
    )
    supplier: Line = Field("", title="Supplier or press")
    state: LotState | Literal["no_longer_holds", "awaits_notice", "quarantined"] | None = None


def _found_by(view: Reader, text: str, whole: bool) -> sa.ColumnElement[bool]:
    key = print_key(text)
    bases = (basis_as_issued(view, report) for report in view.labeled(Report, text))
    reported = [lot_id for basis in bases for lot_id in (*basis.lots, *basis.releases)]
    drawn = (entry.doc.part for entry in view.every(Revision))
    theirs = ((part.number.casefold(), print_key(part.customer_part)) for part in drawn)
    parts = {ours for ours, number in theirs if key == number or (key in number and not whole)}
    lines = sa.literal("\n") + lots.c.words + "\n"
    return (
        lines.contains(f"\n{key}\n" if whole else key, autoescape=True)
        | lots.c.id.in_(reported)
        | lots.c.part.in_(parts)
    )


def find_lots(view: Reader, search: LotSearch, whole: bool = False) -> Page[tuple[Entry[Lot], sa.Row[Any]]]:
    """Find a page of lots. With `whole`, the text must be all of a number or a name."""
    query = lots.select().order_by(lots.c.seq.desc()).limit(search.limit + 1)
    if search.q:
        query = query.where(_found_by(view, search.q, whole))
    if search.supplier:
        supplier = view.named(Supplier, search.supplier)
        query = query.where(lots.c.supplier_id == supplier.subject if supplier else sa.false())
    if search.state == "no_longer_holds":
        query = query.where(NO_LONGER_HOLDS)
    elif search.state in ("awaits_notice", "quarantined"):
        query = query.where(lots.c[search.state])
    elif search.state:
        query = query.where(lots.c.state == search.state)
    if search.before:
        query = query.where(lots.c.seq < search.before)
    rows = view.connection.execute(query).all()
    shown = rows[: search.limit]
    items = list(zip(lots_at(view, (row.seq for row in shown)), shown, strict=True))
    return Page(items, shown[-1].seq if len(rows) > search.limit else None)


def scanned(view: Reader, text: str) -> Entry[Lot] | Entry[Run] | None:
    """Find what a number, or the code on a label, stands for."""
    if re.fullmatch(rf"[0-9]{{{_ID_DIGITS}}}", text) and int(text) < 2**128:
        subject = UUID(int=int(text))
        return find_lot(view, subject) or view.find(Run, subject)
    return lot_with_number(view, text) or run_with_number(view, text)


def code_of(view: Reader, entry: Entry[Lot] | Entry[Run]) -> str:
    """Give its number, if that types well and leads to it; else its id, in digits."""
    number = entry.doc.number
    found = scanned(view, number) if _TYPES_WELL.fullmatch(number) else None
    return number if found and found.id == entry.id else f"{entry.id.int:0{_ID_DIGITS}}"


def lots_of_resin(view: Reader, resin_lot: str) -> list[Entry[Lot]]:
    """List the lots that may hold this resin lot, oldest first."""
    keys = resin_keys(resin_lot)
    near = sa.or_(sa.false(), *(lots.c.words.contains(key, autoescape=True) for key in keys))
    found = lots_at(view, view.connection.scalars(sa.select(lots.c.seq).where(near).order_by(lots.c.seq)))
    return [lot for lot in found if any(is_of_resin(each, resin_lot) for each in resin_lots_of(view, lot))]
