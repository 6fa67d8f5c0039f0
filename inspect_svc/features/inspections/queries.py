"""Find rolls and measurements, a page at a time, newest first."""

from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import lot_with_number
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.queries import EXCLUSION, VOIDED, exclusion_of
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.queries import run_with_number
from inspect_svc.features.runs.tables import shots
from inspect_svc.features.selections.queries import select
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import Entry, Reader, entry_of
from inspect_svc.ledger.paging import Page, Paging
from inspect_svc.ledger.tables import entries
from reports.wording import EXCLUSIONS
from tolerances.model import Line
from tolerances.quality.lots import Exclusion
from tolerances.quality.selection import Selection
from tolerances.record import PieceRecord, Record
from tolerances.rolling.evaluation import Verdict


class _Words(Paging):
    q: Line = Field(
        "", title="Search", description="A lot or run number, a part number, a serial or a record's id."
    )
    part: Line = ""
    verdict: Verdict | None = None


class InspectionSearch(Selection, _Words):
    """A search lists every record that fits, whether it counts or not. An export leaves out mold trials."""


@dataclass(frozen=True)
class Found:
    entry: Entry[PieceRecord]
    voided: bool
    exclusion: Exclusion | None  # why it does not count


def _text_condition(view: Reader, text: str) -> sa.ColumnElement[bool]:
    """Give one indexed column, chosen by what the text turns out to name."""
    column = inspections.c
    key = text.casefold()
    if lot := lot_with_number(view, text):
        return column.lot_id == lot.id
    if run := run_with_number(view, text):
        return column.shot_id.in_(sa.select(shots.c.id).where(shots.c.run_id == run.id))
    if view.connection.scalar(sa.select(column.seq).where(column.part == key).limit(1)):
        return column.part == key
    try:
        entry_id = UUID(key.removeprefix("record "))
    except ValueError:
        return column.serial == key
    if view.find(Lot, entry_id):
        return column.lot_id == entry_id
    entry = view.find(PieceRecord, entry_id)
    return column.seq == entry.seq if entry else (column.serial == key) | (column.shot_id == entry_id)


def inspection_conditions(view: Reader, search: InspectionSearch) -> list[sa.ColumnElement[bool]]:
    selected = select(view, search)
    selected.require_known(but="station")  # 1.1.0 found nothing for one that it did not know
    conditions = [*selected.conditions, *([_text_condition(view, search.q)] if search.q else [])]
    for name, value in (("part", search.part.casefold()), ("verdict", search.verdict)):
        conditions += [inspections.c[name] == value] if value else []
    return conditions


def find_inspections(view: Reader, search: InspectionSearch, rolled: bool | None = None) -> Page[Found]:
    """Find a page of rolls and measurements; or, by `rolled`, of one kind alone."""
    column = inspections.c
    conditions = inspection_conditions(view, search.model_copy(update={"trials": True}))
    if rolled is not None:
        conditions.append(column.rolled == rolled)
    if search.before:
        at = view.connection.scalar(sa.select(column.at).where(column.seq == search.before))
        conditions.append(sa.tuple_(column.at, column.seq) < (at or "", search.before))
    query = sa.select(column.seq, VOIDED.label("voided"), EXCLUSION.label("aside")).where(*conditions)
    rows = view.connection.execute(
        query.order_by(column.at.desc(), column.seq.desc()).limit(search.limit + 1)
    ).all()
    shown = rows[: search.limit]
    found = view.by_seq(PieceRecord, (row.seq for row in shown))
    items = [Found(entry, row.voided, row.aside) for entry, row in zip(found, shown, strict=True)]
    return Page(items, shown[-1].seq if len(rows) > search.limit else None)


def count_inspections(view: Reader, conditions: list[sa.ColumnElement[bool]]) -> int:
    return view.connection.scalar(sa.select(sa.func.count()).select_from(inspections).where(*conditions)) or 0


def revisions_among(view: Reader, conditions: list[sa.ColumnElement[bool]], most: int) -> list[UUID]:
    query = sa.select(inspections.c.revision_id).where(*conditions).distinct().limit(most)
    return list(view.connection.scalars(query))


def stream_inspections(view: Reader, conditions: list[sa.ColumnElement[bool]]) -> Iterator[Found]:
    """Give the inspections oldest first, with only a few in memory at a time."""
    query = sa.select(entries, VOIDED.label("voided"), EXCLUSION.label("aside")).join(
        inspections, inspections.c.seq == entries.c.seq
    )
    for row in streamed(
        view.connection, query.where(*conditions).order_by(inspections.c.at, inspections.c.seq)
    ):
        yield Found(entry_of(PieceRecord, row), row.voided, row.aside)


def siblings(view: Reader, record: Record) -> dict[str, Record]:
    """Give, by feature, the latest sound roll of the same compound gear."""
    column = inspections.c
    if record.lot and record.piece:
        same = (column.lot_id == record.lot.id) & (column.piece == record.piece)
    elif record.shot:
        same = (column.shot_id == record.shot.id) & (column.piece == record.piece)
    elif record.serial:
        same = (column.serial == record.serial.casefold()) & (column.revision_id == record.revision_id)
    else:
        return {record.feature: record}
    query = sa.select(column.feature, sa.func.max(column.seq)).where(same, column.rolled, EXCLUSION.is_(None))
    rows = view.connection.execute(query.group_by(column.feature)).all()
    return {entry.doc.feature: entry.doc for entry in view.by_seq(Record, (row[1] for row in rows))}


def basis_of_record(view: Reader, record_id: UUID) -> Basis:
    entry = view.get(PieceRecord, record_id)

    def own_faults() -> list[str]:
        return [EXCLUSIONS["replaced"]] if exclusion_of(view, entry.seq) == "replaced" else []

    return Basis(records=at_seqs([entry.seq]), own_faults=own_faults, as_of=entry.seq + 1)
