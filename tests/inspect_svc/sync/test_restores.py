"""A server that is restored under its floor PCs, and what a station's token may deliver."""

import random
from contextlib import suppress
from uuid import uuid4

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.features.deliveries.queries import unsettled
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.runs.actions import RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.queries import is_trial, run_numbered, standing_of_run
from inspect_svc.features.runs.shots import checks_of
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PART
from tests.support.press import BAD, Press
from tests.support.works import check
from tolerances import InputError
from tolerances.record import PieceRecord

pytestmark = pytest.mark.slow


def test_a_lost_revision_blocks_nothing_and_its_floor_pc_follows_the_server(works):
    east, lot = works.pcs[0], works.plant.lot("OLD")
    works.back_up()
    works.plant.part(PART | {"revision": "B"})
    for _ in range(3):
        works.plant.roll(lot="OLD")
    works.plant.decide(lot)
    works.sync()
    east.do(start_run, RunForm(part="T-1", press="P", mold="M", number="R"))
    works.restore()
    check(east, "R", "fail")
    works.sync()
    assert (east.link.problem, east.link.waiting()) == ("", (0, 0))
    assert [each["what"] for each in works.waiting()] == ["A fail of T-1, in run R", "Run R of T-1, on P"]
    assert east.see(current_revision, "T-1").part.revision == "A"
    with pytest.raises(Conflict, match="no longer has this run's revision"):
        check(east, "R")
    east.roll("fail", lot="OLD")
    works.sync()
    assert works.desk.get(f"/lots/{lot.id}")["state"] == "failed"
    assert "wait for an engineer: 2" in works.desk.page("/")
    assert verify_ledger(east.store).problem is None


def test_a_fail_of_a_lost_lot_holds_up_the_next_of_its_number_until_it_is_settled(works):
    works.back_up()
    works.plant.lot("L")
    works.sync()
    works.pcs[0].roll("fail", lot="L")
    works.sync()
    works.restore()
    lot = works.desk.certified("l")
    works.sync()
    assert "A fail of T-1, in lot L" in works.desk.standing()
    path = f"/deliveries/{works.desk.get('/deliveries')['items'][0]['id']}/settlement"
    assert "cannot be accepted" in works.desk.refusal(path, accepted=True, reason="Yes.")
    works.desk.post(path, reason="Those gears were scrapped.")
    assert "settled this already" in works.desk.refusal(path, reason="Again.")
    assert works.desk.get(f"/lots/{lot}")["holds"] is True
    assert verify_ledger(works.plant.store).problem is None


def test_an_engineers_entries_come_back_under_the_servers_seal(works):
    works.back_up()
    run = Press(works.desk).going()
    works.desk.post(f"/run-events/{run.now()['history'][0]['id']}/retract", reason="Too soon.")
    works.desk.post("/molds/events", part="T-1", mold="M-1", kind="added", cavities=2)
    before = run.now()
    works.sync()
    works.restore()
    works.sync()
    after = works.desk.get(f"/runs/{run.id}")
    assert (after["history"], after["mold"], works.waiting()) == (before["history"], before["mold"], [])


def test_a_token_does_only_an_operators_work_and_a_retired_station_clears_nothing(works):
    desk, east = works.desk, works.pcs[0]
    run, lot = Press(desk).going(), works.plant.lot("L", sample_size=1)
    signed_off, mold = run.now()["history"][0]["id"], run.now()["mold"]["id"]
    pc = desk.site.with_token(works.plant.token("station", east.id))

    def deliver(subject, seal="", **document):
        document |= {"part": "T-1", "at": str(works.plant.store.clock())}
        entry = {"id": str(uuid4()), "subject": subject, "why": "So.", "document": document, "seal": seal}
        assert (
            pc.post("/api/v1/sync/deliveries", json={"who": "Test admin", "entry": entry}).status_code == 200
        )

    deliver(mold, "0" * 64, mold="M-1", kind="added", cavities=1)
    deliver(run.id, kind="retracted", retracts=signed_off)
    deliver(run.id, kind="note")
    assert (run.state, run.now()["mold"]["cavities"]) == ("running", 4)
    assert "Test admin (as East says)" in desk.page(f"/runs/{run.id}")
    desk.post(
        f"/deliveries/{desk.get('/deliveries')['items'][0]['id']}/settlement", accepted=True, reason="True."
    )
    assert run.state == "first_shot"
    run.shot(BAD)
    works.sync()
    east.roll(lot="L")
    east.do(record_run_event, RunEventForm(kind="sorted", reason="All."), east.see(run_numbered, "R-1").id)
    works.plant.do(
        lambda tx: tx.append(tx.latest(Station, east.id).doc.model_copy(update={"active": False}), east.id)
    )
    works.sync()
    assert (run.now()["suspect"][0]["sorted_at"], works.plant.tally(lot).done) == (None, 0)
    assert works.waiting()[0]["problem"] == "Its station is out of use."


