import datetime
import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from instruments import Columns, read_part, read_trace
from instruments.files import workbooks
from instruments.files.parts import parse_part_file, part_file
from instruments.files.traces import parse_trace
from reports.exports.tables import trace_csv
from tests.support.reference import ROOT
from tolerances import InputError, Trace

ANGLES = [1.25 * step for step in range(30)]
VALUES = [round(0.0005 * (step * 7 % 23) - 0.004, 4) for step in range(30)]
MM = Columns(units="mm")


def text(heading="angle (deg),displacement (mm)", row="{a:.2f},{v:.4f}", end="\n"):
    lines = [
        row.format(a=a, v=v, um=1000 * v, inch=v / 25.4, rad=math.radians(a), n=n)
        for n, (a, v) in enumerate(zip(ANGLES, VALUES, strict=True))
    ]
    return end.join([heading, *lines] if heading else lines) + end


def commas(content):
    return content.replace(",", ";").replace(".", ",")


def workbook(table):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


SAVED = {
    "plain": text().encode(),
    "bom, crlf": text(end="\r\n").encode("utf-8-sig"),
    "cr alone": text(end="\r").encode(),
    "utf-16": text().replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": text().encode("utf-16-le"),
    "german excel": (
        "Wälzprüfung\r\nTeil;17\r\n\r\n" + commas(text("Winkel [°],Messwert [µm]", "{a:.2f},{um:.1f}"))
    ).encode("cp1252"),
    "dos code page": text("angle,reading (µm)", "{a},{um:.1f}").encode("cp850"),
    "sep line": ("sep=;\n" + commas(text())).encode(),
    "quoted decimal commas": text('"angle";"value (mm)"'.replace(";", "|"), '"{a:.2f}"|"{v:.4f}"')
    .replace(".", ",")
    .replace("|", ",")
    .encode(),
    "blanks between": text("angle (deg)   displacement (mm)", "  {a:8.2f}   {v:8.4f}").encode(),
    "suffixes, more columns": text(
        "No.,DISPLACEMENT_IN,ok,Angle_rad,", "{n},{inch:.9f},OK,{rad:.9f},"
    ).encode(),
    "a row of units": text("angle,reading\ndeg,mm").encode(),
    "units in the cells": text("angle,reading", "{a}°,{v} mm").encode(),
    "blank rows, comments, footer": (text(end="\n\n# note\n") + "Mean,0.001\nEnd of data\n").encode(),
    "typeset minus": text().replace("-", "−").encode(),
    "exponents": text(row="{a:E},{v:E}").encode(),
    "xlsx": workbook([["Roll 7"], [], ["Angle", "Reading [mm]"], *zip(ANGLES, VALUES, strict=True)]),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(name):
    trace = parse_trace(SAVED[name], name)
    assert trace.values.tolist() == approx(VALUES, abs=1e-7)
    assert trace.angles.tolist() == approx(ANGLES, abs=1e-6)


@pytest.mark.parametrize(
    "content",
    [
        text("", "{v:+09.4f}"),
        text("", "{v:.4f}").replace(".", ","),
        text("value", "{v:.4f}").replace(".", ","),
    ],
)
def test_one_column_is_the_reading(content):
    assert parse_trace(content.encode(), "x", MM).values.tolist() == VALUES


def test_foreign_headings_are_named_by_the_user_in_their_own_code_page():
    for encoding, angle, value in (("gb18030", "角度", "测量值"), ("cp1251", "Угол", "Показание")):
        content = text(f"{angle},{value}").encode(encoding)
        assert (
            parse_trace(content, "x", Columns(value=value, angle=angle, units="mm")).angles.tolist() == ANGLES
        )


def test_clock_times_pass_midnight():
    start = datetime.datetime.fromisoformat("2026-03-04T23:59:59")
    times = [start + datetime.timedelta(seconds=index // 10) for index in range(30)]
    for cells in (
        times,
        [f"{each:%d.%m.%Y %H:%M:%S}" for each in times],
        [f"{each:%I:%M:%S %p}" for each in times],
    ):
        trace = parse_trace(workbook([["Time", "Value (mm)"], *zip(cells, VALUES, strict=True)]), "x")
        assert trace.times[[0, 10, 29]].tolist() == [0, 1, 2]


def test_an_empty_cell_is_a_lost_reading_that_keeps_its_place_in_time():
    trace = parse_trace(text("no,value (mm)", "{n},{v}").replace(f"3,{VALUES[3]}\n", "3,\n", 1).encode(), "x")
    assert trace.times[2:4].tolist() == [2, 4]
    assert trace.warnings == ("1 lost readings were left out; the first is on line 5.",)


def test_a_last_line_that_was_cut_short_is_not_a_reading():
    assert len(parse_trace(text().encode()[:-4], "x")) == 29


def test_center_distance_is_absolute_and_the_files_unit_wins():
    trace = parse_trace(text("angle,Center Distance (in)").encode(), "x", MM)
    assert trace.absolute is True
    assert trace.values[0] == approx(-0.1016)
    assert "(mm) was not used" in trace.warnings[0]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"", "empty"),
        (b"angle,value (mm)\n", "no readings"),
        (text("angle,displacement"), "unit"),
        (text("angle,displacement (mil)"), "mil"),
        (text("angle (gon),value (mm)"), "gon"),
        (text("a,b"), "--value-column: a, b"),
        (text("value (mm),reading (mm)"), "could each be"),
        (text().replace("1.25,-0.0005", "1.25,ERR"), "line 3: 'ERR'"),
        (text().replace("0.00,-0.0040", "0.00,ERR"), "line 2: 'ERR'"),
        (text().replace("5.00,-0.0015", "5.00,1e999"), "line 6"),
        (text().replace(".", ","), "more cells"),
        (commas(text()).replace("-0,0015", "-0.0015"), "decimal mark"),
        (text("time,value (mm)").replace("\n5.00", "\n1.00"), "line 6: the time runs backward"),
        (text("angle,value", "{a},{v} mm").replace("-0.0015 mm", "-0.0015 in"), "mixes the units"),
        (
            workbook([["value (mm)", "no"], *([f"=B{row}/2", row] for row in range(2, 9))]),
            "formula has no saved value",
        ),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
        (b"value (mm)\n" + b"1" * 20_000, "line 2 is longer"),
        (b"1\n" * 2_002_000, "2,000,000 readings"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 40 else "",
)
def test_what_cannot_be_read_for_sure_is_refused_with_its_cause(content, says):
    with pytest.raises(InputError, match=f"^roll.csv: .*{says}"):
        parse_trace(content.encode() if isinstance(content, str) else content, "roll.csv")


def test_a_formula_is_read_by_its_saved_value():
    plain, file = workbook([["value (mm)"], *([value] for value in VALUES)]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b't="n"><v>', b't="n"><f>1+1</f><v>'))
    assert parse_trace(file.getvalue(), "x").values.tolist() == VALUES


def test_files_past_the_limits_are_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(InputError, match="larger than 100 MB"):
        read_trace(tmp_path / "huge.csv")
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        parse_trace(SAVED["xlsx"], "x")


@given(
    st.binary(max_size=60) | st.text('01.,;-"\t\n e:value', max_size=60).map(str.encode), st.integers(0, 200)
)
def test_any_bytes_give_a_trace_a_part_or_a_clean_error(junk, place):
    for parse, good in (
        (parse_trace, SAVED["plain"]),
        (parse_part_file, (ROOT / "examples/drive-gear.toml").read_bytes()),
    ):
        for content in (junk, good[:place] + junk + good[place:]):
            try:
                assert parse(content, "name") is not None
            except InputError as error:
                assert str(error).startswith("name: ")


def test_exported_readings_read_back_the_same():
    trace = Trace(np.array(VALUES), np.array(ANGLES), absolute=True)
    again = parse_trace(b"".join(trace_csv(trace)), "x")
    assert again.values.tolist() == VALUES
    assert again.angles.tolist() == ANGLES
    assert again.absolute is True


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_part_files_as_windows_saves_them(encoding):
    part = read_part(ROOT / "examples/drive-gear.toml")
    content = part_file(part).replace("Q7", "q7").replace("Drive gear", "Zahnrad groß").replace("\n", "\r\n")
    again = parse_part_file(content.encode(encoding), "x")
    assert again.name == "Zahnrad groß"
    assert again.select().limits == part.select().limits


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("x = 0,04", "decimal point"),
        ("x = .04", "zero before"),
        ("x = Q7", "in quotes"),
        ("x = “Q7”", "straight"),
    ],
)
def test_a_slip_in_a_part_file_names_its_line_and_remedy(line, says):
    with pytest.raises(InputError, match=f"line 2.*{says}"):
        parse_part_file(f'number = "1"\n{line}\n'.encode(), "x")


