"""No revision comes into force by accident."""

import re

import pytest

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import file_of
from tests.support.plant import BORE, PART

TIGHTER = PART | {"revision": "C", "quality": PART["quality"] | {"total_composite": 0.05}}


def draft(desk, part=PART, **keys):
    return desk.post("/parts", **part | keys)


def approve(desk, revision, **keys):
    return desk.post(f"/parts/{revision['id']}/approval", confirmed=True, **keys)


def in_force(desk, number):
    return desk.get(f"/lots/{desk.lot(number)}")["document"]["revision_id"]


def test_an_approval_names_what_it_replaces_and_the_limits_that_change(desk):
    newer = draft(desk, TIGHTER, characteristic=[BORE])
    changes = [
        "Total composite error was max 0.080 mm, and is max 0.050 mm",
        "Bore was none, and is 6.000 to 6.050 mm",
    ]
    for path in (f"/parts/{newer['id']}/approve", "/parts/drafts"):
        assert all(words in desk.page(path) for words in ["It replaces T-1 rev. A", *changes])
    replaces = approve(desk, newer)["replaces"]
    assert (replaces["id"], replaces["changes"]) == (str(desk.plant.revision.id), changes)
    assert f"Replaces T-1 rev. A. Changes: {changes[0]}" in desk.page(f"/parts/{newer['id']}")


@pytest.mark.parametrize("label", ["B", "", "-", "NC", "7", "N/A", "NA", "X1", "C old"])
def test_a_draft_that_is_not_plainly_later_needs_a_step_back_with_a_reason(desk, label):
    older = draft(desk, revision=label)
    newer = approve(desk, draft(desk, TIGHTER))
    path = f"/parts/{older['id']}"
    assert "later than T-1 rev. C" in desk.refusal(f"{path}/approval", confirmed=True)
    assert "later than T-1 rev. C" in desk.refusal(
        "/parts/approvals", versions=[older["entry"]], confirmed=True
    )
    assert "reason" in desk.refusal(f"{path}/go-back", confirmed=True)
    assert in_force(desk, "A") == newer["id"]
    desk.post(f"{path}/go-back", confirmed=True, reason="The customer withdrew C.")
    assert in_force(desk, "B") == older["id"]
    assert "was max 0.050 mm, and is max 0.080 mm. Put in force out of order: The customer" in desk.page(path)


def test_an_imported_row_with_no_revision_cannot_be_ticked(desk):
    head = "number,units,teeth,module,pressure angle,master teeth,master tooth thickness,total composite\n"
    rows = desk.post(
        "/parts/sheet", file=file_of(head + "T-1,mm,32,1,20,48,1.5708,0.2\nN,mm,32,1,20,48,1.5708,0.2\n")
    )
    offered = re.findall(r'name="draft" value="(.*?)"', desk.web.get("/parts/drafts").text)
    assert offered == [rows["items"][1]["entry"]]


def test_a_superseded_revision_comes_back_and_gives_way_again(desk):
    first, newer = str(desk.plant.revision.id), draft(desk, TIGHTER)
    assert "no step back" in desk.refusal(f"/parts/{newer['id']}/go-back", confirmed=True, reason="Why not.")
    approve(desk, newer)
    assert desk.post(f"/parts/{first}/go-back", confirmed=True, reason="Too soon.")["state"] == "approved"
    assert "in force already" in desk.refusal(f"/parts/{first}/go-back", confirmed=True, reason="Twice.")
    assert in_force(desk, "A") == first
    desk.roll("A")
    assert len(desk.charted()) == 1
    assert "T-1 rev. A is in force in its place" in desk.page(f"/parts/{newer['id']}")
    desk.post(f"/parts/{newer['id']}/go-back", confirmed=True, reason="Now it is time.")
    assert in_force(desk, "B") == newer["id"]
    assert verify_ledger(desk.plant.store).problem is None


def test_an_approval_is_refused_if_another_came_between(desk):
    latest = draft(desk, revision="D")
    approve(desk, draft(desk, TIGHTER))
    assert "while you were checking" in desk.refusal(
        f"/parts/{latest['id']}/approval", confirmed=True, seen=latest["seen"]
    )
    assert approve(desk, latest, seen=desk.get(f"/parts/{latest['id']}")["seen"])["state"] == "approved"


def test_a_discarded_draft_is_never_approved_and_frees_its_revision(desk):
    wrong = draft(desk, revision="B")
    path = f"/parts/{wrong['id']}"
    assert desk.post(f"{path}/discard", reason="Another part's numbers.")["state"] == "discarded"
    assert "discarded" in desk.refusal(f"{path}/approval", confirmed=True)
    assert "discarded" in desk.refusal(f"{path}/go-back", confirmed=True, reason="After all.")
    assert desk.api.put(f"/api/v1{path}", json=PART | {"revision": "B"}).status_code == 409
    assert "No draft awaits approval" in desk.page("/parts/drafts")
    right = approve(desk, draft(desk, revision="B"))
    assert "already approved" in desk.refusal(f"/parts/{right['id']}/discard", reason="No.")
