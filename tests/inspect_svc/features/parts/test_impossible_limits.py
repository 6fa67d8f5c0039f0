"""Limits that no drawing can have meant are not saved or approved, but a stored part that has them still opens."""

import pytest

from inspect_svc.features.parts.models import Revision
from inspect_svc.ledger.entries import Writer
from tests.support.desk import file_of
from tests.support.rolls import part_data
from tolerances.part import parse_part


def drawing(**quality):
    return part_data(**quality) | {"number": "NEW"}


def radius(low, high):
    return {"testing_radius": {"min": low, "max": high}}


GRADED = {"standard": "din-3963", "grade": "9"}
# By the involute function, these 32 teeth are 0.15 pitches thick at a radius of 14.02 mm, and 0.85 at 17.35 mm.
SLIPS = [
    ({"total_composite": 0.03, "tooth_to_tooth": 0.08}, "is over the total composite limit"),
    (GRADED | {"total_composite": None, "tooth_to_tooth": 0.3}, "DIN 3963"),
    (radius(17.92, 18.08), "standard teeth give 16.0"),
    (radius(15.92, 17.4), "testing radius of 17.4"),
    (radius(13.92, 16.08), "testing radius of 13.92"),
]


@pytest.mark.parametrize(("quality", "told"), SLIPS)
def test_a_draft_with_an_impossible_limit_is_refused(desk, quality, told):
    assert told in desk.refusal("/parts", **drawing(**quality))


@pytest.mark.parametrize(
    "quality", [{"total_composite": 0.05, "tooth_to_tooth": 0.05}, radius(16.9, 17.3), radius(15, 15.2)]
)
def test_a_limit_that_is_only_unusual_is_taken(desk, quality):
    desk.post("/parts", **drawing(**quality))


@pytest.mark.parametrize(("quality", "told"), SLIPS)
def test_a_stored_draft_opens_but_is_not_approved(desk, quality, told):
    draft = desk.plant.do(Writer.append, Revision(part=parse_part(drawing(**quality)))).id
    assert "NEW" in desk.page(f"/parts/{draft}")
    assert told in desk.refusal(f"/parts/{draft}/approval", confirmed=True)


def test_an_import_names_the_row_and_saves_the_others(desk):
    sheet = "Part number,Units,Teeth,Module,Pressure angle,Master teeth,Master tooth thickness,"
    sheet += "Total composite,Tooth to tooth\n"
    sheet += "P-1,mm,32,1,20,48,1.5708,0.03,0.08\nP-2,mm,32,1,20,48,1.5708,0.08,0.03\n"
    bad, good = desk.post("/parts/sheet", file=file_of(sheet))["items"]
    assert (bad["outcome"], good["outcome"]) == ("bad", "new")
    assert "is over the total" in bad["problem"]
