"""Shipments, and their certificates."""

import io
import zipfile

import pytest

from tests.support.crawling import crawl
from tests.support.reference import pages_of


@pytest.mark.slow
def test_a_shipment_takes_no_more_than_its_lots_hold_and_is_named_when_one_falls(desk):
    first, _ = desk.certified("A", customer="Another"), desk.certified("B", (0.05, 0.05, 0.05))
    desk.lot("OPEN")

    def form(number, **lots):
        lines = [{"lot": lot, "quantity": quantity} for lot, quantity in lots.items()]
        return {"number": number, "customer": "Example", "order": "PO-1", "lots": lines}

    shipment = desk.post("/shipments", **form("S-1", A=400, B=250))["id"]
    text = desk.issue(shipment, "shipment")
    assert "these 650 parts conform" in text
    assert "400 from lot A; 250 from lot B" in text
    assert "0.0500 mm" in text
    assert "Another" not in text
    assert "only 100 pieces left" in desk.refusal("/shipments", **form("S-2", A=101))
    assert "already on record" in desk.refusal("/shipments", **form("s-1", A=1))
    assert "is not released" in desk.refusal("/shipments", **form("S-2", OPEN=1))
    assert "were shipped" in desk.refusal(f"/lots/{first}/amendments", size=300, reason="Recounted.")
    assert "was shipped" in desk.refusal(f"/lots/{first}/cancel", reason="Gone.")
    wrong = desk.post("/shipments", **form("S-2", A=100))["id"]
    desk.post(f"/shipments/{wrong}/withdraw", reason="It never left.")
    assert "withdrawn" in desk.refusal("/reports", kind="shipment", of=wrong)
    desk.site.post(
        desk.web, "/shipments/new", number="S-2", customer="Second", **{"0.lot": "A", "0.quantity": "60"}
    )

    desk.post(f"/inspections/{desk.get('/inspections', q='A')['items'][0]['id']}/void", reason="Wrong gear.")
    for text in (desk.page("/"), desk.page(f"/lots/{first}"), desk.issue(first, "lot")):
        assert "400 to Example in shipment S-1" in text
        assert "60 to Second in shipment S-2" in text
    assert "no longer holds" in desk.get("/reports", of=shipment)["items"][0]["doubt"]
    assert [url for url, reply in crawl(desk.web) if reply.status_code != 200] == []


def test_parts_that_a_sort_found_bad_are_not_certified_or_shipped(desk):
    lot = desk.certified("A")
    desk.post(f"/lots/{lot}/reopen", reason="A complaint.")
    desk.post(f"/lots/{lot}/decision", ruling="sort", reason="A complaint.")
    desk.post("/nonconformances", of=lot, problem="Short shots.", sorted=500, found_bad=125)
    desk.post(f"/lots/{lot}/reopen", reason="Sorted.")
    desk.release(lot, reason="For our own eyes.")
    text = desk.issue(lot, reason="Sorted.")
    assert "these 375 parts conform" in text
    assert "A sort took out 125" in text
    assert "our own eyes" not in text
    assert "Quantity 375" in " ".join(pages_of(desk.get(f"/lots/{lot}/label"))[0].split())

    def form(quantity, **keys):
        return {"number": "S", "customer": "C", "lots": [{"lot": "A", "quantity": quantity}]} | keys

    assert "only 375" in desk.refusal("/shipments", **form(376))
    assert "Check the date" in desk.refusal("/shipments", **form(1, on="2016-01-01"))
    desk.issue(desk.post("/shipments", **form(375))["id"], "shipment")
    assert "were shipped" in desk.refusal(f"/lots/{lot}/amendments", size=499, reason="Recounted.")
    pack = zipfile.ZipFile(io.BytesIO(desk.get("/pack", supplier="Acme")))
    assert f"reports/{desk.number}.pdf" in pack.namelist()
    desk.post(f"/lots/{lot}/reopen", reason="Another complaint.")
    desk.post(f"/lots/{lot}/decision", ruling="scrap", reason="Another complaint.")
    assert "Suspended" in desk.page("/shipments")
