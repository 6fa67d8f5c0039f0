"""Every number of a sheet of results that may be a measurement is read, or the sheet is refused."""

import io

import pytest
from openpyxl import Workbook

from instruments.files.measurements import parse_measurements
from tests.support.rolls import part_data
from tolerances import InputError, parse_part

BORE = {"name": "Bore", "min": 5.98, "max": 6.02, "balloon": 3}
FLASH = {"name": "No flash", "kind": "attribute", "defects": ["short shot"]}
DRAWN = parse_part(part_data(total_composite=0.08) | {"characteristic": [BORE, FLASH]}).further


def read(content, **keys):
    data = content.encode() if isinstance(content, str) else content
    values, _ = parse_measurements(data, "cmm.csv", DRAWN, {"part": "T-1", "lot": "A"}, **keys)
    return [(each.piece, each.value) for each in values if each.value]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Piece,Bore,\n1,6.001,6.004\n2,6.002,6.035\n", "column 3, which has no name, holds 6.004 on line 2"),
        ("Piece,Bore [in],\n1,0.2362,0.2376\n", "column 3"),
        ("Piece;Bore;\n1;6,002;6,035\n", "column 3"),
        ("Piece,Bore,\n1,6.002,6.035 mm\n", "column 3"),
        ("Piece,Bore,\n1,6.002,6.035*\n", "column 3"),
        ("Piece,Bore,Bore 2\n1,6.002,6.003\n", "column 3, 'Bore 2'"),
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
        ("Piece,No flash,,Bore\n1,OK,NG,6.0\n", "column 3.*No flash"),
        ("Piece,Characteristic,Actual 1,Actual 2\n1,Bore,6.002,6.035\n", "column 4, 'Actual 2'"),
        ("Piece,Bore,Bore gauge 2\n1,6.002,6.035\n", "'Bore gauge 2'"),
        ("Piece,Balloon,Characteristic,Value,Value 2\n1,3,Bore,6.002,6.035\n", "column 5, 'Value 2'"),
        ("Piece,Characteristic,Value,Value\n1,Bore,6.002,6.035\n", "column 4"),
        ("Piece,Characteristic,Measured,Min,Max\n1,Bore,6.002,5.98,6.035\n", "column 5, 'Max'"),
        ("Piece,Characteristic,Value,Top\n1,Bore,6.002,6.035\n", "'Top'"),
        ("Piece,Characteristic,Value\n1,Bore,6.002\n1,Bore Y,6.035\n", "a row, 'Bore Y'"),
        ("Piece,Characteristic,Value\n1,Bore,6.002\n1,,6.035\n", "a row, which has no name"),
        ("Piece,Characteristic,Value\n1,Bore,6.002\n1,Boer,6.035\n", "a row, 'Boer'"),
        ("Piece,Characteristic,Value,Value 2\n1,No flash,good,short shot\n", "'Value 2'"),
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
    assert read(sheet) == [(1, 6.001), (2, 6.035)]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("No.,Serial,Characteristic,Value\n1,G1,Bore,6.001\n2,G1,Bore,6.003\n", "Serial G1 stands under two"),
        ("No.,S/N,Bore\n1,G1,6.001\n2,,6.003\n", "'No.' counts lines"),
        ("Sample,Part S/N,Bore\n1,G7,6.005\n2,G7,6.002\n", "Part S/N G7 stands under two"),
        ("Sample,Ser. No.,Bore\n1,G7,6.005\n2,G7,6.002\n", "G7 stands under two"),
        ("Sample,Gear,Bore\n1,g1,6.001\n2,G1,6.003\n", "Gear G1 stands under two"),
        ("#,Piece,Bore\n1,1,6.001\n2,1,6.003\n", "piece 1 has Bore twice"),
        ("#,Characteristic,Value\n1,Bore,6.001\n2,Bore,6.003\n", "'#' counts lines"),
        ("No.,Part,Bore\n1,T-1,6.001\n2,T-1,6.003\n", "'No.' counts lines"),
        ("No.,Serial,Bore\n1,,6.001\n2,,6.003\n", "'No.' counts lines"),
    ],
)
def test_lines_of_one_gear_are_no_sample(sheet, words):
    with pytest.raises(InputError, match=words):
        read(sheet)


def test_values_that_judge_nothing_may_be_numbered_by_line():
    assert read("No.,Bore\n1,6.001\n2,6.003\n", must_tell_pieces=False) == [(1, 6.001), (2, 6.003)]


def test_a_workbook_with_values_on_two_sheets_is_read_a_sheet_at_a_time():
    book, file = Workbook(), io.BytesIO()
    for row in [("Piece", "Bore"), *((piece, 6.001) for piece in range(1, 9))]:
        book.active.append(row)
    more = book.create_sheet("Second side")
    more.append(("Piece", "Bore"))
    more.append((2, 6.035))
    book.save(file)
    with pytest.raises(InputError, match="'Second side' may hold values too"):
        read(file.getvalue())
    assert read(file.getvalue(), sheet="Second side") == [(2, 6.035)]
