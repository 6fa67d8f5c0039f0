"""Runs and molds. A roll or a measurement joins a run's check by naming its `run`."""

from typing import Any
from uuid import UUID

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs import actions
from inspect_svc.features.runs.actions import MoldEventForm, record_mold_event
from inspect_svc.features.runs.molds import MoldState, molds_of
from inspect_svc.features.runs.queries import find_runs
from inspect_svc.features.runs.summary import happened, summarize_run
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, view, write
from inspect_svc.web.routing import Document, Listing, listing, route, stored

_CHECKS_SHOWN = 200


def _mold(mold: MoldState) -> dict[str, Any]:
    return {"id": mold.id, "name": mold.name, "cavities": mold.cavities, "blocked": sorted(mold.blocked)}


def _shown(run_id: UUID) -> dict[str, Any]:
    found = summarize_run(view(), run_id)
    return stored(
        found.run,
        number=found.run.doc.number,
        state=found.state,
        due_at=found.standing.due_at,
        may_sign_off=found.standing.may_sign_off,
        mold=_mold(found.mold),
        resin_lot=found.resin_lot,
        checks=found.checks[-_CHECKS_SHOWN:],
        suspect=[vars(hold) | {"lots": [lot.doc.number for lot in lots]} for hold, lots in found.suspects],
        lots=[lot.named for lot in found.lots],
        history=found.history,
    )


@route("GET /runs", READER, query=Paging, gives=Listing)
def list_runs(paging: Paging) -> Any:
    return listing(
        find_runs(view(), paging), lambda each: stored(each.run, state=each.state, due_at=each.due_at)
    )


@route("POST /runs", OPERATOR, body=actions.RunForm)
def start_run(form: actions.RunForm) -> Any:
    return _shown(write(actions.start_run, form).id)


@route("GET /runs/<uuid:run_id>", READER)
def get_run(run_id: UUID) -> Any:
    """`state` is first_shot, running, due, held or ended."""
    return _shown(run_id)


@route("POST /runs/<uuid:run_id>/events", OPERATOR, body=actions.RunEventForm)
def record_run_event(form: actions.RunEventForm, run_id: UUID) -> Any:
    """Sign off the first shot, say what was done about a fail, or end the run."""
    return _shown(write(actions.record_run_event, form, run_id).id)


@route("POST /run-events/<uuid:event_id>/retract", ENGINEER, body=ReasonForm)
def retract_run_event(form: ReasonForm, event_id: UUID) -> Any:
    return _shown(write(actions.retract_run_event, form, event_id).id)


@route("GET /parts/<uuid:revision_id>/molds", READER, gives=Document)
def list_molds(revision_id: UUID) -> Any:
    molds = molds_of(view(), revision_of(view(), revision_id).part)
    return {"items": [_mold(each) | {"history": list(map(happened, each.events))} for each in molds]}


@route("POST /molds/events", OPERATOR, body=MoldEventForm)
def add_mold_event(form: MoldEventForm) -> Any:
    return stored(write(record_mold_event, form))
