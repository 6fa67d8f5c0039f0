"""Replies are checked against openapi.json: those of a tour of every route, and those to random requests."""

import json
import re
from uuid import uuid4

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from inspect_svc.features.alerts.actions import AlertSettings, set_alerts
from inspect_svc.features.plant.queries import today
from inspect_svc.features.reviews.actions import ReviewForm, make_review
from inspect_svc.ledger.entries import Writer
from tests.support.bench_checks import finished_check
from tests.support.desk import file_of, trace_file
from tests.support.listeners import turn_on
from tests.support.pairs import STEEL
from tests.support.paperwork import logo
from tests.support.plant import BORE, FLASH, PART, PASSWORD, ZERO
from tests.support.press import BAD, GOOD, Press
from tests.support.processes import wait_for
from tests.support.reference import DATA
from tolerances.fitness.roots.results import RootStress

WHY = {"reason": "For the tour."}


def put(desk, path, **body):
    reply = desk.api.put(f"/api/v1{path}", json=body)
    assert reply.status_code == 200, reply.text
    return reply.json


def visit_the_plant(desk):
    account = {"login": "pat", "name": "Pat", "password": PASSWORD}
    put(desk, f"/accounts/{desk.post('/accounts', **account)['id']}", **account, role="engineer")
    desk.api.delete(f"/api/v1/tokens/{desk.post('/tokens', name='MES')['id']}")
    put(desk, "/plant", name="Works", timezone="America/Chicago")
    put(desk, "/plant/documents", paper="A4", logo=logo())
    put(desk, "/plant/document-key")
    for path in ("/accounts", "/tokens", "/plant"):
        desk.get(path)


def visit_parts(desk):
    part = PART | {"number": "T-2", "characteristic": [BORE, FLASH]}
    desk.post("/limits", **part)
    first = desk.post("/parts", **part)["id"]
    put(desk, f"/parts/{first}", **part, name="Idler")
    desk.post(f"/parts/{first}/approval", confirmed=True)
    second = desk.post("/parts", **part | {"revision": "B"})
    desk.post("/parts/approvals", versions=[second["entry"]], confirmed=True)
    desk.post(f"/parts/{first}/go-back", confirmed=True, **WHY)
    desk.post(f"/parts/{first}/name", name="Idler gear", **WHY)
    head = "number,units,teeth,module,pressure_angle,master_teeth,master_tooth_thickness,total_composite\n"
    sheet = head + "N,mm,32,1,20,48,1.5708,0.2\nO,mm,forty,1,20,48,1.5708,0.2\n"
    desk.post(f"/parts/{desk.post('/parts/sheet', file=file_of(sheet))['items'][0]['id']}/discard", **WHY)
    desk.get(f"/parts/{first}")
    desk.get("/parts")


def visit_measurements(desk):
    desk.lot("MEASURED", part="T-2")
    measured = desk.measure("MEASURED", "Bore", 6.02)["id"]
    desk.measure("MEASURED", "No flash", good=False, defect="flash")
    desk.post("/measurements/sheet", lot="MEASURED", gauge="G-1", file=file_of("Piece,Bore\n2,6.01\n"))
    for path in ("/measurements/sheet/preview", "/measurements/sheet"):
        desk.post(path, lot="MEASURED", gauge="G-1", file=file_of("Piece,Total composite\n2,0.05\n"))
    desk.post(
        "/inspections/many", lot="MEASURED", gauge="G-1", zero=ZERO, file=file_of(trace_file(), "P1.csv")
    )
    for path in ("/history/preview", "/history"):
        imported = desk.post(path, part="T-2", file=file_of("Date,Bore\n2025-03-01,6.01\n"))
    desk.post(f"/history/{imported['id']}/withdraw", **WHY)
    desk.get("/history")
    for path in ("/measurements", f"/measurements/{measured}", f"/inspections/{measured}/record"):
        desk.get(path)


