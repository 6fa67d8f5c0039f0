"""Whatever the clocks say, nothing answers a fail that its maker had not heard of."""

import pytest

from inspect_svc.features.runs.actions import RunEventForm, record_run_event
from inspect_svc.features.runs.queries import run_numbered, standing_of_run
from tests.support.plant import PART
from tests.support.press import BAD, CONTROL, GOOD, Press
from tests.support.works import check

pytestmark = pytest.mark.slow


@pytest.fixture
def run(works):
    works.plant.part(PART | {"revision": "B", "control": CONTROL})
    return Press(works.desk).going()


def wait(works, minutes):
    for each in (works.plant, *works.pcs):
        each.later(minutes=minutes)


def cut_off(works):
    wait(works, 120)
    works.sync()
    works.pcs[0].relay.mode = "cut"
    return works.pcs[0]


def reconnect(works):
    wait(works, 30)
    works.pcs[0].relay.mode = "open"
    works.sync()


def fail_and_mend(run):
    run.shot(BAD)
    run.did("adjusted")
    run.shot()


def did(pc, kind):
    pc.do(record_run_event, RunEventForm(kind=kind, reason="All."), pc.see(run_numbered, "R-1").id)


def good_shot(pc):
    for _ in range(4):
        check(pc, "R-1")


def require_suspect(works, lot):
    assert "made suspect" in works.desk.refusal(f"/lots/{lot}/decision", ruling="released")


@pytest.mark.parametrize("minutes", [0, -25, -600])
def test_a_sort_does_not_clear_a_fail_that_had_not_arrived(works, run, minutes):
    east = cut_off(works)
    wait(works, 10)
    fail_and_mend(run)
    run.did("sorted")
    wait(works, 20)
    lot = run.lot("L")
    east.later(minutes=minutes)
    check(east, "R-1", "fail")
    reconnect(works)
    assert run.state == east.see(standing_of_run, east.see(run_numbered, "R-1")).settled_state == "held"
    require_suspect(works, lot)
    run.did("adjusted")
    run.shot()
    run.did("sorted")
    works.desk.post(f"/lots/{lot}/decision", ruling="released")


@pytest.mark.parametrize(("server", "pc"), [(-60, 0), (-5, 0), (0, 4), (0, 20)])
def test_an_offline_sort_does_not_clear_a_later_fail(works, run, server, pc):
    wait(works, 120)
    fail_and_mend(run)
    east = cut_off(works)
    east.later(minutes=pc)
    did(east, "sorted")
    wait(works, 1)
    works.plant.later(minutes=server)
    lot = run.lot("L")
    fail_and_mend(run)
    reconnect(works)
    require_suspect(works, lot)
    assert "had not heard of a fail" in works.waiting()[0]["problem"]


@pytest.mark.parametrize(("server", "pc"), [(-60, 0), (0, 20)])
def test_an_offline_pass_does_not_lift_a_later_hold(works, run, server, pc):
    east = cut_off(works)
    east.later(minutes=pc)
    good_shot(east)
    wait(works, 10)
    works.plant.later(minutes=server)
    run.shot(BAD)
    run.did("adjusted")
    reconnect(works)
    assert run.state == "held"
    good_shot(east)
    works.sync()
    assert run.state == "running"


def test_an_offline_station_answers_its_own_fail(works, run):
    east = cut_off(works)
    for verdict in ("fail", "pass", "pass", "pass"):
        check(east, "R-1", verdict)
    did(east, "adjusted")
    good_shot(east)
    did(east, "sorted")
    reconnect(works)
    assert (run.state, works.waiting()) == ("running", [])
    assert run.now()["suspect"] == []


def test_a_sort_that_was_dated_ahead_clears_no_fail_after_a_restore(works, run):
    works.back_up()
    works.plant.later(hours=3)
    fail_and_mend(run)
    run.did("sorted")
    works.sync()
    works.plant.later(hours=-3)
    works.restore()
    works.sync()
    run.desk = works.desk
    lot = run.lot("L")
    fail_and_mend(run)
    assert run.state == "running"
    require_suspect(works, lot)
    assert ["clock was ahead" in each["problem"] for each in works.waiting()] == [True, True]


