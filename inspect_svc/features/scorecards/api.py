"""A supplier's scorecard, and the switching of its inspection."""

from uuid import UUID

from inspect_svc.features.lots.switching import SwitchForm, record_switch
from inspect_svc.features.scorecards.replies import ScorecardReply, SupplierWithScorecard, SwitchReply
from inspect_svc.features.scorecards.summary import scorecard
from inspect_svc.features.suppliers.models import Audit, Supplier
from inspect_svc.features.suppliers.replies import AuditReply, as_corrected
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


@route("GET /suppliers/<uuid:supplier_id>", READER, tag="suppliers")
def get_supplier(supplier_id: UUID) -> SupplierWithScorecard:
    """Get a supplier, with its scorecard and its audits."""
    card = scorecard(view(), supplier_id)
    return SupplierWithScorecard(
        **stored(view().latest(Supplier, supplier_id), versioned=True),
        scorecard=ScorecardReply(**vars(card), trend=card.trend),
        audits=[AuditReply(**as_corrected(view(), each)) for each in view().about(Audit, supplier_id)],
    )


@route("POST /suppliers/<uuid:supplier_id>/switches", ENGINEER, body=SwitchForm, tag="suppliers")
def switch_inspection(form: SwitchForm, supplier_id: UUID) -> SwitchReply:
    """Approve or end reduced inspection, or restart after a corrective action."""
    return SwitchReply(**stored(write(record_switch, form, supplier_id)))
