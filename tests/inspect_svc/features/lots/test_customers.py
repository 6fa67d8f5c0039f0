"""Whoever has a lot's parts or its certificate is told when it turns out bad."""

import re

import pytest

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.listeners import turn_on
from tests.support.lots import GOOD

WHY = {"reason": "Phoned their quality desk."}


def reject(desk, lot):
    desk.post(f"/lots/{lot}/reopen", reason="Cracks were found.")
    desk.post(f"/lots/{lot}/decision", ruling="rejected", reason="Cracks.")


def test_a_shipped_lot_that_is_rejected_stays_in_sight_until_each_customer_is_told(desk):
    lot = desk.lot("L", [GOOD] * 3)
    desk.release(lot)
    desk.issue(desk.ship("S-1", "L"), "shipment")
    desk.ship("S-2", "L", customer="Clocks")
    assert "Nobody is waiting" in desk.refusal(f"/lots/{lot}/notices", **WHY)
    for way in ("reopen", "decide"):
        assert all(each in desk.page(f"/lots/{lot}/{way}") for each in (desk.number, "100 to Clocks"))

    reject(desk, lot)
    assert "Still to be told: Motors, Clocks." in desk.page("/")
    assert "Motors, Clocks" in desk.refusal(f"/lots/{lot}/notices", **WHY)
    assert desk.post(f"/lots/{lot}/notices", customer="motors", **WHY)["untold"] == ["Clocks"]
    assert [each["id"] for each in desk.get("/lots", state="awaits_notice")["items"]] == [lot]
    desk.post(f"/lots/{lot}/notices", **WHY)
    assert "Lot L of" not in desk.page("/")
    assert "Clocks was told" in desk.page(f"/lots/{lot}")
    assert verify_ledger(desk.plant.store).problem is None


def test_worse_news_must_be_told_anew(desk):
    lot = desk.certified("L")
    desk.post(f"/lots/{lot}/reopen", reason="We are looking.")
    assert "whoever was sent its certificate" in desk.page("/")
    assert desk.post(f"/lots/{lot}/notices", **WHY)["untold"] == []
    assert desk.post(f"/lots/{lot}/decision", ruling="scrap", reason="Cracks.")["untold"] == [""]


def test_nobody_is_told_of_a_lot_that_never_left(desk):
    lot = desk.lot("L", [GOOD] * 3, customer="Motors")
    desk.release(lot)
    desk.post(f"/shipments/{desk.ship('S-1', 'L')}/withdraw", reason="The wrong lot.")
    reject(desk, lot)
    assert "Lot L of" not in desk.page("/")


def test_a_sort_that_leaves_a_lot_over_shipped_is_told(desk, hook):
    turn_on(desk, webhook=hook.url)
    lot = desk.lot("L", [GOOD] * 3)
    desk.release(lot)
    shipment = desk.ship("S-1", "L", 480)
    desk.issue(shipment, "shipment")
    report = desk.post("/nonconformances", of=lot, problem="Flash.", sorted=500, found_bad=30)["id"]
    assert "480 pieces were shipped, and only 470 of the lot are good." in desk.page("/")
    assert "Suspended" in desk.page("/shipments")
    assert "More of lot L was shipped" in desk.standing()
    assert [each["title"] for each in desk.get("/alerts")["items"]] == [
        "More of lot L was shipped than is good"
    ]
    desk.post(f"/lots/{lot}/notices", **WHY)
    assert "Lot L of" not in desk.page("/")
    desk.put(f"/nonconformances/{report}", problem="Flash.", sorted=500, found_bad=60)
    assert "only 440" in desk.page("/")
    assert verify_ledger(desk.plant.store).problem is None


def test_a_lots_certificate_and_a_shipment_to_another_customer_do_not_both_stand(desk):
    lot = desk.certified("L", customer="Motors")
    certificate = desk.number
    desk.ship("S-1", "L", customer="MOTORS")
    assert desk.standing() == ""
    other = desk.ship("S-2", "L", customer="Clocks")
    assert f"certificate {certificate} is suspended" in desk.page(f"/shipments/{other}")
    assert "100 of its pieces went to Clocks" in desk.standing()
    assert "Certify each shipment" in desk.refusal("/reports", kind="certificate", of=lot, reason="Again.")
    assert "Clocks" in desk.issue(other, "shipment")
    desk.post(f"/shipments/{other}/withdraw", reason="The wrong customer.")
    assert desk.standing(certificate) == ""


def test_a_second_fault_of_the_same_kind_is_told_too(desk):
    lot = desk.certified("L", customer="Motors")
    for _ in range(2):
        quarantine = desk.post("/quarantines", lots=["L"], reason="Noise.")["id"]
        assert desk.post(f"/lots/{lot}/notices", **WHY)["untold"] == []
        desk.post(f"/quarantines/{quarantine}/lift", reason="It was their bearing.")
    for equipment in (desk.plant.gauge, desk.plant.master):
        finding = desk.calibrate(equipment, "out_and_adjusted")
        assert desk.post(f"/lots/{lot}/notices", **WHY)["untold"] == []
        desk.post(f"/look-backs/{finding}/decisions", lot_id=lot, action="no_effect", reason="It read high.")


def test_a_form_that_was_opened_before_worse_news_does_not_cover_it(desk):
    lot = desk.certified("L", customer="Motors")
    desk.post(f"/lots/{lot}/reopen", reason="We are looking.")
    hidden = dict(
        re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', desk.web.get(f"/lots/{lot}/told").text)
    )
    desk.post(f"/lots/{lot}/decision", ruling="scrap", reason="Cracks.")
    assert "more news" in desk.web.post(f"/lots/{lot}/told", data=hidden | WHY).text
    assert desk.get(f"/lots/{lot}")["untold"] == ["Motors"]


@pytest.mark.parametrize("trouble", ["sort", "rejection"])
def test_withdrawing_a_certified_shipment_tells_nobody(desk, trouble):
    lot = desk.lot("L", [GOOD] * 3)
    desk.release(lot)
    shipment = desk.ship("S-1", "L", 500)
    desk.issue(shipment, "shipment")
    if trouble == "sort":
        desk.post("/nonconformances", of=lot, problem="Flash.", sorted=500, found_bad=30)
    else:
        reject(desk, lot)
    desk.post(f"/shipments/{shipment}/withdraw", reason="The wrong quantity.")
    assert "Shipment S-1 to Motors was certified, and then withdrawn." in desk.page("/")
    assert desk.post(f"/lots/{lot}/notices", **WHY)["untold"] == []
    assert verify_ledger(desk.plant.store).problem is None


def test_a_resubmission_holds_no_more_than_was_left_of_its_lot(desk):
    lot = desk.lot("L", [GOOD] * 3)
    desk.release(lot)
    desk.ship("S-1", "L", 400)
    reject(desk, lot)
    again = {"number": "L-b", "part": "T-1", "supplier": "Acme", "resubmits": "L"}
    assert "only 100 pieces" in desk.refusal("/lots", size=500, **again)
    resubmission = desk.lot(size=100, **again)
    assert "only 100 pieces" in desk.refusal(
        f"/lots/{resubmission}/amendments", size=101, reason="Recounted."
    )
