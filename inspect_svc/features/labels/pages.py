"""Labels and run cards, as PDFs."""

from uuid import UUID

from flask import Blueprint, Response

from inspect_svc.features.labels.printing import lot_label, run_card
from inspect_svc.web.access import (
    READER,
    allow,
    view,
)
from inspect_svc.web.downloads import download

pages = Blueprint("labels", __name__)


@pages.get("/lots/<uuid:lot_id>/label.pdf")
@allow(READER)
def label(lot_id: UUID) -> Response:
    return download("label.pdf", lot_label(view(), lot_id))


@pages.get("/runs/<uuid:run_id>/card.pdf")
@allow(READER)
def card(run_id: UUID) -> Response:
    return download("run-card.pdf", run_card(view(), run_id))
