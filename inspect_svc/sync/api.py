"""What floor PCs call."""

from flask import request

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.api import LARGEST_BODY
from inspect_svc.features.stations.models import Station
from inspect_svc.sync.messages import (
    CLOCK_HEADER,
    STATION_HEADER,
    VERSION_HEADER,
    Catalog,
    Delivery,
    Hello,
    LotOrder,
)
from inspect_svc.sync.receiving import open_lot_for, receive
from inspect_svc.sync.replies import Introduction, Receipt
from inspect_svc.sync.server import catalog
from inspect_svc.sync.unheard import was_unheard
from inspect_svc.version import VERSION
from inspect_svc.web.access import STATION, actor, store, view
from inspect_svc.web.routing import route


@route("GET /sync/station", STATION, tag="stations")
def introduce_station() -> Introduction:
    """Say which station a token is for. Only `gearqc pair` and `gearqc doctor` call this."""
    name = view().latest(Station, actor().id).doc.name
    return Introduction(
        station_id=actor().id,
        name=name,
        key=store().key.public.fingerprint,
        clock=store().clock(),
        software=VERSION,
    )


@route("POST /sync/catalog", STATION, body=Hello, tag="stations")
def pull_catalog(hello: Hello) -> Catalog:
    """Send a floor PC what has changed since it last asked. Only `gearqc station` calls this."""
    return catalog(store(), actor(), hello, request.headers.get(VERSION_HEADER, 1, int))


@route(
    "POST /sync/deliveries",
    STATION,
    body=Delivery,
    largest=LARGEST_BODY,
    tag="stations",
)
def deliver(delivery: Delivery) -> Receipt:
    """Take one thing that was made on a floor PC. Only `gearqc station` calls this."""
    if request.headers.get(STATION_HEADER, str(actor().id)) != str(actor().id):
        raise Conflict("This data folder belongs to another station than its token.")
    received = receive(store(), actor(), delivery, request.headers.get(CLOCK_HEADER, None, int))
    with store().read() as view:
        return Receipt(id=received, unheard=was_unheard(view, delivery))


@route("POST /sync/lots", STATION, body=LotOrder, tag="stations")
def order_lot(order: LotOrder) -> Receipt:
    """Open a lot for a floor PC. Only `gearqc station` calls this."""
    return Receipt(id=open_lot_for(store(), actor(), order))
