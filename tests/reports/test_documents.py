import csv
import io
import re
from dataclasses import replace
from datetime import UTC
from xml.etree import ElementTree

import openpyxl
import pytest
from aqdefreader import DfqFile
from pytest import approx

from inspect_svc import record_roll
from inspect_svc.features.documents.actions import IssueForm, draft, issue
from inspect_svc.features.inspections.exporting import export
from inspect_svc.features.inspections.queries import InspectionSearch
from inspect_svc.features.lots.decisions import DecisionForm, decide
from inspect_svc.features.reviews.actions import ReviewForm, make_review
from instruments.virtual.gear import MoldedGear, Nick
from reports import inspection_pdf
from reports.charts.plot import svg
from reports.charts.statistics import series_chart
from reports.exports.qdas import dfq_lines
from tests.support.plant import PART, ZERO, trace_that
from tests.support.reference import pages_of
from tests.support.rolls import even_roll
from tolerances import Conditions, Trace, parse_part
from tolerances.profile import thinned

LONG = "Wide Words Without End " * 5


def report(trace, **part):
    return pages_of(inspection_pdf(record_roll(parse_part(PART | part), trace, Conditions(zero=ZERO)), trace))


@pytest.mark.parametrize(
    "name",
    [
        "Müller & Söhne <A>",
        "<font size=40>x</font> &amp;",
        "Zażółć gęślą jaźń",
        "Шестерня ведущая",
        pytest.param("齿轮 歯車 ギア 기어 A", marks=pytest.mark.needs("a CJK font")),
    ],
)
def test_users_text_prints_as_typed(name):
    assert name in report(trace_that("pass"), name=name)[0]


def test_a_script_that_the_font_lacks_is_spelled_out_and_reported():
    (page,) = report(trace_that("pass"), name="𓀀")
    assert "[U+13000]" in page
    assert "font lacks" in page


def test_a_temperature_that_nobody_gave_does_not_read_as_measured():
    trace = trace_that("pass")
    record = record_roll(parse_part(PART), trace, Conditions(zero=ZERO, room_temperature=23))
    assert "part taken as 20 °C, room 23 °C" in pages_of(inspection_pdf(record, trace))[0]


def test_the_inspection_report_is_one_page_whatever_it_holds():
    gear = MoldedGear(32, eccentricity=0.1, nicks=tuple(Nick(angle, 0.05) for angle in range(0, 360, 50)))
    busy = replace(even_roll(gear), warnings=(LONG,) * 12)
    for trace in (
        busy,
        Trace([]),
        Trace([0.1]),
        Trace([0.1] * 50),
        Trace([0.1, 0.2, 0.3], [5, 5, 5]),
        even_roll(gear, turns=9),
    ):
        assert len(report(trace, number=LONG, name=LONG, revision=LONG)) == 1


def test_a_thinned_trace_keeps_its_peaks():
    trace = even_roll(MoldedGear(32, nicks=(Nick(77, 0.05, 0.05),)), 400)
    values = thinned(trace.angles, trace.values, 300)[1]
    assert len(values) <= 300
    assert values.max() == trace.values.max()
    assert values.min() == trace.values.min()


def test_text_in_an_svg_stays_text():
    drawing = series_chart({"<script>": ([1, 2], [1, 2]), "b": ([1], [1])}, "a & b", "x")
    assert "■ <script>" in "".join(ElementTree.fromstring(svg(drawing)).itertext())


def test_a_lot_report_of_32_cavities_has_its_decision_first_and_its_number_on_every_page(small_plant):
    plant = small_plant
    application = {"torque": 1, "speed": 100, "face_width": 8, "resin": "acetal"}
    revision = plant.part(
        PART | {"revision": "B", "name": LONG, "mold": {"cavities": 32}, "application": application}
    )
    lot = plant.lot(sample_size=32, customer=LONG, order=LONG)
    for cavity in range(1, 33):
        plant.roll("fail" if cavity == 9 else "pass", lot="L-1", cavity=cavity)
    review = plant.do(make_review, ReviewForm(), lot.id)
    plant.do(
        decide,
        DecisionForm(ruling="use_as_is", reason=LONG, review_id=review.id),
        lot.id,
    )
    entry = issue(plant.store, plant.actor, IssueForm(), "lot", lot.id, "")
    pages = pages_of(plant.see(lambda view: view.file(entry.doc.file.sha256)))
    assert all(
        words in pages[0]
        for words in ("USE AS IS", "1 nonconforming in 32", "Chance of acceptance", "Results by cavity")
    )
    assert all(
        f"Page {number} of {len(pages)}" in page and entry.doc.number in page
        for number, page in enumerate(pages, 1)
    )
    assert all(
        words in " ".join(pages)
        for words in ("Histograms", "Every piece", "Piece 9, cavity 9", "McKinlay and Pierson")
    )
    assert " ".join(pages_of(plant.see(draft, "toolroom", revision.id, ""))).count("Not enough data") == 32


def exported(plant, form):
    plant.see(export, InspectionSearch(), form, file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_cell_that_looks_like_a_formula_stays_text_and_numbers_stay_numbers(small_plant, text):
    total = small_plant.roll(serial=text).evaluation.total_composite.value
    (row,) = csv.DictReader(io.StringIO(exported(small_plant, "csv").decode("utf-8-sig")))
    assert row["serial"] == f"'{text}"
    assert float(row["total_composite"]) == approx(total)
    headings, cells = openpyxl.load_workbook(io.BytesIO(exported(small_plant, "xlsx"))).active
    found = {
        heading.value: (cell.value, cell.data_type) for heading, cell in zip(headings, cells, strict=True)
    }
    assert found["serial"] == (text, "s")
    assert found["total_composite"] == (approx(total), "n")


def test_aqdefreader_reads_the_q_das_export(small_plant):
    small_plant.lot("Zażółć")
    records = [small_plant.roll(verdict, lot="Zażółć", cavity=2) for verdict in ("pass", "invalid", "fail")]
    content = exported(small_plant, "dfq")
    (part,) = DfqFile(content.decode("ascii").splitlines()).get_parts()
    total = part.get_characteristics()[0]
    assert part.get_data("K1001") == "T-1"
    assert float(total.get_data("K2111")) == 0.08
    assert len(part.get_characteristics()) == 5
    assert [float(each.value) for each in total.get_measurements()] == approx(
        [each.evaluation.total_composite.value for each in records[::2]]
    )
    assert b"K2120/1 2\r\n" in content
    assert re.search(rb"K0006/1 #Zazo\?~\w{8}\r\nK0007/1 2\r\n", content)
    assert (
        next(dfq_lines(records[0].part, records[0].part.select().characteristics, [], UTC)) == b"K0100 5\r\n"
    )
