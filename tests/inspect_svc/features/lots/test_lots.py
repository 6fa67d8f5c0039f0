from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest

from inspect_svc.errors import Conflict
from inspect_svc.features.documents import actions
from inspect_svc.features.documents.models import Report
from inspect_svc.features.inspections.actions import void
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import inspect
from inspect_svc.features.lots import decisions
from inspect_svc.features.lots.models import Decision
from inspect_svc.features.lots.switching import SwitchForm, record_switch
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PART, ZERO, another, trace_that
from tests.support.reference import pages_of
from tolerances import InputError


def issue(plant, kind, lot, reason=""):
    entry = actions.issue(
        plant.store, plant.actor, actions.IssueForm(reason=reason), kind, lot.id, "http://127.0.0.1"
    )
    return entry, plant.see(lambda view: view.file(entry.doc.file.sha256))


def test_no_lot_is_released_or_used_on_an_incomplete_sample(plant):
    lot = plant.rolled_lot(verdicts=("pass", "invalid", "pass"))
    for ruling in ("released", "use_as_is"):
        with pytest.raises(Conflict, match="Finish the sample"):
            plant.decide(lot, ruling, reason="Urgent.")
    last = plant.roll(lot="L-1")
    assert last.piece == 3
    assert plant.tally(lot).outcome == "accepted"
    plant.do(void, ReasonForm(reason="Wrong gear."), last.id)
    assert plant.tally(lot).outcome == "open"


def test_a_provisional_roll_cannot_accept_a_lot(small_plant):
    plant = small_plant
    plant.part(PART | {"revision": "B", "mold": {"wait_hours": 24}})
    lot = plant.lot(sample_size=1, molded_at=plant.store.clock() - timedelta(hours=2))
    assert plant.roll(lot="L-1", hours_since_molding=99).evaluation.provisional is True
    assert plant.tally(lot).outcome == "open"
    plant.later(hours=22)
    plant.roll(lot="L-1")
    assert plant.tally(lot).outcome == "accepted"


def test_a_lot_is_always_judged_on_size(small_plant):
    small_plant.lot()
    with pytest.raises(InputError, match="size"):
        small_plant.roll(lot="L-1", judge_size=False)


def test_replacing_a_fail_takes_a_reason_that_shows_on_the_report(plant):
    lot = plant.rolled_lot(verdicts=("pass", "fail", "pass"))
    with pytest.raises(Conflict, match="fails the plan"):
        plant.decide(lot)
    with pytest.raises(InputError, match="reason"):
        plant.roll(lot="L-1", piece=2)
    assert plant.roll(lot="L-1", piece=2, reason="Dirt on <tooth> 4.").replaces is not None
    plant.decide(lot)
    page = pages_of(issue(plant, "lot", lot)[1])[0]
    assert "Piece 2, cavity 2 (fail) was rolled again by Test engineer (pass). Dirt on <tooth> 4." in page
    assert "RELEASED" in page


def test_two_servers_can_neither_overrun_nor_double_decide_a_lot(plant, database):
    lot, stores = plant.lot(sample_size=5), [plant.store, Store(plant.store.folder, database)]

    def roll(number):
        with suppress(Conflict):
            return inspect(
                stores[number % 2],
                plant.actor,
                Job(lot="L-1", gauge="G-1", zero=ZERO),
                another(trace_that("pass")),
                "api",
            ).doc

    def decide(number):
        with suppress(Conflict), stores[number % 2].write(plant.actor) as tx:
            decisions.decide(tx, decisions.DecisionForm(ruling="released"), lot.id)

    with ThreadPoolExecutor(8) as pool:
        records = list(filter(None, pool.map(roll, range(16))))
        list(pool.map(decide, range(8)))
    stores[1].close()
    assert sorted(record.piece for record in records if record.counts) == [1, 2, 3, 4, 5]
    assert len(plant.see(lambda view: view.about(Decision, lot.id))) == 1
    assert verify_ledger(plant.store).problem is None


def test_only_a_released_lot_is_certified_and_a_correction_cites_the_old(plant):
    lot = plant.rolled_lot(customer="Żółć Sp. z o.o.")
    with pytest.raises(Conflict, match="released"):
        issue(plant, "certificate", lot)
    release = plant.decide(lot)
    first, pdf = issue(plant, "certificate", lot)
    (page,) = pages_of(pdf)
    for words in (
        "Test Works",
        "Żółć",
        first.doc.number,
        "Page 1 of 1",
        "Simple acceptance",
        "Authorized by Test engineer",
        "those of the items tested",
        "End of document",
        "Ledger checkpoint",
    ):
        assert words in page
    with pytest.raises(InputError, match="reason"):
        issue(plant, "certificate", lot)
    assert (
        f"replaces report {first.doc.number}: Wrong address."
        in pages_of(issue(plant, "certificate", lot, "Wrong address.")[1])[0]
    )
    assert plant.see(lambda view: view.file(view.get(Report, first.id).doc.file.sha256)) == pdf
    plant.decide(lot, "return", reason="Recalled.", replaces=release.id)
    with pytest.raises(Conflict):
        issue(plant, "certificate", lot, "Again.")


def test_switching_runs_by_itself_and_leaves_out_resubmitted_lots(plant):
    def lot(number, verdict, **keys):
        opened = plant.rolled_lot(number, [verdict], scheme="z1.4", aql="1.0", **keys)
        plant.decide(opened, "rejected", reason="Out of round.")
        return opened.doc

    lot("1", "fail")
    assert lot("1R", "fail", resubmits="1").plan.severity == lot("2", "fail").plan.severity == "normal"
    tightened = [lot(f"T{number}", "fail") for number in range(5)]
    assert tightened[0].plan.severity == "tightened"
    assert tightened[0].why_severity[:15] == "2 of the last 5"
    with pytest.raises(Conflict, match="stopped"):
        lot("X", "fail")
    plant.do(
        record_switch,
        SwitchForm(part="T-1", event="corrective_action", reason="New pin."),
        plant.supplier,
    )
    assert lot("X", "fail").plan.severity == "tightened"


def test_one_roll_sent_again_cannot_fill_a_sample(plant):
    lot = plant.lot()
    first, second = (plant.roll(trace=trace_that("pass"), lot="L-1") for _ in range(2))
    assert first.counts is True
    assert second.counts is False
    assert second.flags[0].code == "duplicate"
    plant.do(void, ReasonForm(reason="Wrong cavity."), first.id)
    assert plant.roll(trace=trace_that("pass"), lot="L-1").piece == 1
    assert plant.tally(lot).done == 1


def test_a_compound_lot_asks_for_its_other_feature(small_plant):
    tables = {name: PART[name] for name in ("gear", "master", "quality")}
    small_plant.part({"number": "C", "units": "mm", "feature": [tables | {"name": name} for name in "ab"]})
    small_plant.lot(part="C", sample_size=1)
    small_plant.roll(lot="L-1", feature="a")
    with pytest.raises(Conflict, match="This feature is done"):
        small_plant.roll(lot="L-1", feature="a")
