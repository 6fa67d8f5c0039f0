"""Nonconformance reports."""

import re

import pytest
from pytest import approx

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.crawling import crawl
from tests.support.desk import file_of
from tests.support.plant import PART
from tests.support.press import BAD, CONTROL, Press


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
    assert "Press Press 4" in desk.issue(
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


def test_a_runs_sort_is_taken_off_its_suspect_lots_until_it_names_them(desk):
    desk.plant.part(PART | {"revision": "B", "control": CONTROL})
    press = Press(desk).going()
    first, second = press.lot("L-1"), press.lot("L-2")
    for lot in (first, second):
        desk.release(lot)
    desk.issue(first)
    press.take(bad=[2])
    counts = {"problem": "Flash.", "sorted": 16, "found_bad": 3}
    report = desk.post("/nonconformances", of=press.id, **counts)["id"]
    press.did("adjusted")
    press.shot()
    press.did("sorted")
    assert desk.get(f"/lots/{first}")["holds"]
    assert desk.standing()
    assert "took out up to 3 nonconforming" in desk.page(f"/lots/{second}")

    def left(lot):
        return desk.refusal("/shipments", number="S", customer="C", lots=[{"lot": lot, "quantity": 9}])

    press.lot("L-3")
    assert all("only 5 pieces" in left(lot) for lot in ("L-1", "L-2"))
    for wrong in ("L-1 3", "L-1: 4", "L-1: 1; L-1: 2", "L-9: 1"):
        assert desk.put(f"/nonconformances/{report}", bad_by_lot=wrong, **counts).status_code in (404, 422)
    assert desk.put(f"/nonconformances/{report}", bad_by_lot="L-1: 3", **counts).status_code == 200
    assert "only 5 pieces" in left("L-1")
    assert "only 8 pieces" in left("L-2")
    assert verify_ledger(desk.plant.store).problem is None


def test_a_lot_with_no_good_piece_has_no_certificate(desk):
    lot = desk.lot("L", [0.04] * 3)
    desk.release(lot)
    desk.post("/nonconformances", of=lot, problem="Flash.", sorted=500, found_bad=500)
    assert "nothing to certify" in desk.refusal("/reports", kind="certificate", of=lot)
