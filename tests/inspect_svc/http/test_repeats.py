"""Any call can be sent twice, and two can be sent at once."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from inspect_svc.features.inspections import batches, rolling
from inspect_svc.ledger.tables import notes
from tests.support.desk import file_of
from tests.support.press import BAD, Press


def send(desk, path, key="k", **body):
    return desk.api.post(f"/api/v1{path}", json=body, headers={"Idempotency-Key": key})


def test_a_repeated_sort_does_not_clear_a_later_fail(desk):
    run = Press(desk).going()
    run.shot(BAD)
    first = send(desk, f"/runs/{run.id}/events", kind="sorted", reason="Box 1.")
    run.shot(BAD)
    assert send(desk, f"/runs/{run.id}/events", reason="Box 1.", kind="sorted").json == first.json
    assert run.now()["suspect"][-1]["sorted_at"] is None
    assert "another request" in send(desk, f"/runs/{run.id}/events", kind="note", reason="So.").text


def test_a_repeat_gives_the_first_reply_and_a_refusal_uses_up_no_key(desk):
    desk.certified("A")
    shipment = {"number": "S", "customer": "C", "lots": [{"lot": "A", "quantity": 5}]}
    assert send(desk, "/shipments", **shipment | {"lots": [{"lot": "B", "quantity": 5}]}).status_code == 404
    run = Press(desk).going()
    calls = {"/shipments": shipment, "/tokens": {"name": "MES"}, "/inspections": desk.job(None, run="R-1")}
    first = {path: send(desk, path, **body).json for path, body in calls.items()}
    run.did("ended")
    assert {path: send(desk, path, **body).json for path, body in calls.items()} == first
    stored = desk.plant.see(lambda view: str(view.connection.execute(notes.select()).all()))
    assert first["/tokens"]["secret"] not in stored


@pytest.mark.slow
def test_two_at_once_save_one_lot_and_issue_two_certificates(desk):
    lots = [desk.lot(number, [0.04] * 3) for number in "AB"]
    for lot in lots:
        desk.release(lot)
    with ThreadPoolExecutor(2) as pool:
        opened = list(
            pool.map(lambda _: send(desk, "/lots", number="C", part="T-1", size=500, supplier="Acme"), "12")
        )
        issued = list(pool.map(lambda lot: desk.send("/reports", kind="certificate", of=lot), lots))
    assert opened[0].json["id"] == opened[1].json["id"]
    assert len({reply.json["document"]["number"] for reply in issued}) == 2


def meanwhile(monkeypatch, module, name, other):
    """Run `other` once, just after the next call of that function."""
    function = getattr(module, name)

    def and_then(*args, **keys):
        monkeypatch.setattr(module, name, function)
        return (function(*args, **keys), other())[0]

    monkeypatch.setattr(module, name, and_then)


def test_two_pieces_that_begin_a_check_at_once_are_of_one_check(desk, monkeypatch):
    run = Press(desk)
    meanwhile(monkeypatch, rolling, "judge", lambda: desk.plant.roll(run="R-1"))
    run.shot(0.04)
    assert [each["by_cavity"] for each in run.now()["checks"]] == [
        {"1": "pass", "2": "pass", "3": "invalid", "4": "invalid"}
    ]


def test_a_sheet_is_judged_again_if_its_lot_changes_before_it_is_saved(desk, monkeypatch):
    desk.lot("A")
    meanwhile(monkeypatch, batches, "_batch", lambda: desk.plant.roll("fail", lot="A"))
    sheet = file_of("Piece,TCE,TTE,Testing radius\n1,0.04,0.01,16\n")
    assert "Give the reason" in desk.refusal("/measurements/sheet", lot="A", gauge="G-1", file=sheet)
