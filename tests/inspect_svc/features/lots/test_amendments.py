"""No amendment gets a lot past its fails, or stretches a decision over more parts."""

from itertools import product

import pytest

from inspect_svc.ledger.entries import Actor
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.sync.messages import Hello
from inspect_svc.sync.server import catalog
from tolerances.quality.sampling import sampling_plan

GOOD, BAD = 0.04, 0.1
Z14 = {"size": 5000, "scheme": "z1.4", "aql": "1.0", "sample_size": None}  # 200 pieces, accept on 5


def test_a_plan_is_easier_just_if_it_accepts_some_run_of_pieces_that_the_other_does_not():
    plans = [sampling_plan("fixed", 9, sample_size=n, accept=c) for n in range(1, 6) for c in range(n)]
    runs = list(product((0, 1), repeat=5))
    accepted = {plan: {run for run in runs if sum(run[: plan.sample_size]) <= plan.accept} for plan in plans}
    for new, old in product(plans, plans):
        assert new.may_accept_more_than(old) == bool(accepted[new] - accepted[old])


@pytest.mark.parametrize(
    ("opened", "change"),
    [
        (Z14, {"scheme": "fixed", "sample_size": 5, "accept": 4}),
        (Z14, {"level": "S-4", "aql": "6.5"}),
        (Z14, {"size": 50_000}),
        ({"scheme": "all", "accept": 2}, {"scheme": "fixed", "sample_size": 3}),
        ({"scheme": "all", "accept": 2}, {"size": 3}),
        ({"sample_size": 50, "accept": 2}, {"sample_size": 3, "accept": 1}),
    ],
)
def test_no_way_of_easing_a_plan_works_after_a_fail(desk, opened, change):
    lot = desk.lot("A", [BAD, GOOD, GOOD], **opened)
    assert "cannot be eased" in desk.refusal(f"/lots/{lot}/amendments", **change, reason="Short of time.")
    assert desk.get(f"/lots/{lot}")["state"] == "open"


def test_a_plan_may_be_tightened_after_a_fail_and_a_size_corrected(desk):
    lot = desk.lot("A", [BAD], **Z14)
    keys = {"size": 50_000, "scheme": "fixed", "sample_size": 500, "accept": 5}
    assert (
        desk.post(f"/lots/{lot}/amendments", **keys, reason="A typo.")["document"]["plan"]["lot_size"]
        == 50_000
    )


def test_a_fail_that_was_rolled_again_still_bars_it_until_it_is_void(desk):
    lot = desk.lot("A", sample_size=20)
    failed = desk.roll("A", BAD)
    desk.roll("A", piece=1, reason="Dirt.")
    assert "cannot be eased" in desk.refusal(f"/lots/{lot}/amendments", accept=1, reason="Agreed.")
    assert "failed gears" in desk.refusal(f"/lots/{lot}/cancel", reason="Start again with a smaller sample.")
    desk.post(f"/inspections/{failed['id']}/void", reason="It was another part.")
    desk.post(f"/lots/{lot}/amendments", accept=1, reason="Agreed.")


def test_a_floor_pc_that_may_hold_fails_bars_it_until_it_is_out_of_use(desk):
    lot, store = desk.lot("A"), desk.plant.store
    station = desk.plant.station("East", port=None, remote=True)
    hello = Hello(after=0, clock=store.clock(), waiting=1, state="ready", software="1.1.0")
    catalog(store, Actor(station, "East", "station"), hello, 2)
    assert "hear from East" in desk.refusal(f"/lots/{lot}/amendments", sample_size=2, reason="Agreed.")
    retired = {"name": "East", "gauge_id": str(desk.plant.gauge), "remote": True, "active": False}
    assert desk.api.put(f"/api/v1/stations/{station}", json=retired).status_code == 200
    desk.post(f"/lots/{lot}/amendments", sample_size=2, reason="Agreed.")


@pytest.mark.parametrize("ruling", ["released", "use_as_is"])
def test_a_lot_that_grows_after_its_decision_needs_another(desk, ruling):
    lot = desk.lot("A", [GOOD] * 3)
    decision = desk.post(f"/lots/{lot}/decision", ruling=ruling, reason="Fine.")["decision"]["id"]
    assert desk.post(f"/lots/{lot}/amendments", size=400, reason="Counted.")["holds"] is True
    assert desk.post(f"/lots/{lot}/amendments", size=50_000, reason="More boxes.")["holds"] is False
    assert "from 500 to 50,000 pieces" in desk.page(f"/lots/{lot}")
    assert [each["id"] for each in desk.get("/lots", state="no_longer_holds")["items"]] == [lot]
    desk.refusal("/reports", kind="certificate", of=lot)
    assert desk.release(lot, replaces=decision, reason="All of one run.")["holds"] is True
    assert "3 of 50,000" in desk.issue(lot)
    assert verify_ledger(desk.plant.store).problem is None
