"""Runs and molds. A roll or a measurement joins a run's check by naming its `run`."""

from uuid import UUID

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs import actions
from inspect_svc.features.runs.actions import MoldEventForm, record_mold_event
from inspect_svc.features.runs.molds import MoldState, molds_of
from inspect_svc.features.runs.queries import find_runs, is_trial
from inspect_svc.features.runs.replies import (
    MoldEventReply,
    MoldReply,
    MoldsReply,
    MoldWithHistory,
    RunList,
    RunReply,
    RunRow,
    SuspectPeriod,
)
from inspect_svc.features.runs.summary import happened, summarize_run
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route

_CHECKS_SHOWN = 200


def _mold(mold: MoldState) -> MoldReply:
    return MoldReply(id=mold.id, name=mold.name, cavities=mold.cavities, blocked=sorted(mold.blocked))


def _shown(run_id: UUID) -> RunReply:
    found = summarize_run(view(), run_id)
    return RunReply(
        **stored(found.run),
        number=found.run.doc.number,
        trial=is_trial(view(), run_id),
        state=found.state,
        due_at=found.standing.next_due_at,
        may_sign_off=found.standing.may_sign_off,
        plan=found.plan,
        next_cavities=list(found.next_cavities),
        not_due=list(found.turn.not_due),
        awaits_cold_check=found.awaits_cold_check,
        lot_fails=list(found.standing.lot_fails),
        mold=_mold(found.mold),
        resin_lot=found.resin_lot,
        checks=found.checks[-_CHECKS_SHOWN:],
        suspect=[
            SuspectPeriod(**vars(hold), lots=[lot.doc.number for lot in lots])
            for hold, lots in found.suspects
        ],
        lots=[lot.named for lot in found.lots],
        history=found.history,
    )


@route("GET /runs", READER, query=Paging)
def list_runs(paging: Paging) -> RunList:
    """List the runs."""
    return RunList.of(
        find_runs(view(), paging),
        lambda each: RunRow(**stored(each.run), state=each.state, due_at=each.due_at),
    )


@route("POST /runs", OPERATOR, body=actions.RunForm)
def start_run(form: actions.RunForm) -> RunReply:
    """Start a run of a part on a press."""
    return _shown(write(actions.start_run, form).id)


@route("GET /runs/<uuid:run_id>", READER)
def get_run(run_id: UUID) -> RunReply:
    """Get a run, with its checks and its suspect periods."""
    return _shown(run_id)


@route("POST /runs/<uuid:run_id>/trial", ENGINEER, body=actions.TrialForm)
def mark_trial(form: actions.TrialForm, run_id: UUID) -> RunReply:
    """Say that a run is a mold trial, or is none."""
    return _shown(write(actions.mark_trial, form, run_id).id)


@route("POST /runs/<uuid:run_id>/events", OPERATOR, body=actions.RunEventForm)
def record_run_event(form: actions.RunEventForm, run_id: UUID) -> RunReply:
    """Sign off the first shot, say what was done about a fail, or end the run."""
    return _shown(write(actions.record_run_event, form, run_id).id)


@route("POST /run-events/<uuid:event_id>/retract", ENGINEER, body=ReasonForm)
def retract_run_event(form: ReasonForm, event_id: UUID) -> RunReply:
    """Take back an event that was recorded by mistake."""
    return _shown(write(actions.retract_run_event, form, event_id).id)


@route("GET /parts/<uuid:revision_id>/molds", READER)
def list_molds(revision_id: UUID) -> MoldsReply:
    """List a part's molds, each with its history."""
    molds = molds_of(view(), revision_of(view(), revision_id).part)
    return MoldsReply(
        items=[
            MoldWithHistory(**vars(_mold(each)), history=list(map(happened, each.events))) for each in molds
        ]
    )


@route("POST /molds/events", OPERATOR, body=MoldEventForm)
def add_mold_event(form: MoldEventForm) -> MoldEventReply:
    """Record something that was done to a mold."""
    return MoldEventReply(**stored(write(record_mold_event, form)))
