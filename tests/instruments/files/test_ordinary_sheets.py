"""Sheets as public reports and data sets lay them out."""

import pytest

from instruments.files.studies import parse_study
from instruments.files.subgroups import parse_subgroups
from tests.support.sheets import KEYS, PIECES, STUDY
from tests.support.workbooks import WAYS, csv, xlsx
from tolerances import InputError

ALONE = [[value] for value in PIECES]
IN_THREES = [PIECES[start : start + 3] for start in range(0, 24, 3)]


def groups(content, *columns, **keys):
    return parse_subgroups(
        content.encode() if isinstance(content, str) else content, "x", columns, **keys
    ).groups


def test_a_label_that_comes_again_starts_a_new_subgroup():
    rows = [[("Day", "Night")[place // 3 % 2], value] for place, value in enumerate(PIECES)]
    rows[1][0] = "DAY"
    assert groups(csv(Sheet=[["Shift", "Bore"], *rows]), "Bore", subgroup="Shift") == IN_THREES


def test_a_label_that_comes_again_on_rows_of_several_values_is_another_subgroup():
    rows = [[("Day", "Night")[place % 2], *row] for place, row in enumerate(IN_THREES)]
    assert groups(csv(Sheet=[["Shift", "a", "b", "c"], *rows]), "a", "b", "c", subgroup="Shift") == IN_THREES


def test_stacked_columns_are_grouped_by_their_labels():
    rows = [[shot, row[place]] for place in range(3) for shot, row in enumerate(IN_THREES, 1)]
    assert groups(csv(Sheet=[["Shot", "Bore"], *rows]), "Bore", subgroup="Shot") == IN_THREES


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("headings", [(1, 2, 3), (5, 6, 7), ("Sample", 1, 2, 3), ("Shot", 2, 5, 8)])
def test_numbers_may_be_headings(headings, way):
    rows = [[shot, *row][-len(headings) :] for shot, row in enumerate(IN_THREES, 1)]
    assert groups(WAYS[way](Sheet=[["Bore study"], headings, *rows]), *map(str, headings[-3:])) == IN_THREES


def test_whole_values_are_told_from_numbers_for_headings():
    assert groups("1,2,3\n48,52,50\n47,51,49\n", "1", "2", "3") == [[48, 52, 50], [47, 51, 49]]
    assert groups("47,48,49\n48,52,50\n", "1", "2", "3") == [[47, 48, 49], [48, 52, 50]]
    assert groups("a,b,c\n1,2,3\n1.5,2.5,2.5\n", "a", "b", "c") == [[1, 2, 3], [1.5, 2.5, 2.5]]


@pytest.mark.parametrize("headings", ["Fi'',fi''", "Fi″ (mm),fi″ (mm)"])
def test_symbols_that_differ_in_case_are_two_columns(headings):
    sheet = f"{headings}\n" + "".join(f"0.09,{value}\n" for value in PIECES)
    assert groups(sheet, "fi''") == ALONE
    assert groups(sheet, "Fi''") == [[0.09]] * 24


def test_an_appraiser_is_one_in_any_letter_case():
    rows = [[p, (w, w.upper(), w.lower())[t - 1], t, STUDY[p, w, t]] for p, w, t in KEYS]
    found = parse_study(csv(Study=[["part", "appraiser", "trial", "value"], *rows]), "x").measurements
    assert {(int(each.part), each.appraiser, int(each.trial)): each.value for each in found} == STUDY


FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")
TYPED = {
    "units in cells": "Piece,Bore\n" + "".join(f"{n},{v} g\n" for n, v in enumerate(PIECES, 1)),
    "a row of units": "Piece,Bore\n,g\n" + "".join(f"{n},{v}\n" for n, v in enumerate(PIECES, 1)),
    "full-width digits": "Piece,Bore\n"
    + "".join(f"{n},{v}\n".translate(FULL_WIDTH) for n, v in enumerate(PIECES, 1)),
    "a line break in a heading": 'Piece,"Bore\r\n(mm)"\r\n'
    + "".join(f"{n},{v}\r\n" for n, v in enumerate(PIECES, 1)),
    "a line break in a note": "Piece,Note,Bore\n"
    + "".join(f'{n},"gate side,\nmeasured 2 times",{v}\n' for n, v in enumerate(PIECES, 1)),
    "a line break in a workbook": xlsx(Sheet=[["Piece", "Bore\n(mm)"], *enumerate(PIECES, 1)]),
    "aligned": "Shift     Hub length    Bore\n" + "".join(f"Day       12.5        {v:.4f}\n" for v in PIECES),
    "aligned, with gaps": "Piece   Hub     Bore\n"
    + "".join(f"{n:5}   {'12.5' if n % 5 else '':4}  {v:.4f}\n" for n, v in enumerate(PIECES, 1)),
    "aligned, with phrases": "Operator     Bore\n" + "".join(f"Op A         {v:.4f} mm\n" for v in PIECES),
    "under prose and a rule": "Gear data, 10 batches; 1984\nObservations = 24\n   1. Bore\n   2. Batch, of 10\n"
    * 9
    + "  Bore      Batch\n-----------------\n"
    + "".join(f"  {v:.4f}    1.000\n" for v in PIECES),
    "under prose and Data:": "Data:   1 Factor\n        24 Observations, 2 each\nMean   1.5E-02   4\n" * 20
    + "Data:  Instrument   Bore\n"
    + "".join(f"           1       {v:.4f}\n" for v in PIECES),
}


@pytest.mark.parametrize("name", TYPED)
def test_cells_are_read_as_people_type_them(name):
    assert groups(TYPED[name], "Bore") == ALONE


def test_a_label_may_stand_in_its_subgroups_first_row_alone():
    rows = [["" if place % 3 else f"Shot {place // 3}", value] for place, value in enumerate(PIECES)]
    assert groups(csv(Sheet=[["Shot", "Bore"], *rows]), "Bore", subgroup="Shot") == IN_THREES


@pytest.mark.parametrize(
    ("heading", "names", "apart"), [("Part No", ("PG-1", "PG-2"), 0), ("Test", ("Bore", "Height"), 6)]
)
def test_values_of_different_things_are_not_pooled(heading, names, apart):
    rows = [[names[place % 2], value + apart * (place % 2)] for place, value in enumerate(PIECES)]
    with pytest.raises(InputError, match=f"'{heading}' shows that the values are of different things"):
        groups(csv(Sheet=[[heading, "Value"], *rows]), "Value")
