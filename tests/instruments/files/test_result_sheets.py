"""Every number of a sheet of results that may be a measurement is read, or the sheet is refused."""

import pytest

from tests.support.results import QDAS_HEAD, opened, qif, read, warnings_of
from tests.support.workbooks import WAYS, xlsx
from tolerances import InputError


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Piece,Bore,\n1,6.002,6.035*\n", "column 3"),
        ("Piece,Bore,BORE_MAX\n1,6.002,6.035\n", "'BORE_MAX'"),
        ("Piece,Bore,Bore at the gate\n1,6.002,6.9\n", "'Bore at the gate'"),
        ("Piece,Bore,ID\n1,6.002,6.035\n", "'ID'"),
        ("Piece,Bore [in],ID\n1,0.2362,0.2376\n", "'ID'"),
        ("Piece,Bore,ID [in]\n1,6.002,0.2376\n", "'ID"),
        ("Piece,Bore,Bore Y (tol 0.02)\n1,6.006,6.035\n", "'Bore Y"),
        ("Piece,Bore,Bore range\n1,6.002,5.99-6.035\n", "'Bore range'"),
        ("Piece,Bore,Remarks\n1,6.002,6.035 at the gate\n", "'Remarks'"),
        ('Piece,Note,Bore\n1,pin,6.001\n2,",6.035\n', "'Note'"),
        ("Bore max,6.035\n\nPiece,Bore\n1,6.002\n", "a row, 'Bore max', holds 6.035 on line 1"),
        ("Piece 2 bore,6.035\n\nPiece,Bore\n1,6.002\n", "a row, 'Piece 2 bore'"),
        ("Piece,Bore,Gate side\n1,6.002,6.001\n2,6.002,6.30\n", "'Gate side', holds 6.30"),
        ("Piece,Bore,Flash\n1,6.002,NG\n", "'Flash'"),
        ("Piece,Bore\n1,6.002\nHigh,6.035\n", "a row, 'High'"),
        ("Piece,Feature,Value,Recheck (2nd shift)\n1,Bore,6.007,6.035\n", "'Recheck"),
        ("Piece,Feature,Value,Inspector 2\n1,Bore,6.007,6.035\n", "'Inspector 2'"),
        ("Piece,Feature,Actual,Dev\n1,Bore,6.007,0.007\n2,Bore,,0.035\n", "line 3 gives Bore a deviation"),
        ("Piece,Bore,4\n1,6.002,6.035\n", "'4'"),
        ("Piece,Bore,Value\n1,6.002,6.035\n", "'Value'"),
        ("Piece,Bore\n1,6.002\n2,6.003\nMax,6.035\n", "a row, 'Max'"),
        ("Piece,Bore,Bore gauge 2\n1,6.002,6.035\n", "'Bore gauge 2'"),
        ("Piece,Characteristic,Measured,Min,Max\n1,Bore,6.002,5.98,6.035\n", "column 5, 'Max'"),
        ("Piece,Characteristic,Value,Top\n1,Bore,6.002,6.035\n", "'Top'"),
        ("Piece,Characteristic,Value\n1,Bore,6.002\n1,Bore Y,6.035\n", "a row, 'Bore Y'"),
        ("Piece,Characteristic,Value\n1,Bore,6.002\n1,Boer,6.035\n", "a row, 'Boer'"),
    ],
)
def test_a_value_that_would_not_be_judged_is_refused_by_its_place(sheet, words):
    with pytest.raises(InputError, match=words):
        read(sheet)