def test_a_row_of_units_may_repeat_those_in_the_headings():
    trace = parse_trace(text("angle (deg),displacement [mm]\ndeg,mm").encode(), "a.csv", Columns())
    assert trace.values == approx(VALUES)


def test_a_row_of_units_that_contradicts_the_headings_is_refused():
    with pytest.raises(InputError, match="unit"):
        parse_trace(text("angle (deg),displacement (mm)\ndeg,in").encode(), "a.csv", Columns())


def test_an_empty_column_is_named():
    with pytest.raises(InputError, match="'angle \\(deg\\)' holds no readings"):
        parse_trace(text(row=",{v:.4f}").encode(), "a.csv", Columns())


def test_quoted_decimal_commas_need_no_headings():
    content = text("", '"{a:.2f}"|"{v:.4f}"').replace(".", ",").replace("|", ",")
    assert parse_trace(content.encode(), "x", Columns("2", "1", units="mm")).values.tolist() == VALUES


def test_whole_numbers_under_a_title_are_two_columns_and_not_decimal_commas():
    rows = "".join(f"{step // 2},{step % 7}\n" for step in range(30))
    trace = parse_trace(f"Roll 7\nPress 4\nNight shift\nangle (deg),reading (um)\n{rows}".encode(), "x")
    assert trace.angles[-1] == 14
    assert trace.values.max() == approx(0.006)


