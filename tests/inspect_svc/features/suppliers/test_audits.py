"""Audits and findings: their dates, their corrections and their history."""

from datetime import timedelta
from uuid import UUID

import pytest

from inspect_svc.features.plant.queries import today
from inspect_svc.features.suppliers.models import Audit
from inspect_svc.features.suppliers.queries import last_change_of_audit, overdue_actions
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.audits import audit_fields, day, finding_fields, new_audit, new_finding
from tests.support.desk import file_of


def put(desk, path, **body):
    return desk.api.put(f"/api/v1{path}", json=body)


def test_an_audit_is_not_dated_in_the_future(desk):
    tomorrow = audit_fields(desk, on=day(desk, 1))
    assert "in the future" in desk.refusal(f"/suppliers/{desk.plant.supplier}/audits", **tomorrow)
    assert "in the future" in put(desk, f"/audits/{new_audit(desk)}", **tomorrow, reason="Typo.").text


def test_a_finding_is_not_closed_before_it_was_found(desk):
    stored = Audit(on=desk.plant.see(today) + timedelta(30), auditor="Pat", scope="Molds.")
    audit = desk.plant.do(Writer.append, stored, desk.plant.supplier).id
    closure = f"/findings/{new_finding(desk, audit)}/closure"
    assert "Correct the audit's date" in desk.refusal(closure, reason="Done.")
    put(desk, f"/audits/{audit}", **audit_fields(desk), reason="Wrong month.")
    desk.post(closure, reason="Done.")
    closed_on = day(desk)
    desk.plant.later(days=2)
    later = put(desk, f"/audits/{audit}", **audit_fields(desk), reason="Wrong again.")
    assert f"was closed on {closed_on}" in later.text


def test_a_corrected_audit_keeps_its_id_and_its_past(desk):
    audit = new_audit(desk, summary="Fine.")
    assert put(desk, f"/audits/{audit}", **audit_fields(desk, auditor="Sam")).status_code == 422
    assert (
        "already" in put(desk, f"/audits/{audit}", **audit_fields(desk, summary="Fine."), reason="No.").text
    )
    reply = put(desk, f"/audits/{audit}", **audit_fields(desk, auditor="Sam"), reason="Pat was ill.").json
    now = desk.get(f"/audits/{audit}")
    (listed,) = desk.get(f"/suppliers/{desk.plant.supplier}")["audits"]
    for each in (reply, now, listed):
        assert (each["id"], each["entry"], each["document"]["auditor"]) == (audit, reply["entry"], "Sam")
    (line,) = now["history"]
    assert "auditor from “Pat” to “Sam”; summary from “Fine.” to none" in line
    assert line.endswith("Pat was ill.")
    assert line in desk.page(f"/audits/{audit}")
    assert "Auditor Sam" in desk.issue(audit, "audit")
    assert desk.plant.see(lambda view: view.get(Audit, UUID(audit))).doc.auditor == "Pat"
    assert verify_ledger(desk.plant.store).problem is None


@pytest.mark.parametrize(("file", "content"), [(None, b"old"), (file_of("new", "pin.txt"), b"new")])
def test_a_corrected_finding_keeps_its_file_unless_given_another(desk, file, content):
    audit = new_audit(desk)
    finding = new_finding(desk, audit, due=day(desk, -1), file=file_of("old", "pin.txt"))
    assert len(desk.plant.see(overdue_actions)) == 1
    assert "an owner" in put(desk, f"/findings/{finding}", text="Worn pin.", reason="Less.").text
    put(desk, f"/findings/{finding}", **finding_fields(desk, grade="major"), file=file, reason="Agreed.")
    (now,) = desk.get(f"/audits/{audit}")["findings"]
    assert (now["id"], now["document"]["grade"]) == (finding, "major")
    assert desk.plant.see(overdue_actions) == []
    link = f"/attachments/{now['entry']}"
    assert link in desk.web.get(f"/audits/{audit}").text
    assert desk.web.get(link).data == content
    assert "grade from “minor” to “major”" in desk.page(f"/audits/{audit}")


def test_a_finding_that_was_closed_by_mistake_is_reopened(desk):
    audit = new_audit(desk)
    path = f"/findings/{new_finding(desk, audit, due=day(desk, -1))}"
    assert "not closed" in desk.refusal(f"{path}/reopening", reason="Why not.")
    desk.post(f"{path}/closure", reason="Replaced.")
    assert desk.plant.see(overdue_actions) == []
    desk.post(f"{path}/reopening", reason="That was another pin.")
    assert desk.get(f"/audits/{audit}")["findings"][0]["closure"] is None
    assert len(desk.plant.see(overdue_actions)) == 1
    desk.post(f"{path}/closure", reason="Now it is.")
    now = desk.get(f"/audits/{audit}")
    assert now["findings"][0]["closure"]["why"] == "Now it is."
    assert [line.split()[5] for line in now["history"]] == ["closed", "reopened", "closed"]


def test_each_change_of_an_audit_is_its_last_until_the_next(desk):
    audit = new_audit(desk)
    path = f"/findings/{new_finding(desk, audit)}"
    for change in (
        lambda: new_finding(desk, audit),
        lambda: desk.post(f"{path}/closure", reason="Done."),
        lambda: desk.post(f"{path}/reopening", reason="Not done."),
        lambda: put(desk, path, **finding_fields(desk, owner="Lab"), reason="Moved."),
        lambda: put(desk, f"/audits/{audit}", **audit_fields(desk, auditor="Sam"), reason="Typo."),
    ):
        change()
        seq = desk.plant.see(lambda view: view.last_seq)
        new_finding(desk, new_audit(desk))
        assert desk.plant.see(last_change_of_audit, UUID(audit)) == seq


def test_a_stale_correction_is_refused(desk):
    audit = new_audit(desk)
    finding = new_finding(desk, audit)
    for path, seen, first, second in (
        (f"/audits/{audit}", audit, audit_fields(desk, auditor="Sam"), audit_fields(desk, scope="Resin.")),
        (
            f"/findings/{finding}",
            finding,
            finding_fields(desk, owner="Lab"),
            finding_fields(desk, grade="major"),
        ),
    ):
        entry = put(desk, path, **first, reason="First.").json["entry"]
        for version, status in ((seen, 409), (entry, 200)):
            reply = desk.api.put(
                f"/api/v1{path}", json=second | {"reason": "Second."}, headers={"If-Match": version}
            )
            assert reply.status_code == status
