"""Q-DAS and QIF files, and one characteristic picked from any file."""

from datetime import UTC

import pytest
from pytest import approx

from instruments.files.results.dates import moments_of
from instruments.files.studies import StudyColumns, parse_study
from instruments.files.subgroups import parse_subgroups
from tests.support.results import QDAS_HEAD, opened, qif, read, warnings_of
from tests.support.sheets import KEYS, PIECES, STUDY
from tests.support.workbooks import WAYS, csv
from tolerances import InputError


@pytest.mark.parametrize(
    "values",
    [
        "6.033\x0f6.001\r\n6.034\x0f0\x14255\r\n6.035\x0f6.03500000000000E+0000",
        "K0001/1 6.033\nK0001/2 6,001\nK0001/2 0\nK0002/2 256\nK0001/2 6.035\n",
        "K0001 6.033\x0f6.001\r\nK0014/0 1\r\n6.034\x0f6.035\r\nK0014/0 3\r\n",
    ],
    ids=["no keys", "keys", "mixed"],
)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_q_das_values_come_in_two_forms(values, encoding):
    file = (QDAS_HEAD + values).encode(encoding)
    assert read(file) == [(1, 6.001), (3, 6.035)]
    assert warnings_of(file) == ["Not on the drawing, and left out: Hub."]


def test_a_q_das_line_keeps_the_lot_and_the_cavity_of_the_one_before():
    lines = "6.03\x0f6.001\x140\x1401.03.2026/08:15:00\x14\x14#A\x143\r\n6.03\x0f6.002\x140\x1401.03.2026/08:16:00\r\n"
    found = [each.origin for each in opened(QDAS_HEAD + lines).values()[0]]
    assert [(each.lot, each.cavity, each.date[-8:]) for each in found] == [
        ("A", 3, "08:15:00"),
        ("A", 3, "08:16:00"),
    ]
    with pytest.raises(InputError, match="of lot B, not A"):
        read(QDAS_HEAD + lines.replace("#A", "#B"))


def test_q_das_units_and_attributes():
    head = "K0100 2\nK2002/1 Bore\nK2142/1 cm\nK2002/2 No flash\nK2004/2 1\n"
    values, _ = opened(head + "0.6001\x0f1000\x140\n0.6002\x0f1000\x141\n").values()
    assert [each.value or each.good for each in values] == [6.001, 6.002, True, False]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (QDAS_HEAD, "no measured value"),
        (QDAS_HEAD + "6.03\x0f6.001\x0f6.035", "characteristic 3, which the file does not describe"),
        (QDAS_HEAD + "6.03\x0f6.0O1", "line 11: '6.0O1' is not a number"),
        (QDAS_HEAD + "6.03\x0fnan", "not a number"),
        ("<?xml version='1.0'?><Report/>", "XML, and not QIF"),
        (qif([("G1", 6.001)])[:-40], "XML is damaged"),
        ("<?xml version='1.0'?>" + "<a>" * 100_000, "nested over 64 deep"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><QIFDocument>&b;</QIFDocument>', "defines entities"),
        (qif([("G1", 6.001)]).replace("ItemId>3<", "ItemId>4<"), "does not describe"),
    ],
    ids=range(9),
)
def test_a_damaged_file_is_refused_with_its_cause(file, words):
    with pytest.raises(InputError, match=words):
        read(file)


def test_qif_gives_each_piece_all_its_values():
    file = qif([("G7", 6.001, 6.035), ("G9", 5.99)])
    assert read(file) == read(file.encode("utf-16")) == [("G7", 6.001), ("G7", 6.035), ("G9", 5.99)]
    assert warnings_of(file) == []


def test_qif_units_and_whole_limits():
    inches = "<UnitName>inch</UnitName><UnitConversion><Factor>0.0254</Factor></UnitConversion>"
    assert read(qif([("G7", 0.2376)], inches)) == [("G7", approx(6.03504))]
    assert read(qif([("G7", 0.006035)], "")) == [("G7", approx(6.035))]
    whole = "<MaxValue>6.05</MaxValue><MinValue>5.98</MinValue><DefinedAsLimit>true</DefinedAsLimit>"
    assert "are 5.98 to 6.05 mm" in warnings_of(qif([("G7", 6.001)], tolerance=whole))[0]


