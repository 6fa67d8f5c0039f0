"""What was done to a part's molds and runs, as charts mark it and selections begin at it."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.summary import happened
from inspect_svc.ledger.entries import Reader


@dataclass(frozen=True)
class Event:
    id: UUID
    at: datetime
    part: str
    mold: str
    what: str
    why: str = ""
    run_id: UUID | None = None  # None for an event of the mold itself


def events_of(view: Reader, part: str) -> list[Event]:
    """List the events that may change a part's gears, oldest first."""
    runs = {each.id: each.doc for each in view.labeled(Run, part)}
    found = [
        Event(run_id, run.at, run.part, run.mold, f"Run {run.number} started on {run.press}", run_id=run_id)
        for run_id, run in runs.items()
    ]
    of_runs = view.labeled(RunEvent, part)
    retracted = {entry.doc.retracts for entry in of_runs}
    for each in of_runs:
        if (
            each.id not in retracted
            and each.doc.kind in ("adjusted", "resin")
            and (run := runs.get(each.subject))
        ):
            found.append(
                Event(each.id, each.doc.at, run.part, run.mold, happened(each).what, each.why, each.subject)
            )
    found += [
        Event(each.id, each.doc.at, each.doc.part, each.doc.mold, happened(each).what, each.why)
        for each in view.labeled(MoldEvent, part)
        if each.doc.kind != "added"
    ]
    return sorted(found, key=lambda event: event.at)


def event_with_id(view: Reader, event_id: UUID, part: str = "") -> Event:
    entries = (view.find(MoldEvent, event_id), view.find(RunEvent, event_id), view.find(Run, event_id))
    for event in events_of(view, part or next((each.doc.part for each in entries if each), "")):
        if event.id == event_id:
            return event
    raise NotFound("The part has no such event, or it was taken back. Choose another.")
