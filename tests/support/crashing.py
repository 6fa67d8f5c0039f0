"""Real servers and a real station under load, struck at random moments."""

import random
import re
import threading
import time
from contextlib import closing, suppress
from uuid import UUID, uuid4

import httpx
import sqlalchemy as sa

from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.tables import outbox
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import ZERO, Plant, trace_that
from tests.support.processes import Process, client, wait_for
from tests.support.relay import Relay


def post_traces(url, token, acknowledged, stop):
    """Like a PLC: each roll is sent with its key until it is answered."""
    trace = trace_that("pass")
    body = {
        "part": "T-1",
        "zero": ZERO,
        "trace": {"values": trace.values.tolist(), "angles": trace.angles.tolist(), "units": "mm"},
    }
    with client(url, token) as http:
        while not stop.is_set():
            key, reply = uuid4().hex, None
            while reply is None or reply.status_code != 200:
                assert reply is None or reply.status_code == 503, reply.text
                time.sleep(0.1)
                with suppress(httpx.TransportError):
                    reply = http.post(
                        "/api/v1/inspections", json=body | {"serial": key}, headers={"Idempotency-Key": key}
                    )
            acknowledged.append(UUID(reply.json()["id"]))


def work_the_station(url, station, acknowledged, stop):
    """Like the screen: a verdict that it shows is acknowledged."""
    with client(url) as http:

        def token(page):
            return re.search(r'(?:name="csrf_token" value|data-csrf)="(.*?)"', http.get(page).text)[1]

        http.post("/badge", data={"badge": "B-77", "pin": "2468", "csrf_token": token("/badge")})
        screen = f"/stations/{station}/screen"
        http.headers.update({"X-CSRFToken": token(screen), "X-Requested-With": "fetch"})
        assert http.post(f"{screen}/touch", data={"action": "scan", "text": "T-1"}).status_code == 200
        acknowledged.append(None)
        while not stop.wait(0.1):
            with suppress(httpx.TransportError):
                reply = http.post(
                    f"{screen}/dial", data={"lowest": -0.02, "highest": 0.02, "tooth_swing": 0.01}
                )
                assert reply.status_code == 200, reply.text
                acknowledged.append(http.get(f"{screen}/state").json()["panel"].get("id"))


def survive(folder, strikes, cluster=None, seed=0):
    """Returns how many records were acknowledged. Each must be on the server once, and the ledger must verify."""
    database, choose = cluster and cluster.new_database(), random.Random(seed)
    plant = Plant(Store(folder / "plant", database))
    plant.account("admin")
    plant.account("operator", badge="B-77", pin="2468")
    station_id, token = plant.station(port=None, remote=True), plant.token("operator")
    servers = [Process("serve", folder / "plant", database=database) for _ in range(2 if cluster else 1)]
    relay = Relay(int(servers[0].url.rpartition(":")[2]))
    station = Process(
        "station", folder / "station", "--server", relay.url, "--token", plant.token("station", station_id)
    )
    posted, shown, stop, started = [], [], threading.Event(), []
    threads = [
        threading.Thread(
            target=post_traces, args=(servers[n % len(servers)].url, token, posted, stop), daemon=True
        )
        for n in range(2)
    ]
    threads.append(
        threading.Thread(target=work_the_station, args=(station.url, station_id, shown, stop), daemon=True)
    )
    try:
        for each in (*servers, station):
            started.append(each)
            each.start()
        for thread in threads:
            thread.start()
        wait_for(lambda: shown)
        for strike in strikes:
            time.sleep(choose.uniform(0.2, 1.2))
            if strike in ("server", "station"):
                victim = station if strike == "station" else choose.choice(servers)
                victim.kill()
                victim.start()
            elif strike == "database":
                cluster.crash()
                cluster.start()
            else:
                relay.mode = strike
                time.sleep(1.5)
                relay.mode = "open"
        assert all(thread.is_alive() for thread in threads)
        stop.set()
        for thread in threads:
            thread.join(60)
        with closing(Store(folder / "station", replica=True)) as local:

            def ids(store, column=inspections.c.id):
                with store.read() as view:
                    return view.connection.scalars(sa.select(column)).all()

            wait_for(lambda: not ids(local, outbox.c.seq), 120)
            acknowledged = {UUID(each) for each in shown if each}
            assert acknowledged and posted
            assert acknowledged <= set(ids(local))
            assert sorted(ids(plant.store)) == sorted([*posted, *ids(local)])
        assert verify_ledger(plant.store).problem is None
        return len(posted) + len(acknowledged)
    finally:
        stop.set()
        for each in started:
            each.kill()
        relay.close()
        plant.store.close()
