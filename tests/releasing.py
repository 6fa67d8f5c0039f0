"""Write tests/releases/VERSION: what this version stores, for every later one to open.

The plant is made up and its rolls are simulated. Its key signs nothing else.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from inspect_svc.features.documents.actions import IssueForm, issue
from inspect_svc.features.inspections.actions import void
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm, inspect
from inspect_svc.features.lots.decisions import LookBackForm, decide_look_back
from inspect_svc.features.lots.models import Switch
from inspect_svc.features.plant.queries import today
from inspect_svc.features.reviews.actions import ReviewForm, make_review
from inspect_svc.features.stations.queries import station_named
from inspect_svc.features.studies.actions import StudyForm, WearForm, start_study, start_wear_study
from inspect_svc.features.suppliers.actions import ClosureForm, add_finding, close_finding, record_audit
from inspect_svc.features.suppliers.models import AuditForm, FindingForm
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.kinds import all_kinds
from inspect_svc.ledger.models import ClockStep, FloorFolder, Restore
from inspect_svc.version import VERSION
from instruments.files.parts import part_file
from instruments.virtual.gear import MoldedGear
from tests.support.bench_checks import finished_check
from tests.support.desk import Desk, file_of
from tests.support.pairs import STEEL, pair_of
from tests.support.paperwork import logo
from tests.support.plant import BORE, FLASH, PART, Plant, trace_that
from tests.support.press import CONTROL, Press
from tests.support.reference import ROOT
from tests.support.rolls import even_roll
from tests.support.site import Site
from tests.support.surface import surface
from tolerances import Trace
from tolerances.fitness.roots.study import root_stress
from tolerances.record import StudyStep

RELEASES = ROOT / "tests/releases"
WHY = {"reason": "For the fixture."}


def fill(plant):
    """An entry of every kind, and a roll in every form."""
    plant.account("admin", badge="B-1", pin="2468")
    plant.set_bench(plant.station())
    for number in range(10):
        lot = plant.rolled_lot(f"L-{number}", ("pass",), sample_size=1)
        plant.decide(lot)
    plant.do(void, ReasonForm(reason="Rolled dirty."), plant.roll("fail").id)
    plant.roll("invalid")
    plant.roll(trace=replace(trace_that("pass"), values=trace_that("pass").values / 3, simulated=True))
    by_hand = even_roll(MoldedGear(32), turns=1.3)
    plant.roll(trace=Trace(by_hand.values, times=by_hand.angles / 50))
    dial = DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01)
    inspect(plant.store, plant.actor, Job(part="T-1", zero=40), dial, "hand")
    plant.do(Writer.append, Switch(part="T-1", event="reduced_approved"), plant.supplier)

    form = AuditForm(on=plant.see(today), auditor="Test auditor", scope="The mold.")
    audit = plant.do(record_audit, form, plant.supplier)
    form = FindingForm(text="Worn pin.", action="Replace it.", owner="Toolroom", due=form.on)
    finding = plant.do(add_finding, form, audit.id)
    plant.do(close_finding, ClosureForm(reason="Replaced."), finding.id)

    form = StudyForm(name="R&R", gauge="G-1", part="T-1", gears=2, appraisers="Day", trials=2)
    study = plant.do(start_study, form)
    plant.roll(study=StudyStep(id=study.id, gear=study.doc.steps[0].gear))
    plant.do(start_wear_study, WearForm(name="Wear", part="T-1", gears=1, test="Dry."))
    drive = plant.part(tomllib.loads((ROOT / "inspect_svc/demo/parts/drive-gear.toml").read_text()))
    plant.do(make_review, ReviewForm(), drive.id)
    issue(plant.store, plant.actor, IssueForm(), "certificate", lot.id, "http://127.0.0.1")

    found = plant.calibrate(plant.master, "out_and_adjusted")
    form = LookBackForm(lot_id=lot.id, action="no_effect", reason="Well inside its limits.")
    plant.do(decide_look_back, form, found.id)
    return drive.part


def fill_the_floor_and_the_paperwork(desk):
    """The kinds that came with 1.1.0."""
    plant = desk.plant
    revision = plant.part(PART | {"number": "T-2", "control": CONTROL, "characteristic": [BORE]}).id
    press = Press(desk, part="T-2")
    for piece in range(12):
        desk.post("/inspections", **desk.job(None, 0.03 + 0.001 * piece, run="R-1") | {"part": "T-2"})
        desk.measure("", "Bore", 6.02, run="R-1")
    press.did("signed_off")
    desk.post(f"/parts/{revision}/control-limits", reason="A good day.")
    desk.api.put("/api/v1/alerts", json={})
    desk.api.put("/api/v1/plant/documents", json={"paper": "A4", "logo": logo()})

    good, bad = desk.certified("GOOD"), desk.lot("BAD", [0.1])
    desk.post(f"/lots/{good}/amendments", order="PO-1", reason="It came later.")
    desk.post("/attachments", of=good, title="Resin certificate", file=file_of("Acetal.", "resin.txt"))
    desk.post(f"/lots/{bad}/supplier-values", file=file_of("Piece,Total composite error\n1,0.05\n"))
    desk.post("/nonconformances", of=bad, problem="Off center.")
    shipment = desk.post(
        "/shipments", number="S-1", customer="Example", lots=[{"lot": "GOOD", "quantity": 9}]
    )
    desk.issue(shipment["id"], "shipment")
    desk.post(f"/shipments/{shipment['id']}/withdraw", reason="It never left.")
    wrong = plant.calibrate(plant.blocks)
    desk.post(f"/calibrations/{wrong.id}/void", reason="Entered twice.")
    review = plant.do(make_review, ReviewForm(), plant.part(STEEL).id)
    plant.do(Writer.append, root_stress(pair_of(STEEL), optimize=True), review.id)
    plant.do(Writer.append, Restore(), None, "A restore, for the fixture.")


def fill_the_benches(desk):
    """The kinds that came with 1.2.0, here and in the next two."""
    plant = desk.plant
    plant.set_bench(plant.see(station_named, "Bench 1").subject)
    check = finished_check(desk)
    desk.post(f"/bench-checks/{check}/sign")
    desk.post(f"/bench-checks/{check}/withdraw", **WHY)
    gear = desk.post("/check-gears", name="CG-1", station="Bench 1", part="T-1")["id"]
    at_the_bench = {"station": "Bench 1", "zero": None, "study": {"id": gear, "gear": "-"}}
    for _ in range(5):
        desk.roll(None, **at_the_bench)
    desk.post(f"/check-gears/{gear}/limits")
    desk.roll(None, 0.07, **at_the_bench)
    spare = {"kind": "master", "name": "M-60", "teeth": 60, "module": 1, "pressure_angle": 20}
    master = desk.post("/equipment", **spare, tooth_thickness=1.5708)["id"]
    desk.put(f"/equipment/{master}", **spare, tooth_thickness=1.5688, **WHY)
    pair = desk.post("/comparisons", name="C", part="T-1", gauge="G-1", other="Acme", guided=False)["id"]
    desk.post(f"/comparisons/{pair}/values", side="first", file=file_of("Piece,TCE\n1,0.04\n2,0.05\n"))


def fill_the_results(desk):
    revision = desk.plant.part(PART | {"number": "T-3", "characteristic": [BORE, FLASH]}).id
    desk.put(f"/parts/{revision}/control", check_hours=2, ppk=1.67, **WHY)
    looks = file_of("Part,A-1,A-2,Reference\n1,OK,OK,OK\n2,NG,OK,NG\n")
    desk.post("/attribute-studies", name="V", part="T-3", characteristic=FLASH["name"], file=looks)
    imported = desk.post("/history", part="T-3", file=file_of("Date,Bore\n2025-03-01,6.01\n"))
    desk.post(f"/history/{imported['id']}/withdraw", **WHY)
    desk.lot("REPORTED", part="T-3")
    sheet = file_of("Piece,Hole,Total composite\n1,6.01,0.05\n")
    desk.post("/measurements/sheet", lot="REPORTED", gauge="G-1", file=sheet, matching={"Hole": "Bore"})
    desk.put("/plant/shifts", shifts="Day 06:00; Night 18:00")
    desk.post(f"/runs/{Press(desk, 'R-9', press='Press 9').id}/trial", trial=True, **WHY)


def fill_the_ways_back(desk):
    plant = desk.plant
    lot = desk.certified("HELD")
    quarantine = desk.post("/quarantines", lots=["HELD"], **WHY)["id"]
    desk.post(f"/lots/{lot}/notices", **WHY)
    desk.post(f"/quarantines/{quarantine}/lift", **WHY)
    visit = {"on": str(plant.see(today)), "auditor": "Test auditor", "scope": "Molds."}
    audit = desk.post(f"/suppliers/{plant.supplier}/audits", **visit)["id"]
    worn = {"text": "Worn pin.", "action": "Replace it.", "owner": "Toolroom", "due": visit["on"]}
    finding = desk.post(f"/audits/{audit}/findings", **worn)["id"]
    desk.post(f"/findings/{finding}/closure", **WHY)
    desk.post(f"/findings/{finding}/reopening", **WHY)
    desk.put(f"/findings/{finding}", **worn, grade="major", **WHY)
    desk.put(f"/audits/{audit}", **visit | {"scope": "Molds and presses."}, **WHY)

    floor_pc = desk.site.with_token(plant.token("station", plant.station("East", remote=True)))
    note = {"at": str(plant.store.clock()), "part": "T-1", "kind": "note"}
    stray = {"id": str(uuid4()), "subject": str(uuid4()), "why": "Noted.", "document": note}
    body = {"who": "Test operator", "entry": stray}
    floor_pc.post("/api/v1/sync/deliveries", json=body, headers={"GearQC-Sync": "2"})
    desk.post(f"/deliveries/{desk.get('/deliveries')['items'][0]['id']}/settlement", **WHY)
    plant.do(Writer.append, ClockStep(was=plant.store.clock()))


def main():
    (folder := RELEASES / VERSION).mkdir(parents=True)
    with tempfile.TemporaryDirectory() as data:
        site = Site(Path(data))
        with closing(site.service) as service:
            plant = site.plant = Plant(service.store)
            token, part = plant.token("auditor"), fill(plant)
            desk = Desk(site)
            for fill_more in (
                fill_the_floor_and_the_paperwork,
                fill_the_results,
                fill_the_ways_back,
                fill_the_benches,
            ):
                fill_more(desk)
            (folder / "surface.txt").write_text("\n".join(sorted(surface(site.app))) + "\n", "utf-8")
            (folder / "part.toml").write_text(part_file(part), "utf-8")
            (folder / "public-key.pem").write_bytes(service.store.key.public.pem)
            counts = {
                kind: len(plant.see(lambda view, model=model: view.every(model)))
                for model, kind in ((each.model, each.name) for each in all_kinds())
                if model is not FloorFolder  # a server has none
            }
            assert all(counts.values()), counts
            (folder / "contents.json").write_text(json.dumps({"token": token, "entries": counts}, indent=1))
        for command in ("backup", "pack"):
            words = ["-m", "inspect_svc", command, folder / f"{command}.zip", "--data", data]
            subprocess.run([sys.executable, *words], check=True)


if __name__ == "__main__":
    main()
