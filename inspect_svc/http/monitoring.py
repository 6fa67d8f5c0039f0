"""Health, metrics and the request log."""

import logging
import time

from flask import Flask, Response, g, request
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
)

from inspect_svc.features.accounts.models import Account
from inspect_svc.features.records.queries import count_by_verdict
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import station_status
from inspect_svc.ledger.soundness import touch_indexes
from inspect_svc.version import VERSION
from inspect_svc.web.access import ANYONE, READER, allow, on_floor, service, view

log = logging.getLogger("gearqc.request")

KEY_HEADER = "GearQC-Key"  # tells one installation from another, and gearqc from another program


def monitor(app: Flask) -> None:
    registry = CollectorRegistry()
    requests = Counter("gearqc_requests", "Requests answered", ["route", "status"], registry=registry)
    seconds = Histogram("gearqc_request_seconds", "Time to answer", ["route"], registry=registry)
    ledger = Gauge("gearqc_ledger_entries", "Entries in the ledger", registry=registry)
    rolled = Gauge("gearqc_inspections", "Inspections on record", ["verdict"], registry=registry)
    held = Gauge(
        "gearqc_longest_write_seconds",
        "The longest hold of the writers' lock since the start",
        registry=registry,
    )
    stations = {
        name: Gauge(f"gearqc_station_{metric}", text, ["station"], registry=registry)
        for name, metric, text in (
            ("waiting", "waiting", "Records in a floor PC's outbox"),
            ("skew", "clock_skew_seconds", "How far a floor PC's clock is ahead"),
            ("silent", "silent_seconds", "Since a floor PC last called"),
        )
    }

    @app.before_request
    def start_clock() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def count(response: Response) -> Response:
        route = request.endpoint or "none"
        if route == "healthz":
            response.headers[KEY_HEADER] = service().store.key.public.fingerprint
        took = time.perf_counter() - g.get("started", time.perf_counter())
        requests.labels(route, response.status_code).inc()
        seconds.labels(route).observe(took)
        # Screens and floor PCs call all the time; only changes and trouble are worth a line.
        if response.status_code >= 400 or (
            request.method == "POST" and not route.endswith(("catalog", "preview"))
        ):
            fields = {"method": request.method, "path": request.path, "status": response.status_code}
            who = g.get("actor")
            log.info(
                "request", extra={"fields": fields | {"ms": round(1000 * took), "who": who and who.name}}
            )
        return response

    @app.get("/healthz")
    @allow(ANYONE)
    def healthz() -> dict[str, str]:
        store = service().store
        known = store.checkpoint_file.newest()
        with store.read() as now:
            store.require_current(now, known)
            touch_indexes(now.connection)
            now.signed(Account)
        store.require_writable()
        return {"status": "ok", "version": VERSION}

    @app.get("/metrics")
    @allow(READER)
    def metrics() -> Response:
        held.set(service().store.longest_write)
        head = view().head()
        ledger.set(head.seq if head else 0)
        for verdict, number in count_by_verdict(view()).items():
            rolled.labels(verdict).set(number)
        for station in view().current(Station) if not on_floor() else ():
            status = station_status(view(), station.subject)
            for name, gauge in stations.items() if status else ():
                gauge.labels(station.doc.name).set(getattr(status, name))
        return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
