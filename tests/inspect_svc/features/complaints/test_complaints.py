"""From what the customer has, to the lots, the report and the gears that came back."""

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.paperwork import DRAWN
from tests.support.plant import BORE, PART
from tests.support.press import BAD, GOOD, Press


def test_each_of_the_customers_papers_leads_to_the_lot(desk):
    desk.plant.part(DRAWN)
    lot = desk.certified("A")
    papers = [desk.number, "slip-77", "PO-9001", "cp-9"]
    shipment = desk.ship("SLIP-77", "A", order="PO-9001")
    desk.issue(shipment, "shipment")
    desk.plant.part(PART | {"number": "T-2"})
    desk.lot("B", part="T-2")
    desk.post(f"/shipments/{shipment}/withdraw", reason="It came back.")
    for text in (*papers, desk.number):
        assert [each["id"] for each in desk.get("/lots", q=text)["items"]] == [lot], text
        assert lot in desk.web.get("/complaints", query_string={"q": text}).text
    assert "Nothing has this number" in desk.page("/complaints?q=%25")


def test_a_slip_leads_to_its_own_lot_and_to_the_sisters_of_its_run_and_resin(desk):
    press = Press(desk).going()
    lot = press.lot("MEANT")
    desk.release(lot)
    desk.ship("SLIP-7", "MEANT", 4)
    press.did("resin", resin_lot="RL-2")
    press.lot("SAME-RUN")
    desk.lot("SAME-RESIN", resin_lot="rl-1")
    desk.certified("STRANGER", resin_lot="RL-11")
    desk.ship("SLIP-70", "STRANGER")
    assert [each["name"] for each in desk.get(f"/lots/{lot}/sisters")["lots"]] == ["SAME-RUN", "SAME-RESIN"]
    found, _, sisters = desk.page("/complaints?q=SLIP-7").partition("Sister lots")
    assert ("MEANT" in found, "SAME-RUN" in sisters, "STRANGER" in found + sisters) == (True, True, False)


def test_a_complaint_is_closed_only_with_its_containment_and_its_check(desk):
    lot = desk.certified("A")
    told = {"problem": "Noisy.", "complaint": "Motors 4471", "containment": "Stock was held."}
    path = f"/nonconformances/{(report := desk.post('/nonconformances', of=lot, **told)['id'])}"
    assert "already" in desk.refusal("/nonconformances", of=lot, problem="Noisy.")
    done = {"problem": "Noisy.", "cause": "A worn pin.", "action": "It was replaced.", "state": "closed"}
    assert "check that the action worked" in desk.put(path, **done).json["error"]["message"]
    assert desk.put(path, **done, verification="Three lots ran quietly.").status_code == 200
    text = desk.issue(report, "nonconformance")
    assert all(each in text for each in ("Motors 4471", "Stock was held.", "Three lots ran quietly."))
    assert desk.post("/nonconformances", of=lot, problem="Cracked, a year later.")["id"] != report


def test_a_returned_gear_is_judged_by_its_lots_revision_and_counts_as_no_production(desk):
    drawn = desk.plant.part(PART | {"revision": "B", "characteristic": [BORE | {"sample_size": 1}]})
    lot = desk.lot("A", [GOOD] * 3)
    desk.measure("A", "Bore", 6.02)
    desk.release(lot)
    desk.issue(lot)
    desk.plant.part(PART | {"revision": "C", "quality": PART["quality"] | {"total_composite": 0.2}})
    report = desk.post("/nonconformances", of=lot, problem="Noisy.")["id"]
    before = desk.charted(drawn.id), desk.get("/overview")["first_pass"]

    back = desk.roll(None, BAD, returned=report, serial="RMA-1")
    assert back["verdict"] == "fail"
    assert desk.measure("", "Bore", 6.07, returned=report)["verdict"] == "fail"
    assert (desk.charted(drawn.id), desk.get("/overview")["first_pass"]) == before
    assert (desk.standing(), desk.get(f"/lots/{lot}")["failed"]) == ("", 0)
    assert "from lot A; not production" in desk.page(f"/inspections/{back['id']}")
    assert "Returned gears When Serial" in (text := desk.issue(report, "nonconformance"))
    assert "RMA-1" in text
    assert "alone" in desk.refusal("/inspections", **desk.job("A", returned=report))
    assert "no such" in desk.refusal("/inspections", **desk.job(None, returned=lot))
    assert verify_ledger(desk.plant.store).problem is None


def test_a_station_rolls_returned_gears_until_the_next_scan(desk):
    report = desk.post("/nonconformances", of=desk.certified("A"), problem="Noisy.")["id"]
    desk.plant.set_bench(station := desk.plant.station(port=None))
    root = f"/stations/{station}"
    assert "Returned gears A T-1" in desk.page(f"{root}/choose")
    desk.site.post(desk.web, f"{root}/choose", "/lots", returned=report)
    assert desk.web.get(f"{root}/screen/state").json["job"].startswith("Returned gears")
    desk.site.post(desk.web, f"{root}/screen/dial", "/lots", lowest=-0.02, highest=0.02, tooth_swing=0.01)
    desk.site.post(desk.web, f"{root}/screen/touch", "/lots", action="scan", text="T-1")
    desk.site.post(desk.web, f"{root}/screen/dial", "/lots", lowest=-0.01, highest=0.02, tooth_swing=0.01)
    assert desk.page(f"/nonconformances/{report}").count("Within its limits") == 1
    assert len(desk.charted()) == 4


def test_a_hold_before_the_report_does_not_excuse_its_check(desk):
    lot = desk.certified("A")
    desk.post("/quarantines", lots=["A"], reason="Noisy.")
    done = {"problem": "Noisy.", "cause": "A worn pin.", "action": "It was replaced.", "state": "closed"}
    assert "check that the action worked" in desk.refusal("/nonconformances", of=lot, **done)
