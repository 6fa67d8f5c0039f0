"""A bench check from its start to its signed budget, and what that does to later rolls."""

import numpy as np
import pytest

from instruments.virtual.gear import MoldedGear
from instruments.virtual.probe import Probe
from tests.support.bench_checks import finished_check, rolled, trace_data
from tests.support.plant import PART

GEAR = MoldedGear(32, master_teeth=48)
GUARDED = PART | {"revision": "B", "quality": PART["quality"] | {"decision_rule": "ilac-g8"}}


@pytest.fixture(autouse=True)
def station(desk):
    desk.plant.station(remote=True)


def test_a_shop_without_checks_sees_nothing_of_them(desk):
    found = desk.roll(None)
    assert not any(
        word in desk.page(path)
        for path in ("/", f"/inspections/{found['id']}")
        for word in ("Bench's", "Check gear")
    )
    assert "Bench checks" not in desk.page("/studies")


@pytest.mark.slow
def test_a_signed_budget_guards_later_rolls_until_it_is_withdrawn(desk):
    check = finished_check(desk)
    desk.plant.part(GUARDED)
    assert desk.roll(None)["reasons"][0]["code"] == "no_uncertainty"
    assert "not used until an engineer signs" in desk.page(f"/bench-checks/{check}")
    total = desk.post(f"/bench-checks/{check}/sign")["budget"]["uncertainty"]["total_composite"]
    assert 0.004 < total < 0.009  # the master's 4 µm of runout alone gives 4.6
    verdicts = [desk.roll(None, 0.08 - total + each)["verdict"] for each in (-0.001, 0.001)]
    assert verdicts == ["pass", "fail"]
    assert "can judge" in desk.issue(check, "bench_check")
    assert "already" in desk.refusal(f"/bench-checks/{check}/sign")
    desk.post(f"/bench-checks/{check}/withdraw", reason="The slide was rebuilt.")
    assert desk.roll(None)["reasons"][0]["code"] == "no_uncertainty"
    assert "withdrawn" in desk.standing()


@pytest.mark.slow
def test_a_gauge_that_flattens_quick_teeth_gets_a_speed_limit(desk):
    desk.post(f"/bench-checks/{finished_check(desk, Probe(response_time=0.05))}/sign")
    traces = (rolled(np.random.default_rng(0), GEAR, Probe(), tooth_time=each) for each in (0.6, 0.25))
    slow, quick = (desk.roll(None, trace=trace_data(each)) for each in traces)
    assert (slow["verdict"], quick["reasons"][0]["code"]) == ("pass", "sparse")


@pytest.mark.slow
def test_a_voided_roll_is_asked_for_again_and_an_unfinished_check_cannot_be_signed(desk):
    check = finished_check(desk, speed=False, reverse=False)
    assert "Not in this budget: shift on reversing" in desk.page(f"/bench-checks/{check}")
    third = desk.get("/inspections")["items"][3]["id"]
    desk.post(f"/inspections/{third}/void", reason="Another gear.")
    assert desk.get(f"/bench-checks/{check}")["next_step"]["trial"] == 3
    assert "still needs rolls" in desk.refusal(f"/bench-checks/{check}/sign")


def test_one_roll_sent_twice_is_not_two_and_a_wrong_one_is_asked_for_again(desk):
    check = desk.post("/bench-checks", station="Bench 1", part="T-1")
    random, job = np.random.default_rng(0), {"station": "Bench 1", "study": check["next_step"]}
    first = trace_data(rolled(random, GEAR, Probe()))
    desk.post("/inspections", trace=first, **job)
    assert "already" in desk.refusal("/inspections", trace=first, **job)
    desk.post("/inspections", trace=trace_data(rolled(random, GEAR, Probe(), "backward")), **job)
    found = desk.get(f"/bench-checks/{check['id']}")
    assert (found["next_step"]["trial"], found["snag"]) == (2, "wrong_way")
    assert desk.charted() == []


def test_a_check_belongs_to_its_own_bench_which_needs_a_trace(desk):
    desk.plant.station("Dial", port=None)
    assert "recorded trace" in desk.refusal("/bench-checks", station="Dial", part="T-1")
    step = desk.post("/bench-checks", station="Bench 1", part="T-1")["next_step"]
    assert "another bench" in desk.refusal(
        "/inspections", **desk.job(None, study=step, station="Dial", zero=None)
    )


@pytest.mark.slow
def test_a_budget_that_rests_on_a_void_roll_passes_nothing_under_a_guarded_rule(desk):
    desk.post(f"/bench-checks/{finished_check(desk, speed=False, reverse=False)}/sign")
    desk.post(f"/inspections/{desk.get('/inspections')['items'][0]['id']}/void", reason="Another gear.")
    assert desk.roll(None)["verdict"] == "pass"  # simple acceptance makes no use of it
    desk.plant.part(GUARDED)
    assert "budget is in doubt" in desk.roll(None)["reasons"][0]["message"]
