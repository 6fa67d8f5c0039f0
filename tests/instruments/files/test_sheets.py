"""Capability and gauge-study sheets, as quality engineers lay them out."""

from itertools import cycle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.files.studies import StudyColumns, parse_study
from instruments.files.subgroups import parse_subgroups
from tests.support.sheets import KEYS, PEOPLE, PIECES, STUDIES, STUDY
from tests.support.workbooks import WAYS, csv
from tolerances import InputError

MEAN, SIGMA = round(float(np.mean(PIECES)), 4), round(float(np.std(PIECES, ddof=1)), 4)
ROWS = [[f"P{number:02}", value] for number, value in enumerate(PIECES, 1)]
LIMITS = [["Nominal", 0.05], ["USL", 0.08], ["LSL", 0.02]]

SHEETS = {
    "statistics below": [
        ["piece", "total"],
        *ROWS,
        [],
        ["Average", MEAN],
        ["StdDev", SIGMA],
        ["Max", max(PIECES)],
    ],
    "limits under the headings": [["piece", "total"], *LIMITS, *ROWS],
    "limits over the headings": [*LIMITS, ["piece", "total"], *ROWS],
    "in a language that is not known": [["kus", "total"], ["Jmenovitá", 0.05], *ROWS, ["Průměr", MEAN]],
    "labels for the statistics alone": [
        [None, "total"],
        *([None, v] for v in PIECES),
        ["Mean", MEAN],
        ["Min", 0.04],
    ],
    "no labels": [["total"], *([value] for value in PIECES), [], [MEAN], [SIGMA]],
    "no labels and no gap": [["total"], *([value] for value in PIECES), [MEAN], [SIGMA]],
    "labels with digits": [
        ["piece", "total"],
        ["Upper limit 1", 0.08],
        *ROWS,
        ["Mean + 3 SD", 0.06],
        ["-3s", 0.04],
    ],
    "labels on the right": [
        ["total", "note"],
        [0.08, "USL"],
        *([v, None] for v in PIECES),
        [MEAN, "Average"],
    ],
    "a tolerance": [["piece", "total"], ["Nominal", 0.05], ["Tol", "±0.03"], *ROWS],
    "between subgroups": [
        ["piece", "total"],
        *ROWS[:12],
        ["Mittelwert", MEAN],
        *ROWS[12:],
        ["Mittelwert", MEAN],
    ],
    "results beside": [
        ["piece", "total"],
        [*ROWS[0], None, "Average", MEAN],
        [*ROWS[1], None, "Max", 0.06],
        *ROWS[2:],
    ],
    "units and a gap": [["piece", "total"], *([name, f"{value} mm"] for name, value in ROWS), ["P25", "*"]],
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", SHEETS)
def test_only_pieces_count_as_pieces(name, way):
    found = parse_subgroups(WAYS[way](Sheet=SHEETS[name]), "x", ["total"])
    assert found.groups == [[value] for value in PIECES]
    assert found.warnings or name in ("limits over the headings", "results beside")


@pytest.mark.parametrize("labels", [("D", "N"), ("L", "R"), ("Max", "Anna"), "ABCDEFGHIJKLMNOPQRSTUVWX"])
@pytest.mark.parametrize("numbered", [False, True])
def test_a_shift_a_side_or_a_name_is_no_statistic(labels, numbered):
    rows = [[n, label, value] for n, (label, value) in enumerate(zip(cycle(labels), PIECES), 1)]
    sheet = csv(Sheet=[row if numbered else row[1:] for row in [["piece", "label", "total"], *rows]])
    assert parse_subgroups(sheet, "x", ["total"]).groups == [[value] for value in PIECES]


@pytest.mark.parametrize("names", [("Op", "Tech"), ("Operator", "Inspector"), ("LSL", "NOM")])
def test_an_appraiser_may_be_called_anything(names):
    called = dict(zip(PEOPLE, names, strict=True))
    rows = [[p, called[w], t, STUDY[p, w, t]] for p, w, t in KEYS]
    sheet = parse_study(csv(Study=[["part", "appraiser", "trial", "value"], *rows]), "x")
    assert by_key(sheet) == {(p, called[w], t): value for (p, w, t), value in STUDY.items()}


def test_a_subgroup_a_row():
    rows = [[shot, *PIECES[3 * shot : 3 * shot + 3]] for shot in range(8)]
    sheet = csv(Sheet=[["shot", "x1", "x2", "x3"], *rows, ["Range", 0.01, 0.01, 0.01]])
    for subgroup in (None, "shot"):
        assert parse_subgroups(sheet, "x", ["x1", "x2", "x3"], subgroup).groups == [row[1:] for row in rows]
    with pytest.raises(InputError, match="named twice"):
        parse_subgroups(sheet, "x", ["x1", "X1"])


def test_columns_in_two_units_are_refused():
    with pytest.raises(InputError, match="in and mm"):
        parse_subgroups(csv(Sheet=[["a (mm)", "b (in)"], *[[0.5, 0.02]] * 5]), "x", ["a", "b"])


def by_key(sheet):
    return {(int(each.part), each.appraiser, int(each.trial[-1])): each.value for each in sheet.measurements}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", STUDIES)
def test_a_study_reads_the_same_in_every_layout(name, way):
    sheet = parse_study(WAYS[way](Study=STUDIES[name]), "x")
    assert by_key(sheet) == STUDY
    assert len(sheet.measurements) == 30


def test_a_part_with_a_missing_value_is_left_out_whole_and_that_is_said():
    table = [list(row) for row in STUDIES["operator first"]]
    table[8][3] = "*"
    sheet = parse_study(csv(Study=table), "x")
    assert by_key(sheet) == {key: value for key, value in STUDY.items() if key[0] != 2}
    assert sheet.warnings == ["Part 2 was left out: a value is missing on line 9."]


def test_appraisers_under_an_unknown_heading_are_not_taken_for_trials():
    content = csv(Study=[["part", "kdo", "value"], *STUDIES["other headings, no trial"][1:]])
    with pytest.raises(InputError, match="--appraiser-column"):
        parse_study(content, "x")
    assert by_key(parse_study(content, "x", StudyColumns(appraiser="kdo"))) == STUDY


FILES = [
    save(Sheet=table) for save in WAYS.values() for table in (STUDIES["aiag"], SHEETS["statistics below"])
]
FILES += [csv(Sheet=table) for table in (*STUDIES.values(), *SHEETS.values())]


@given(st.sampled_from(FILES), st.data())
def test_a_damaged_sheet_gives_numbers_or_a_clear_message(content, data):
    place = data.draw(st.integers(0, len(content)))
    junk = data.draw(st.binary(max_size=12) | st.text("01.,;-*#()\t\n MaxPart", max_size=12).map(str.encode))
    damaged = content[:place] + junk + content[place + data.draw(st.sampled_from([0, 1, 9, 10**6])) :]
    for parse in (parse_study, lambda *file: parse_subgroups(*file, ["total"])):
        try:
            assert isinstance(parse(damaged, "name").warnings, list)
        except InputError as error:
            assert str(error).startswith("name: ")
