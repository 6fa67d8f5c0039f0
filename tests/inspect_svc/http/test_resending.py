"""A form that is sent twice is saved once."""

import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from inspect_svc.features.accounts.models import Token
from inspect_svc.features.equipment.models import Calibration
from inspect_svc.features.suppliers.models import Audit
from inspect_svc.ledger.submissions import Submission
from inspect_svc.ledger.tables import notes
from tests.support.forms import OpenForm, text_of

AUDIT = {"on": "2024-03-01", "auditor": "Ann", "scope": "Molding"}


def count(desk, model):
    return len(desk.plant.see(lambda view: view.every(model)))


@pytest.fixture
def audit(desk):
    return OpenForm(desk.web, f"/suppliers/{desk.plant.supplier}/audits/new")


def test_a_repeat_saves_nothing_and_leads_where_the_first_did(desk, audit):
    first, second = audit.send(**AUDIT), audit.send()
    assert (second.status_code, second.location) == (303, first.location)
    assert "saved only once" in desk.page(second.location)
    assert count(desk, Audit) == 1


def test_other_values_or_a_new_form_are_saved(desk, audit):
    first = audit.send(**AUDIT)
    audit.send(scope="Packing")
    assert audit.send(scope="Molding").location == first.location
    OpenForm(desk.web, audit.path).send(**AUDIT)
    assert count(desk, Audit) == 3


def test_a_refused_form_can_be_sent_again_once_the_cause_is_gone(desk):
    form = OpenForm(desk.web, "/equipment/new/gauge")
    assert form.send(name="G-1").status_code == 409
    desk.api.put(f"/api/v1/equipment/{desk.plant.gauge}", json={"kind": "gauge", "name": "G-0"})
    assert "G-1" in desk.page(form.send().location)


def test_many_at_once_are_saved_once(desk):
    form = OpenForm(desk.web, "/equipment/new/gauge")
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: form.send(name="G-2"), range(6)))
    assert {(each.status_code, each.location) for each in replies} == {(303, replies[0].location)}
    assert [each["document"]["name"] for each in desk.get("/equipment")["items"]].count("G-2") == 1


def test_a_repeat_is_known_though_the_server_died_before_it_answered(desk, audit, monkeypatch):
    monkeypatch.setattr(Submission, "answered", lambda *_: None)
    monkeypatch.setattr("inspect_svc.http.submissions._PATIENCE", 0)
    audit.send(**AUDIT)
    assert "saved only once" in desk.page(audit.send().location)
    assert count(desk, Audit) == 1


def test_a_reload_makes_no_second_token_and_says_what_to_do(desk):
    before = count(desk, Token)
    form = OpenForm(desk.web, "/tokens/new")
    assert "gq_" in form.send(name="MES").text
    shown = desk.page(form.send().location)
    assert "If you did not copy it, revoke that token below and issue a new one." in shown
    assert "gq_" not in shown
    assert count(desk, Token) == before + 1


def test_ones_own_edit_is_neither_saved_twice_nor_called_stale(desk):
    form = OpenForm(desk.web, "/plant")
    start = desk.plant.see(lambda view: view.last_seq)
    assert [form.send(address=each).status_code for each in "AABA"] == [303] * 4
    assert desk.plant.see(lambda view: view.last_seq) == start + 3
    assert desk.get("/plant")["address"] == "A"


def test_a_files_content_tells_a_repeat_from_a_new_sending(desk):
    before = count(desk, Calibration)
    form = OpenForm(desk.web, f"/equipment/{desk.plant.gauge}/calibrate")
    for content in (b"one", b"one", b"two"):
        file = (io.BytesIO(content), "certificate.txt")
        assert form.send(due="2099-01-01", by="Lab", result="in_tolerance", file=file).status_code == 303
    assert count(desk, Calibration) == before + 2
    last = desk.plant.see(lambda view: view.file(view.every(Calibration)[-1].doc.certificate.sha256))
    assert last == b"two"


def test_a_report_is_issued_once(desk):
    form = OpenForm(desk.web, f"/issue/lot/{desk.lot('L-1', [0.04] * 3)}")
    first, second = form.send(), form.send()
    assert (second.status_code, second.location) == (303, first.location), text_of(second)


def test_receipts_are_forgotten_after_a_month(desk, audit):
    def receipts():
        rows = desk.plant.see(lambda view: view.connection.execute(notes.select()).all())
        return sum(row.key.startswith("receipts of") for row in rows)

    audit.send(**AUDIT)
    for _ in range(2):
        desk.plant.later(days=20)
        OpenForm(desk.site.signed_in("admin"), audit.path).send(**AUDIT)
        assert receipts() == 2
