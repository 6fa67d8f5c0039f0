"""Two people have one form open. The second to save must not undo the first."""

from uuid import UUID

import pytest

from inspect_svc.features.accounts.models import Account
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.ledger.kinds import all_kinds
from tests.support.forms import OpenForm, text_of
from tests.support.plant import PART

LIMIT = "feature__0__quality__total_composite"


@pytest.fixture
def ann(desk):
    desk.plant.account("admin", login="ann", name="Ann")
    return desk.site.signed_in("ann")


def nonconformance(desk):
    lot = desk.lot("L-1", [0.2])
    reply = OpenForm(desk.web, f"/nonconformances/of/{lot}").send(problem="Runout\r\non cavity 1")
    return f"{reply.location}/edit"


def draft(desk):
    return desk.post("/parts", **PART | {"number": "NEW"})["id"]


def audit(desk):
    return desk.post(f"/suppliers/{desk.plant.supplier}/audits", on="2024-03-01", auditor="Ann", scope="All")[
        "id"
    ]


def finding(desk):
    action = {"action": "Label them", "owner": "Joe", "due": "2024-04-01"}
    return desk.post(f"/audits/{audit(desk)}/findings", text="No labels", **action)["id"]


# Where the form is, what Ann types, and what the other person types.
EDITS = {
    "account": (
        lambda desk: f"/accounts/{desk.plant.account('operator').subject}/edit",
        {"active": "false"},
        {"name": "Joe"},
    ),
    "equipment": (
        lambda desk: f"/equipment/{desk.plant.master}/edit",
        {"tooth_thickness": "1.571"},
        {"serial": "77"},
    ),
    "station": (
        lambda desk: f"/stations/{desk.plant.station(port=None)}/edit",
        {"setting_hours": "4"},
        {"name": "Bench 9"},
    ),
    "supplier": (
        lambda desk: f"/suppliers/{desk.plant.supplier}/edit",
        {"active": "false"},
        {"name": "Acme Ltd"},
    ),
    "revision": (lambda desk: f"/parts/{draft(desk)}/edit", {LIMIT: "0.06"}, {"name": "Idler"}),
    "set-up": (
        lambda desk: f"/start/{draft(desk)}/part",
        {LIMIT: "0.06"},
        {"feature__0__quality__tooth_to_tooth": "0.02"},
    ),
    "nonconformance": (
        nonconformance,
        {"cause": "Worn gate", "sorted": "200", "found_bad": "3"},
        {"owner": "Joe"},
    ),
    "audit": (lambda desk: f"/audits/{audit(desk)}/edit", {"scope": "Molding"}, {"auditor": "Joe"}),
    "finding": (lambda desk: f"/findings/{finding(desk)}/edit", {"text": "No log"}, {"action": "Keep one"}),
    "plant": (lambda desk: "/plant", {"address": "1 Mill Road"}, {"name": "Gear Works"}),
    "paperwork": (lambda desk: "/plant/documents", {"second_person": "true"}, {"paper": "A4"}),
    "alerts": (lambda desk: "/alerts", {"webhook": "http://127.0.0.1:9/hook"}, {"rejected_lot": "false"}),
    "amendment": (lambda desk: f"/lots/{desk.lot('L-1')}/amend", {"customer": "Bolt"}, {"order": "PO-7"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EDITS)
def test_a_stale_form_is_refused_and_then_saves_both_changes(desk, ann, name):
    where, hers, his = EDITS[name]
    path = where(desk)
    stale = OpenForm(desk.web, path)
    reason = {"reason": "A check"} if "reason" in stale.values else {}
    assert OpenForm(ann, path).send(**hers, **reason).status_code == 303
    entries = desk.plant.see(lambda view: view.last_seq)

    refused = stale.send(**his, **reason)
    assert refused.status_code == 409
    assert "Nothing was saved: since you opened this, Ann " in text_of(refused)
    assert stale.send().status_code == 409  # a reload of the refusal
    assert desk.plant.see(lambda view: view.last_seq) == entries

    assert stale.shown_again(refused).send().status_code == 303
    both = {key.replace("__", "."): value for key, value in (hers | his).items()}
    assert both.items() <= OpenForm(desk.web, path).values.items()


def test_the_refusal_says_who_changed_what_and_keeps_what_was_typed_over_it(desk, ann):
    path = nonconformance(desk)
    stale = OpenForm(desk.web, path)
    OpenForm(ann, path).send(cause="Worn gate", owner="Ann")
    refused = stale.send(owner="Joe")
    assert "Ann changed Root cause, Owner." in text_of(refused)
    assert "Root cause was empty and is now “Worn gate”." in text_of(refused)
    assert "Owner was empty and is now “Ann”; saving puts your “Joe” in its place." in text_of(refused)
    assert "What is wrong was" not in text_of(refused)
    assert stale.shown_again(refused).values["owner"] == "Joe"


def test_a_form_that_was_refused_for_a_typo_is_still_stale(desk, ann):
    account = desk.plant.account("operator").subject
    stale = OpenForm(desk.web, f"/accounts/{account}/edit")
    OpenForm(ann, stale.path).send(active="false")
    typo = stale.send(pin="12")
    assert typo.status_code == 422
    assert stale.shown_again(typo).send(pin="1234").status_code == 409
    assert desk.plant.see(lambda view: view.latest(Account, account).doc.active) is False


def test_a_change_after_the_refusal_is_refused_in_its_turn(desk, ann):
    stale = OpenForm(desk.web, "/plant")
    OpenForm(ann, "/plant").send(address="1 Mill Road")
    merged = stale.shown_again(stale.send(name="Gear Works"))
    OpenForm(ann, "/plant").send(address="2 Mill Road")
    assert "Address was “1 Mill Road” and is now “2 Mill Road”." in text_of(merged.send())


def test_a_change_to_something_else_makes_no_form_stale(desk, ann):
    form = OpenForm(desk.web, f"/equipment/{desk.plant.master}/edit")
    OpenForm(ann, f"/equipment/{desk.plant.gauge}/edit").send(serial="1", reason="Found it")
    assert form.send(serial="2", reason="Found it").status_code == 303


def test_a_stale_draft_takes_a_row_that_was_added_meanwhile(desk, ann):
    revision = draft(desk)
    stale = OpenForm(desk.web, f"/parts/{revision}/edit")
    OpenForm(ann, stale.path).send(characteristic__0__name="Bore", characteristic__0__max="6.05")
    assert stale.shown_again(stale.send(name="Idler")).send().status_code == 303
    part = desk.plant.see(revision_of, UUID(revision)).part
    assert (part.name, [(each.name, each.max) for each in part.characteristic]) == ("Idler", [("Bore", 6.05)])


def test_the_api_may_name_the_entry_that_it_saw(desk):
    path = f"/api/v1/equipment/{desk.plant.gauge}"
    seen = {"If-Match": desk.api.get(path).json["entry"]}
    gauge = {"kind": "gauge", "name": "G-1"}
    assert desk.api.put(path, json=gauge | {"serial": "1"}, headers=seen).status_code == 200
    refused = desk.api.put(path, json=gauge, headers=seen)
    assert refused.status_code == 409
    assert "admin token changed Serial" in refused.json["error"]["message"]
    assert desk.api.put(path, json=gauge, headers={"If-Match": "yesterday"}).status_code == 422
    assert desk.api.put(path, json=gauge, headers={"If-Match": "*"}).status_code == 200
    assert desk.api.put(path, json=gauge).status_code == 200


def test_the_api_may_name_the_etag_that_it_saw(desk):
    path = f"/api/v1/lots/{desk.lot('L-1')}"

    def amend(order, etag):
        body = {"order": order, "reason": "Typo"}
        return desk.api.post(f"{path}/amendments", json=body, headers={"If-Match": etag})

    old = desk.api.get(path).headers["ETag"]
    assert amend("PO-1", old).status_code == 200
    assert "changed Order (Typo)" in amend("PO-2", old).json["error"]["message"]
    assert amend("PO-2", desk.api.get(path).headers["ETag"]).status_code == 200


@pytest.mark.slow
def test_the_apis_description_offers_if_match_on_edits(desk):
    paths = desk.get("/openapi.json")["paths"]
    for path in ("/accounts/{account_id}", "/parts/{revision_id}", "/plant"):
        assert "If-Match" in [each["name"] for each in paths[f"/api/v1{path}"]["put"]["parameters"]]


def test_every_correction_is_declared_as_an_edit():
    models = {kind.model for kind in all_kinds()}
    corrections = [kind for kind in all_kinds() if kind.model.__mro__[1] in models]
    assert "amendment" in [kind.name for kind in corrections]
    assert [kind.name for kind in corrections if not kind.edited] == []
