"""The latest values of a part, for its charts."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from operator import attrgetter
from typing import NamedTuple
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import stamp
from tolerances.characteristics import Characteristic


class PieceValues(NamedTuple):
    """What charts need of one roll or one measurement. An imported one has the seq and the id of its import."""

    seq: int
    id: UUID
    at: str
    revision_id: UUID
    lot_id: UUID | None
    shot_id: UUID | None
    piece: int | None
    cavity: int | None
    verdict: str
    simulated: bool
    value: float | None
    total_composite: float | None
    tooth_to_tooth: float | None
    testing_radius: float | None
    runout: float | None
    imported_lot: str | None = None  # None for a record of our own
    imported_mold: str = ""

    @property
    def is_imported(self) -> bool:
        return self.imported_lot is not None


Values = list[PieceValues]
_COLUMNS = PieceValues._fields[:-2]


def value_of(row: PieceValues, characteristic: Characteristic) -> float | None:
    value: float | None = getattr(row, characteristic.name if characteristic.rolled else "value", None)
    return value


def times_on_record(view: Reader, part: str, first: datetime, last: datetime) -> set[tuple[str, datetime]]:
    """Give the feature and the second of each of a part's records in a period."""
    column = inspections.c
    period = column.at.between(stamp(first.replace(microsecond=0)), stamp(last + timedelta(seconds=1)))
    rows = view.connection.execute(
        sa.select(column.feature, column.at).where(column.part == part.casefold(), period)
    )
    return {(row.feature, datetime.fromisoformat(row.at).replace(microsecond=0)) for row in rows}


def latest_values(
    view: Reader, scopes: Iterable[Evidence], feature: str, most: int, conditions: Iterable[Evidence]
) -> Values:
    """List the latest whole rolls or measurements, oldest first. Each is in one of `scopes`."""
    column = inspections.c
    query = (
        sa.select(*column[_COLUMNS])
        .where(column.feature == feature, column.total_composite.is_not(None) | ~column.rolled, *conditions)
        .order_by(column.seq.desc())
        .limit(most)
    )
    # One by one, so that each is read in order from its index.
    found = [PieceValues(*row) for scope in scopes for row in view.connection.execute(query.where(scope))]
    return sorted(found, key=attrgetter("seq"))[-most:]