@pytest.mark.parametrize("cell", ['""', "#N/A"])
def test_a_lost_reading_in_a_single_column_keeps_its_place(cell):
    lines = text("value (mm)", "{v:.4f}").split("\n")
    lines[4] = cell
    assert parse_trace("\n".join(lines).encode(), "x").times[2:4].tolist() == [2, 4]


@pytest.mark.parametrize("cell", ["#NAME?", "#####", "#DIV/0!"])
def test_a_spreadsheets_error_is_not_skipped_as_a_comment(cell):
    lines = text("value (mm)", "{v:.4f}").split("\n")
    lines[4] = cell
    with pytest.raises(InputError, match="line 5"):
        parse_trace("\n".join(lines).encode(), "x")


def test_a_thousands_point_is_not_taken_for_a_decimal_point():
    with pytest.raises(InputError, match=r"line 3.*thousands"):
        parse_trace(b"value (um)\n987\n1.014\n995\n1.002\n", "x")


def test_two_rolls_in_one_file_are_not_taken_for_two_revolutions():
    roll = text("", "{n},{a},{v}")
    with pytest.raises(InputError, match="line 32: the time runs backward"):
        parse_trace(f"time (s),angle (deg),value (mm)\n{roll}{roll}".encode(), "x")


@pytest.mark.parametrize(("simulated", "faults"), [(True, ()), (False, ("Lost.",)), (True, ("Lost.",))])
def test_exported_readings_stay_simulated_and_faulted(simulated, faults):
    trace = Trace(np.array(VALUES), np.array(ANGLES), absolute=True, simulated=simulated, faults=faults)
    again = parse_trace(b"".join(trace_csv(trace)), "x")
    assert again.simulated == simulated
    assert len(again.faults) == len(faults)
    assert again.absolute is True
