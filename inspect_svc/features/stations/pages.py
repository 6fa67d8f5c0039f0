"""Stations, as the desk sees them."""

from uuid import UUID

from flask import Blueprint, flash, make_response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import equipment_in_use
from inspect_svc.features.stations.actions import (
    HandGaugeForm,
    StationForm,
    connect_hand_gauge,
    forget_browsers,
    save_station,
)
from inspect_svc.features.stations.enrollment import enroll, enrolled_station
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.stations.queries import turning_of
from inspect_svc.features.stations.status import station_status
from inspect_svc.web.access import ADMIN, READER, allow, view, write
from inspect_svc.web.forms import form_page
from instruments.discovery import list_ports
from instruments.protocols import ALL_PROTOCOLS, PROTOCOLS

pages = Blueprint("stations", __name__, url_prefix="/stations")
_PROTOCOLS = {name: f"{name}: {protocol.instruments}" for name, protocol in ALL_PROTOCOLS.items()}


def _url(station_id: UUID) -> str:
    return url_for("stations.show", station_id=station_id)


@pages.get("")
@allow(READER)
def index() -> str:
    stations = sorted(view().current(Station), key=lambda entry: (not entry.doc.active, entry.doc.name))
    return render_template(
        "stations.html", stations=[(each, station_status(view(), each.subject)) for each in stations]
    )


@pages.get("/<uuid:station_id>")
@allow(READER)
def show(station_id: UUID) -> str:
    station = view().latest(Station, station_id)
    return render_template(
        "station.html",
        station=station,
        turning=turning_of(station.doc),
        gauge=view().latest(Equipment, station.doc.gauge_id),
        hand_gauges=[
            (view().latest(Equipment, each.gauge_id), each.connection) for each in station.doc.hand_gauges
        ],
        setting=view().last(Setting, station_id),
        status=station_status(view(), station_id),
        enrolled=enrolled_station() == station_id,
    )


@pages.route("/new", methods=["GET", "POST"])
@pages.route("/<uuid:station_id>/edit", methods=["GET", "POST"])
@allow(ADMIN)
def edit(station_id: UUID | None = None) -> ResponseReturnValue:
    old = view().latest(Station, station_id).doc if station_id else None
    gauges = {entry.subject: entry.doc.name for entry in equipment_in_use(view(), "gauge")}
    return form_page(
        f"Edit {old.name}" if old else "New station",
        StationForm,
        lambda form: _url(write(save_station, form, station_id).subject),
        values=dict(old) if old else {},
        choices={
            "gauge_id": gauges,
            "protocol": {name: _PROTOCOLS[name] for name in PROTOCOLS},
        },
        intro="" if gauges else "A station needs a gauge. Add one under Equipment first.",
        skip=["simulated", "turns", "step", "turning.response_time"],
        template="station_form.html",
        ports=list_ports(),
    )


@pages.route("/<uuid:station_id>/hand-gauge", methods=["GET", "POST"])
@allow(ADMIN)
def hand_gauge(station_id: UUID) -> ResponseReturnValue:
    station = view().latest(Station, station_id).doc
    return form_page(
        f"Caliper, micrometer or balance at {station.name}",
        HandGaugeForm,
        lambda form: _url(write(connect_hand_gauge, form, station_id).subject),
        choices={"gauge": equipment_choices("gauge"), "protocol": _PROTOCOLS},
        intro="One with a keyboard cable needs nothing here. For a balance that is not listed, choose the line "
        "protocol and the unit g.",
        skip=[
            "simulated",
            "step",
            "response_time",
            "index_line",
            "encoder_port",
            "encoder_baud",
            "encoder_request",
        ],
        template="station_form.html",
        when_empty="Leave it empty to take the gauge off the station.",
        ports=list_ports(),
    )


@pages.post("/<uuid:station_id>/enroll")
@allow(ADMIN)
def enroll_browser(station_id: UUID) -> ResponseReturnValue:
    response = make_response(redirect(_url(station_id), 303))
    enroll(response, view().latest(Station, station_id))
    flash("This browser is now the station. Sign out, and operators can sign in by badge.", "pass")
    return response


@pages.post("/<uuid:station_id>/forget")
@allow(ADMIN)
def forget(station_id: UUID) -> ResponseReturnValue:
    write(forget_browsers, station_id)
    flash("No browser is enrolled as this station now.", "pass")
    return redirect(_url(station_id), 303)
