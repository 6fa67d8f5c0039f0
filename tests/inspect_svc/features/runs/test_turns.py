"""Checks that take some cavities and some characteristics, and what a fail then reaches."""

from contextlib import closing
from datetime import datetime, timedelta
from uuid import UUID, uuid4

import pytest

from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import Job, prepare
from inspect_svc.features.inspections.rolling import judge
from inspect_svc.features.runs.actions import RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.queries import listed_run
from inspect_svc.features.runs.summary import summarize_run
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import Desk
from tests.support.floor_pc import FloorPc
from tests.support.plant import BORE, PART, WEIGHT, ZERO, another, trace_that
from tests.support.press import BAD, CONTROL, GOOD, Press
from tolerances.rolling.packing import pack

IN_PAIRS = CONTROL | {"cavities_per_check": 2}
ALL = [1, 2, 3, 4]


@pytest.fixture
def desk(site):
    desk = Desk(site)
    yield desk
    assert verify_ledger(desk.plant.store).problem is None


def revise(desk, control=IN_PAIRS, **keys):
    desk.revision = desk.plant.part(PART | {"revision": "B", "control": control} | keys).id


def replan(desk, **keys):
    assert desk.put(f"/parts/{desk.revision}/control", reason="New steel.", **keys).status_code == 200


def began(press, place):
    return press.now()["checks"][place]["began"]


def obstacles(desk, lot):
    return [each["code"] for each in desk.get(f"/lots/{lot}")["obstacles"]]


@pytest.mark.slow
def test_a_32_cavity_mold_takes_turns_and_a_fail_reaches_back_to_its_cavitys_last_check(desk):
    revise(desk, CONTROL | {"cavities_per_check": 8, "every_cavity": False}, mold={"cavities": 32})
    press = Press(desk)
    press.did("blocked", cavity=3)
    opened = [1, 2, *range(4, 33)]
    assert [each["cavity"] for each in press.take()] == opened
    press.did("signed_off")
    for first in (0, 8, 16):
        assert [each["cavity"] for each in press.take()] == opened[first : first + 8]
    assert [each["cavity"] for each in press.take()] == [*range(26, 33), 1]
    press.take(2, 12, bad=[12])  # 12 is not in turn
    run = press.now()
    assert run["state"] == "held"
    assert run["suspect"][0]["since"] == began(press, 2)
    press.did("adjusted")
    press.take(*opened[:-1])
    assert press.state == "held"
    press.take(32)
    assert press.state == "running"
    assert len(press.now()["next_cavities"]) == 8
    assert desk.plant.store.reindex("a test") == []


def test_a_void_gives_a_cavity_its_turn_back_and_a_repair_calls_for_all(desk):
    revise(desk)
    press = Press(desk).going()
    first, _ = press.take()
    assert press.now()["next_cavities"] == [3, 4]
    desk.post(f"/inspections/{first['id']}/void", reason="Another press's gear.")
    assert press.now()["next_cavities"] == [1, 2]
    assert press.did("repair")["next_cavities"] == ALL
    press.take(1, 2)
    assert press.state == "due"
    press.take(3, 4)
    assert press.state == "running"


def test_a_piece_counts_for_its_own_cavity_though_the_turn_moved_on_while_it_was_rolled(desk):
    revise(desk)
    press = Press(desk).going()
    job = Job(run="R-1", shot=uuid4(), gauge="G-1", zero=ZERO)
    slow = judge(desk.plant.see(prepare, job), job, desk.plant.actor, trace_that("pass"), "api")
    press.take()
    press.shot(GOOD, shot=str(job.shot), cavity=4)
    desk.plant.do(file_record, slow, pack(trace_that("pass")))
    (check,) = (each for each in press.now()["checks"] if each["id"] == str(job.shot))
    assert check["by_cavity"] == {"1": "pass", "3": "invalid", "4": "pass"}


@pytest.mark.slow
def test_only_a_whole_shot_is_signed_off_or_makes_a_first_article(desk):
    revise(desk)
    press = Press(desk)
    first = press.shot()
    sign_off = press.did("signed_off")["history"][0]["id"]
    press.take()
    desk.post(f"/run-events/{sign_off}/retract", reason="The wrong run.")
    assert not press.now()["may_sign_off"]
    assert press.now()["next_cavities"] == ALL
    desk.issue(press.id, "first_article")
    assert desk.standing() == ""
    desk.post(f"/inspections/{first[3]['id']}/void", reason="Not from this mold.")
    assert desk.standing() != ""


