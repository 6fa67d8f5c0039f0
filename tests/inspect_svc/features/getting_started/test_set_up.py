"""The guided set-up drops nothing that was typed, and has a way back."""

from datetime import timedelta

import pytest

from inspect_svc.features.plant.queries import today
from tests.support.forms import OpenForm, text_of
from tests.support.plant import PART

GEAR = {"gear__teeth": 32, "gear__module": 1, "master__teeth": 48, "master__tooth_thickness": 1.5708}
NEW_PART = {"number": "P-1"} | {f"feature__0__{key}": value for key, value in GEAR.items()}
NAMES = {"master__name": "M-48", "gauge__name": "G-1", "blocks__name": "B-1", "by": "Lab"}


@pytest.fixture
def bench(desk):
    return OpenForm(desk.web, f"/start/{desk.plant.revision.id}")


def due_dates(desk):
    found = desk.get("/equipment")["items"]
    return {
        each["document"]["name"]: [one["document"]["due"] for one in each["calibrations"]] for each in found
    }


def dates(desk, *kinds, due="2099-01-01"):
    days = {"on": str(desk.plant.see(today)), "due": due}
    return {f"{kind}__{key}": day for kind in kinds for key, day in days.items()}


def test_calibrations_typed_for_equipment_on_record_are_recorded(desk, bench):
    assert bench.send(**NAMES, **dates(desk, "master", "gauge", "blocks")).status_code == 303
    assert [each[1:] for each in due_dates(desk).values()] == [["2099-01-01"]] * 3


def test_a_calibration_on_record_need_not_be_typed_and_is_not_doubled(desk, bench):
    desk.calibrate(desk.plant.gauge)
    before = due_dates(desk)
    same = dates(desk, "gauge", due=str(desk.plant.see(today) + timedelta(365)))
    assert bench.send(**NAMES, **same).status_code == 303
    assert due_dates(desk) == before


def test_a_second_master_is_added_and_needs_its_dates(desk, bench):
    assert "Give the day on which M-2 was calibrated" in text_of(
        bench.send(**NAMES | {"master__name": "M-2"})
    )
    bench.send(**dates(desk, "master"))
    assert due_dates(desk)["M-2"] == ["2099-01-01"]


def test_set_up_does_not_overrule_a_failed_calibration(desk, bench):
    desk.calibrate(desk.plant.gauge, "out_of_tolerance")
    assert "G-1 was found out of tolerance" in text_of(bench.send(**NAMES, **dates(desk, "gauge")))


def test_a_bench_that_is_set_up_says_where_to_correct_it(desk, bench):
    bench.send(**NAMES)
    assert "To correct it, edit it under Stations" in text_of(bench.send(**dates(desk, "gauge")))


def test_going_back_corrects_the_draft(desk):
    form = OpenForm(desk.web, "/start")
    first = form.send(**NEW_PART, feature__0__quality__total_composite=0.8)
    assert form.send(feature__0__quality__total_composite=0.08).location == first.location
    assert "max 0.080 mm" in desk.page(first.location)


def test_step_two_leads_back_to_the_draft_and_keeps_what_the_short_form_lacks(desk):
    draft = desk.post("/parts", **PART | {"number": "NEW"})["id"]
    assert f'href="/start/{draft}/part"' in desk.web.get(f"/start/{draft}").text
    assert OpenForm(desk.web, f"/start/{draft}/part").send(number="NEW-1").location == f"/start/{draft}"
    part = desk.get(f"/parts/{draft}")["document"]["part"]
    assert (part["number"], part["material"]["name"], part["mold"]["gates"]) == ("NEW-1", "acetal", 3)
