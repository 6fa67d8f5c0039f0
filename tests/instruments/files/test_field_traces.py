"""Traces as loggers, terminals, oscilloscopes and people save them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from instruments import Columns
from instruments.files import workbooks
from instruments.files.traces import parse_trace
from tests.support.workbooks import ERROR, WAYS, ods, xls, xlsx
from tolerances import InputError

VALUES = [round(0.0005 * (step * 7 % 23) - 0.004, 4) for step in range(40)]
MM = Columns(units="mm")
BANNER = "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2026.05.06 07:08:09 =~=~=~=~=~=~=~=~=~=~=~=\r\n"


def lines(row, heading=""):
    rows = (
        row.format(n=n, v=v, t=0.05 * n, um=1000 * v, tenths=10_000 * v, inch=v / 25.4)
        for n, v in enumerate(VALUES)
    )
    return (heading + "".join(f"{each}\r\n" for each in rows)).encode()


def labview(x="{t:.6f}", unit="mm", restart=False):
    text = "LabVIEW Measurement\t\nSeparator\tTab\nTime\t07:08:09\n***End_of_Header***\t\n"
    for first in (0, 20):
        start = 0 if restart else 0.05 * first
        text += f"\t\nChannels\t1\t\nTime\t07:08:{9 + first // 20:02}.00\t\n"
        text += f"Y_Unit_Label\t{unit}\t\nX_Dimension\tTime\t\n"
        text += f"X0\t{start:E}\t\nDelta_X\t0.05\t\n***End_of_Header***\t\t\nX_Value\tLVDT\tComment\n"
        text += "".join(
            f"{x.format(t=start + 0.05 * n)}\t{v:.6f}\n" for n, v in enumerate(VALUES[first : first + 20])
        )
    return text.encode()


TIMED = {
    "arduino": lines("07:08:{t:06.3f} -> {v:.4f}"),
    "arduino, with headings": lines("07:08:{t:06.3f} -> {n},{v:.4f}", "07:07:59.000 -> no,reading\n"),
    "tera term": lines("[2026-05-06 07:08:{t:06.3f}] {v:+.4f}"),
    "tera term, labeled": lines("[Wed May 06 07:08:{t:06.3f} 2026] Reading: {v:.4f} mm"),
    "labeled": lines("time={t:.2f} value={v:.4f}", "Logger ready\nue=0.0010\n"),
    "a pair a line": lines("time: {t:.2f}\nvalue: {v:.4f}"),
    "labview": labview(),
    "labview without x": labview(""),
    "labview, each block from zero": labview(restart=True),
}


@pytest.mark.parametrize("name", TIMED)
def test_a_log_gives_its_readings_and_times(name):
    trace = parse_trace(TIMED[name], name, MM)
    assert trace.values.tolist() == approx(VALUES)
    assert trace.times == approx(0.05 * np.arange(40))


@pytest.mark.parametrize(
    "content",
    [
        lines("{tenths:.0f}", "Reading (0.1 um)\n"),
        lines("{um:.1f}", "Reading [x0.001 mm]\n"),
        lines("{um:.1f}", "Messwert in 1/1000 mm\n"),
        lines("{n},{um:.1f}", "no,reading\n-,(0.001 mm)\n"),
        lines("{n},{inch:.9f},inch", "No.,Value,Unit\n"),
        lines("{n};in;{inch:.9f}", "No.;Einheit;Wert\n"),
        lines("{n},{inch:.9f}", "Unit: inch\nNo.,Value\n"),
        lines("{n},{inch:.9f}", "Units,in.\n\nNo.,Value\n"),
        lines("{inch:.9f}", "# Unit = inch\n"),
    ],
    ids=lambda content: content[:28].decode(),
)
def test_the_files_unit_outranks_the_one_given_and_that_is_said(content):
    trace = parse_trace(content, "x", MM)
    assert trace.values.tolist() == approx(VALUES, abs=1e-7)
    assert "(mm) was not used" in trace.warnings[0]


RAW = {
    "heading": lines("{t},{v}", "time,Reading (V)\n"),
    "suffix": lines("{t},{v}", "time,reading_mV\n"),
    "name": lines("{t},{v}", "time,Voltage\n"),
    "cells": lines("{t},{v} mA", "time,reading\n"),
    "column": lines("{t},{v},counts", "time,reading,unit\n"),
    "unknown": lines("{t},{v}", "time,reading (bar)\n"),
    "labview": labview(unit="Volts"),
    "picoscope": lines("{t},{v}", "Time,Channel A\n(s),(V)\n\n"),
    "rigol": lines("{n},{v:e},", "X,CH1,Start,Increment,\nSequence,Volt,-1.000000e+00,5.000000e-02,\n"),
}


@pytest.mark.parametrize("name", RAW)
def test_what_is_no_length_needs_a_scale(name):
    for columns in (Columns(), MM, Columns(scale=2.5)):
        with pytest.raises(InputError, match="--scale"):
            parse_trace(RAW[name], name, columns)
    trace = parse_trace(RAW[name], name, Columns(units="um", scale=2500))
    assert trace.values == approx(2.5 * np.array(VALUES))
    assert trace.times[-1] == approx(1.95)


def test_a_scale_is_not_applied_to_a_length():
    trace = parse_trace(lines("{v}", "reading (mm)\n"), "x", Columns(units="mm", scale=2.5))
    assert trace.values.tolist() == VALUES
    assert "scale was not used" in trace.warnings[0]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (lines("{n},{v},mm", "No.,Value,Unit\n").replace(b"mm\r\n7", b"inch\r\n7"), "mixes the units"),
        (lines("{n},{v},inch", "No.,Value (mm),Unit\n"), "mixes the units"),
        (lines("{n},{v}", "No.,Value (mm)\n").replace(b"\r\n31,", b" in\r\n31,"), "mixes the units"),
        (lines("{n}0,{v}", "counts,Value (mm)\n"), "--counts-per-turn"),
        (BANNER.encode() + lines("{v}") + BANNER.encode() + lines("{v}"), "a second log"),
        (lines("value:{v}").replace(b"value:0.0065", b"value:ovf"), "'ovf'"),
        (lines("01A{v:+09.4f}"), "--protocol"),
        (labview().replace(b"mm", b"V", 1), "other channels or units"),
    ],
    ids=range(8),
)
def test_what_would_be_misread_is_refused(content, says):
    with pytest.raises(InputError, match=says):
        parse_trace(content, "x", MM)


def test_a_first_line_that_a_terminal_met_half_way_is_not_a_reading():
    trace = parse_trace(BANNER.encode() + b"130\r\n" + lines("{v:+.4f}"), "x", MM)
    assert trace.values.tolist() == VALUES


def with_notes():
    table = [["no", "reading (mm)", None, "Gear", 17], *([n, v] for n, v in enumerate(VALUES))]
    table[1] += [None, "Max", 0.007]
    table[2] += [None, "Average", 0.0015]
    table[9] += ["dirt?"]
    return [*table, [None, None, None, "checked", 2026]]


@pytest.mark.parametrize("way", WAYS)
def test_notes_beside_a_table_are_not_part_of_it(way):
    assert parse_trace(WAYS[way](Roll=with_notes()), "x").values.tolist() == VALUES


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("row", [1, 12, 40])
def test_an_error_cell_does_not_pass_for_an_empty_one(way, row):
    table = [["no", "reading (mm)"], *([n, v] for n, v in enumerate(VALUES))]
    table[row][1] = ERROR
    with pytest.raises(InputError, match=f"line {row + 1}: '#DIV/0!'"):
        parse_trace(WAYS[way](Roll=table), "x")


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_no_sheet_is_picked_without_a_word(save):
    roll = [["reading (mm)"], *([value] for value in VALUES)]
    with pytest.raises(InputError, match="One, Two"):
        parse_trace(save(One=roll, Two=roll[:30]), "x")
    assert len(parse_trace(save(One=roll, Two=roll[:30]), "x", Columns(sheet="two"))) == 29
    assert (
        "'Roll' was read, and not Cover" in parse_trace(save(Cover=[["Lot", 7]], Roll=roll), "x").warnings[0]
    )


def test_an_ods_is_held_to_the_limits(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 readings"):
        parse_trace(ods(repeat=10**9, Roll=[[0.001]]), "x", MM)
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        parse_trace(ods(Roll=with_notes()), "x")


def test_a_log_of_frames_is_read_by_its_protocol():
    log = BANNER.encode() + lines("1\r01A{v:+09.4f}\r02A+0005.000")
    trace = parse_trace(log, "x", Columns(units="mm", protocol="mitutoyo-mux"))
    assert trace.values.tolist() == VALUES
    assert trace.faults == ()
    assert trace.warnings == ()
    erring = log.replace(b"01A+000.0065", b"911")
    assert "no data" in parse_trace(erring, "x", Columns(units="mm", protocol="mitutoyo-mux")).faults[0]


def test_a_frames_unit_outranks_the_one_given():
    trace = parse_trace(lines("1 MW{inch:+.8f} inch"), "x", Columns(units="mm", protocol="mux-mw"))
    assert trace.values.tolist() == approx(VALUES, abs=1e-6)
    assert "in, not mm" in trace.warnings[0]


def test_a_log_of_a_gauge_left_in_inches_is_refused():
    with pytest.raises(InputError, match="inches"):
        parse_trace(lines("01A{inch:+09.5f}"), "x", Columns(units="mm", protocol="mitutoyo-mux"))


FILES = [*TIMED.values(), *RAW.values(), *(save(Roll=with_notes()) for save in WAYS.values())]


@given(st.sampled_from(FILES), st.data())
def test_a_damaged_file_gives_a_trace_or_a_clear_message(content, data):
    place = data.draw(st.integers(0, len(content)))
    junk = data.draw(st.binary(max_size=12) | st.text("01.,;:=-*#[]()\t\n VmX", max_size=12).map(str.encode))
    damaged = content[:place] + junk + content[place + data.draw(st.sampled_from([0, 1, 9, 10**6])) :]
    for columns in (Columns(units="mm", scale=1), Columns(units="mm", protocol="opto-rs232")):
        try:
            assert np.isfinite(parse_trace(damaged, "name", columns).values).all()
        except InputError as error:
            assert str(error).startswith("name: ")


@given(st.sampled_from(sorted(TIMED)), st.data())
def test_a_log_that_was_cut_off_gives_the_readings_before_the_cut_or_a_message(name, data):
    content = TIMED[name]
    try:
        values = parse_trace(
            content[: data.draw(st.integers(len(content) * 4 // 5, len(content)))], "x", MM
        ).values
    except InputError:
        return
    assert values.tolist() == approx(VALUES[: len(values)])


@pytest.mark.parametrize(
    "top",
    [
        "no,Reading (in) left\n",
        "no,Reading [inch] #1\n",
        "no,Reading (polegadas)\n",
        "All readings in inches\nno,reading\n",
        "Unit of measure: inch\nno,reading\n",
        "Units: inch   Operator: 7\nno,reading\n",
        "Test unit: GRT-2\nUnits: English\nno,reading\n",
        "-,in\nno,reading\n",
    ],
)
def test_inches_are_found_wherever_the_file_says_so(top):
    trace = parse_trace(lines("{n},{inch:.9f}", top), "x", Columns(units="mm", value="2"))
    assert trace.values.tolist() == approx(VALUES, abs=1e-7)


@pytest.mark.parametrize(
    "heading",
    ["Voltage (CH1)", "LVDT Voltage", "ADC value", "V", "CH1V", "Reading (V) ch1", "Reading (tenths)"],
)
def test_no_other_unit_is_taken_for_the_one_given(heading):
    with pytest.raises(InputError, match="--scale"):
        parse_trace(lines("{v:.4f}", f"{heading}\n"), "x", MM)


def test_a_row_of_units_may_hold_one_that_is_not_known():
    with pytest.raises(InputError, match="unit 'V'"):
        parse_trace(lines("{n},{v:.4f},2", "Angle,Reading,Force\ndeg,V,N\n"), "x", MM)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Reading,Direction", "IN"), ("Reading (mm abs),Temp,Unit", "20.1,C"), ("Reading (X),ok", "y")],
)
def test_other_words_are_not_taken_for_a_unit(heading, cells):
    assert parse_trace(lines("{v:.4f}," + cells, f"{heading}\n"), "x", MM).values.tolist() == approx(VALUES)