@pytest.mark.parametrize(
    "sheet",
    [
        "Piece,Bore,\n1,6.001,\n2,6.035,\n",
        "Bore,5.98,6.02\nMeasured with,Calypso 7.4\nSoftware,6.1\n\nPiece,Bore\n1,6.001\n2,6.035\n",
        ",Piece,Bore\n0,1,6.001\n1,2,6.035\n",
        "Piece,Bore,Height,Date,Temp\n1,6.001,12.4,2026-01-05,6.03\n2,6.035,12.5,2026-01-05,21\n",
        "Piece,Bore,Bore nominal,Bore dev\n1,6.001,6,0.001\n2,6.035,6,0.035\n",
        "Piece,Bore,Bore roundness\n1,6.001,0.003\n2,6.035,0.004\n",
        "Piece,Bore,Result\n1,6.001,OK\n2,6.035,NG\n",
        "Piece,Bore\nMax,6.02\n1,6.001\n2,6.035\nMax,6.0350\nAverage,6.018\n",
        "Piece,Feature,Min,Max,Actual\n1,Bore,5.98,6.02,6.001\n2,Bore,5.98,6.02,6.035\n",
        "Piece,Feature,Lower,Upper,Actual\n1,Bore,-0.02,0.02,6.001\n2,Bore,-0.02,0.02,6.035\n",
        "Piece,Feature,Nominal,+Tol,-Tol,Meas,Dev\n1,Bore,6,.03,.03,6.001,.001\n2,Bore,6,.03,.03,6.035,.035\n",
        "Piece,Feature,+,-,U,X,Actual\n1,Bore,0.02,0.02,0.002,14.2,6.001\n2,Bore,0.02,0.02,0.002,14.2,6.035\n",
        "Piece,Serial,Bore,T (°C),Press\n1,N/A,6.001,20.1,6\n2,N/A,6.035,20.2,6\n",
        "No.,Piece,Bore\n7,1,6.001\n8,2,6.035\n",
        "No.,Serial,Bore\n1,G7,6.001\n2,G9,6.035\n",
        "#,Serial,Feature,Value\n1,1,Bore,6.001\n2,1,Height,12\n3,2,Bore,6.035\n",
        "#,Part,Bore\n7,1,6.001\n8,2,6.035\n",
    ],
)
def test_what_is_known_to_be_something_else_is_left_out(sheet):
    assert [value for _, value in read(sheet)] == [6.001, 6.035]
    assert len({gear for gear, _ in read(sheet)}) == 2


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("No.,S/N,Bore\n1,G1,6.001\n2,,6.003\n", "line 3 does not say which gear"),
        ("Sample,Part S/N,Bore\n1,G7,6.005\n2,G7,6.002\n", "G7 stands under two"),
        ("Sample,Ser. No.,Bore\n1,G7,6.005\n2,G7,6.002\n", "G7 stands under two"),
        ("Sample,Gear,Bore\n1,g1,6.001\n2,G1,6.003\n", "G1 stands under two"),
        ("#,Characteristic,Value\n1,Bore,6.001\n2,Bore,6.003\n", "'#' counts lines"),
        ("No.,Part,Bore\n1,T-1,6.001\n2,T-1,6.003\n", "'No.' counts lines"),
        ("No.,Serial,Bore\n1,,6.001\n2,,6.003\n", "'No.' counts lines"),
    ],
)
def test_lines_of_one_gear_are_no_sample(sheet, words):
    with pytest.raises(InputError, match=words):
        read(sheet)


def test_values_that_judge_nothing_may_be_numbered_by_line():
    assert [value for _, value in read("No.,Bore\n1,6.001\n2,6.003\n", is_a_sample=False)] == [6.001, 6.003]


def test_a_workbook_with_values_on_two_sheets_is_read_a_sheet_at_a_time():
    first = [("Piece", "Bore"), *((piece, 6.001) for piece in range(1, 9))]
    book = xlsx(First=first, Second=[("Piece", "Bore"), (2, 6.035)])
    with pytest.raises(InputError, match="'Second' may hold values too"):
        read(book)
    assert read(book, sheet="Second") == [(2, 6.035)]