def visit_lots(desk):
    good = desk.certified("GOOD")
    desk.post(f"/lots/{good}/amendments", order="PO-1", **WHY)
    attached = desk.post("/attachments", of=good, title="Resin", file=file_of("Acetal.", "resin.txt"))["id"]
    desk.get("/attachments", of=good)
    desk.post(f"/attachments/{attached}/withdraw", **WHY)
    lots = [{"lot": "GOOD", "quantity": 9}]
    shipment = desk.post("/shipments", number="S-1", customer="Example", lots=lots)["id"]
    desk.get(f"/lots/{good}")
    desk.post(f"/shipments/{shipment}/withdraw", **WHY)
    desk.get("/reports", of=good)

    bad = desk.lot("BAD", [BAD])
    roll = desk.roll("BAD")["id"]
    desk.post(f"/inspections/{roll}/void", **WHY)
    for ending in ("", "/record", "/readings"):
        desk.get(f"/inspections/{roll}{ending}")
    desk.post(f"/lots/{bad}/supplier-values", file=file_of("Piece,Total composite error\n1,0.05\n"))
    report = desk.post("/nonconformances", of=bad, problem="Off center.")["id"]
    put(desk, f"/nonconformances/{report}", problem="Off center.", sorted=10, found_bad=2)
    desk.get(f"/lots/{bad}")

    mistaken = desk.lot("MISTAKEN")
    desk.post(f"/lots/{mistaken}/cancel", **WHY)
    desk.post(f"/lots/{mistaken}/reopen", **WHY)
    dial = {"lowest": -0.02, "highest": 0.02, "tooth_swing": 0.01}
    desk.post("/inspections", part="T-1", zero=ZERO, dial=dial)
    for path in ("/lots", "/inspections", "/shipments", "/nonconformances"):
        desk.get(path)


def visit_claims(desk):
    lot = desk.certified("HELD", resin_lot="R-7")
    desk.lot("SISTER", resin_lot="R-7")
    desk.ship("S-2", "HELD")
    quarantine = f"/quarantines/{desk.post('/quarantines', resin_lot='R-7', **WHY)['id']}"
    desk.post(f"/lots/{lot}/notices", **WHY)
    desk.get(f"/reports/{desk.number}/standing")
    desk.post(f"{quarantine}/lift", **WHY)
    for path in (quarantine, "/quarantines", f"/lots/{lot}/sisters"):
        desk.get(path)


def visit_runs(desk):
    press = Press(desk).going()
    press.shot()
    note = next(each for each in press.did("note")["history"] if each["may_retract"])
    desk.post(f"/run-events/{note['id']}/retract", **WHY)
    press.shot(GOOD, BAD, GOOD, GOOD)
    assert press.now()["suspect"]
    event = desk.post("/molds/events", part="T-1", mold="M-1", kind="maintenance", **WHY)["id"]
    part = f"/parts/{desk.plant.revision.id}"
    desk.get(f"{part}/process", event=event)
    desk.post(f"{part}/control-limits", **WHY)
    put(desk, f"{part}/control", check_hours=2, cavities_per_check=2, ppk=1.67, **WHY)
    desk.get(f"{part}/control")
    for path in ("/runs", "/overview", f"{part}/molds", f"{part}/process", f"{part}/cavities"):
        desk.get(path)


def visit_suppliers(desk):
    put(desk, f"/suppliers/{desk.post('/suppliers', name='Other')['id']}", name="Another")
    supplier = f"/suppliers/{desk.plant.supplier}"
    day = str(desk.plant.see(today))
    audit = desk.post(f"{supplier}/audits", on=day, auditor="Pat", scope="Molds.")["id"]
    worn = {"text": "Worn pin.", "action": "Replace it.", "owner": "Toolroom", "due": day}
    finding = desk.post(f"/audits/{audit}/findings", **worn, file=file_of("A pin.", "pin.txt"))["id"]
    desk.post(f"/findings/{finding}/closure", **WHY)
    desk.post(f"/findings/{finding}/reopening", **WHY)
    put(desk, f"/findings/{finding}", **worn, grade="major", **WHY)
    put(desk, f"/audits/{audit}", on=day, auditor="Sam", scope="Molds.", **WHY)
    desk.post(f"/findings/{finding}/closure", **WHY)
    # So many failed lots in a row stop inspection, and only then can it be restarted.
    for number in range(7):
        desk.lot(f"FAILED-{number}", [BAD] * 2, scheme="z1.4", sample_size=None, size=2, supplier="Another")
    other = desk.get("/suppliers")["items"][0]["id"]
    desk.post(f"/suppliers/{other}/switches", part="T-1", event="corrective_action", **WHY)
    desk.get(supplier)
    desk.get(f"/audits/{audit}")


