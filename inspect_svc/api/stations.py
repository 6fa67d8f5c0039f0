"""Stations: their set-up, their live state, and the link of floor PCs."""

from typing import Any
from uuid import UUID

from flask import request
from pydantic import Field

from inspect_svc.api.inspections import LARGEST_BODY
from inspect_svc.errors import Conflict
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.station.next_piece import job_for_check, with_feature
from inspect_svc.store.documents import Station
from inspect_svc.web.access import (
    ADMIN,
    ENGINEER,
    OPERATOR,
    READER,
    STATION,
    actor,
    release_view,
    service,
    view,
    write,
)
from inspect_svc.web.routing import Document, Listing, paged, route, stored
from inspect_svc.workflows import stations, syncing
from inspect_svc.workflows.floor_status import station_status
from inspect_svc.workflows.new_records import result_document
from inspect_svc.workflows.roll_setup import Job, prepare
from inspect_svc.workflows.runs import run_numbered
from instruments.virtual.samples import Sample
from tolerances.model import Model


class Command(Model):
    """`simulate` rolls such a gear on a virtual bench. Without it, capture is re-armed, as by the pedal."""

    simulate: Sample | None = None
    one_way: bool | None = Field(None, description="The answer, while the phase is asking.")


def _shown(entry: Entry[Station]) -> dict[str, Any]:
    return stored(entry, versioned=True, status=station_status(view(), entry.subject))


@route("GET /stations", READER, query=Paging, gives=Listing)
def list_stations(paging: Paging) -> Any:
    return paged(view().current(Station), paging, _shown)


@route("POST /stations", ADMIN, body=stations.StationForm)
def add_station(form: stations.StationForm) -> Any:
    return _shown(write(stations.save_station, form))


@route("PUT /stations/<uuid:station_id>", ADMIN, body=stations.StationForm)
def change_station(form: stations.StationForm, station_id: UUID) -> Any:
    return _shown(write(stations.save_station, form, station_id))


@route("POST /stations/<uuid:station_id>/hand-gauges", ADMIN, body=stations.HandGaugeForm)
def connect_hand_gauge(form: stations.HandGaugeForm, station_id: UUID) -> Any:
    """A caliper, micrometer or balance on a port of its own. Without a connection, it is taken off."""
    return _shown(write(stations.connect_hand_gauge, form, station_id))


@route("POST /stations/<uuid:station_id>/test", ENGINEER, gives=Document)
def test_station(station_id: UUID) -> Any:
    """Whether the gauge answers."""
    release_view()
    return dict(zip(("works", "message"), service().benches.test(station_id), strict=True))


@route("POST /stations/<uuid:station_id>/settings", OPERATOR, body=stations.SettingForm)
def set_bench(form: stations.SettingForm, station_id: UUID) -> Any:
    """Record a dial's setting with two stacks of gauge blocks. A cabled gauge is set at the station's screen."""
    if view().latest(Station, station_id).doc.connection:
        raise Conflict("This station reads its gauge by cable. Set the bench at its screen.")
    write(stations.end_setting, station_id)
    return stored(write(stations.set_bench, form, station_id))


@route("GET /stations/<uuid:station_id>/live", OPERATOR, gives=Document)
def get_live_state(station_id: UUID) -> Any:
    """What the station is doing, the trace so far in mm, and its last verdict."""
    release_view()
    state = service().benches.of(station_id)[0].state
    roll, record = state.roll or state.progress.roll, state.result
    return {
        "phase": state.phase,
        "message": state.fault or state.obstacle,
        "reading": state.reading,
        "gauge_warnings": state.gauge_warnings,
        "lot": state.lot,
        "run": state.run,
        "piece": state.next and state.next.piece,
        "cavity": state.next and state.next.job.cavity,
        "progress": {
            name: getattr(state.progress, name)
            for name in ("fraction", "teeth", "readings_per_tooth", "slow_down", "advice")
        },
        "trace": {"angles": roll.angles.tolist(), "values": roll.values.tolist()}
        if roll and roll.angles is not None
        else None,
        "result": {"id": record.id} | result_document(record) if record else None,
    }


@route("PUT /stations/<uuid:station_id>/job", OPERATOR, body=Job, gives=Document)
def set_job(job: Job, station_id: UUID) -> Any:
    """Tell the station what to roll. It then captures gear after gear, in this token's name."""
    console = service().benches.of(station_id)[0]
    if job.run and not job.shot:
        job = job.model_copy(
            update={"shot": job_for_check(view(), run_numbered(view(), job.run), job.rechecks).shot}
        )
    job = with_feature(view(), job.model_copy(update={"station": console.station.doc.name}))
    prepare(view(), job)
    console.set_job(job, actor())
    console.attend(actor())
    return get_live_state(station_id)


@route("POST /stations/<uuid:station_id>/next", OPERATOR, body=Command, gives=Document)
def next_gear(command: Command, station_id: UUID) -> Any:
    bench = service().benches.of(station_id)[1]
    if bench is None:
        raise Conflict("This station has a plain dial. Console its readings to /inspections.")
    if command.simulate:
        bench.simulate(command.simulate)
    elif command.one_way is not None:
        bench.answer(command.one_way)
    elif service().benches.of(station_id)[0].state.phase == "asking":
        # A program that only moves on to the next gear has vouched for nothing.
        bench.answer(False)
    else:
        bench.arm()
    return get_live_state(station_id)


@route("POST /sync/catalog", STATION, body=syncing.Hello, gives=Document)
def pull_catalog(hello: syncing.Hello) -> Any:
    """For gearqc station only."""
    release_view()
    return syncing.catalog(
        service().store, actor(), hello, request.headers.get(syncing.EDITION_HEADER, 1, int)
    )


@route("POST /sync/deliveries", STATION, body=syncing.Delivery, gives=Document, largest=LARGEST_BODY)
def deliver(delivery: syncing.Delivery) -> Any:
    """For gearqc station only."""
    release_view()
    if request.headers.get(syncing.STATION_HEADER, str(actor().id)) != str(actor().id):
        raise Conflict("This data folder belongs to another station than its token.")
    return {"id": syncing.receive(service().store, actor(), delivery)}


@route("POST /sync/lots", STATION, body=syncing.LotOrder, gives=Document)
def order_lot(order: syncing.LotOrder) -> Any:
    """For gearqc station only."""
    release_view()
    return {"id": syncing.open_lot_for(service().store, actor(), order)}