@pytest.mark.parametrize(
    "sheet",
    [
        "Piece,Bore,\n1,6.002,6.035\n",
        "Piece;Bore;\n1;6,002;6,035 mm\n",
        "Piece,Bore (µm),\n1,6002,6035\n",
        "Piece,Bore,Bore\n1,6.002,6.035\n",
        "Piece,Bore,Bore 2\n1,6.002,6.035\n",
        "Piece,Bore 1,Bore 2\n1,6.002,6.035\n",
        "Piece,Bore min,Bore max\n1,6.002,6.035\n",
        "Piece,Bore (mm),\n,Min,Max\n1,6.002,6.035\n",
        "#,Piece,Bore\n1,1,6.002\n2,1,6.035\n",
        "No.,Serial,Characteristic,Value\n1,1,Bore,6.002\n2,1,Bore,6.035\n",
        "Piece,Characteristic,Actual 1,Actual 2\n1,Bore,6.002,6.035\n",
        "Piece,Balloon,Characteristic,Value,Value 2\n1,3,Bore,6.002,6.035\n",
        "Piece,Characteristic,Value,\n1,Bore,6.002,6.035\n",
        "Piece,Characteristic,Value\n1,Bore,6.002\n,,6.035\n",
        "Piece,Dimension,AX,NOMINAL,+TOL,-TOL,MEAS,MAX\n1,Bore,D,6,0.02,0.02,6.002,6.035\n",
    ],
)
def test_several_values_of_one_piece_are_all_read(sheet):
    assert read(sheet) == [(1, 6.002), (1, 6.035)]


def test_a_second_word_on_an_attribute_is_read_too():
    for sheet in (
        "Piece,No flash,\n1,OK,NG\n",
        "Piece,Characteristic,Value,Value 2\n1,No flash,good,short shot\n",
    ):
        assert [each.good for each in opened(sheet).values()[0]] == [True, False]


def test_limits_beside_unknown_values_fill_no_sample():
    with pytest.raises(InputError, match="'Bore min', holds"):
        read("Piece,Bore min,Bore max,Found\n1,5.99,6.01,6.001\n2,5.99,6.01,6.002\n")


