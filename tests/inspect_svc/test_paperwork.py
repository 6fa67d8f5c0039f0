"""Certificates, shipments, first articles, nonconformance reports and attachments, against planted values."""

import io
import re
import zipfile

from pypdf import PdfReader
from pytest import approx

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.crawling import crawl
from tests.support.desk import file_of
from tests.support.paperwork import doubt_of, logo, sheet_of
from tests.support.plant import BORE, FLASH, PART
from tests.support.press import BAD, GOOD, Press
from tests.support.reference import ROOT, pages_of

DRAWN = PART | {"revision": "B", "drawing": "D-77", "customer_part": "CP-9"}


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
    assert "not stand released" in desk.refusal("/shipments", **form("S-2", OPEN=1))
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


def test_a_plant_has_one_paper_its_logo_and_its_rule_on_release(desk):
    lot = desk.lot("A", [GOOD] * 3)

    def first_page():
        return PdfReader(io.BytesIO(desk.get("/draft", kind="lot", of=lot))).pages[0]

    assert first_page().mediabox.height == 792, "a plant in Chicago, and a metric part"
    settings = {"paper": "A4", "second_person": True}
    assert "not a picture" in desk.api.put("/api/v1/plant/documents", json={"logo": file_of("<svg/>")}).text
    assert desk.api.put("/api/v1/plant/documents", json=settings | {"logo": logo()}).status_code == 200
    assert first_page().mediabox.height == approx(841.89)
    assert first_page().images[0].image.size == (450, 150)
    assert "someone else" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    other = desk.site.with_token(desk.plant.token("engineer"))
    assert other.post(f"/api/v1/lots/{lot}/decision", json={"ruling": "released"}).json["holds"]
    assert verify_ledger(desk.plant.store).problem is None


def test_first_article_results_go_by_balloon_and_cavity(desk):
    quality = PART["quality"] | {"balloon": 10}
    desk.plant.part(DRAWN | {"quality": quality, "mold": {"cavities": 2}, "characteristic": [FLASH, BORE]})
    press = Press(desk)
    press.shot(0.031, 0.033)
    for bore in (6.011, 6.022):
        desk.measure("", "No flash", good=True, run="R-1")
        assert "NOT COMPLETE" in desk.issue(press.id, "first_article", reason="More was measured.")
        desk.measure("", "Bore", bore, run="R-1")
    press.did("signed_off")
    press.shot(BAD)
    text = desk.issue(press.id, "first_article", reason="Whole.")
    assert "CONFORMS" in text
    assert (
        "3 Bore 6.000 to 6.050 mm G-1 2 6.0220 mm pass 10 Total composite error max 0.080 mm G-1, M-48 1 0.0310 mm"
        in text
    )
    rows = sheet_of(desk.get("/workbook", kind="first_article", of=press.id))
    assert [(row["Balloon"], row["Cavity"], row["Value"]) for row in rows[:2]] == [
        ("3", 1, 6.011),
        ("3", 2, 6.022),
    ]
    assert rows[-1]["Value"] == "good"
    assert rows[6]["Highest value"] - rows[6]["Value"] == approx(0.031, abs=2e-4)
    assert "NONCONFORMING" in desk.issue(desk.lot("A", [BAD]), "first_article")


def test_the_capability_report_has_the_indices_of_planted_bores(desk):
    revision = desk.plant.part(DRAWN | {"characteristic": [BORE]}).id
    for bore in [6.018, 6.022] * 10:
        desk.measure("", "Bore", bore, part="T-1")
    ppk, cpk = 0.02 / (3 * 0.002 * (20 / 19) ** 0.5), 0.02 / (3 * 0.004 / 1.128)
    assert f"20 6.0200 mm normal {ppk:.2f}" in desk.issue(revision, "capability")
    bore = sheet_of(desk.get("/workbook", kind="capability", of=revision))[-1]
    assert [bore["Ppk"], bore["Cpk"]] == approx([ppk, cpk], abs=1e-3)


