"""The plant's paper, its logo and its rule on who may release."""

import io

from pypdf import PdfReader
from pytest import approx

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import file_of
from tests.support.paperwork import logo
from tests.support.press import GOOD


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
