"""Which station a browser is enrolled as."""

from uuid import UUID

from flask import Response, current_app, request
from itsdangerous import BadData, URLSafeSerializer

from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import OWN_STATION
from inspect_svc.ledger.entries import Entry
from inspect_svc.web.access import on_floor, view


def _cookie() -> tuple[str, URLSafeSerializer]:
    name = f"{current_app.config['SESSION_COOKIE_NAME']}-station"
    return name, URLSafeSerializer(current_app.config["SECRET_KEY"], salt="enrollment")


def enroll(response: Response, station: Entry[Station]) -> None:
    name, signer = _cookie()
    value = signer.dumps([str(station.subject), station.doc.enrollment])
    secure = current_app.config["SESSION_COOKIE_SECURE"]
    response.set_cookie(name, value, max_age=400 * 86_400, httponly=True, samesite="Lax", secure=secure)


def enrolled_station() -> UUID | None:
    if on_floor():
        return OWN_STATION.get(view())
    name, signer = _cookie()
    try:
        station_id, enrollment = signer.loads(request.cookies.get(name, ""))
    except BadData:
        return None
    station = view().last(Station, UUID(station_id))
    return (
        station.subject if station and station.doc.active and station.doc.enrollment == enrollment else None
    )
