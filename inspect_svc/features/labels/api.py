"""Labels and run cards, as PDFs."""

from typing import Any
from uuid import UUID

from inspect_svc.features.labels.printing import lot_label, run_card
from inspect_svc.web.access import (
    READER,
    view,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import route, send


@route("GET /lots/<uuid:lot_id>/label", READER, gives=None, tag="paperwork")
def get_label(lot_id: UUID) -> Any:
    send(download("label.pdf", lot_label(view(), lot_id)))


@route("GET /runs/<uuid:run_id>/card", READER, gives=None, tag="paperwork")
def get_run_card(run_id: UUID) -> Any:
    send(download("run-card.pdf", run_card(view(), run_id)))