def test_a_sort_that_is_repeated_after_a_restore_clears_no_later_fail(works, run):
    token = works.plant.token("operator")

    def send():
        client, body = works.desk.site.with_token(token), {"kind": "sorted", "reason": "All."}
        reply = client.post(f"/api/v1/runs/{run.id}/events", json=body, headers={"Idempotency-Key": "k"})
        assert reply.status_code == 200

    fail_and_mend(run)
    works.back_up()
    send()
    works.sync()
    works.restore()
    works.sync()
    run.desk = works.desk
    lot = run.lot("L")
    fail_and_mend(run)
    send()
    require_suspect(works, lot)


def test_a_sort_that_is_accepted_after_the_clock_went_back_clears_no_later_fail(works, run):
    east = cut_off(works)
    fail_and_mend(run)
    wait(works, 5)
    check(east, "R-1", "fail")
    did(east, "sorted")
    reconnect(works)
    works.plant.later(hours=-1)
    run.did("note")
    held = works.desk.get("/deliveries")["items"][0]["id"]
    works.desk.post(f"/deliveries/{held}/settlement", accepted=True, reason="It came after.")
    lot = run.lot("L")
    fail_and_mend(run)
    assert run.state == "running"
    require_suspect(works, lot)


def restore_to_before_the_reconnection(works, run):
    works.back_up()
    reconnect(works)
    works.restore()
    works.sync()
    run.desk = works.desk


def test_a_late_fail_is_still_late_after_a_restore(works, run):
    check(cut_off(works), "R-1", "fail")
    wait(works, 5)
    lot = run.lot("L")
    fail_and_mend(run)
    run.did("sorted")
    restore_to_before_the_reconnection(works, run)
    assert run.state == "held"
    require_suspect(works, lot)


def test_an_unheard_sort_or_pass_clears_nothing_after_a_restore(works, run):
    east, lot = cut_off(works), run.lot("L")
    run.shot(BAD)
    run.did("adjusted")
    wait(works, 5)
    good_shot(east)
    restore_to_before_the_reconnection(works, run)
    assert run.state == "held"
    east = cut_off(works)
    fail_and_mend(run)
    wait(works, 5)
    did(east, "sorted")
    restore_to_before_the_reconnection(works, run)
    require_suspect(works, lot)


@pytest.mark.parametrize("kind", ["adjusted", "resin", "repair"])
def test_any_unheard_remedy_waits_until_it_is_accepted(works, run, kind):
    east = cut_off(works)
    east.later(minutes=20)
    form = RunEventForm(kind=kind, reason="Done.", resin_lot="B-2")
    east.do(record_run_event, form, east.see(run_numbered, "R-1").id)
    wait(works, 10)
    run.shot(BAD, GOOD, GOOD, GOOD)
    wait(works, 15)
    run.shot()
    reconnect(works)
    assert run.state == "held"
    [held] = works.desk.get("/deliveries")["items"]
    assert bool(held["document"]["number"]) == (kind != "adjusted")
    works.desk.post(f"/deliveries/{held['id']}/settlement", accepted=True, reason="It came after.")
    assert run.state == "running"


def test_a_floor_pc_counts_its_sort_only_once_it_is_accepted(works, run):
    def is_sorted_at_east():
        return east.see(standing_of_run, east.see(run_numbered, "R-1")).holds[-1].is_sorted

    fail_and_mend(run)
    east = cut_off(works)
    fail_and_mend(run)
    wait(works, 5)
    did(east, "sorted")
    reconnect(works)
    assert not is_sorted_at_east()
    held = works.desk.get("/deliveries")["items"][0]["id"]
    works.desk.post(f"/deliveries/{held}/settlement", accepted=True, reason="It came after.")
    works.sync()
    assert is_sorted_at_east()


@pytest.mark.parametrize(("server", "pc"), [(0, 20), (-60, 0), (-20, 0)])
def test_a_fail_that_is_dated_too_late_still_makes_the_lots_before_it_suspect(works, run, server, pc):
    east = cut_off(works)
    wait(works, 5)
    lot = run.lot("L")
    east.later(minutes=pc)
    check(east, "R-1", "fail")
    wait(works, 10)
    run.shot()
    works.plant.later(minutes=server)
    run.did("note")
    reconnect(works)
    require_suspect(works, lot)
