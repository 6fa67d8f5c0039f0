"""Runs: first shots, timed checks, holds, and the lots that they make suspect."""

from contextlib import closing
from datetime import timedelta

import pytest
from pytest import approx

from inspect_svc.features.runs.actions import RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.queries import listed_run
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.crawling import crawl
from tests.support.desk import Desk, readings
from tests.support.floor_pc import FloorPc
from tests.support.plant import BORE, PART, another, trace_that
from tests.support.press import BAD, CONTROL, GOOD, Press
from tests.support.reference import pages_of


@pytest.fixture
def desk(site):
    desk = Desk(site)
    desk.revision = desk.plant.part(PART | {"revision": "B", "control": CONTROL}).id
    return desk


@pytest.mark.slow
def test_a_shift(new_site, database):
    desk = Desk(new_site(database=database).set_up())
    desk.plant.part(PART | {"revision": "B", "control": CONTROL})
    press = Press(desk)
    assert [each["cavity"] for each in press.shot(GOOD, GOOD, GOOD)] == [1, 2, 3]
    assert "each open cavity" in desk.refusal(f"/runs/{press.id}/events", kind="signed_off")
    press.shot(GOOD)
    assert press.state == "first_shot"
    assert press.did("signed_off")["state"] == "running"
    desk.plant.later(hours=3.9)
    assert press.state == "running"
    desk.plant.later(hours=0.2)
    assert press.state == "due"
    press.shot(GOOD, GOOD, BAD, GOOD)
    assert press.now()["suspect"][0]["cavities"] == [3]
    press.shot()
    assert press.state == "held", "a good check lifts nothing until something has been done"
    press.did("blocked", cavity=3)
    assert "blocked" in desk.refusal("/inspections", **desk.job(None, run="R-1", cavity=3))
    assert [each["cavity"] for each in press.shot(GOOD, GOOD)] == [1, 2]
    assert press.state == "held"
    press.shot(GOOD)
    assert press.state == "running"
    assert "nobody has sorted" in desk.page("/")
    assert press.did("opened", cavity=3)["state"] == "due"
    assert press.did("ended")["state"] == "ended"
    assert "has ended" in desk.refusal("/inspections", **desk.job(None, run="R-1"))
    assert verify_ledger(desk.plant.store).problem is None
    assert desk.plant.store.reindex("a test") == []
    assert [url for url, reply in crawl(desk.web) if reply.status_code != 200] == []


def test_a_failed_first_shot_holds_the_run_and_spoils_no_later_lot(desk):
    press = Press(desk)
    press.shot(BAD)
    assert press.state == "held"
    assert "Press 4 failed a check" in desk.page("/")
    press.did("adjusted")
    press.shot()
    assert press.state == "first_shot"
    press.did("signed_off")
    assert desk.release(press.lot("A"))["holds"] is True


@pytest.mark.slow
def test_lots_since_the_last_good_check_are_suspect_until_they_are_sorted(desk):
    press = Press(desk).going()
    before = press.lot("BEFORE")
    press.shot()
    shipped, waiting = press.lot("SHIPPED"), press.lot("WAITING")
    desk.release(shipped)
    desk.issue(shipped)
    press.shot(GOOD, BAD)
    assert press.now()["suspect"][0]["lots"] == ["SHIPPED", "WAITING"]
    assert desk.release(before)["holds"] is True
    assert desk.get("/lots", state="no_longer_holds")["items"][0]["id"] == shipped
    assert "made suspect" in desk.refusal(f"/lots/{waiting}/decision", ruling="released")
    assert "cannot be canceled" in desk.refusal(f"/lots/{waiting}/cancel", reason="Gone.")
    press.did("adjusted")
    straddling = press.lot("STRADDLING")
    press.shot()
    assert desk.release(press.lot("AFTER"))["holds"] is True
    assert desk.get(f"/lots/{straddling}")["obstacles"][0]["code"] == "suspect"
    sort = press.did("sorted")["history"][0]["id"]
    assert desk.release(waiting)["holds"] is True
    desk.post(f"/run-events/{sort}/retract", reason="Nobody sorted them.")
    assert desk.get(f"/lots/{waiting}")["holds"] is False
    assert verify_ledger(desk.plant.store).problem is None


def test_the_ways_back_in_a_check(desk):
    press = Press(desk)
    first = press.shot()
    press.did("signed_off")
    press.shot(BAD)
    press.shot(GOOD, cavity=1, reason="Dirt on a tooth.")
    assert press.state == "running"
    (failed,) = press.shot(BAD)
    desk.post(f"/inspections/{failed['id']}/void", reason="Another press's gear.")
    assert press.state == "running"
    desk.post(f"/inspections/{first[0]['id']}/void", reason="Not from this mold.")
    assert press.state == "first_shot"
    press.did("ended")
    assert press.did("resumed")["state"] == "first_shot"


