"""The lot acceptance report."""

from collections.abc import Sequence
from typing import Any

from reportlab.platypus import KeepTogether

from reports import wording
from reports.charts.statistics import histogram, operating_curve
from reports.charts.traces import trace_chart
from reports.lots import (
    RESULT_HEADINGS,
    SUPPLIER_HEADINGS,
    Listing,
    LotSummary,
    cavity_tables,
    piece_tables,
    result_rows,
    values_of,
)
from reports.pdf.blocks import WIDTH, banner, facts, grid, section, side_by_side, table, text, two_columns
from reports.pdf.document import Heading, render
from reports.pdf.fitness import review_blocks
from reports.wording import Facts
from tolerances.fitness.application import Application
from tolerances.fitness.review import Review
from tolerances.fitness.roots.results import RootStress
from tolerances.profile import profile_of
from tolerances.record import Record
from tolerances.rolling.trace import Trace

MOST_FAILED_TRACES = 24
METHOD = "Double-flank composite test, in tight mesh with a master gear"


def specification(lot: LotSummary) -> list[Any]:
    gears = (
        f"{feature.name}{': ' if feature.name else ''}{wording.gear_text(feature)}. "
        f"Master: {wording.master_text(feature)}."
        for feature in lot.features
    )
    return [
        section("Results against the specification"),
        *map(text, gears),
        table(RESULT_HEADINGS, result_rows(lot), (120, 105, 95, 70, 125)),
        text(f"Limits confirmed against the drawing {lot.confirmed}.", "small"),
    ]


def supplier_blocks(rows: list[tuple[str, ...]]) -> list[Any]:
    return (
        [section("The supplier's own values"), table(SUPPLIER_HEADINGS, rows, (100, 145, 145, 125))]
        if rows
        else []
    )


def _tables(title: str, listings: list[Listing], narrow: int) -> list[Any]:
    """The first `narrow` columns hold counts."""
    flow = []
    for each in listings:
        wide = len(each.headings) - narrow
        widths = [42] * narrow + [min(130, (WIDTH - 42 * narrow) / wide)] * wide
        flow += [
            section(f"{title}: {each.title}" if each.title else title),
            table(each.headings, each.rows, widths),
        ]
    return flow


def _histograms(lot: LotSummary) -> list[Any]:
    charts = []
    for each in lot.characteristics:
        values = values_of(lot.of(each.feature), each)
        if values and (each.is_judged or each.distribution):
            what = "lowest and highest points" if each.has_two_ends else "pieces"
            charts.append(histogram(values, each, f"{each.full_title[:40]}: {what}"))
    return [section("Histograms", 160), *grid(charts, 2)] if charts else []


def _failure(record: Record, trace: Trace) -> Any:
    reasons = " ".join(wording.sentence(reason.message) for reason in record.evaluation.reasons)
    title = ", ".join(
        filter(
            None,
            (
                f"Piece {record.piece}" if record.piece else "Beyond the sample",
                f"cavity {record.cavity or 'unknown'}",
                record.feature,
            ),
        )
    )
    return KeepTogether(
        [section(title), text(reasons), trace_chart(record, profile_of(record, trace), (515, 125))]
    )


def lot_report_pdf(
    lot: LotSummary,
    failures: Sequence[tuple[Record, Trace]],
    review: tuple[Facts, Review, Application, RootStress | None] | None,
    heading: Heading,
) -> bytes:
    units = lot.features[0].units

    def story() -> list[Any]:
        plan = facts([*lot.plan_facts, ("Method", METHOD), *lot.conditions], 255, 68)
        flow = [
            banner(lot.state.upper(), lot.tone, lot.statement),
            two_columns(lot.item, lot.order),
            section("Sampling", 170),
            side_by_side([plan, operating_curve(lot.tally.plan, (250, 135))], (265, 250)),
        ]
        flow += [*specification(lot), *_tables("Results by cavity", cavity_tables(lot), 3)]
        flow += supplier_blocks(lot.supplier_rows)
        if lot.excluded:
            flow += [
                section("Replaced, voided and uncounted rolls"),
                *(text(each.text) for each in lot.excluded),
            ]
        if lot.history:
            flow += [section("History"), *map(text, lot.history)]
        if review:
            flow += [section("Fitness review attached to the deviation"), facts(review[0], label_width=115)]
            flow += review_blocks(*review[1:], units)
        if not lot.counted:
            return flow
        flow += [*_histograms(lot), *_tables("Every piece", piece_tables(lot), 2)]
        flow += [_failure(record, trace) for record, trace in failures]
        if len(failures) == MOST_FAILED_TRACES:
            flow.append(
                text(f"Only the first {MOST_FAILED_TRACES} failures are drawn. The records hold the rest.")
            )
        return flow

    return render("Lot acceptance report", heading, story, units=units, simulated=lot.simulated)
