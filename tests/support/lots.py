"""What tests of lots share."""

from inspect_svc.ledger.verifying import verify_ledger

GOOD, BAD = 0.04, 0.1


def assert_no_longer_holds(desk, lot, why):
    certificate = desk.get("/reports", of=lot)["items"][-1]
    assert desk.get(f"/lots/{lot}")["holds"] is False
    assert [each["id"] for each in desk.get("/lots", state="no_longer_holds")["items"]] == [lot]
    assert "no longer holds" in certificate["doubt"]
    number = certificate["document"]["number"]
    for text in (
        desk.page("/"),
        desk.page(f"/lots/{lot}"),
        desk.page(f"/reports/{number}"),
        desk.issue(lot, "lot"),
    ):
        assert "no longer holds" in text
        assert why in text
        assert number in text
        assert "RELEASED" not in text
    assert "Released" not in desk.page("/lots").partition("Opened")[2]
    assert why in desk.refusal("/reports", kind="certificate", of=lot, reason="Again.")
    assert verify_ledger(desk.plant.store).problem is None
