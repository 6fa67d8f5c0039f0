"""A fail and a remedy that were made apart, each unknown to the other, have no order that a clock can prove.

The fail is then the later.
"""

from datetime import datetime
from typing import Any, TypeGuard
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.deliveries.models import FloorEntry
from inspect_svc.features.records.queries import VOIDED
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.molds import mold_events, mold_id
from inspect_svc.features.runs.queries import events_in_force, runs_of_mold
from inspect_svc.features.runs.shots import is_unheard, of_run
from inspect_svc.features.stations.status import HEARD
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.timekeeping import in_order
from inspect_svc.sync.messages import Delivery
from tolerances.model import Model
from tolerances.quality.holds import REMEDIES
from tolerances.record import Flag, PieceRecord


def _knew_upto(view: Reader, station_id: UUID) -> int:
    """What a station sends again after a restore was put in order when it first came, and says so itself."""
    heard = HEARD.get(view, station_id)
    return view.last_seq if heard is None or heard.knew_upto is None else heard.knew_upto


def before_unheard_steps(view: Reader, station_id: UUID, at: datetime) -> datetime:
    """Date a check as the server's own are dated, if its clock was set back while the station was away."""
    return in_order(view)(at, _knew_upto(view, station_id))


def _follows_an_unheard_fail(view: Reader, station_id: UUID, run_id: UUID, at: datetime) -> bool:
    column, ordered = inspections.c, in_order(view)
    fails = sa.select(column.seq, column.at).where(
        column.seq > _knew_upto(view, station_id),
        column.verdict == "fail",
        column.station_id.is_distinct_from(station_id),
        of_run(run_id),
        ~VOIDED,
    )
    rows = view.connection.execute(fails).all()
    return any(ordered(datetime.fromisoformat(row.at), row.seq) <= at for row in rows)


def _precedes_an_unheard_remedy(view: Reader, station_id: UUID, run_id: UUID, at: datetime) -> bool:
    """The station's own remedies arrive in order, so none is both here and later."""
    run, known = view.get(Run, run_id).doc, _knew_upto(view, station_id)
    events: list[Entry[Any]] = [
        *events_in_force(view, run_id),
        *mold_events(view, mold_id(run.part, run.mold)),
    ]
    return any(each.seq > known and is_a_remedy(each.doc) and each.doc.at > at for each in events)


def unheard_flags(view: Reader, station_id: UUID, record: PieceRecord, *, was_before: bool) -> list[Flag]:
    if not (record.shot and view.has(record.shot.run.id)):
        return []
    if record.verdict == "fail":
        crosses = _precedes_an_unheard_remedy
        message = "This fail arrived after others had acted on its run. What they did does not answer it."
    else:
        crosses = _follows_an_unheard_fail
        message = "Its station had not heard of a fail of this run, so this check lifts no hold."
    if was_before or crosses(view, station_id, record.shot.run.id, record.at):
        return [Flag(code="unheard", message=message)]
    return []


def is_a_remedy(document: Model) -> TypeGuard[RunEvent | MoldEvent]:
    return isinstance(document, RunEvent | MoldEvent) and document.kind in REMEDIES


def answers_an_unheard_fail(view: Reader, station_id: UUID, sent: FloorEntry) -> bool:
    event = sent.document
    if not is_a_remedy(event):
        return False
    runs = runs_of_mold(view, sent.subject) if isinstance(event, MoldEvent) else [sent.subject]
    return any(_follows_an_unheard_fail(view, station_id, each, event.at) for each in runs)


def was_unheard(view: Reader, delivery: Delivery) -> bool:
    """Tell the station what to say if it sends this again, since a restore may lose what was found."""
    if sent := delivery.entry:
        return is_a_remedy(sent.document) and not view.has(sent.id)
    record = delivery.record or delivery.measurement
    saved = view.find(PieceRecord, record.id) if record and record.shot else None
    return bool(saved and is_unheard(saved.doc))