BORES = [(1, 6.001), (2, 6.035), (3, 5.99)]
LAYOUTS = {
    "Calypso": [
        [
            "planid",
            "partnb",
            "id",
            "type",
            "actual",
            "nominal",
            "uppertol",
            "lowertol",
            "deviation",
            "exceed",
            "comment",
        ],
        *(
            row
            for n, bore in BORES
            for row in (
                [
                    "T-1",
                    n,
                    "Bore",
                    "Diameter",
                    bore,
                    6.0,
                    0.02,
                    -0.02,
                    round(bore - 6, 4),
                    0.015 if n == 2 else None,
                ],
                ["T-1", n, "Hub length", "Distance", 6.033, 6.03, 0.05, -0.04, 0.003],
            )
        ),
        ["END"],
    ],
    "PC-DMIS": [
        ["PART NAME", "T-1"],
        ["Sample", "Dimension", "AX", "NOMINAL", "+TOL", "-TOL", "MEAS", "DEV", "OUTTOL"],
        *(
            row
            for n, bore in BORES
            for row in (
                [n, "Bore", "X", 12.5, 0.1, 0.1, 12.51, 0.01, 0.0],
                [None, None, "D", 6.0, 0.02, 0.02, bore, round(bore - 6, 4), 0.015 if n == 2 else 0.0],
            )
        ),
    ],
    "PC-DMIS in blocks": [
        row
        for n, bore in BORES
        for row in (
            ["SER NUMBER :", n],
            ["BORE - CIR1", "MM"],
            ["AX", "NOMINAL", "+TOL", "-TOL", "MEAS", "DEV", "OUTTOL"],
            ["D", 6.0, 0.02, 0.02, bore, round(bore - 6, 4), 0.0],
        )
    ],
    "Keyence": [
        ["Program name", "Measurement time", "Serial Counter", "Judgment", "Name", "Bore", "Hub"],
        [None, None, None, None, "Design value", 6.0, 6.03],
        [None, None, None, None, "Upper limit", 0.02, 0.05],
        [None, None, None, None, "Lower limit", -0.02, -0.05],
        [None, None, None, None, "Unit", "mm", "mm"],
        *(
            ["T-1", "2026/1/5 8:00:00", n, "NG" if n > 1 else "OK", "Max", bore, 6.03 + 0.03 * (n - 1)]
            for n, bore in BORES
        ),
    ],
    "Keyence, numbered": [
        ["No.", "Bore"],
        ["Design value", 6000],
        ["Upper limit", 6020],
        ["Lower limit", 5980],
        ["Unit", "µm"],
        *([n, round(bore * 1000)] for n, bore in BORES),
    ],
    "pieces across": [
        ["First article"],
        ["Item", "Characteristic", "Specification", "Gauge", "Piece 1", "Piece 2", "Piece 3", "OK?"],
        [3, "Bore", "6.00 ±0.02", "Pin", *(bore for _, bore in BORES), "NG"],
        [4, "Hub length", "6.03 ±0.05", "Caliper", 6.03, 6.04, 6.05, "OK"],
    ],
    "pieces across, under one heading": [
        ["Balloon", "Dimension", "Min", "Max", "Results", None, None],
        [None, None, None, None, 1, 2, 3],
        [3, "Ø6.00 ±0.02", 5.98, 6.02, *(bore for _, bore in BORES)],
    ],
    "turned on its side": [["Piece", 1, 2, 3], ["Bore", *(bore for _, bore in BORES)]],
    "a row of units": [["Piece", "Bore"], [None, "µm"], *([n, round(bore * 1000)] for n, bore in BORES)],
    "typed": [["Piece", "Bore"], ["１", "６．００１"], ["No. 2", "6.035 mm"], ["#3", "5.99"]],
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_values_however_it_is_saved(name, way):
    sheet = WAYS[way](Sheet=LAYOUTS[name])
    assert read(sheet) == BORES
    assert not any("limits" in each for each in warnings_of(sheet))


def test_a_pc_dmis_text_report():
    report = (
        "PART NAME  : T-1\nSER NUMBER : 2\n\n"
        "DIM BORE= LOCATION OF CIRCLE CIR1  UNITS=IN\n"
        "AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL\n"
        "X       0.500                            0.501      0.001\n"
        "D      0.2362     0.0008     0.0008     0.2376     0.0014     0.0006 -------->\n"
    )
    assert read(report) == [(2, pytest.approx(6.03504))]


def test_cavities_across_the_page_are_a_gear_each():
    for sheet in ("Feature,Cav 3,Cav 7\nBore,6.001,6.002\n", "Feature,1,2\nCavity,3,7\nBore,6.001,6.002\n"):
        assert [(each.origin.cavity, each.value) for each in opened(sheet).values()[0]] == [
            (3, 6.001),
            (7, 6.002),
        ]


def test_a_files_own_limits_are_compared_and_judge_nothing():
    sheet = "Piece,Feature,Nominal,+Tol,-Tol,Actual\n1,Bore,6,0.05,0.04,6.035\n"
    (value,), warnings = opened(sheet).values()
    assert value.is_bad
    assert warnings == [
        "The file's limits for Bore are 5.96 to 6.05 mm. The drawing's, 5.980 to 6.020 mm, were used."
    ]


def test_limits_in_inches_show_that_the_values_are():
    sheet = "partnb\tid\tactual\tnominal\tuppertol\tlowertol\n1\tFlatness\t0.0030\t0\t0.0020\t0\n"
    with pytest.raises(InputError, match="the drawing's if they are in in"):
        read(sheet)
    assert read(sheet, units="in") == [(1, pytest.approx(0.0762))]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Piece,Bore,Result\n1,6.001,OK\n2,6.002,NG\n", "line 3 has NG under 'Result'"),
        ("Piece,Feature,Actual,OUTTOL\n1,Bore,6.002,0.015\n", "0.015 under 'OUTTOL'"),
        ("Piece,Feature,Nominal,Actual,Dev\n1,Bore,6,6.000,0.035\n", "deviation of 0.035"),
        ("Piece,Bore,Bore dev\n1,6.000,0.055\n", "deviation of 0.055"),
    ],
)
def test_a_file_that_calls_a_passing_piece_bad_is_refused(sheet, words):
    with pytest.raises(InputError, match=words):
        read(sheet)