LONG = [
    ["Piece", "Characteristic", "LSL", "USL", "Value"],
    *(
        row
        for n, v in enumerate(PIECES, 1)
        for row in ([n, "Runout", 0.02, 0.08, v], [n, "Hub", 5.9, 6.1, 6 + v])
    ),
]
HOLDERS = {name: way(Sheet=LONG) for name, way in WAYS.items()} | {
    "across": csv(
        Sheet=[
            ["Feature", "Min", "Max", *range(1, 25)],
            ["Hub", 5.9, 6.1, *[6.0] * 24],
            ["Runout", 0.02, 0.08, *PIECES],
        ]
    ),
    "wide": csv(
        Sheet=[
            ["Piece", "Hub", "Runout"],
            ["LSL", 5.9, 0.02],
            ["USL", 6.1, 0.08],
            *([n, 6.0, v] for n, v in enumerate(PIECES, 1)),
        ]
    ),
    "q-das": (
        "K0100 2\nK2002/1 Hub\nK2002/2 Runout\nK2110/2 0.02\nK2111/2 0.08\n"
        + "".join(f"6\x0f{v}\n" for v in PIECES)
    ).encode(),
}


@pytest.mark.parametrize("name", HOLDERS)
def test_capability_is_of_one_characteristic_with_the_files_limits(name):
    found = parse_subgroups(HOLDERS[name], "x", [], characteristic="runout")
    assert found.groups == [[value] for value in PIECES]
    assert [(each.low, each.high) for each in found.limits] == [(0.02, 0.08)]
    with pytest.raises(InputError, match=r"several characteristics: (Runout, Hub|Hub, Runout)"):
        parse_subgroups(HOLDERS[name], "x", [])


@pytest.mark.parametrize("heading", ["Characteristic", "Feature name", "Description", "id", "Balloon"])
def test_a_column_of_a_long_table_does_not_pool_its_characteristics(heading):
    sheet = csv(Sheet=[[LONG[0][0], heading, *LONG[0][2:]], *LONG[1:]])
    with pytest.raises(InputError, match="several characteristics"):
        parse_subgroups(sheet, "x", ["Value"])
    assert parse_subgroups(sheet, "x", ["Value"], characteristic="Runout").groups == [
        [value] for value in PIECES
    ]


def test_names_of_people_are_no_characteristics():
    sheet = csv(Sheet=[["Name", "Value"], *([("Ana", "Ben")[n % 2], v] for n, v in enumerate(PIECES))])
    assert len(parse_subgroups(sheet, "x", ["Value"]).groups) == 24


STUDIES = {
    "long": csv(
        Sheet=[
            ["Part", "Operator", "Trial", "Characteristic", "Nominal", "Value"],
            *(row for key in KEYS for row in ([*key, "Runout", 0.05, STUDY[key]], [*key, "Hub", 6, 6.01])),
        ]
    ),
    "wide": csv(
        Sheet=[["Part", "Operator", "Trial", "Hub", "Runout"], *([*key, 6.01, STUDY[key]] for key in KEYS)]
    ),
    "q-das": (
        "K0100 2\nK1001 T-1\nK2002/1 Hub\nK2002/2 Runout\n"
        + "".join(f"K0001/1 6\nK0001/2/0/{p}/{t}/{1 + (w == 'B')} {STUDY[p, w, t]}\n" for p, w, t in KEYS)
    ).encode(),
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_gauge_study_is_of_one_characteristic(name):
    found = parse_study(STUDIES[name], "x", StudyColumns(characteristic="Runout")).measurements
    people = {"1": "Max", "2": "B"}
    assert {
        (int(each.part), people.get(each.appraiser, each.appraiser), int(each.trial)): each.value
        for each in found
    } == STUDY
    with pytest.raises(InputError, match=r"several characteristics|--value-column"):
        parse_study(STUDIES[name], "x")


@pytest.mark.parametrize(
    ("dates", "order"),
    [
        (["2025-03-04 14:30"], None),
        (["2025-03-04T15:30:00+01:00"], None),
        (["04.03.2025/14:30:00"], "month_first"),
        (["2025/3/4 14:30:00"], None),
        (["2025年3月4日 14:30"], None),
        (["3/4/25 2:30 PM", "3/14/25"], None),
        (["04/03/2025 14:30", "14/03/2025"], "month_first"),
        (["04/03/2025 14:30"], "day_first"),
        (["4-Mar-25 14:30"], None),
        (["Tuesday, March 4, 2025 2:30 pm"], None),
        (["45720.60416667"], None),
        (["2025-03-04 00:00:00 14:30:00"], None),
    ],
)
def test_a_date_as_each_country_and_excel_write_it(dates, order):
    found = moments_of(dict.fromkeys(dates, 2), order, UTC)[dates[0]]
    assert found.astimezone(UTC).isoformat() == "2025-03-04T14:30:00+00:00"


@pytest.mark.parametrize(
    ("date", "words"),
    [("03/04/2025", "day or the month first"), ("31.02.2025", "not a date"), ("6.035", "not a date")],
)
def test_a_date_is_never_guessed(date, words):
    with pytest.raises(InputError, match=f"line 7: .*{words}"):
        moments_of({date: 7}, None, UTC)