def test_a_nonconformance_has_the_sort_the_action_and_the_suppliers_bias(desk):
    assert "has not failed" in desk.refusal("/nonconformances", of=desk.lot("OK"), problem="None.")
    lot = desk.lot("A", [0.065, 0.085, 0.075])
    theirs = "Piece,Total composite error (um)\n1,45\n2,55\n3,65\n"
    assert "far from" in desk.refusal(
        f"/lots/{lot}/supplier-values", file=file_of(theirs.replace(" (um)", ""))
    )
    desk.post(f"/lots/{lot}/supplier-values", file=file_of(theirs))
    report = desk.post("/nonconformances", of=lot, problem="Cavity 2 is off center.")["id"]
    assert "already" in desk.refusal("/nonconformances", of=lot, problem="Again.")
    assert "1 reported, 1 still open" in desk.page(f"/suppliers/{desk.plant.supplier}")
    closed = {"problem": "Cavity 2 is off center.", "sorted": 500, "found_bad": 125, "state": "closed"}
    assert "root cause" in desk.api.put(f"/api/v1/nonconformances/{report}", json=closed).text
    desk.api.put(
        f"/api/v1/nonconformances/{report}", json=closed | {"cause": "A worn pin.", "action": "A new pin."}
    )
    for text in (desk.issue(report, "nonconformance"), desk.page(f"/nonconformances/{report}")):
        assert "125 bad in 500 sorted (25 %)" in text
        assert "0.0850 mm is 0.0050 mm over" in text
        bias = re.search(r"(\S+) mm ± (\S+)", text).groups()
        # t(4) = 2.776, times 0.01 · √(2/3)
        assert list(map(float, bias)) == approx([-0.02, 0.0227], abs=2e-4)
    assert "0 still open Sorts 125 bad in 500 sorted" in desk.page(f"/suppliers/{desk.plant.supplier}")
    press = Press(desk)
    press.shot(BAD)
    assert "Supplier Press 4" in desk.issue(
        desk.post("/nonconformances", of=press.id, problem="Off.")["id"], "nonconformance"
    )
    assert [url for url, reply in crawl(desk.web) if reply.status_code != 200] == []


def test_attachments_go_into_the_pack_until_they_are_withdrawn(desk):
    lot = desk.lot("A", [GOOD])
    for subject, name in ((desk.plant.revision.id, "drawing.pdf"), (lot, "resin.pdf"), (lot, "wrong.pdf")):
        entry = desk.post("/attachments", of=str(subject), title="A file", file=file_of(name, name))["id"]
    desk.post(f"/attachments/{entry}/withdraw", reason="Another lot's.")
    names = " ".join(zipfile.ZipFile(io.BytesIO(desk.get("/pack", supplier="Acme"))).namelist())
    assert [name in names for name in ("drawing.pdf", "resin.pdf", "wrong.pdf")] == [True, True, False]


def test_the_anova_table_is_aiags(desk):
    file = file_of((ROOT / "tests/data/aiag_grr.csv").read_bytes())
    study = desk.post("/studies", name="AIAG", gauge="G-1", part="T-1", file=file)["id"]
    # 88.362 / 9 = 9.818 and 3.1673 / 2 = 1.5836, each over the interaction's 0.35898 / 18 = 0.019943.
    text = desk.issue(study, "study")
    assert "9 88.362 9.818 492.3" in text
    assert "2 3.1673 1.5836 79.41" in text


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
    assert "No longer holds" in desk.page("/shipments")


def test_a_first_article_and_a_capability_report_fall_with_their_gauge_or_a_record(desk):
    revision, press = desk.plant.part(DRAWN).id, Press(desk)
    first = press.shot()
    assert "CONFORMS" in desk.issue(press.id, "first_article")
    desk.issue(revision, "capability")
    press.did("signed_off")
    press.shot()
    assert doubt_of(desk, press.id) is doubt_of(desk, revision) is None
    desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert "G-1 was put in doubt" in doubt_of(desk, press.id)
    assert "G-1 was put in doubt" in doubt_of(desk, revision)
    assert "IN DOUBT" in desk.issue(press.id, "first_article", reason="The gauge.")
    desk.post(f"/inspections/{first[0]['id']}/void", reason="Wrong gear.")
    assert all(each["doubt"] for each in desk.get("/reports", of=press.id)["items"])


def test_a_nonconformance_follows_its_lots_supplier_and_a_wrong_sheet_is_refused(desk):
    lot, beta = desk.lot("A", [BAD]), desk.post("/suppliers", name="Beta")["id"]
    report = desk.post("/nonconformances", of=lot, problem="Off.")["id"]
    desk.post(f"/lots/{lot}/amendments", supplier="Beta", reason="A slip.")
    assert "Supplier Beta" in desk.issue(report, "nonconformance")
    assert "1 reported" in desk.page(f"/suppliers/{beta}")
    path = f"/lots/{lot}/supplier-values"
    assert "ZZ" in desk.refusal(path, file=file_of("Lot,Piece,Total composite error\nZZ,1,0.05\n"))
    assert "too small" in desk.refusal(path, file=file_of("Piece,Total composite error (um)\n1,0.05\n"))
