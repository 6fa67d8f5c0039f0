"""Which station a browser is enrolled as."""

from uuid import UUID

from flask import Response, current_app, request
from itsdangerous import BadData, URLSafeSerializer

from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import OWN_STATION
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.web.access import on_floor, view, write

# Of each station: the `enrollment` under which a browser was enrolled as it.
_ENROLLED: WorkingState[int] = WorkingState("enrolled", int)


def has_own_browser(view: Reader, station: Entry[Station]) -> bool:
    return _ENROLLED.get(view, station.subject) == station.doc.enrollment


def note_own_browser(tx: Writer, station: Entry[Station]) -> None:
    _ENROLLED.set(tx, station.doc.enrollment, station.subject)


def _cookie() -> tuple[str, URLSafeSerializer]:
    name = f"{current_app.config['SESSION_COOKIE_NAME']}-station"
    return name, URLSafeSerializer(current_app.config["SECRET_KEY"], salt="enrollment")


def enroll(response: Response, station: Entry[Station]) -> None:
    write(note_own_browser, station)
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
