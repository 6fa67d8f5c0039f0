"""The ways out of reduced inspection that no lot's result causes."""

import pytest

from inspect_svc.features.lots.switching import SwitchForm, earned_severity, record_switch
from inspect_svc.features.runs.actions import MoldEventForm, record_mold_event
from tolerances import InputError

Z14 = {"scheme": "z1.4", "sample_size": None, "size": 2}


def accept_lots(plant, numbers, mold="M-1"):
    for number in numbers:
        plant.rolled_lot(f"L-{number}", ("pass", "pass"), mold=mold, **Z14)


def switch(plant, event):
    plant.do(record_switch, SwitchForm(part="T-1", event=event, reason="Agreed."), plant.supplier)


def repair(plant, mold, kind="repair"):
    for each in ("added", kind):
        plant.do(record_mold_event, MoldEventForm(part="T-1", mold=mold, kind=each, reason="New core."))


def earned(plant, before=None):
    return plant.see(earned_severity, plant.supplier, "T-1", before)


@pytest.fixture
def reduced(plant):
    accept_lots(plant, range(10))
    switch(plant, "reduced_approved")
    return plant


@pytest.mark.parametrize(
    ("cause", "why"),
    [
        (lambda plant: switch(plant, "reduced_ended"), "An engineer ended"),
        (lambda plant: plant.later(days=91), "no lot came for over 90 days"),
        (lambda plant: repair(plant, "m-1"), "the mold was repaired"),
    ],
)
def test_reduced_inspection_ends_and_the_next_lots_say_why(reduced, cause, why):
    before = reduced.lot("BEFORE", mold="M-1", **Z14)
    cause(reduced)
    for number in ("NEXT", "AFTER"):
        lot = reduced.lot(number, **Z14).doc
        assert lot.plan.severity == "normal"
        assert why in lot.why_severity
    assert before.doc.plan.severity == earned(reduced, before.seq).severity == "reduced"
    with pytest.raises(InputError, match="nothing to end"):
        switch(reduced, "reduced_ended")


def test_lots_on_any_plan_show_that_production_goes_on(reduced):
    reduced.later(days=89)
    reduced.lot("FIXED")
    reduced.later(days=89)
    assert earned(reduced).severity == "reduced"


def test_neither_upkeep_nor_another_molds_repair_ends_it(reduced):
    repair(reduced, "M-1", "maintenance")
    repair(reduced, "M-2")
    assert earned(reduced).severity == "reduced"


def test_a_lot_that_names_no_mold_may_be_from_the_one_that_was_repaired(reduced):
    reduced.lot("UNNAMED", **Z14)
    repair(reduced, "M-2")
    assert earned(reduced).severity == "normal"


def test_lots_from_before_a_pause_earn_no_reduced_inspection(plant):
    accept_lots(plant, range(10))
    plant.later(days=91)
    accept_lots(plant, range(10, 19))
    with pytest.raises(InputError, match="pause of over 90 days"):
        switch(plant, "reduced_approved")
    accept_lots(plant, [19])
    switch(plant, "reduced_approved")
    assert earned(plant).severity == "reduced"
