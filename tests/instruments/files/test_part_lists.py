"""Part lists as a shop heads and fills them."""

import pytest

from instruments.files.part_sheets import parse_part_sheet
from tests.support.workbooks import WAYS

PLAIN = [
    "number",
    "name",
    "units",
    "teeth",
    "module",
    "pressure angle",
    "master teeth",
    "master tooth thickness",
]
GEAR = ["A-1", "Idler", "mm", 30, 1, 20, 48, 1.5708]
WRITTEN = {
    "number": "A-1",
    "name": "Idler",
    "units": "mm",
    "gear": {"teeth": 30, "module": 1, "pressure_angle": 20},
    "master": {"teeth": 48, "tooth_thickness": 1.5708},
    "quality": {"total_composite": 0.08},
}
LISTS = {
    "a shop's headings": [
        [
            "Part No.",
            "Description",
            "Unit",
            "No. of teeth",
            "module (mm)",
            "Pressure angle [°]",
            *PLAIN[6:],
            "total composite (µm)",
        ],
        [*GEAR, 80],
    ],
    "units in cells": [[*PLAIN, "total composite"], [*GEAR[:4], "1 mm", "20°", 48, "1.5708 mm", "80 µm"]],
    "a row of units": [
        [*PLAIN, "total composite"],
        [*[None] * 4, "mm", "deg", None, "mm", "µm"],
        [*GEAR, 80],
    ],
    "the unit in a heading alone": [
        [*PLAIN[:2], *PLAIN[3:7], "master tooth thickness (mm)", "total composite"],
        [*GEAR[:2], *GEAR[3:], 0.08],
    ],
    "full-width digits": [
        [*PLAIN, "total composite"],
        [*GEAR[:3], "３０", "１", "２０°", "４８", 1.5708, 0.08],
    ],
}


def parts(table, way="csv"):
    return parse_part_sheet(WAYS[way](Parts=table), "parts.csv")


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", LISTS)
def test_a_list_gives_the_same_part_however_it_is_written(name, way):
    (found,) = parts(LISTS[name], way)
    assert found.part.as_written() == WRITTEN


def test_a_length_is_converted_to_the_parts_unit_and_a_module_never_is():
    (found,) = parts(
        [[*PLAIN, "total composite (mm)"], [*GEAR[:2], "in", 30, "1 mm", 20, 48, 0.0618, 0.0762]]
    )
    assert (found.part.gear.module, found.part.quality.total_composite) == (1, 0.003)
    (found,) = parts([[*PLAIN, "total composite"], [*GEAR[:4], "1 in", *GEAR[5:], 0.08]])
    assert "module cannot be given in in" in found.problem


def test_a_row_with_no_number_adds_only_a_characteristic_to_the_part_above():
    blank = [None] * 8
    first, second = parts(
        [
            [*PLAIN, "total composite", "tooth to tooth", "characteristic", "characteristic max"],
            [*GEAR, 0.08],
            [*blank, None, None, "Flatness", 0.05],
            [*blank, None, 0.03],
            [*blank, None, None, "Bore", 6.05],
        ]
    )
    assert (first.part.quality.tooth_to_tooth, [each.name for each in first.part.further]) == (
        None,
        ["Flatness"],
    )
    assert second.lines == (4, 5)
    assert "no part number" in second.problem
