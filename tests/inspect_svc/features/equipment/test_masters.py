"""A master's calibrated size and runout, a spare in its place, and the test load."""

from datetime import timedelta

import pytest
from pytest import approx

from inspect_svc.features.plant.queries import today
from tests.support.plant import PART, ZERO

TEETH = {"teeth": 48, "module": 1, "pressure_angle": 20}
TRAVEL = 1.3737  # of the slide for a unit of tooth thickness: 1 / (2 tan 20°)


def calibrated(desk, equipment=None, ago=0, send=None, **numbers):
    on = desk.plant.see(today) - timedelta(ago)
    keys = {"on": str(on), "due": str(on + timedelta(400)), "by": "Lab", "result": "in_tolerance"} | numbers
    return (send or desk.post)(f"/equipment/{equipment or desk.plant.master}/calibrations", **keys)


def mean_radius(desk, **keys):
    return desk.roll(None, **keys)["testing_radius"]["mean"]


def test_a_thinner_spare_is_taken_and_size_is_corrected_for_it(desk):
    desk.plant.equipment("master", "Spare", tooth_thickness=1.5688, **TEETH)
    assert mean_radius(desk) == approx(16, abs=0.0001)  # the drawing's own master is still the one meant
    found = desk.roll(None, master="Spare")
    assert found["testing_radius"]["mean"] == approx(16 + 0.002 * TRAVEL, abs=0.0001)
    assert "smaller in radius than the drawing's" in desk.page(f"/inspections/{found['id']}")


def test_a_worn_master_does_not_let_an_oversize_gear_pass(desk):
    assert desk.roll(None, size=0.055)["verdict"] == "pass"
    calibrated(desk, found_tooth_thickness=1.5608)
    assert desk.roll(None, size=0.055)["verdict"] == "fail"


def test_a_master_that_is_far_from_the_drawings_is_refused(desk):
    desk.plant.equipment("master", "Other", tooth_thickness=1.5078, **TEETH)
    assert "teeth about 1.5708 mm thick" in desk.refusal("/inspections", **desk.job(None, master="Other"))


def test_rolls_follow_what_the_master_was_left_with(desk):
    calibrated(desk, found_test_radius=23.99, found_runout=0.009, left_runout=0.003)
    found = desk.roll(None)
    assert found["testing_radius"]["mean"] == approx(16.01, abs=0.0001)
    assert found["total_composite"]["at_most"] == approx(0.043, abs=0.0002)
    calibrated(desk)  # one without numbers takes none away
    assert mean_radius(desk) == approx(16.01, abs=0.0001)
    assert desk.roll(None, total=0.079)["verdict"] == "invalid"


@pytest.mark.parametrize(
    ("numbers", "says"),
    [
        ({"found_tooth_thickness": 0.0618}, "decimal point and unit"),
        ({"left_test_radius": 48}, "no diameter"),
        ({"found_runout": 4}, "Give it in mm"),
        ({"found_tooth_thickness": 1.57, "found_test_radius": 24}, "not both"),
    ],
)
def test_numbers_in_the_wrong_unit_or_place_are_refused(desk, numbers, says):
    assert says in calibrated(desk, send=desk.refusal, **numbers)


def test_only_a_master_takes_numbers(desk):
    assert "Only a master" in calibrated(desk, desk.plant.gauge, send=desk.refusal, found_runout=0.001)


def test_wear_is_what_was_lost_between_calibrations_and_regrinding_is_not(desk):
    calibrated(desk, ago=730, found_tooth_thickness=1.5708)
    calibrated(desk, ago=365, found_tooth_thickness=1.5688, left_tooth_thickness=1.56)
    calibrated(desk, found_tooth_thickness=1.558)
    assert "lost 0.0020 mm of thickness a year" in desk.page(f"/equipment/{desk.plant.master}")


def test_a_lot_that_was_sized_by_a_mistyped_number_stays_in_the_look_back(desk):
    typo = calibrated(desk, found_tooth_thickness=1.5807)["id"]
    lot = desk.certified("L-1")
    desk.post(f"/calibrations/{typo}/void", reason="Two digits were swapped.")
    calibrated(desk, found_tooth_thickness=1.5708)
    later = desk.certified("L-2")
    assert [each["lot_id"] for each in desk.get(f"/look-backs/{typo}")["lots"]] == [lot]
    assert [desk.get(f"/lots/{each}")["holds"] for each in (lot, later)] == [False, True]


def test_one_that_is_entered_again_with_the_same_numbers_puts_nothing_in_doubt(desk):
    first = calibrated(desk, found_tooth_thickness=1.57)["id"]
    lot = desk.certified("L-1")
    desk.post(f"/calibrations/{first}/void", reason="The wrong laboratory was named.")
    calibrated(desk, found_tooth_thickness=1.57)
    assert desk.get(f"/lots/{lot}")["holds"]


def test_a_corrected_thickness_starts_a_look_back(desk):
    lot = desk.certified("L-1")
    keys = {"kind": "master", "name": "M-48", "tooth_thickness": 1.56, "reason": "Misread."} | TEETH
    assert desk.put(f"/equipment/{desk.plant.master}", **keys).status_code == 200
    assert not desk.get(f"/lots/{lot}")["holds"]
    assert "tooth thickness" in desk.standing()
    assert "whose tooth thickness was corrected" in desk.page("/")
    assert desk.get(f"/lots/{desk.certified('L-2')}")["holds"]


def test_the_settings_load_is_recorded_held_against_the_drawings_and_printed(desk):
    desk.plant.part(PART | {"revision": "B", "quality": PART["quality"] | {"test_load": 3.3}})
    stacks = {"arbors": [10, 10], "stacks": [ZERO - 10, ZERO - 9.5], "readings": [0, 0.5]}
    desk.post(
        f"/stations/{desk.plant.station(port=None)}/settings", part="T-1", blocks="B-1", test_load=6, **stacks
    )
    lot = desk.lot("L-1", sample_size=1)
    found = desk.roll("L-1", station="Bench 1", zero=None)
    assert found["warnings"] == ["The test load was 6 N, and the drawing asks for 3.3 N."]
    assert "test load 6 N" in desk.page(f"/inspections/{found['id']}")
    assert "test load 6 N" in desk.issue(lot, "lot")


def test_a_later_runout_does_not_end_the_use_of_a_mistyped_size(desk):
    typo = calibrated(desk, found_tooth_thickness=1.5807)["id"]
    calibrated(desk, found_runout=0.001)
    lot = desk.certified("L-1")
    desk.post(f"/calibrations/{typo}/void", reason="Two digits were swapped.")
    assert not desk.get(f"/lots/{lot}")["holds"]


@pytest.mark.parametrize(("thickness", "holds"), [(1.5608, False), (1.5702, True)])
def test_a_size_that_is_entered_late_reaches_the_lots_since_its_day(desk, thickness, holds):
    desk.plant.later(days=5)
    lot = desk.certified("L-1")
    calibrated(desk, ago=3, found_tooth_thickness=thickness)
    assert desk.get(f"/lots/{lot}")["holds"] == holds
