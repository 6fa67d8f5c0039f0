"""The control plan has versions of its own, apart from the drawing's revisions."""

import io
import json
import tomllib
import zipfile

import pytest

from tests.support.desk import Desk
from tests.support.plant import BORE, PART

DRAWING = PART | {"characteristic": [BORE]}
TABLE = {"scheme": "fixed", "sample_size": 3, "check_hours": 4}
TIGHTER = {
    "scheme": "fixed",
    "sample_size": 5,
    "check_hours": 2,
    "characteristic_hours": {"Bore": 8},
    "ppk": 1.67,
}


@pytest.fixture
def desk(site):
    desk = Desk(site)
    desk.part = f"/parts/{desk.plant.part(DRAWING | {'revision': 'B', 'control': TABLE}).id}"
    return desk


def change(desk, **keys):
    return desk.put(f"{desk.part}/control", **{"reason": "New mold."} | keys)


def in_force(desk):
    return {key: value for key, value in desk.get(f"{desk.part}/control")["plan"].items() if value}


def test_new_lots_and_the_part_file_follow_a_new_plan_and_open_lots_keep_theirs(desk):
    earlier = desk.lot("A")
    assert change(desk, **TIGHTER).status_code == 200
    later = desk.post("/lots", number="B", part="T-1", size=500, supplier="Acme")["document"]
    assert later["plan"]["sample_size"] == 5
    assert f"/parts/{later['revision_id']}" == desk.part
    amended = desk.post(f"/lots/{earlier}/amendments", size=600, reason="Miscounted.")["document"]
    assert amended["plan"]["sample_size"] == 3
    assert "departure" not in amended
    assert tomllib.loads(desk.get(f"{desk.part}/file").decode())["control"] == TIGHTER
    assert "Bore every 8 h; a Ppk target of 1.67 admin token New mold." in desk.page(desk.part)
    assert "Bore: 8" in desk.web.get(f"{desk.part}/edit").text


def test_a_copied_revision_brings_back_no_earlier_plan_and_a_new_table_is_a_version(desk):
    change(desk, **TIGHTER)
    copied = desk.plant.part(DRAWING | {"revision": "C", "control": TABLE})
    assert "an earlier plan, so it is not used" in copied.approval.why
    assert in_force(desk) == TIGHTER
    desk.plant.part(PART | {"revision": "D"})
    assert in_force(desk) == {"scheme": "fixed", "sample_size": 5, "check_hours": 2, "ppk": 1.67}
    new = desk.plant.part(PART | {"revision": "E", "control": {"check_hours": 1}})
    assert "and is a check every 1 h" in new.approval.why
    assert in_force(desk) == {"check_hours": 1}
    assert desk.get(f"{desk.part}/control")["versions"][-1]["why"] == "It came with T-1 rev. E."


def test_a_bad_or_stale_plan_is_refused(desk):
    assert "Name one of Bore" in change(desk, characteristic_hours={"Boer": 8}).text
    assert "Write it as Bore: 8" in change(desk, characteristic_hours="8").text
    assert change(desk, cavities_per_check=0).status_code == 422
    assert change(desk, check_hours=2, reason="").status_code == 422
    assert "Name one of Bore" in desk.refusal(
        "/parts", **DRAWING, control={"characteristic_hours": {"Hub": 1}}
    )
    seen = {"If-Match": desk.get(f"{desk.part}/control")["entry"]}
    change(desk, check_hours=2)
    stale = desk.api.put(
        f"/api/v1{desk.part}/control", json={"check_hours": 9, "reason": "Mine."}, headers=seen
    )
    assert stale.status_code == 409
    assert in_force(desk) == {"check_hours": 2}


@pytest.mark.slow
def test_an_audit_pack_holds_the_versions(desk):
    change(desk, **TABLE | {"ppk": 1.33})
    desk.lot("A", [0.04])
    with zipfile.ZipFile(io.BytesIO(desk.get("/pack", part="T-1"))) as pack:
        lines = [json.loads(line) for line in pack.read("records.jsonl").splitlines()]
    assert [line["why"] for line in lines if line["kind"] == "control_plan"] == ["New mold."]