def test_one_gears_readings_or_two_half_shots_are_no_check(desk):
    press, trace = Press(desk), readings()
    assert [each["counts"] for each in press.shot(trace=trace)] == [True, False, False, False]
    desk.plant.later(hours=3)
    for cavity in (2, 3, 4):
        press.shot(GOOD, cavity=cavity)
    assert not press.now()["may_sign_off"]


def test_a_check_takes_the_whole_drawing(desk):
    desk.plant.part(PART | {"revision": "C", "characteristic": [BORE | {"sample_size": 2}]})
    press = Press(desk)
    press.shot()
    for piece in (1, 2):
        assert not press.now()["may_sign_off"]
        assert desk.measure("", "Bore", 6.02, run="R-1", piece=piece)["cavity"] == piece
    press.did("signed_off")
    assert desk.measure("", "Bore", 6.07, run="R-1", piece=1)["verdict"] == "fail"
    assert press.state == "held"


def test_a_hot_check_counts_and_its_cold_recheck_can_overturn_it(desk):
    revision = desk.plant.part(
        PART | {"revision": "C", "control": CONTROL, "mold": {"cavities": 2, "wait_hours": 2}}
    )
    press = Press(desk)
    press.shot(GOOD, GOOD)
    press.did("signed_off")
    desk.plant.later(hours=1)
    hot = press.shot(0.03, 0.03)[0]["shot"]
    assert press.now()["checks"][-1]["provisional"]
    assert "provisional" in desk.page(f"/runs/{press.id}")
    assert len(desk.charted(revision.id, pieces="hot")) == 4
    desk.plant.later(hours=3)
    due = press.now()["due_at"]
    press.shot(0.05, rechecks=hot)
    assert press.now()["due_at"] == due
    assert desk.charted(revision.id) == approx([0.05], abs=2e-4)
    press.shot(BAD, rechecks=hot)
    assert press.now()["suspect"][0]["since"] == press.now()["checks"][0]["began"]


def test_lots_and_runs_follow_the_control_plan(desk):
    operator = desk.site.with_token(desk.plant.token("operator"))
    lot = {"number": "A", "part": "T-1", "size": 100_000, "supplier": "Acme"}
    one = lot | {"scheme": "fixed", "sample_size": 1}
    assert "Only an engineer" in operator.post("/api/v1/lots", json=one | {"reason": "Quick."}).text
    assert "Give the reason" in desk.refusal("/lots", **one)
    planned = operator.post("/api/v1/lots", json=lot).json["document"]
    assert planned["plan"]["sample_size"] == 9  # Squeglia, AQL 10
    assert planned["customer"] == "Example Inc."
    departed = desk.post("/lots", **one | {"number": "B", "reason": "Agreed with the customer."})["id"]
    for _ in range(4):
        desk.roll("B", cavity=1)
    assert "cavity 2, 3, 4" in desk.refusal(f"/lots/{departed}/decision", ruling="released")
    assert "Not the control plan Agreed with the customer." in desk.page(f"/lots/{departed}")
    slow = {"part": "T-1", "press": "P", "mold": "M", "check_hours": 48}
    assert "Only an engineer" in operator.post("/api/v1/runs", json=slow).text


def test_a_runs_lot_inherits_its_facts_and_open_cavities(desk):
    desk.post("/molds/events", part="T-1", mold="M-1", kind="added", cavities=6)
    press = Press(desk, mold="m-1")
    press.did("blocked", cavity=2)
    press.did("resin", resin_lot="RL-2")
    lot = desk.get(f"/lots/{press.lot('A')}")
    facts = {name: lot["document"][name] for name in ("press", "mold", "resin_lot", "open_cavities")}
    assert facts == {"press": "Press 4", "mold": "M-1", "resin_lot": "RL-2", "open_cavities": [1, 3, 4, 5, 6]}
    assert lot["state"] == "accepted"
    assert Press(desk, "R-2", mold="M-2").now()["mold"]["blocked"] == []
    assert "already" in desk.refusal("/runs", part="T-1", press="press 4", mold="M-1")
    assert "already" in desk.refusal("/runs", part="T-1", press="P", mold="M", number="A")