def visit_studies(desk):
    about = {"gauge": "G-1", "part": "T-1"}
    desk.post("/studies", name="From a file", file=file_of((DATA / "aiag_grr.csv").read_bytes()), **about)
    guided = desk.post("/studies", name="Guided", gears=2, appraisers="Day", trials=2, **about)["id"]
    wear = desk.post("/wear-studies", name="Wear", part="T-1", gears=1, test="Dry.")
    for cycles in (0, 100_000):
        for gear in (wear["document"]["control"], *wear["document"]["gears"]):
            desk.roll(None, study={"id": wear["id"], "gear": gear, "cycles": cycles})
    for path in ("/studies", f"/studies/{guided}", "/wear-studies", f"/wear-studies/{wear['id']}"):
        desk.get(path)


def visit_statistics(desk):
    put(desk, "/plant/shifts", shifts="Day 06:00; Night 18:00")
    run = Press(desk, "R-9", press="Press 9").going().id
    desk.post(f"/runs/{run}/trial", trial=True, **WHY)
    pair = desk.post("/comparisons", name="C", part="T-1", gauge="G-1", other="Acme", guided=False)["id"]
    for side, last in (("first", 3), ("second", 4)):
        desk.post(
            f"/comparisons/{pair}/values",
            side=side,
            file=file_of(f"Piece,TCE\n1,0.04\n2,0.05\n3,0.0{last}\n"),
        )
    looks = file_of("Part,A-1,A-2,Reference\n1,OK,OK,OK\n2,NG,OK,NG\n")
    visual = desk.post("/attribute-studies", name="V", part="T-2", characteristic=FLASH["name"], file=looks)[
        "id"
    ]
    paths = [
        "/plant/shifts",
        "/review",
        "/review/file",
        f"/runs/{run}/process-study",
        f"/runs/{run}/submission",
    ]
    for path in (
        *paths,
        "/comparisons",
        f"/comparisons/{pair}",
        "/attribute-studies",
        f"/attribute-studies/{visual}",
    ):
        desk.get(path)


def visit_benches(desk):
    check = finished_check(desk)
    desk.post(f"/bench-checks/{check}/sign")
    desk.post(f"/bench-checks/{check}/withdraw", reason="Rebuilt.")
    gear = desk.post("/check-gears", name="CG-1", station="Bench 1", part="T-1")["id"]
    for _ in range(5):
        roll = desk.roll(None, station="Bench 1", zero=None, study={"id": gear, "gear": "-"})
    desk.post(f"/check-gears/{gear}/limits")
    put(desk, f"/check-gears/{gear}", hours=8, active=False, reason="Lost.")
    for path in ("/bench-checks", f"/bench-checks/{check}", "/check-gears", f"/check-gears/{gear}"):
        desk.get(path)
    desk.get(f"/inspections/{roll['id']}/analysis")


def made_up_stress():
    """Finite elements would take many seconds."""
    pair, gear = {"gear_mpa": 30, "mate_mpa": 31}, {"tooth_thickness": 2.3, "tip_diameter": 51}
    tooth = {"single_pair": pair, "shared": pair | {"contact_ratio": 1.9}, "contact_ratio": 1.6}
    tooth |= {"clears_mate": True, "clears_master": True, "mate_cut": 0, "master_cut": 0}
    tooth |= {"patches": [], "outline": []}
    design = tooth | {"pressure_angle": 25, "coast_pressure_angle": 20, "mate": gear, "master": gear}
    design |= {"gear": gear | {"root_diameter": 44}}
    return RootStress(**tooth, teeth=32, tooth_thickness=2.3, center_distance=66, notes=[], design=design)