def test_a_person_can_say_what_a_column_is():
    sheet = "No.,ID,Hub\n1,6.001,6.033\n2,6.035,6.034\n"
    assert [(each.key, each.taken_for) for each in opened(sheet).columns] == [
        ("No.", "counter"),
        ("ID", ""),
        ("Hub", ""),
    ]
    said = {"No.": "piece", "ID": "Bore", "Hub": "nothing"}
    assert read(sheet, said=said) == [(1, 6.001), (2, 6.035)]
    assert warnings_of(sheet, said=said) == ["Left out, as a correction says: Hub."]
    with pytest.raises(InputError, match="cannot be taken for 'Boer'"):
        read(sheet, said={"ID": "Boer"})


def test_a_testers_symbols_differ_in_case_alone():
    file = opened(
        "Piece,Fi'' (µm),fi″ (µm),Test radius min,Test radius max\n1,51,12,15.97,16.02\n2,52,13,15.97,16.03\n"
    )
    found = [(each.characteristic.name, each.value) for each in file.values()[0] if each.origin.piece == 1]
    assert found == [
        ("total_composite", 0.051),
        ("tooth_to_tooth", 0.012),
        ("testing_radius", 15.97),
        ("testing_radius", 16.02),
    ]


def test_a_total_error_in_inches_is_not_passed_as_millimeters():
    with pytest.raises(InputError, match="far too small"):
        read("Piece,Total composite\n1,0.0036\n")
    assert read("Piece,Total composite (mm)\n1,0.0036\n") == [(1, 0.0036)]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        (
            "Characteristic,LSL,USL,1,2,3,Min,Max\nBore,5.98,6.02,6.001,6.002,6.003,6.001,6.035\n",
            "'Max', holds 6.035",
        ),
        ("Piece,Bore,,Piece,Bore\n1,6.001,,3,6.002\n2,6.003,,4,6.004\n", "one under the other"),
        ("Sample,Serial,Bore\n1,0041,6.005\n2,41.0,6.002\n", "stands under two"),
        ("Lot:,B\nPiece,Bore\n1,6.001\n", "of lot B, not A"),
        ("Report,,Part No.,Z-9\nPiece,Bore\n1,6.001\n", "of part Z-9, not T-1"),
        ("Piece,Bore,OK,Not OK\n1,6.001,X,\n2,6.002,,X\n", "line 3 has X under 'Not OK'"),
        ("Piece,Bore,Pass?\n1,6.001,TRUE\n2,6.002,FALSE\n", "line 3 has FALSE"),
        *(
            (f"{head},Result\n1,{name}6.001,OK\n2,{name}6.002,{mark}\n", f"line 3 has {mark}")
            for mark in ("N.G.", "×", "不合格", "Out", "No", "Rework")
            for head, name in (("Piece,Bore", ""), ("Piece,Feature,Actual", "Bore,"))
        ),
    ],
)
def test_a_sheet_that_knows_of_a_fail_or_of_other_gears_is_refused(sheet, words):
    with pytest.raises(InputError, match=words):
        read(sheet)


@pytest.mark.parametrize(
    "sheet",
    [
        "Serial,Characteristic,1,2\nG7,Bore,6.001,6.002\n",
        "Serial,Characteristic,Trial 1,Trial 2\nG7,Bore,6.001,6.002\n",
        "Part No:,T-1 Rev B,Serial No.,G7\nLot: A\nCharacteristic,Value,Value 2\nBore,6.001,6.002\n",
        "3. Serial Number,G7\n5. Char No.,8. Requirement,9. Results\n3,6.00 ±0.02,6.001\n3,6.00 ±0.02,6.002\n",
        "Serial,[1]Bore\nG7,6.001\nG7,6.002\n",
    ],
)
def test_the_readings_of_one_serial_are_one_gear(sheet):
    assert read(sheet) == [("G7", 6.001), ("G7", 6.002)]


def test_someone_elses_lot_number_over_the_table_can_be_left_out():
    assert read("Lot:,B\nPiece,Bore\n1,6.001\n", said={"Lot, over the table": "nothing"}) == [(1, 6.001)]


def test_a_file_of_one_unnamed_gear_does_not_call_it_the_first():
    assert read(qif([("", 6.001)])) == read(f"{QDAS_HEAD}K0001/2 6.001\r\n") == [("", 6.001)]
