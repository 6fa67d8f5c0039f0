"""A check gear holds its bench up when it is due or out, and one that is out starts a look-back."""

from itertools import count

import pytest
from sqlalchemy import select

from inspect_svc.features.auditing.queries import PackForm, scope_of
from inspect_svc.ledger.tables import entries
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import readings

pytestmark = pytest.mark.slow

_LOTS = count(1)


class Bench:
    def __init__(self, desk, **keys):
        self.desk, self.station = desk, desk.plant.station(port=None, setting_hours=720)
        desk.plant.set_bench(self.station)
        self.id = desk.post("/check-gears", name="CG-1", station="Bench 1", part="T-1", **keys)["id"]

    def with_limits(self):
        for total in (0.040, 0.0402, 0.0398, 0.0401, 0.0399):
            self.check(total)
        self.desk.post(f"/check-gears/{self.id}/limits")
        return self

    def check(self, total=0.04, size=0.0):
        study = {"id": self.id, "gear": "-"}
        return self.desk.post("/inspections", station="Bench 1", study=study, trace=readings(total, size))[
            "id"
        ]

    def roll(self, lot=None, **keys):
        return self.desk.roll(lot, station="Bench 1", zero=None, **keys)

    def certified(self):
        number = f"L-{next(_LOTS)}"
        lot = self.desk.lot(number, sample_size=1)
        self.roll(number)
        self.desk.release(lot)
        self.desk.issue(lot)
        return lot

    def holds(self, *lots):
        return [self.desk.get(f"/lots/{lot}")["holds"] for lot in lots]

    @property
    def state(self):
        return self.desk.get(f"/check-gears/{self.id}")


@pytest.fixture
def bench(desk):
    return Bench(desk).with_limits()


def codes(found):
    return [reason["code"] for reason in found["reasons"]]


def test_it_holds_nothing_up_until_it_has_limits_from_five_rolls(desk):
    bench = Bench(desk)
    bench.check()
    assert bench.roll()["verdict"] == "pass"
    assert "needs 5" in desk.refusal(f"/check-gears/{bench.id}/limits")


def test_a_bench_whose_check_is_due_passes_nothing_until_it_is_rolled(desk, bench):
    desk.plant.later(hours=23)
    assert bench.roll()["verdict"] == "pass"
    desk.plant.later(hours=2)
    assert codes(bench.roll()) == codes(desk.roll(None)) == ["check_due"]  # the second names only its gauge
    bench.check()
    assert bench.roll()["verdict"] == "pass"


def test_a_check_that_is_out_stops_the_bench_and_reaches_back_to_the_last_good_one(desk, bench):
    before = bench.certified()
    bench.check()
    since = bench.certified()
    bench.check(0.047)
    bench.check(0.048)
    assert codes(bench.roll()) == ["check_out"]
    assert bench.holds(before, since) == [True, False]
    assert "check gear CG-1 out of its limits" in desk.standing()
    assert all(words in desk.page("/") for words in ("CG-1 is out", "Lots still to decide: 1"))
    (look_back,) = bench.state["look_backs"]
    assert "Total composite error was 0.0470 mm" in desk.page(f"/look-backs/{look_back}")
    bench.check()
    assert bench.holds(since, bench.certified()) == [False, True]
    desk.post(f"/look-backs/{look_back}/decisions", lot_id=since, action="no_effect", reason="Rolled again.")
    assert bench.holds(since) == [True]
    assert verify_ledger(desk.plant.store).problem is None


def test_voiding_the_check_that_was_out_clears_it_and_voiding_a_good_one_reaches_further(desk, bench):
    before = bench.certified()
    good = bench.check()
    since = bench.certified()
    out = bench.check(0.047)
    desk.post(f"/inspections/{good}/void", reason="It was another gear.")
    assert bench.holds(before, since) == [False, False]
    desk.post(f"/inspections/{out}/void", reason="The check gear was dirty.")
    assert bench.holds(before, since) == [True, True]
    assert (bench.state["fault"], bench.state["look_backs"]) == (None, [])
    assert verify_ledger(desk.plant.store).problem is None


def test_new_limits_need_a_reason_and_clear_nothing(desk, bench):
    lot = bench.certified()
    for _ in range(5):
        bench.check(0.047)
    assert "Give the reason" in desk.refusal(f"/check-gears/{bench.id}/limits")
    desk.post(f"/check-gears/{bench.id}/limits", reason="The gear has aged.")
    assert (bench.state["fault"], bench.holds(lot)) == ("out", [False])
    bench.check(0.047)
    assert bench.state["fault"] is None


def test_a_tolerance_in_microns_is_refused(desk, bench):
    assert "checks too little" in desk.refusal(
        f"/check-gears/{bench.id}/limits", total_composite=3, reason="R"
    )


def test_a_zero_that_has_moved_shows_if_size_is_checked(desk):
    bench = Bench(desk, size=True).with_limits()
    bench.check(size=0.006)
    assert bench.state["fault"] == "out"


def test_yesterdays_readings_are_no_check_for_today(desk, bench):
    job = {"station": "Bench 1", "study": {"id": bench.id, "gear": "-"}, "trace": readings()}
    desk.post("/inspections", **job)
    desk.plant.later(hours=25)
    assert "already" in desk.refusal("/inspections", **job)


def test_one_that_is_out_of_use_holds_nothing_up(desk, bench):
    desk.plant.later(hours=25)
    assert desk.put(f"/check-gears/{bench.id}", hours=24, active=False, reason="Dropped.").status_code == 200
    assert bench.roll()["verdict"] == "pass"


def test_a_clock_that_is_set_back_does_not_make_a_check_last(desk, bench):
    desk.plant.later(hours=-1)
    assert bench.state["fault"] == "due"


def test_a_second_check_that_is_out_reaches_what_was_judged_while_the_gear_was_out_of_use(desk, bench):
    bench.check(0.047)
    desk.put(f"/check-gears/{bench.id}", hours=24, active=False, reason="In a hurry.")
    lot = bench.certified()
    desk.put(f"/check-gears/{bench.id}", hours=24, active=True, reason="Back in use.")
    bench.check(0.047)
    assert bench.holds(lot) == [False]


def test_one_stray_check_cannot_widen_the_limits(desk, bench):
    bench.check(0.047)
    assert "no one reference" in desk.refusal(f"/check-gears/{bench.id}/limits", reason="It was out.")


def test_a_production_rolls_readings_are_no_check(desk, bench):
    bench.roll(trace=(trace := readings()))
    assert "already" in desk.refusal(
        "/inspections", station="Bench 1", study={"id": bench.id, "gear": "-"}, trace=trace
    )


def test_a_pack_holds_the_limits_and_the_check_that_was_out_with_its_void(desk, bench):
    bench.certified()
    desk.post(f"/inspections/{bench.check(0.047)}/void", reason="It was dirty.")
    with desk.plant.store.read() as view:
        packed = entries.c.seq.in_(scope_of(view, PackForm(supplier="Acme")).seqs)
        assert {"check_gear", "check_out", "void"} <= set(
            view.connection.scalars(select(entries.c.kind).where(packed))
        )
