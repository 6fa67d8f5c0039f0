"""A lot's page and documents say no more and no less than its records do."""

from tests.support.desk import readings


def test_a_characteristic_that_a_failed_piece_left_unproven_is_not_called_a_pass(desk):
    lot, whole = desk.lot("A", [0.04, 0.04], accept=1), readings(0.12)
    part_turn = whole | {"angles": whole["angles"][:560], "values": whole["values"][:560]}
    assert desk.roll("A", trace=part_turn, cavity=3)["verdict"] == "fail"
    desk.release(lot)
    for text in (desk.page(f"/lots/{lot}"), desk.issue(lot, "lot"), desk.issue(lot)):
        assert "not proven on 1 of 3" in text
        assert "pass, 3 of 3" not in text
    assert "not proven" in desk.issue(lot, "first_article")


def test_a_shipments_certificate_is_among_those_to_call_back(desk):
    lot, line = desk.certified("A"), {"lot": "A", "quantity": 9}
    desk.issue(desk.post("/shipments", number="S-1", customer="Example", lots=[line])["id"], "shipment")
    desk.calibrate(desk.plant.gauge, "out_of_tolerance")
    assert desk.number in desk.page(f"/lots/{lot}").partition("These certificates are suspended")[2][:80]
    assert desk.number in desk.page("/")


def test_a_certificate_tells_of_a_changed_lot_size_and_not_of_an_unchanged_plan(desk):
    lot = desk.lot("A", [0.04] * 3)
    desk.post(f"/lots/{lot}/amendments", size=1000, reason="Miscounted.")
    desk.release(lot)
    certificate = desk.issue(lot)
    assert "after inspection began, from a lot size of 500" in certificate
    assert "from Fixed sample" not in certificate
