"""A floor PC that still runs an earlier release, taken from this repository's history, against today's server."""

import json
from contextlib import closing
from uuid import UUID

import pytest

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs.summary import summarize_run
from inspect_svc.ledger.store import Store
from inspect_svc.sync import api as syncing
from inspect_svc.sync.link import Link
from tests.support.desk import Desk
from tests.support.floor_pc import on_server
from tests.support.old_releases import run_in_release
from tests.support.plant import PART
from tests.support.press import Press

NEWER_PART = PART | {"number": "T-2", "quality": PART["quality"] | {"needs_proof": True}}

# It runs inside 1.0.0, with that release's own test plant.
ON_THE_OLD_PC = """
import json, sys
from pathlib import Path
from uuid import uuid4
import inspect_svc
from inspect_svc.station.link import Link
from inspect_svc.store.documents import Lot, Station
from inspect_svc.store.ledger import Actor
from inspect_svc.store.store import Store
from inspect_svc.workflows.accounts import sign_in_by_badge
from tests.plant import Plant

assert Path(inspect_svc.__file__).is_relative_to(Path.cwd())
pc = Plant.__new__(Plant)
pc.store, pc.actor = Store(Path("pc"), replica=True), Actor(uuid4(), "Test operator", "operator")
link = Link(pc.store, *sys.argv[1:3])
sign_in_by_badge(pc.store, "B-77", "2468", "")
active = pc.see(lambda view: view.latest(Station, link.station_id)).doc.active
if active:
    pc.set_bench(link.station_id)
    for verdict in ("pass", "fail"):
        pc.roll(verdict, lot="L-1", station="East", zero=None)
link.sync()
lots = [lot.doc.number for lot in pc.see(lambda view: view.every(Lot))]
print(json.dumps({"problem": link.problem, "waiting": link.waiting()[0], "lots": lots, "active": active}))
"""


ON_THE_PC_OF_1_1 = """
import json, sys
from pathlib import Path
from uuid import uuid4
import inspect_svc
from inspect_svc.station.link import Link
from inspect_svc.store.ledger import Actor
from inspect_svc.store.runs import active_runs
from inspect_svc.store.store import Store
from inspect_svc.workflows import runs
from tests.plant import Plant, another, trace_that

assert Path(inspect_svc.__file__).is_relative_to(Path.cwd())
pc = Plant.__new__(Plant)
pc.store, pc.actor = Store(Path("pc"), replica=True), Actor(uuid4(), "Test operator", "operator")
link = Link(pc.store, *sys.argv[1:3])
pc.set_bench(link.station_id)
states = [each.state for each in pc.see(active_runs)]
cavities = [pc.roll(trace=another(trace_that("pass")), run="R-2", station="East", zero=None).cavity for _ in range(4)]
pc.roll("fail", lot="L-1", station="East", zero=None)
pc.do(runs.start_run, runs.RunForm(part="T-1", press="Press 9", mold="M-9", number="R-9"))
link.sync()
print(json.dumps({"problem": link.problem, "waiting": link.waiting()[0], "states": states, "cavities": cavities}))
"""


@pytest.fixture
def old_pc(site, tmp_path):
    site.plant.account("operator", badge="B-77", pin="2468")

    def run(station, release="1.0.0", script=ON_THE_OLD_PC):
        with site.served() as url:
            token = site.plant.token("station", station)
            return json.loads(run_in_release(release, tmp_path / "old", script, url, token))

    return run


@pytest.mark.needs("git")
def test_one_of_1_1_takes_whole_shots_that_count_and_learns_the_plan_once_upgraded(site, old_pc, tmp_path):
    desk = Desk(site)
    revision = site.plant.part(
        PART | {"revision": "B", "control": {"check_hours": 4, "cavities_per_check": 2}}
    )
    press = Press(desk).going()
    press.take()
    held = Press(desk, "R-2", mold="M-2").going()
    held.take(bad=[1])
    held.did("adjusted")
    site.plant.lot(part="", supplier="", run="R-1")
    desk.put(f"/parts/{revision.id}/control", check_hours=2, cavities_per_check=1, reason="New steel.")
    station = site.plant.station("East", remote=True)
    found = old_pc(station, "1.1.0", ON_THE_PC_OF_1_1)
    assert found == {"problem": "", "waiting": 0, "states": ["held", "running"], "cavities": [1, 2, 3, 4]}
    assert (held.state, press.state) == ("running", "due")
    assert desk.get(f"/runs/{desk.get('/runs')['items'][0]['id']}")["plan"]["check_hours"] == 2
    assert "until they are upgraded: East" in desk.page(f"/runs/{press.id}")
    with (
        site.served() as url,
        closing(Store(tmp_path / "old" / "pc", replica=True)) as store,
        closing(Link(store, url, site.plant.token("station", station))) as link,
    ):
        link.sync()
        with store.read() as view:
            assert len(summarize_run(view, UUID(held.id)).next_cavities) == 1
            assert revision_of(view, revision.id).part == revision.part


@pytest.mark.needs("git")
def test_it_inspects_and_delivers_and_is_offered_only_what_it_can_judge(site, old_pc):
    desk = Desk(site)
    desk.post(f"/lots/{desk.lot('L-1')}/cancel", reason="Opened twice.")
    lot = site.plant.lot()
    desk.post(f"/lots/{lot.id}/amendments", customer="Example Inc.", reason="Left out.")
    desk.post(f"/parts/{site.plant.revision.id}/name", name="Idler", reason="It had none.")
    desk.post(f"/calibrations/{desk.calibrate(site.plant.gauge)}/void", reason="Entered twice.")
    site.plant.part(NEWER_PART)
    site.plant.lot("L-2", part="T-2")
    assert old_pc(site.plant.station("East", remote=True)) == {
        "problem": "",
        "waiting": 0,
        "lots": ["L-1", "L-1"],
        "active": True,
    }
    assert [record.evaluation.verdict for record in on_server(site)] == ["pass", "fail"]
    assert site.plant.tally(lot).done == 2
    assert site.plant.tally(lot).failed == 1
    assert "Due an upgrade" in site.signed_in("admin").get("/stations").text


@pytest.mark.needs("git")
def test_a_bench_that_it_would_misread_is_switched_off_there(site, old_pc):
    found = old_pc(site.plant.station("East", remote=True, turning={"counts_per_turn": 4096}))
    assert found["problem"] == ""
    assert found["active"] is False


def test_todays_floor_pc_passes_over_new_keys_and_delivers_though_the_answer_is_nonsense(floor, monkeypatch):
    site, east, _ = floor
    sound = syncing.catalog

    def from_the_future(*arguments):
        catalog = sound(*arguments)
        entries = [
            each | {"body": json.dumps(json.loads(each["body"]) | {"new": 1})} for each in catalog.entries
        ]
        return catalog.model_copy(update={"entries": entries})

    monkeypatch.setattr(syncing, "catalog", from_the_future)
    site.plant.lot("L-2")
    east.link.sync()
    made = east.roll(lot="L-2")
    monkeypatch.setattr(syncing, "catalog", lambda *_: {})
    east.link.sync()
    assert on_server(site) == [made]
    assert "not understood" in east.link.problem
    assert "Due an upgrade" not in site.signed_in("admin").get("/stations").text