@pytest.mark.slow
def test_each_characteristic_has_its_own_interval_and_its_own_last_good_check(desk):
    hours = {"characteristic_hours": {"Bore": 8, "Weight": 1}}
    revise(desk, CONTROL | hours, characteristic=[BORE, WEIGHT], mold={"cavities": 2})
    press = Press(desk)

    def measure(name, value, *cavities):
        for cavity in cavities:
            desk.measure("", name, value, run="R-1", cavity=cavity)

    press.take()
    measure("Bore", 6.02, 1, 2)
    measure("Weight", 2.5, 1)
    press.did("signed_off")
    for not_due in (["", "Bore"], ["", "Bore"], ["", "Bore"], ["Bore"]):
        desk.plant.later(hours=1)
        assert (press.state, press.now()["not_due"]) == ("due", not_due)
        if "" in not_due:
            assert "No roll is due" in desk.refusal("/inspections", **desk.job(None, run="R-1"))
        else:
            press.take()
        measure("Weight", 2.5, 1)
        assert press.state == "running"
    desk.plant.later(hours=1)
    assert desk.measure("", "Bore", 6.09, run="R-1")["verdict"] == "fail"
    assert press.now()["suspect"][0]["since"] == began(press, 0)
    assert press.did("adjusted")["not_due"] == []
    press.take()
    measure("Weight", 2.5, 1)
    measure("Bore", 6.02, 1)
    assert press.state == "held"
    measure("Bore", 6.02, 2)
    assert press.state == "running"


@pytest.mark.slow
def test_lots_that_were_molded_while_the_cavity_was_blocked_are_not_suspect(desk):
    revise(desk)
    press = Press(desk).going()
    press.take()
    unvouched = press.lot("UNVOUCHED")
    press.did("blocked", cavity=4)
    press.lot("STRADDLING")
    without = press.lot("WITHOUT")
    press.take()
    press.did("opened", cavity=4)
    press.take(bad=[4])
    assert obstacles(desk, unvouched) == ["suspect"]
    assert obstacles(desk, without) == []
    assert "not while the cavity was blocked" in desk.page(f"/runs/{press.id}")


def test_a_cavity_that_failed_and_was_blocked_does_not_reach_back_past_its_sort(desk):
    revise(desk)
    press = Press(desk).going()
    press.take(bad=[1])
    press.did("blocked", cavity=1)
    press.take()
    press.did("sorted")
    press.did("opened", cavity=1)
    press.take(1, bad=[1])
    assert [each["since"] for each in press.now()["suspect"]] == [began(press, 2)]


def test_a_going_run_follows_a_new_plan_unless_an_engineer_departed_from_it(desk):
    revise(desk, CONTROL)
    press = Press(desk).going()
    own = Press(desk, "R-2", mold="M-2", check_hours=6, reason="A proven mold.").going()
    desk.plant.later(hours=3)
    replan(desk, check_hours=2, cavities_per_check=1)
    run = press.now()
    assert (run["state"], run["next_cavities"]) == ("due", [1])
    assert run["due_at"] == run["history"][0]["at"], "it was not late before the plan said so"
    assert [each["state"] for each in desk.get("/runs")["items"]] == ["running", "due"]
    assert own.now()["next_cavities"] == [1]
    replan(desk, check_hours=8)
    due = datetime.fromisoformat(press.now()["due_at"])
    assert due == datetime.fromisoformat(began(press, 0)) + timedelta(hours=8)


@pytest.mark.slow
def test_a_lots_failed_piece_calls_for_every_cavity_until_it_is_voided_redone_or_answered(desk):
    revise(desk)
    press = Press(desk).going()
    other = press.lot("OTHER")
    desk.post("/lots", number="A", run="R-1", size=500)
    failed = desk.roll("A", BAD, cavity=2)
    assert (press.state, press.now()["next_cavities"]) == ("due", ALL)
    assert "because of this failed piece: lot A, cavity 2" in desk.page(f"/runs/{press.id}")
    assert "is overdue" in desk.refusal(f"/lots/{other}/decision", ruling="released")
    desk.post(f"/inspections/{failed['id']}/void", reason="Another lot's gear.")
    assert desk.get("/runs")["items"][0]["state"] == "running"
    piece = desk.roll("A", BAD, cavity=2)["piece"]
    desk.roll("A", piece=piece, reason="Dirt.")
    assert desk.get("/runs")["items"][0]["state"] == "running"
    press.take(1)
    desk.roll("A", BAD, cavity=3)
    press.take(2, 3, 4)
    assert press.state == "due", "a piece from before the fail is no part of the answer"
    press.take(1)
    assert press.state == "running"
    assert desk.release(other)["holds"] is True


