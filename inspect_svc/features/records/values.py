"""The latest values of a part, for its charts."""

from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.records.queries import EXCLUSION, MEASURES_A_GEAR
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.tables import stamp
from tolerances.characteristics import CHARTED, Characteristic

Values = list[sa.Row[Any]]
_COLUMNS = (
    "seq",
    "id",
    "at",
    "revision_id",
    "lot_id",
    "piece",
    "cavity",
    "verdict",
    "simulated",
    "value",
    *CHARTED,
)


def value_of(row: sa.Row[Any], characteristic: Characteristic) -> float | None:
    value: float | None = getattr(row, characteristic.name if characteristic.rolled else "value", None)
    return value


def latest_values(
    view: Reader,
    revisions: Sequence[UUID],
    feature: str,
    most: int,
    *,
    lots: Sequence[UUID] | None = None,
    period: tuple[datetime | None, datetime | None] = (None, None),
    hot: bool = False,
) -> Values:
    """List the whole rolls or the measurements that count, oldest first: of these revisions, or of some `lots`.

    With `hot`, the provisional ones instead: a hot piece is larger, so the two do not belong on one chart.
    """
    column = inspections.c
    query = (
        sa.select(*column[_COLUMNS])
        .where(column.feature == feature, column.total_composite.is_not(None) | ~column.rolled)
        .where(EXCLUSION == "provisional" if hot else MEASURES_A_GEAR)
        .order_by(column.seq.desc())
        .limit(most)
    )
    if period[0]:
        query = query.where(column.at >= stamp(period[0]))
    if period[1]:
        query = query.where(column.at < stamp(period[1]))
    # One by one, so that each is read in order from its index.
    scopes = [column.revision_id == each for each in revisions] if lots is None else [column.lot_id.in_(lots)]
    found = [row for scope in scopes for row in view.connection.execute(query.where(scope))]
    return sorted(found, key=attrgetter("seq"))[-most:]
