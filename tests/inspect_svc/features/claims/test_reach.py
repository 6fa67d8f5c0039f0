"""A look-back lists all that it reaches, and nothing else."""

from tests.support.forms import OpenForm, text_of
from tests.support.paperwork import sheet_of
from tests.support.press import Press


def test_a_look_back_names_its_shipments_customers_runs_and_reports(desk):
    desk.certified("EARLIER")
    desk.ship("S-0", "EARLIER", customer="Clocks")
    desk.plant.later(days=2)
    desk.calibrate(desk.plant.gauge)
    desk.plant.later(days=2)
    desk.web = desk.site.signed_in("admin")
    press = Press(desk).going()
    desk.certified("LATER", customer="=Motors")
    certificates = [desk.number]
    desk.issue(desk.ship("S-1", "LATER", 120, "=Motors", order="PO-7"), "shipment")
    certificates.append(desk.number)
    desk.post(f"/shipments/{desk.ship('S-2', 'LATER', customer='=Motors')}/withdraw", reason="A typo.")

    path = f"/look-backs/{desk.calibrate(desk.plant.gauge, 'out_of_tolerance')}"
    reach = desk.get(path)["reach"]
    assert [each["name"] for each in reach["lots"]] == ["LATER"]
    assert [each["id"] for each in reach["runs"]] == [press.id]
    assert [(each["shipment"]["name"], each["quantity"]) for each in reach["shipments"]] == [("S-1", 120)]
    assert (reach["customers"], reach["reports"]) == (["=Motors"], certificates)

    page = desk.page(path)
    assert "S-1 : 120 to =Motors" in page
    assert all(each in page for each in (*certificates, "R-1 on Press 4"))
    assert "Clocks" not in page
    for content in (desk.get(f"{path}/export"), desk.web.get(f"{path}.xlsx").data):
        rows = sheet_of(content)
        assert [row["Number"] for row in rows] == ["LATER", "S-1", "R-1", *certificates]
        assert (rows[1]["Customer"], rows[1]["Order"], rows[1]["Quantity"]) == ("=Motors", "PO-7", 120)


def test_a_stale_look_back_form_does_not_undo_a_recall(desk):
    lot = desk.certified("L")
    finding = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    stale = OpenForm(desk.web, f"/look-backs/{finding}/decide")
    desk.post(f"/look-backs/{finding}/decisions", lot_id=lot, action="recalled", reason="It read low.")
    refused = stale.send(lot_id=lot, action="no_effect", reason="It read high.")
    assert "decided lot L as recalled (It read low)" in text_of(refused)
    assert desk.get(f"/lots/{lot}")["holds"] is False
    assert stale.shown_again(refused).send().status_code == 303
    assert desk.get(f"/lots/{lot}")["holds"] is True


def test_the_api_says_that_a_roll_is_in_doubt(desk):
    roll = desk.roll(None)
    assert roll["doubts"] == []
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    (doubt,) = desk.get(f"/inspections/{roll['id']}")["doubts"]
    assert "G-1 was put in doubt" in doubt
    assert desk.get("/inspections")["items"][0]["doubts"] == [doubt]