def visit_reviews(desk):
    plant = desk.plant
    mate = {"teeth": 40, "tooth_thickness": {"min": 1.5, "max": 1.52}, "expansion": 100}
    application = {"mate": mate, "center_distance": {"min": 36.1, "max": 36.15}, "torque": 1, "face_width": 6}
    desk.get(f"/reviews/{desk.post('/reviews', of=str(plant.revision.id), application=application)['id']}")
    review = plant.do(make_review, ReviewForm(), plant.part(STEEL).id).id
    plant.do(Writer.append, made_up_stress(), review)
    desk.post(f"/reviews/{review}/stress")
    stress = desk.get(f"/reviews/{review}")["root_stress"]
    assert not {"optimized", "patches", "outline"} & set(stress)
    assert "root_diameter" not in stress["design"]["mate"]


def visit_stations(desk):
    dial = {"name": "Dial", "gauge_id": str(desk.plant.gauge)}
    station = f"/stations/{desk.post('/stations', **dial)['id']}"
    put(desk, station, **dial, setting_hours=12)
    caliper = desk.post("/equipment", kind="gauge", name="Caliper")["id"]
    put(desk, f"/equipment/{caliper}", kind="gauge", name="Caliper", serial="7")
    # This station is never opened, so the port need not exist.
    cable = {"protocol": "opto-rs232", "port": "COM99", "units": "mm"}
    desk.post(f"{station}/hand-gauges", gauge="Caliper", connection=cable)
    stacks = {"arbors": [10, 10], "stacks": [ZERO - 10, ZERO - 9.5], "readings": [0, 0.5]}
    desk.post(f"{station}/settings", part="T-1", blocks="B-1", **stacks)

    desk.plant.set_bench(bench := desk.plant.station())
    station = f"/stations/{bench}"
    desk.post(f"{station}/test")
    put(desk, f"{station}/job", run="R-1")
    desk.lot("LIVE")
    put(desk, f"{station}/job", lot="LIVE")
    wait_for(lambda: desk.get(f"{station}/live")["phase"] == "ready")
    desk.post(f"{station}/next", simulate="good")
    wait_for(lambda: desk.get(f"{station}/live")["result"])


def visit_as_a_floor_pc(desk):
    plant = desk.plant
    station = plant.station("East", remote=True)
    headers = {"Authorization": f"Bearer {plant.token('station', station)}", "GearQC-Sync": "2"}
    hello = {
        "after": 0,
        "clock": str(plant.store.clock()),
        "waiting": 0,
        "state": "idle",
        "software": "1.1.0",
    }
    lot = {"number": "EAST", "part": "T-1", "size": 2, "supplier": "Acme", "scheme": "all"}
    run = desk.get("/runs")["items"][0]
    event = {"at": hello["clock"], "part": "T-1", "kind": "note"}
    entry = {"id": str(uuid4()), "subject": run["id"], "why": "Noted.", "document": event}
    for path, body in (
        ("catalog", hello),
        ("lots", {"who": "Pat", "lot": lot}),
        ("deliveries", {"who": "Pat", "entry": entry}),
    ):
        reply = desk.api.post(f"/api/v1/sync/{path}", json=body, headers=headers)
        assert reply.status_code == 200, reply.text
    assert desk.api.get("/api/v1/sync/station", headers=headers).json["name"] == "East"
    stray = {"who": "Pat", "entry": entry | {"id": str(uuid4()), "subject": str(uuid4())}}
    desk.api.post("/api/v1/sync/deliveries", json=stray, headers=headers)
    desk.post(f"/deliveries/{desk.get('/deliveries')['items'][0]['id']}/settlement", **WHY)
    desk.get("/stations")


def visit_calibrations(desk):
    desk.post(f"/calibrations/{desk.calibrate(desk.plant.blocks)}/void", **WHY)
    look_back = f"/look-backs/{desk.calibrate(desk.plant.master, 'out_and_adjusted')}"
    first, *others = (each["lot_id"] for each in desk.get(look_back)["lots"])
    desk.post(f"{look_back}/decisions", lot_id=first, action="no_effect", **WHY)
    desk.post(f"{look_back}/decisions/many", lot_ids=others, action="no_effect", **WHY)
    for path in (look_back, "/equipment", f"/equipment/{desk.plant.blocks}"):
        desk.get(path)


