"""Durable inspections through the API from 20 clients, beside a bare Flask insert; and their size on disk."""

import http.client
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from uuid import uuid4

from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from tests.benchmarks import line
from tests.support.plant import ZERO, Plant
from tests.support.processes import Postgres, Process, free_port, wait_for

CLIENTS, EACH = 20, 75

BARE = """
import sqlite3, sys, threading, flask, waitress
app, where = flask.Flask("bare"), sys.argv[1]
if where.startswith("postgresql:"):
    import psycopg
    own = threading.local()
    psycopg.connect(where, autocommit=True).execute("CREATE TABLE rolls (body bytea)")
    def keep(body):
        if not hasattr(own, "db"):
            own.db = psycopg.connect(where, autocommit=True)
        own.db.execute("INSERT INTO rolls VALUES (%s)", [body])
else:
    db, lock = sqlite3.connect(where, check_same_thread=False), threading.Lock()
    db.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE rolls (body)")
    def keep(body):
        with lock, db:
            db.execute("INSERT INTO rolls VALUES (?)", [body])
@app.post("/api/v1/inspections")
def insert():
    flask.request.get_json()
    keep(flask.request.data)
    return {"verdict": "pass"}
waitress.serve(app, host="127.0.0.1", port=int(sys.argv[2]), threads=24, _quiet=True)
"""


def bodies(count):
    """No two hold the same readings: a repeat would be filed as a duplicate."""
    trace = simulate(MoldedGear(32), Handling(turns=1.01, wander=0.1, rest=0), per_tooth=75, encoder=True)
    found = []
    for number in range(count):
        values = trace.values[:2430].copy()
        values[:12] += [0.0001 * (number >> bit & 1) for bit in range(12)]
        readings = {"values": values.round(7).tolist(), "angles": trace.angles[:2430].tolist(), "units": "mm"}
        found.append(json.dumps({"part": "T-1", "gauge": "G-1", "zero": ZERO, "trace": readings}).encode())
    return found


def rate(ports, token):
    contents = bodies(CLIENTS * EACH)

    def post_all(number):
        errors = 0
        with closing(http.client.HTTPConnection("127.0.0.1", ports[number % len(ports)], timeout=60)) as link:
            for content in contents[number::CLIENTS]:
                headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
                link.request(
                    "POST", "/api/v1/inspections", content, headers | {"Idempotency-Key": uuid4().hex}
                )
                errors += json.loads(link.getresponse().read()).get("verdict") != "pass"
        return errors

    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        errors = sum(pool.map(post_all, range(CLIENTS)))
    return CLIENTS * EACH / (time.perf_counter() - start), errors


def bare_rate(database):
    port = free_port()
    process = subprocess.Popen([sys.executable, "-c", BARE, database, str(port)], stderr=subprocess.DEVNULL)

    def answers():
        with suppress(OSError), closing(http.client.HTTPConnection("127.0.0.1", port)) as link:
            link.connect()
            return True

    try:
        wait_for(answers)
        return rate([port], "")[0]
    finally:
        process.kill()
        process.wait()


def measure(folder, name, database, servers, bare):
    store = Store(folder, database)
    token = Plant(store).token("operator")
    processes = [Process("serve", folder, database=database).start() for _ in range(servers)]
    try:
        found, errors = rate([int(each.url.rpartition(":")[2]) for each in processes], token)
    finally:
        for each in processes:
            each.kill()
    assert verify_ledger(store).problem is None
    what = f"inspections through the API: {name}, servers: {servers}"
    line(
        what,
        f"{found:.0f}/s, {errors} errors",
        f"bare Flask insert {bare:.0f}/s: {found / bare:.2f}×",
        "0.4×",
    )
    store.close()


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        bare = bare_rate(folder / "bare.sqlite")
        measure(folder / "one", "SQLite", None, 1, bare)
        size = sum(path.stat().st_size for path in (folder / "one").glob("*.sqlite")) / (CLIENTS * EACH)
        line(
            "a stored 2,430-reading inspection, indexes included",
            f"{size / 1000:.1f} kB",
            f"its JSON {len(bodies(1)[0]) / 1000:.0f} kB",
            "8 kB",
        )
        measure(folder / "two", "SQLite", None, 2, bare)
        if Postgres.programs():
            with closing(Postgres()) as cluster:
                bare = bare_rate(cluster.new_database())
                for servers in (1, 2):
                    measure(folder / f"plant-{servers}", "PostgreSQL", cluster.new_database(), servers, bare)
