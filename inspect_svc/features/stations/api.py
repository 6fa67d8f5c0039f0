"""Stations, and the setting of a dial's bench."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.stations import actions
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.replies import SettingReply, StationList, StationReply
from inspect_svc.features.stations.status import station_status
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ADMIN, OPERATOR, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import IfMatch, route


def _shown(entry: Entry[Station]) -> StationReply:
    return StationReply(**stored(entry, versioned=True), status=station_status(view(), entry.subject))


@route("GET /stations", READER, query=Paging)
def list_stations(paging: Paging) -> StationList:
    """List the stations."""
    return StationList.paged(view().current(Station), paging, _shown)


@route("POST /stations", ADMIN, body=actions.StationForm)
def add_station(form: actions.StationForm) -> StationReply:
    """Add a station."""
    return _shown(write(actions.save_station, form))


@route("PUT /stations/<uuid:station_id>", ADMIN, body=actions.StationForm)
def change_station(form: actions.StationForm, station_id: UUID) -> StationReply:
    """Change a station."""
    return _shown(write(actions.save_station, form, station_id))


@route("POST /stations/<uuid:station_id>/hand-gauges", ADMIN, body=actions.HandGaugeForm, headers=IfMatch)
def connect_hand_gauge(form: actions.HandGaugeForm, station_id: UUID) -> StationReply:
    """Put a caliper, micrometer or balance on a port of its own. Without a connection, it is taken off."""
    return _shown(write(actions.connect_hand_gauge, form, station_id))


@route("POST /stations/<uuid:station_id>/settings", OPERATOR, body=actions.SettingForm)
def set_bench(form: actions.SettingForm, station_id: UUID) -> SettingReply:
    """Record a dial's setting with two stacks of gauge blocks. A cabled gauge is set at the station's screen."""
    if view().latest(Station, station_id).doc.connection:
        raise Conflict("This station reads its gauge by cable. Set the bench at its screen.")
    write(actions.end_setting, station_id)
    return SettingReply(**stored(write(actions.set_bench, form, station_id)))
