"""Audit packs, and tampering with them."""

import io
import json
import zipfile
from dataclasses import replace

import pytest

from inspect_svc.features.auditing.pack_checking import verify_pack
from inspect_svc.features.auditing.packs import write_pack
from inspect_svc.features.auditing.queries import PackForm
from inspect_svc.features.documents import actions as reporting
from inspect_svc.features.lots.decisions import LookBackForm, decide_look_back
from inspect_svc.features.records import new_records
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger.signing import HEADER, link_hash, load_key
from tests.support.audits import audit_fields, day, new_audit, new_finding
from tests.support.tampering import with_a_failed_roll
from tolerances import InputError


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


def test_the_whole_plants_pack_holds_every_audit(desk):
    plant = desk.plant
    plant.rolled_lot()
    new_audit(desk, scope="Of Acme.")
    audit = new_audit(desk, desk.post("/suppliers", name="No lots yet")["id"], on=day(desk, -10))
    finding = new_finding(desk, audit)
    desk.post(f"/findings/{finding}/closure", reason="Done.")
    desk.post(f"/findings/{finding}/reopening", reason="Not done.")
    desk.api.put(f"/api/v1/audits/{audit}", json=audit_fields(desk, on=day(desk, -9), reason="Typo."))
    desk.issue(audit, "audit")
    files = members(plant)
    kinds = [json.loads(line)["kind"] for line in files["records.jsonl"].splitlines()]
    wanted = ("supplier", "audit", "finding", "closure", "finding_reopening", "audit_correction", "report")
    assert [kinds.count(kind) for kind in wanted] == [2, 2, 1, 1, 1, 1, 1]
    assert checked(plant, files).problem is None
    for narrower in ({"part": "T-1"}, {"since": day(desk, -8)}, {"supplier": "Acme"}):
        records = members(plant, **narrower)["records.jsonl"]
        assert b"Of Acme." in records
        assert b"Worn pin." not in records


def test_a_supplier_that_is_out_of_use_can_still_be_chosen(desk):
    desk.plant.do(save_supplier, SupplierForm(name="Acme", active=False), desk.plant.supplier)
    for path in ("/packs/new", "/lots"):
        chosen = '<option value="Acme" selected>Acme (out of use)</option>'
        assert chosen in desk.web.get(f"{path}?supplier=Acme").text
    assert "Acme" not in desk.page("/lots/new")