def test_a_trial_that_is_begun_at_a_floor_pc_is_one_on_the_server(works):
    run = works.pcs[0].do(start_run, RunForm(part="T-1", press="P", mold="M", trial=True))
    works.sync()
    assert works.plant.see(is_trial, run.id)


@pytest.mark.parametrize("minutes", [-240, -4, 4, 240])
def test_a_floor_pcs_fail_comes_after_what_it_had_seen_whatever_its_clock(works, minutes):
    east, run = works.pcs[0], Press(works.desk).going()
    run.did("adjusted")
    run.shot()
    works.plant.later(seconds=10)
    east.later(seconds=10)
    works.sync()
    east.later(minutes=minutes)
    check(east, "R-1", "fail")
    works.sync()
    assert run.state == "held"
    run.did("adjusted")
    assert run.state == "held"


def is_accounted_for(view, plant, record):
    if record.id in {each.doc.record_id for each in unsettled(view)}:
        return True
    if record.lot:
        sample = plant.tally(find_lot(view, record.lot.id))
        return record.id in {roll.id for roll in (*sample.counted.values(), *sample.extra_fails)}
    at = view.get(PieceRecord, record.id).doc.shot.id
    run = run_numbered(view, record.shot.run.name)
    failed = [each for each in checks_of(view, run.id) if each.id == at and each.failed_at]
    return bool(failed and standing_of_run(view, run).hold)


@pytest.mark.parametrize("seed", range(3))
def test_no_acknowledged_fail_is_lost_among_restores_cuts_repeats_and_clock_jumps(works, seed):
    chance, plant, fails = random.Random(seed), works.plant, []
    Press(works.desk).going()
    plant.lot("L0", sample_size=50)
    works.back_up()
    works.sync()

    def roll(pc):
        verdict, number = chance.choice(["pass", "fail"]), chance.choice(["L0", "L1", "L2", "R-1"])
        record = check(pc, number, verdict) if number == "R-1" else pc.roll(verdict, lot=number)
        fails.extend([record] * (verdict == "fail"))

    steps = {
        roll: 12,
        lambda pc: pc.link.sync(): 8,
        lambda pc: setattr(pc.relay, "mode", chance.choice(["open", "open", "cut", "drop_replies"])): 3,
        lambda pc: plant.lot(chance.choice(["L1", "L2"]), sample_size=50): 3,
        lambda pc: chance.choice([pc, plant]).later(minutes=chance.choice([-300, -3, 3, 300])): 3,
        lambda pc: works.back_up(): 1,
        lambda pc: works.restore(): 1,
    }
    for step in chance.choices(list(steps), list(steps.values()), k=120):
        with suppress(InputError):
            step(chance.choice(works.pcs))
    for pc in works.pcs:
        pc.relay.mode = "open"
    works.sync()
    assert [pc.link.waiting() for pc in works.pcs] == [(0, 0)] * 2
    assert len(fails) > 5
    assert [each for each in fails if not plant.see(is_accounted_for, plant, each)] == []
    assert [verify_ledger(each.store).problem for each in (plant, *works.pcs)] == [None] * 3
