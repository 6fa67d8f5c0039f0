"""A supplier's scorecard, and the switching of its inspection."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from inspect_svc.features.lots.switching import SwitchForm, record_switch
from inspect_svc.features.scorecards.summary import scorecard
from inspect_svc.features.suppliers.models import Audit, Supplier
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import route, stored


@route("GET /suppliers/<uuid:supplier_id>", READER, tag="suppliers")
def get_supplier(supplier_id: UUID) -> Any:
    """With its scorecard and its audits."""
    card = scorecard(view(), supplier_id)
    audits = list(map(stored, view().about(Audit, supplier_id)))
    return stored(
        view().latest(Supplier, supplier_id),
        versioned=True,
        scorecard=asdict(card) | {"trend": card.trend},
        audits=audits,
    )


@route("POST /suppliers/<uuid:supplier_id>/switches", ENGINEER, body=SwitchForm, tag="suppliers")
def switch_inspection(form: SwitchForm, supplier_id: UUID) -> Any:
    """Approve reduced inspection, or restart after a corrective action."""
    return stored(write(record_switch, form, supplier_id))
