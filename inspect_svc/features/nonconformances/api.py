"""Nonconformance reports."""

from uuid import UUID

from inspect_svc.features.nonconformances import actions
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.nonconformances.replies import NonconformanceList, NonconformanceReply
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


class PostedNonconformance(actions.NonconformanceForm):
    of: UUID


def _shown(entry: Entry[Nonconformance]) -> NonconformanceReply:
    return NonconformanceReply(**stored(entry, versioned=True))


@route("GET /nonconformances", READER, query=Paging, tag="paperwork")
def list_nonconformances(paging: Paging) -> NonconformanceList:
    """List the nonconformance reports."""
    return NonconformanceList.paged(view().current(Nonconformance), paging, _shown)


@route("POST /nonconformances", ENGINEER, body=PostedNonconformance, tag="paperwork")
def raise_nonconformance(form: PostedNonconformance) -> NonconformanceReply:
    """Raise a report `of` a lot that was turned down or released, or of a run that was held."""
    return _shown(write(actions.raise_nonconformance, form, form.of))


@route("PUT /nonconformances/<uuid:report_id>", ENGINEER, body=actions.NonconformanceForm, tag="paperwork")
def update_nonconformance(form: actions.NonconformanceForm, report_id: UUID) -> NonconformanceReply:
    """Add a sort's result, the action or the closure to a report."""
    # A client of 1.1.0 sends none of these, and must not wipe them.
    old = view().latest(Nonconformance, report_id).doc
    unsent = {"complaint", "containment", "verification", "bad_by_lot"} - form.model_fields_set
    form = form.model_copy(update={name: getattr(old, name) for name in unsent})
    return _shown(write(actions.update_nonconformance, form, report_id))