@pytest.mark.slow
def test_a_release_under_an_overdue_check_needs_a_reason_and_is_on_record(desk):
    revise(desk)
    press = Press(desk).going()
    early = press.lot("EARLY")
    press.take()
    first, last = press.lot("FIRST"), press.lot("LAST")
    desk.plant.later(hours=5)
    assert desk.get(f"/lots/{first}")["check_due_at"] == press.now()["due_at"]
    assert "has been due since" in desk.page(f"/lots/{first}/decide")
    assert "is overdue" in desk.refusal(f"/lots/{first}/decision", ruling="released")
    assert "a check of run R-1 had been due" in desk.release(first, reason="The truck is here.")["history"][0]
    press.did("ended")
    assert "is overdue" in desk.refusal(f"/lots/{last}/decision", ruling="released")
    assert desk.release(early)["history"] == []


@pytest.mark.slow
def test_only_cold_pieces_lift_a_cold_fails_hold(desk):
    revise(desk, mold={"cavities": 4, "wait_hours": 24})
    press = Press(desk).going()
    hot = press.take()[0]["shot"]
    desk.plant.later(hours=25)
    assert [each["cavity"] for each in press.shot(GOOD, BAD, rechecks=hot)] == [1, 2]
    assert not press.did("resin", resin_lot="RL-2")["awaits_cold_check"]
    answer = press.take()[0]["shot"]
    press.shot(rechecks=answer)
    for _ in range(3):
        press.take()
    assert (press.state, press.now()["awaits_cold_check"]) == ("held", True)
    assert str(desk.plant.see(summarize_run, UUID(press.id)).awaiting_cold[-1].id) == answer
    desk.plant.later(hours=25)
    cold = press.shot(rechecks=answer)
    assert (press.state, press.now()["awaits_cold_check"]) == ("due", False)
    assert press.now()["suspect"][0]["until"] < began(press, 3)
    desk.post(f"/inspections/{cold[0]['id']}/void", reason="From another shot.")
    assert press.state == "held"


def test_a_new_resin_lot_is_a_remedy_until_it_is_taken_back(desk):
    revise(desk)
    press = Press(desk).going()
    press.take(bad=[1])
    change = press.did("resin", resin_lot="RL-2")["history"][0]["id"]
    press.take()
    assert press.state == "running"
    assert desk.post(f"/run-events/{change}/retract", reason="It was the same.")["state"] == "held"


@pytest.mark.slow
def test_two_floor_pcs_take_turns_and_follow_the_plan_offline(desk, tmp_path):
    revise(desk, CONTROL)
    with (
        desk.site.served() as url,
        closing(FloorPc(desk.site, url, tmp_path, "East")) as east,
        closing(FloorPc(desk.site, url, tmp_path, "West")) as west,
    ):

        def check(pc):
            turn = pc.see(summarize_run, run).next_cavities
            return [pc.roll(trace=another(trace_that("pass")), run="R-9").cavity for _ in turn]

        def sync():
            for pc in (east, west, east):
                pc.relay.mode = "open"
                pc.link.sync()
                pc.relay.mode = "cut"

        replan(desk, check_hours=2, cavities_per_check=1)
        run = east.do(start_run, RunForm(part="T-1", press="Press 9", mold="M-9", number="R-9")).id
        assert check(east) == ALL
        east.do(record_run_event, RunEventForm(kind="signed_off"), run)
        sync()
        assert (
            east.see(summarize_run, run).plan.check_hours
            == desk.get(f"/runs/{run}")["plan"]["check_hours"]
            == 2
        )
        assert [check(east), check(east)] == [[1], [2]]
        desk.post("/lots", number="A", run="R-9", size=500)
        sync()
        assert check(west) == [3]
        failed = west.roll("fail", lot="A", cavity=1)
        assert west.see(listed_run, run).state == "due"
        assert check(east) == [3]
        sync()
        assert desk.get(f"/runs/{run}")["state"] == east.see(listed_run, run).state == "due"
        assert list(east.see(summarize_run, run).next_cavities) == ALL
        desk.post(f"/inspections/{failed.id}/void", reason="Another lot's gear.")
        sync()
        assert west.see(listed_run, run).state == east.see(listed_run, run).state == "running"
        desk.roll(None, BAD, run="R-9")
        desk.post(f"/runs/{run}/events", kind="adjusted", reason="More pack.")
        assert check(east) == [4]
        sync()
        assert desk.get(f"/runs/{run}")["state"] == east.see(listed_run, run).state == "held"