def take_the_tour(desk, hook):
    turn_on(desk, webhook=hook.url)
    assert desk.post("/alerts/test") == {"webhook": ""}
    visit_the_plant(desk)
    visit_parts(desk)
    visit_measurements(desk)
    visit_lots(desk)
    visit_claims(desk)
    visit_runs(desk)
    visit_suppliers(desk)
    visit_studies(desk)
    visit_statistics(desk)
    visit_reviews(desk)
    visit_stations(desk)
    visit_benches(desk)
    visit_as_a_floor_pc(desk)
    visit_calibrations(desk)
    turn_on(desk, webhook=hook.url)  # again, now that the reply has alerts to list
    desk.post("/ledger/verification")
    for path in ("/alerts", "/ledger", "/ledger/checkpoint"):
        desk.get(path)


def recorded(client, monkeypatch):
    """Keep each reply that the client gets from now on."""
    replies, send = [], client.open

    def send_and_keep(*arguments, **keys):
        replies.append(send(*arguments, **keys))
        return replies[-1]

    monkeypatch.setattr(client, "open", send_and_keep)
    return replies


def schema_of(site):
    """Schemathesis 4.32 mangles `prefixItems` in a reply's schema, so each tuple is given to it as a list."""

    def without_tuples(schema):
        if "prefixItems" in schema:
            schema["items"] = {"anyOf": schema.pop("prefixItems")}
        return schema

    text = site.app.test_client().get("/api/v1/openapi.json").text
    return schemathesis.openapi.from_dict(json.loads(text, object_hook=without_tuples))


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON.")


@pytest.mark.slow
def test_a_real_reply_of_every_route_fits_its_schema(desk, hook, monkeypatch):
    description = desk.get("/openapi.json")
    schema = schema_of(desk.site)
    urls = desk.site.app.url_map.bind("localhost")
    replies = recorded(desk.api, monkeypatch)
    take_the_tour(desk, hook)

    seen = set()
    for reply in replies:
        if reply.status_code == 200 and reply.is_json:
            method = reply.request.method
            rule, _ = urls.match(reply.request.path, method, return_rule=True)
            path = re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule)
            schema[path][method].validate_response(reply)
            # An empty list shows nothing of its items.
            if json.loads(reply.text, parse_constant=refuse).get("items") != []:
                seen.add((method.lower(), path))
    assert seen == {
        (method, path)
        for path, methods in description["paths"].items()
        for method, operation in methods.items()
        if "application/json" in operation["responses"]["200"]["content"]
    }


@pytest.mark.slow
def test_a_reply_that_breaks_its_schema_would_be_noticed(desk):
    operation = schema_of(desk.site)["/api/v1/lots/{lot_id}"]["GET"]
    reply = desk.api.get(f"/api/v1/lots/{desk.lot('L')}")
    assert operation.is_valid_response(reply)
    reply.data = reply.text.replace('"state":"open"', '"state":"ajar"')
    assert not operation.is_valid_response(reply)


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_reply_that_breaks_its_schema(site):
    plant = site.plant
    token = plant.token("admin")
    ids = {"lot_id": plant.rolled_lot().id, "record_id": plant.roll().id, "revision_id": plant.revision.id}
    ids |= {
        "equipment_id": plant.master,
        "supplier_id": plant.supplier,
        "station_id": plant.station(port=None),
    }
    schema = schema_of(site)
    tried = set()
    for operation in (result.ok() for result in schema.get_all_operations()):

        @settings(max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(case=operation.as_strategy())
        def attempt(case):
            # Real ids reach the workflows. No station is changed, since a made-up port would be opened.
            if case.method == "PUT" and case.operation.path == "/api/v1/stations/{station_id}":
                known = {}
            else:
                known = {name: str(ids[name]) for name in case.path_parameters or () if name in ids}
            case.path_parameters = (case.path_parameters or {}) | known
            checks = [not_a_server_error, content_type_conformance, response_schema_conformance]
            case.call_and_validate(app=site.app, headers={"Authorization": f"Bearer {token}"}, checks=checks)
            tried.add(case.operation.label)

        attempt()
        # A made-up webhook or mail server must be gone before anything is sent to it.
        plant.do(set_alerts, AlertSettings())
    assert len(tried) > 65
