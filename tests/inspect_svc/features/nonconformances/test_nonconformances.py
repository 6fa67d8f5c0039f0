"""Nonconformance reports."""

import re

import pytest
from pytest import approx

from tests.support.crawling import crawl
from tests.support.desk import file_of
from tests.support.press import BAD, Press


@pytest.mark.slow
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


def test_a_nonconformance_follows_its_lots_supplier_and_a_wrong_sheet_is_refused(desk):
    lot, beta = desk.lot("A", [BAD]), desk.post("/suppliers", name="Beta")["id"]
    report = desk.post("/nonconformances", of=lot, problem="Off.")["id"]
    desk.post(f"/lots/{lot}/amendments", supplier="Beta", reason="A slip.")
    assert "Supplier Beta" in desk.issue(report, "nonconformance")
    assert "1 reported" in desk.page(f"/suppliers/{beta}")
    path = f"/lots/{lot}/supplier-values"
    assert "ZZ" in desk.refusal(path, file=file_of("Lot,Piece,Total composite error\nZZ,1,0.05\n"))
    assert "too small" in desk.refusal(path, file=file_of("Piece,Total composite error (um)\n1,0.05\n"))
