"""The lot acceptance report, and the certificate of conformance."""

from collections.abc import Sequence
from typing import Any

from reportlab.platypus import KeepTogether, PageBreak

from reports import wording
from reports.charts.statistics import histogram, operating_curve
from reports.charts.traces import trace_chart
from reports.lots import (
    CAVITY_HEADINGS,
    PIECE_HEADINGS,
    LotSummary,
    cavity_rows,
    piece_row,
    values_of,
    worst_text,
)
from reports.pdf.blocks import banner, facts, grid, section, side_by_side, table, text, two_columns
from reports.pdf.document import Heading, render
from reports.pdf.fitness import review_blocks
from reports.wording import Facts
from tolerances.feature import Feature
from tolerances.fitness.review import Review
from tolerances.limits import TITLES
from tolerances.record import Record
from tolerances.rolling.profile import profile_of
from tolerances.rolling.trace import Trace

MOST_FAILED_TRACES = 24
_METHOD = "Double-flank composite test, in tight mesh with a master gear"


def _named(title: str, feature: Feature) -> str:
    return f"{title}: {feature.name}" if feature.name else title


def _specification(lot: LotSummary, feature: Feature) -> list[Any]:
    rows = [
        (
            title,
            worst_text(lot.of(feature), name, feature),
            wording.limit_text(limit, feature.units),
            limit.origin,
        )
        for name, title in TITLES.items()
        if (limit := getattr(feature.limits, name))
    ]
    return [
        section(_named("Results against the specification", feature)),
        text(f"{wording.gear_text(feature)}. Master: {wording.master_text(feature)}."),
        table(("Characteristic", "Worst in the sample", "Limit", "Limit from"), rows, (100, 105, 95, 215)),
    ]


def _histograms(lot: LotSummary, feature: Feature) -> list[Any]:
    charts = []
    for name, title in TITLES.items():
        limit, values = getattr(feature.limits, name), values_of(lot.of(feature), name)
        if values and (limit or name != "nick_height"):
            what = "Gears" if name != "testing_radius" else "Lowest and highest points"
            charts.append(histogram(values, limit, f"{what} by {title.lower()}", feature.units))
    return [section(_named("Histograms", feature), 160), *grid(charts, 2)] if charts else []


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
    review: tuple[Facts, Review] | None,
    heading: Heading,
) -> bytes:
    units, compound = lot.features[0].units, len(lot.features) > 1

    def story() -> list[Any]:
        plan = facts([*lot.plan_facts, ("Method", _METHOD), *lot.conditions], 255, 68)
        flow = [
            banner(lot.state.upper(), lot.tone, lot.statement),
            two_columns(lot.item, lot.order),
            section("Sampling", 170),
            side_by_side([plan, operating_curve(lot.tally.plan, (250, 135))], (265, 250)),
        ]
        for feature in lot.features:
            rows = cavity_rows(lot.of(feature), feature)
            flow += [*_specification(lot, feature), section(_named("Results by cavity", feature))]
            flow.append(table(CAVITY_HEADINGS, rows, (50, 50, 50, 105, 115, 145)))
        if lot.set_aside:
            flow += [
                section("Replaced, voided and uncounted rolls"),
                *(text(each.text) for each in lot.set_aside),
            ]
        if lot.history:
            flow += [section("History"), *map(text, lot.history)]
        if review:
            flow += [section("Fitness review attached to the deviation"), facts(review[0], label_width=115)]
            flow += review_blocks(review[1], units)
        if not lot.counted:
            return flow
        flow += [PageBreak()] * (
            len({record.cavity for record in lot.counted}) * len(lot.features) <= 8 and not review
        )
        flow += [block for feature in lot.features for block in _histograms(lot, feature)]
        columns = [index for index in range(7) if compound or index != 2]
        rows = [tuple(row[index] for index in columns) for row in map(piece_row, lot.counted)]
        widths = (35, 35, 80, 75, 80, 115, 95) if compound else (45, 45, 90, 95, 130, 110)
        flow += [section("Every piece"), table([PIECE_HEADINGS[index] for index in columns], rows, widths)]
        flow += [_failure(record, trace) for record, trace in failures]
        if len(failures) == MOST_FAILED_TRACES:
            flow.append(
                text(f"Only the first {MOST_FAILED_TRACES} failures are drawn. The records hold the rest.")
            )
        return flow

    return render("Lot acceptance report", heading, story, units=units, simulated=lot.simulated)


def _remarks(lot: LotSummary) -> list[str]:
    remarks = []
    if count := len(lot.tally.dropped_fails):
        remarks.append(f"Failed rolls that were replaced, voided or not counted: {count}.")
    if lot.set_aside or lot.history:
        remarks.append("The lot acceptance report gives the rolls that did not count, and the lot's history.")
    return remarks


def certificate_pdf(lot: LotSummary, heading: Heading) -> bytes:
    def story() -> list[Any]:
        pledge = (
            f"{heading.issuer or 'The issuer'} certifies that this lot was sampled and inspected as stated below, "
            "that it met the acceptance criteria of its sampling plan, and that it was released."
        )
        return [
            text(pledge, "large"),
            banner(lot.state.upper(), lot.tone, lot.statement),
            two_columns(lot.item, lot.order),
            section("Sampling and method"),
            facts([*lot.plan_facts, ("Method", _METHOD), *lot.conditions]),
            *(block for feature in lot.features for block in _specification(lot, feature)),
            *(text(remark, "warning") for remark in _remarks(lot)),
        ]

    units = lot.features[0].units
    return render(
        "Certificate of conformance", heading, story, units=units, simulated=lot.simulated, one_page=True
    )