@pytest.mark.slow
def test_a_whole_run_on_a_floor_pc_that_is_offline(desk, tmp_path):
    with desk.site.served() as url, closing(FloorPc(desk.site, url, tmp_path, "East")) as east:

        def shot(*verdicts):
            for verdict in verdicts:
                east.roll(trace=another(trace_that(verdict)), run="R-9")

        def did(kind, **keys):
            east.do(record_run_event, RunEventForm(kind=kind, **keys), run)

        east.relay.mode = "cut"
        run = east.do(start_run, RunForm(part="T-1", press="Press 9", mold="M-9", number="R-9")).id
        shot("pass", "pass", "pass", "pass")
        did("signed_off")
        shot("pass", "fail")
        assert east.see(listed_run, run).state == "held"
        did("blocked", cavity=2)
        shot("pass", "pass", "pass")
        assert east.see(listed_run, run).state == "running"
        east.relay.mode = "open"
        east.link.sync()
        assert east.link.waiting() == (0, 0)
        there = desk.get(f"/runs/{run}")
        assert there["state"] == "running"
        assert [check["outcome"] for check in there["checks"]] == ["pass", "fail", "pass"]
        desk.roll(None, BAD, run="R-9")
        east.link.sync()
        assert east.see(listed_run, run).state == "held"
    assert verify_ledger(desk.plant.store).problem is None


def test_first_pass_yield_counts_pieces_and_names_causes(desk):
    desk.roll(None, BAD)
    desk.plant.later(days=2)
    desk.lot("A", [GOOD, BAD, GOOD, GOOD], size=8, scheme=None, sample_size=None)
    desk.roll("A", piece=2, reason="Dirt.")
    desk.post(f"/inspections/{desk.roll(None, BAD)['id']}/void", reason="A trial.")
    today, week = (desk.get("/overview", days=days)["first_pass"] for days in (1, 7))
    assert today["percent"] == 75
    assert week["percent"] == 60
    assert week["causes"] == [["Total composite error: eccentricity", 2]]


def test_the_process_marks_an_event_compares_it_and_keeps_fixed_limits(desk):
    press, path = Press(desk), f"/parts/{desk.revision}"
    before, after = [0.030, 0.032, 0.034, 0.032] * 3, [0.050, 0.052, 0.054, 0.052]
    press.shot(*before)
    desk.post(f"{path}/control-limits", reason="A good day.")
    event = press.did("repair", reason="New core pin.")["history"][0]["id"]
    press.shot(*after)
    found = desk.get(f"{path}/process", event=event)
    assert found["comparison"]["shift"] == approx(0.02, abs=1e-4)
    assert found["charts"][0]["center"] == approx(0.032, abs=1e-4)
    assert found["charts"][0]["upper"][0] == approx(0.032 + 3 * 0.002 / 1.128, abs=3e-4)
    assert list(found["charts"][0]["signals"])[-4:] == ["12", "13", "14", "15"]
    on_paper = " ".join(" ".join(pages_of(desk.get(f"{path}/process/pdf", event=event))).split())
    for text in (desk.page(f"{path}/process?event={event}"), on_paper):
        assert "Center line 0.0320 mm" in text
        assert "Mold repaired. New core pin." in text
        assert "+0.0200" in text
        assert "A good day." in text
    assert desk.web.get(f"{path}/process").text.count(f"/inspections/{found['points'][0]['id']}") == 1
    desk.post(f"{path}/control-limits", action="reset", reason="New steel.")
    assert desk.get(f"{path}/process")["charts"][0]["center"] == approx(0.037, abs=1e-4)
    assert desk.charted(desk.revision, until=str((desk.plant.store.clock() - timedelta(2)).date())) == []


def obstacles(desk, lot):
    return [each["code"] for each in desk.get(f"/lots/{lot}")["obstacles"]]


def test_a_lot_that_was_filled_under_a_failed_first_shot_needs_a_sort(desk):
    press = Press(desk)
    press.shot(GOOD, BAD, GOOD, GOOD)
    lot = press.lot("A")
    press.did("adjusted")
    press.shot()
    press.did("signed_off")
    assert obstacles(desk, lot) == ["suspect"]
    press.did("sorted")
    assert obstacles(desk, lot) == []


def test_a_lot_needs_its_runs_first_shot_or_else_a_sort(desk):
    press = Press(desk)
    lot = press.lot("A")
    assert "Sign one off" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    assert "already going" in desk.refusal("/runs", number="R-2", part="T-1", press="Press 4", mold="M-1")
    desk.plant.later(hours=5)
    assert "is not signed off" in desk.page("/")
    press.did("ended")
    press.did("sorted")
    assert desk.release(lot)["holds"] is True
    assert verify_ledger(desk.plant.store).problem is None


