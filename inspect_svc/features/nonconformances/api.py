"""Nonconformance reports."""

from typing import Any
from uuid import UUID

from inspect_svc.features.nonconformances import actions
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import (
    ENGINEER,
    READER,
    view,
    write,
)
from inspect_svc.web.routing import Listing, paged, route, stored


class PostedNonconformance(actions.NonconformanceForm):
    of: UUID


@route("GET /nonconformances", READER, query=Paging, gives=Listing, tag="paperwork")
def list_nonconformances(paging: Paging) -> Any:
    return paged(view().current(Nonconformance), paging, lambda entry: stored(entry, versioned=True))


@route("POST /nonconformances", ENGINEER, body=PostedNonconformance, tag="paperwork")
def raise_nonconformance(form: PostedNonconformance) -> Any:
    """`of` a lot that was turned down, or a run that was held."""
    return stored(write(actions.raise_nonconformance, form, form.of), versioned=True)


@route("PUT /nonconformances/<uuid:report_id>", ENGINEER, body=actions.NonconformanceForm, tag="paperwork")
def update_nonconformance(form: actions.NonconformanceForm, report_id: UUID) -> Any:
    return stored(write(actions.update_nonconformance, form, report_id), versioned=True)
