"""Tampering, directly in the database."""

import zlib

import pytest
import sqlalchemy as sa

from inspect_svc.ledger import entry_checks
from inspect_svc.ledger.signing import Checkpoint, link_hash
from inspect_svc.ledger.tables import entries, readings
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import trace_that
from tests.support.tampering import RECORDS, with_a_failed_roll, without_triggers
from tolerances.rolling.packing import pack


def test_the_database_refuses_to_change_a_record(plant):
    with_a_failed_roll(plant)
    last = (
        "INSERT OR REPLACE INTO {0} SELECT * FROM {0}"
        if plant.store.engine.name == "sqlite"
        else "TRUNCATE {0}"
    )
    for table in RECORDS:
        key = "sha256" if table == "files" else "seq"
        for statement in ("DELETE FROM {0}", "UPDATE {0} SET {1} = {1}", last):
            with (
                pytest.raises(sa.exc.DBAPIError, match="never changes"),
                plant.store.engine.begin() as connection,
            ):
                connection.exec_driver_sql(statement.format(table, key))
    assert verify_ledger(plant.store).problem is None


def forge_verdict(connection, seq):
    body = zlib.decompress(connection.scalar(sa.select(entries.c.body).where(entries.c.seq == seq)))
    connection.execute(
        entries.update()
        .where(entries.c.seq == seq)
        .values(body=zlib.compress(body.replace(b'"fail"', b'"pass"')))
    )


def recompute_chain(connection, seq):
    forge_verdict(connection, seq)
    rows = connection.execute(entries.select().where(entries.c.seq >= seq - 1).order_by(entries.c.seq)).all()
    previous = rows[0].hash
    for row in rows[1:]:
        previous = link_hash(previous, row._asdict(), zlib.decompress(row.body))
        connection.execute(entries.update().where(entries.c.seq == row.seq).values(hash=previous))


def run(*statements):
    return lambda connection, seq: [connection.exec_driver_sql(each.format(seq=seq)) for each in statements]


TAMPERING = {
    "a value": (forge_verdict, "Entry {seq} (inspection", "altered"),
    "an author": (run("UPDATE entries SET who = 'Someone' WHERE seq = {seq}"), "Entry {seq} (", "altered"),
    "a reading": (
        lambda connection, seq: connection.execute(
            readings.update().where(readings.c.seq == seq).values(data=pack(trace_that("pass")))
        ),
        "Entry {seq} (",
        "readings were altered",
    ),
    "a deleted record": (run("DELETE FROM entries WHERE seq = {seq}"), "Entry {seq} was", "removed"),
    "a swap": (
        run(
            "UPDATE entries SET seq = 999 WHERE seq = {seq}",
            "UPDATE entries SET seq = {seq} WHERE seq = {seq} + 1",
            "UPDATE entries SET seq = {seq} + 1 WHERE seq = 999",
        ),
        "Entry {seq} (",
        "reordered",
    ),
    "a cut tail": (
        run(
            *(f"DELETE FROM {table} WHERE seq >= {{seq}}" for table in ("entries", "readings", "inspections"))
        ),
        "Entry {seq} and",
        "removed",
    ),
    "a recomputed chain": (recompute_chain, "Entry {seq} (", "did not sign"),
    "an index row": (
        run("UPDATE inspections SET verdict = 'pass' WHERE seq = {seq}"),
        "Entry {seq} (",
        "inspections table",
    ),
    "a lot's state": (run("UPDATE lots SET state = 'released'"), "Entry", "lot L-1"),
    "a certificate": (run("DELETE FROM files"), "Entry", "certificate.html"),
}


@pytest.mark.parametrize("name", TAMPERING)
def test_tampering_in_the_database_is_caught_and_named(plant, name):
    seq, (tamper, begins, says) = with_a_failed_roll(plant), TAMPERING[name]
    with without_triggers(plant) as connection:
        tamper(connection, seq)
        connection.commit()
    problem = verify_ledger(plant.store).problem
    assert problem.startswith(begins.format(seq=seq))
    assert says in problem


@pytest.mark.slow
def test_a_ledger_that_is_shared_out_among_processes_names_the_same_entry(plant, monkeypatch):
    monkeypatch.setattr(entry_checks, "WORTH_PROCESSES", 0)
    monkeypatch.setattr(entry_checks, "_BATCH", 3)
    seq = with_a_failed_roll(plant)
    assert verify_ledger(plant.store).problem is None
    with without_triggers(plant) as connection:
        forge_verdict(connection, seq)
        connection.commit()
    assert verify_ledger(plant.store).problem.startswith(f"Entry {seq} (")


def test_a_printed_checkpoint_shows_a_tail_rewritten_by_someone_with_the_key(small_plant):
    plant = small_plant
    plant.roll("fail")
    printed = Checkpoint.parse(str(plant.see(lambda view: view.head()))[:22])
    with without_triggers(plant) as connection:
        run(
            *(f"DELETE FROM {table} WHERE seq = {{seq}}" for table in ("entries", "readings", "inspections"))
        )(connection, printed.seq)
    plant.store.checkpoint_file.retire("hidden")
    plant.roll("pass")
    assert verify_ledger(plant.store).problem is None
    assert "rewritten" in verify_ledger(plant.store, checkpoints=[printed]).problem