def test_voiding_a_first_shot_erases_no_later_hold(desk):
    press = Press(desk)
    first = press.shot()
    press.did("signed_off")
    press.shot(BAD)
    press.did("adjusted")
    press.shot()
    lot = press.lot("A")
    desk.post(f"/inspections/{first[0]['id']}/void", reason="Not from this mold.")
    press.did("signed_off")
    assert obstacles(desk, lot) == ["suspect"]


def test_a_sort_covers_only_what_had_been_molded(desk):
    press = Press(desk).going()
    press.shot(GOOD, BAD)
    before = press.lot("BEFORE")
    press.did("sorted")
    desk.plant.later(hours=5)
    after = press.lot("AFTER")
    press.did("adjusted")
    press.shot()
    assert obstacles(desk, before) == []
    assert obstacles(desk, after) == ["suspect"]
    assert "nobody has sorted" in desk.page("/")


def test_a_lot_without_a_molding_time_ends_with_its_run(desk):
    press = Press(desk).going()
    lot = desk.post("/lots", number="A", run="R-1", size=8)["id"]
    press.shot(BAD)
    press.did("ended")
    assert "suspect" in obstacles(desk, lot)
    press.did("sorted")
    assert obstacles(desk, lot) == ["incomplete"]
    assert verify_ledger(desk.plant.store).problem is None


def test_what_held_the_run_is_measured_in_every_cavity_before_the_hold_lifts(desk):
    desk.plant.part(PART | {"revision": "C", "characteristic": [BORE | {"sample_size": 1}]})
    press = Press(desk)
    desk.measure("", "Bore", 6.07, run="R-1", cavity=3)
    press.did("adjusted")
    press.shot()
    for cavity in (1, 2, 3, 4):
        assert press.state == "held"
        desk.measure("", "Bore", 6.02, run="R-1", cavity=cavity)
    assert press.state == "first_shot"
    operator = desk.site.with_token(desk.plant.token("operator"))
    fewer = {"part": "T-1", "mold": "M-1", "kind": "repair", "cavities": 1, "reason": "Polished."}
    assert "Only an engineer" in operator.post("/api/v1/molds/events", json=fewer).text


def test_a_piece_is_redone_at_once_or_not_at_all(desk):
    press = Press(desk).going()
    press.shot(GOOD, GOOD, BAD, BAD)
    press.shot(GOOD, cavity=3, reason="Dirt.")
    assert "Fails that were inspected again: 1" in desk.page(f"/runs/{press.id}")
    desk.plant.later(hours=1)
    press.shot(GOOD, cavity=4, reason="Routine check")
    assert press.state == "held"


def test_a_run_says_that_its_revision_is_superseded(desk):
    press = Press(desk).going()
    desk.plant.part(PART | {"revision": "C"})
    assert "rev. C has been approved" in desk.page(f"/runs/{press.id}")
    assert "has been superseded" in desk.page("/")


@pytest.mark.slow
def test_what_an_offline_floor_pc_could_not_know(desk, tmp_path):
    press = Press(desk).going()
    press.did("blocked", cavity=3)
    with desk.site.served() as url, closing(FloorPc(desk.site, url, tmp_path, "East")) as east:
        east.link.sync()
        east.relay.mode = "cut"
        press.did("opened", cavity=3)
        for _ in range(3):
            east.roll(trace=another(trace_that("pass")), run="R-1")
        east.do(start_run, RunForm(part="T-1", press="Press 9", mold="M-9", number="R-9"))
        twin = Press(desk, "R-9", press="Press 5", mold="M-5")
        east.relay.mode = "open"
        east.link.sync()
    assert press.now()["checks"][-1]["outcome"] == "pass"
    assert press.state == "due"
    assert "Two runs" in desk.refusal("/inspections", **desk.job(None, run="R-9"))
    twin.did("ended")
    assert twin.shot(GOOD)[0]["cavity"] == 1


def test_production_ends_the_trial_of_its_press_and_mold(desk):
    where = {"part": "T-1", "press": "Press 4", "mold": "M-1"}
    trial = desk.post("/runs", number="TRY", trial=True, **where)["id"]
    assert "already going" in desk.refusal("/runs", number="TRY-2", trial=True, **where)
    assert "already the number" in desk.refusal("/runs", number="TRY", **where)
    assert desk.get(f"/runs/{trial}")["state"] == "first_shot"
    desk.post("/runs", number="R-1", **where)
    assert desk.get(f"/runs/{trial}")["state"] == "ended"
