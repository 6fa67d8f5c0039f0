"""What floor PCs call."""

from typing import Any

from flask import request

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.api import LARGEST_BODY
from inspect_svc.sync.messages import STATION_HEADER, VERSION_HEADER, Delivery, Hello, LotOrder
from inspect_svc.sync.server import catalog, open_lot_for, receive
from inspect_svc.web.access import (
    STATION,
    actor,
    store,
)
from inspect_svc.web.routing import Document, route


@route("POST /sync/catalog", STATION, body=Hello, gives=Document, tag="stations")
def pull_catalog(hello: Hello) -> Any:
    """For gearqc station only."""
    return catalog(store(), actor(), hello, request.headers.get(VERSION_HEADER, 1, int))


@route(
    "POST /sync/deliveries",
    STATION,
    body=Delivery,
    gives=Document,
    largest=LARGEST_BODY,
    tag="stations",
)
def deliver(delivery: Delivery) -> Any:
    """For gearqc station only."""
    if request.headers.get(STATION_HEADER, str(actor().id)) != str(actor().id):
        raise Conflict("This data folder belongs to another station than its token.")
    return {"id": receive(store(), actor(), delivery)}


@route("POST /sync/lots", STATION, body=LotOrder, gives=Document, tag="stations")
def order_lot(order: LotOrder) -> Any:
    """For gearqc station only."""
    return {"id": open_lot_for(store(), actor(), order)}
