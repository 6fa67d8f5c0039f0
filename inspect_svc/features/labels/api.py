"""Labels and run cards, as PDFs."""

from uuid import UUID

from inspect_svc.features.labels.printing import lot_label, run_card
from inspect_svc.web.access import READER, view
from inspect_svc.web.replies import Download
from inspect_svc.web.routing import route


@route("GET /lots/<uuid:lot_id>/label", READER, tag="paperwork")
def get_label(lot_id: UUID) -> Download:
    """Download a lot's label."""
    return Download("label.pdf", lot_label(view(), lot_id))


@route("GET /runs/<uuid:run_id>/card", READER, tag="paperwork")
def get_run_card(run_id: UUID) -> Download:
    """Download a run's card."""
    return Download("run-card.pdf", run_card(view(), run_id))
