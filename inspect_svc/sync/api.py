"""What floor PCs call."""

from typing import Any

from flask import request

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.api import LARGEST_BODY
from inspect_svc.web.access import (
    STATION,
    actor,
    release_view,
    service,
)
from inspect_svc.web.routing import Document, route
from inspect_svc.workflows import syncing


@route("POST /sync/catalog", STATION, body=syncing.Hello, gives=Document, tag="stations")
def pull_catalog(hello: syncing.Hello) -> Any:
    """For gearqc station only."""
    release_view()
    return syncing.catalog(
        service().store, actor(), hello, request.headers.get(syncing.EDITION_HEADER, 1, int)
    )


@route(
    "POST /sync/deliveries",
    STATION,
    body=syncing.Delivery,
    gives=Document,
    largest=LARGEST_BODY,
    tag="stations",
)
def deliver(delivery: syncing.Delivery) -> Any:
    """For gearqc station only."""
    release_view()
    if request.headers.get(syncing.STATION_HEADER, str(actor().id)) != str(actor().id):
        raise Conflict("This data folder belongs to another station than its token.")
    return {"id": syncing.receive(service().store, actor(), delivery)}


@route("POST /sync/lots", STATION, body=syncing.LotOrder, gives=Document, tag="stations")
def order_lot(order: syncing.LotOrder) -> Any:
    """For gearqc station only."""
    release_view()
    return {"id": syncing.open_lot_for(service().store, actor(), order)}
