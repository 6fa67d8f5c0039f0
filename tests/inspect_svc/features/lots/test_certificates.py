"""A lot's certificate, against planted values."""

import re

from tests.support.paperwork import DRAWN
from tests.support.plant import PART


def test_a_certificate_says_what_a_customer_asks_and_no_internal_note(desk):
    quality = {"standard": "agma-2015", "grade": "C9", "testing_radius": PART["quality"]["testing_radius"]}
    revision = desk.plant.part(DRAWN | {"quality": quality})
    desk.api.put(
        f"/api/v1/equipment/{desk.plant.gauge}", json={"kind": "gauge", "name": "G-1", "serial": "SN-4471"}
    )
    keys = {
        "scheme": "z1.4",
        "level": "S-1",
        "aql": "4.0",
        "sample_size": None,
        "customer": "Example",
        "order": "PO-5",
    }
    lot = desk.lot("A", [0.041, 0.043, 0.042], **keys)
    desk.release(lot)
    calibration = desk.get(f"/equipment/{desk.plant.gauge}")["calibrations"][0]["document"]
    text = desk.issue(lot)
    for words in (
        "these 500 parts conform to drawing D-77 revision B",
        "Customer's part CP-9",
        "Order PO-5",
        "1 to 3 (3 of 4)",
        "Total composite error 0.0430 mm",
        f"G-1 gauge SN-4471 {calibration['on']} {calibration['due']}",
        "Released by admin token, administrator",
        "Authorized by admin token, administrator",
        "Limits confirmed against the drawing by Test engineer, 20",
    ):
        assert words in text
    assert "Why this plan" not in text
    roll = desk.get("/inspections")["items"][0]["id"]
    for document in (text, desk.issue(lot, "lot"), desk.issue(roll, "inspection")):
        assert "unchecked" not in document
        assert "JGMA" not in document
    assert "unchecked" in desk.page(f"/parts/{revision.id}")


def test_a_certificate_cites_the_calibration_that_its_rolls_were_made_under(desk):
    desk.calibrate(desk.plant.gauge, ago=3, lasts=50)
    before = instrument_dates(desk.issue(desk.certified("L"), reason="Again."))
    lot = desk.get("/lots")["items"][0]["id"]
    finding = desk.calibrate(desk.plant.gauge, "out_of_tolerance", lasts=77)
    desk.post(f"/look-backs/{finding}/decisions", lot_id=lot, action="customer_notified", reason="Phoned.")
    assert instrument_dates(desk.issue(lot, reason="After the look-back.")) == before


def instrument_dates(text):
    return re.search(r"G-1 gauge \S+ (\S+ \S+)", text)[1]
