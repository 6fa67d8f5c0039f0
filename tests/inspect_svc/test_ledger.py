"""Tampering, directly in the database and in a pack."""

import io
import json
import zipfile
import zlib
from dataclasses import replace

import pytest
import sqlalchemy as sa

from inspect_svc.features.auditing.pack_checking import verify_pack
from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.features.documents import actions as reporting
from inspect_svc.features.lots.decisions import LookBackForm, decide_look_back
from inspect_svc.features.records import new_records
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger import entry_checks
from inspect_svc.ledger.signing import HEADER, Checkpoint, link_hash, load_key
from inspect_svc.ledger.tables import entries, readings
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import trace_that
from tests.support.tampering import RECORDS, with_a_failed_roll, without_triggers
from tolerances import InputError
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


def members(plant, **scope):
    file = io.BytesIO()
    write_pack(plant.store, PackForm(**scope), file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def checked(plant, files, key=None):
    path = plant.store.folder.parent / "pack.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return verify_pack(path, key or plant.store.key.public)


def test_a_suppliers_pack_verifies_and_holds_nothing_about_another(plant):
    plant.do(save_supplier, SupplierForm(name="Rival"))
    ours, theirs = plant.rolled_lot("OURS"), plant.rolled_lot("THEIRS", supplier="Rival")
    loose = plant.roll()
    found = plant.calibrate(plant.master, "out_and_adjusted")
    for lot in (ours, theirs):
        form = LookBackForm(lot_id=lot.id, action="no_effect", reason=f"Checked {lot.doc.number}.")
        plant.do(decide_look_back, form, found.id)
        plant.decide(lot)
        reporting.issue(plant.store, plant.actor, reporting.IssueForm(), "lot", lot.id, "")
    reporting.issue(plant.store, plant.actor, reporting.IssueForm(), "toolroom", plant.revision.id, "")
    files = members(plant, supplier="Acme")
    result, everything = checked(plant, files), b"".join(files.values()).lower()
    assert result.problem is None
    assert result.recomputed == 3
    assert result.differences == []
    assert sorted(name.partition("/")[0] for name in files if "/" in name) == ["attachments", "reports"]
    assert b"checked ours" in everything
    assert not any(
        str(word).lower().encode() in everything for word in ("Rival", "THEIRS", theirs.id, loose.id)
    )
    assert checked(plant, members(plant, part="t-1")).recomputed == 7


def rehash(lines, index):
    lines[index]["body"] = lines[index]["body"].replace('"fail"', '"pass"')
    header = {name: lines[index][name] for name in HEADER}
    lines[index]["hash"] = link_hash(
        bytes.fromhex(lines[index]["previous"]), header, lines[index]["body"].encode()
    ).hex()


IN_A_PACK = {
    "a value": (
        lambda lines, at: lines[at].update(body=lines[at]["body"].replace('"fail"', '"pass"')),
        "Entry {seq} (",
        "altered",
    ),
    "a reading": (
        lambda lines, at: lines[at]["readings"]["values"].__setitem__(5, 0.0),
        "Entry {seq} (",
        "readings",
    ),
    "a deleted record": (lambda lines, at: lines.pop(at), "Entry {seq},", "removed"),
    "a cut tail": (lambda lines, at: lines.__delitem__(slice(at, None)), "3 entries", "removed"),
    "a recomputed hash": (rehash, "Entry {seq} (", "did not sign"),
}


@pytest.mark.parametrize("name", IN_A_PACK)
def test_tampering_in_a_pack_is_caught_and_named(small_plant, name):
    seq, (tamper, begins, says) = with_a_failed_roll(small_plant), IN_A_PACK[name]
    files = members(small_plant)
    lines = [json.loads(line) for line in files["records.jsonl"].splitlines()]
    tamper(lines, [line["seq"] for line in lines].index(seq))
    problem = checked(small_plant, files | {"records.jsonl": "\n".join(map(json.dumps, lines))}).problem
    assert problem.startswith(begins.format(seq=seq))
    assert says in problem


def test_a_packs_other_files_and_its_key_are_checked_and_nothing_is_unpacked(small_plant, tmp_path):
    with_a_failed_roll(small_plant)
    files = members(small_plant)
    assert (
        checked(small_plant, files | {"inspections.csv": b"all pass"}).problem
        == "inspections.csv was altered."
    )
    assert "was added" in checked(small_plant, files | {"../escaped.txt": b"x"}).problem
    assert (
        "manifest" in checked(small_plant, files | {"manifest.json": files["manifest.json"] + b" "}).problem
    )
    assert (
        "manifest"
        in checked(small_plant, files, load_key(tmp_path / "other.pem", create=True).public).problem
    )
    assert not (tmp_path.parent / "escaped.txt").exists()
    with pytest.raises(InputError, match="far more"):
        checked(small_plant, files | {"records.jsonl": bytes(60_000_000)})
    (tmp_path / "pack.zip").write_bytes((tmp_path / "pack.zip").read_bytes()[:-30])
    with pytest.raises(InputError, match="not a whole, readable zip"):
        verify_pack(tmp_path / "pack.zip", small_plant.store.key.public)


def test_a_result_of_older_software_is_told_apart_from_tampering(small_plant, monkeypatch):
    sound = new_records.evaluate
    with monkeypatch.context() as older:
        older.setattr(
            new_records,
            "evaluate",
            lambda feature, trace, conditions: sound(
                feature, replace(trace, values=trace.values / 2), conditions
            ),
        )
        older.setattr(new_records, "VERSION", "0.9")
        small_plant.roll("fail")
    result = checked(small_plant, members(small_plant))
    assert result.problem is None
    assert "gearqc 0.9 said pass" in result.differences[0]
