"""The menu, a lot's next step, and presses apart from suppliers."""

import re

from tests.support.reference import pages_of


def next_of(desk, lot):
    found = re.search(r"Next: (.*?) Results", desk.page(f"/lots/{lot}"))
    return found and found[1]


def test_a_lot_leads_with_its_one_next_step(desk):
    lot = desk.lot("L-1", [0.03] * 2)
    assert next_of(desk, lot).startswith("Finish the sample")
    last = desk.roll("L-1", 0.03)["id"]
    assert next_of(desk, lot).endswith("Decide")
    desk.post(f"/lots/{lot}/decision", ruling="released")
    assert next_of(desk, lot).endswith("Issue the certificate")
    desk.issue(lot)
    assert next_of(desk, lot).endswith("Ship")
    desk.post(f"/inspections/{last}/void", reason="Rolled dirty.")
    assert next_of(desk, lot).endswith("Record that they were told")
    assert "is valid" not in desk.page(f"/lots/{lot}")


def test_a_lot_on_hold_or_rejected_is_not_led_to_a_release(desk):
    held, bad = desk.lot("H", [0.03] * 3), desk.lot("B", [0.1])
    desk.post("/quarantines", lots=["H"], reason="Wet resin.")
    assert next_of(desk, held).startswith("Put right")
    desk.post(f"/lots/{bad}/decision", ruling="rejected", reason="Off center.")
    assert next_of(desk, bad) is None


def test_a_press_is_never_called_a_supplier(desk):
    desk.post("/suppliers", name="Press 7", in_house=True)
    desk.release(lot := desk.lot("OWN", [0.03] * 3, supplier="Press 7"))
    report = desk.post("/nonconformances", of=lot, problem="Flash.")["id"]
    for text in (
        desk.issue(lot, "lot"),
        desk.issue(lot),
        desk.page(f"/lots/{lot}"),
        desk.page(f"/nonconformances/{report}"),
    ):
        assert ("Press Press 7" in text, "Supplier Press 7" in text) == (True, False)
    assert ("Press 7" in desk.page("/presses"), "Press 7" in desk.page("/suppliers")) == (True, False)
    assert desk.get(f"/lots/{lot}")["document"]["supplier"]["name"] == "Press 7"
    assert "Flash. Lot OWN, T-1" in desk.page("/nonconformances")
    assert desk.number in desk.page("/documents")


def test_a_lot_names_one_press_everywhere(desk):
    alone = desk.lot("ALONE", supplier="", press="Press 2")
    assert "Press 2" in desk.page("/presses")
    assert "upplier's" not in desk.page(f"/lots/{alone}")
    # A plant may have one "supplier" for all of its own presses.
    desk.post("/suppliers", name="Hall B", in_house=True)
    lot = desk.lot("HALL", [0.03], supplier="Hall B", press="Press 2")
    assert "Press Press 2" in desk.page(f"/lots/{lot}")
    assert "On the scorecard of Hall B" in desk.page(f"/lots/{lot}")
    assert "From Press 2" in " ".join(pages_of(desk.web.get(f"/lots/{lot}/label.pdf").data)[0].split())
    assert "Lots of Hall B" in desk.page("/review?supplier=Hall+B")


def test_each_role_is_offered_only_entries_that_open_and_each_marks_itself(site):
    for role, count in (("operator", 19), ("auditor", 20), ("admin", 22)):
        if role != "admin":
            site.plant.account(role)
        client = site.signed_in(role)
        entries = re.findall(r'<a href="(.*?)"', re.search(r"<nav.*?</nav>", client.get("/").text, re.S)[0])
        assert len(entries) == count
        for url in entries:
            reply = client.get(url)
            assert (reply.status_code, re.findall(r'href="([^"]*)" aria-current', reply.text)) == (200, [url])
