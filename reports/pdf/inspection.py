"""The inspection report: one roll on one page."""

from dataclasses import replace
from datetime import UTC
from typing import Any

from reports import wording
from reports.analysis import analysis_facts
from reports.charts.traces import polar_chart, trace_chart
from reports.pdf.blocks import banner, facts, section, side_by_side, table, text, two_columns
from reports.pdf.document import Heading, render, result_banner
from tolerances.profile import charted
from tolerances.quality.lots import Exclusion
from tolerances.record import Record
from tolerances.rolling.analysis import Analysis
from tolerances.rolling.trace import Trace
from tolerances.units import format_length


def inspection_pdf(record: Record, trace: Trace | None) -> bytes:
    """The one-page report of a record, with times in this computer's zone."""
    zone = record.at.astimezone().tzinfo or UTC
    return inspection_report(record, trace, Heading(f"Record {record.id}", record.at, zone))


def inspection_report(
    record: Record,
    trace: Trace | None,
    heading: Heading,
    voided: str = "",
    exclusion: Exclusion | None = None,
    confirmed: str = "",
) -> bytes:
    """`voided` says who voided the record and why, and `exclusion` why it does not count.

    `confirmed` says who confirmed its limits.
    """
    evaluation, units = record.evaluation, record.part.units
    if voided:
        heading = replace(heading, doubts=())
    profile, analysis = charted(record, trace) if trace is not None and len(trace) > 1 else (None, Analysis())
    word, summary = wording.VERDICTS[evaluation.verdict], wording.summary(evaluation)

    def story() -> list[Any]:
        results = wording.result_rows(record)
        found = [
            (wording.finding_title(finding), format_length(finding.amount, units), finding.cause)
            for finding in evaluation.findings[:6]
        ]
        charts = [trace_chart(record, profile, (370, 152))] if profile else []
        charts += [polar_chart(profile, units, 140)] if profile and profile.by_angle else []
        return [
            banner("VOID", "invalid", [voided, f"It was {word}."])
            if voided
            else result_banner(heading, word, evaluation.verdict, summary),
            two_columns(wording.item_facts(record), wording.roll_facts(record, heading.zone)),
            section("Results"),
            table(wording.RESULT_HEADINGS, results, (92, 92, 82, 62, 187)),
            *(text(remark, "warning") for remark in wording.remarks(record, exclusion)),
            *([section("Trace"), side_by_side(charts, (375, 140)[: len(charts)])] if charts else []),
            facts(
                [
                    *wording.derived_facts(record),
                    *analysis_facts(analysis, units),
                    *wording.given([("Limits confirmed", confirmed)]),
                ],
                label_width=92,
            ),
            *(
                [
                    section("What the trace says"),
                    table(("Finding", "Amount", "Likely cause"), found, (92, 55, 368)),
                ]
                if found
                else []
            ),
            text(
                "Method: double-flank composite test, in tight mesh with a master gear; judged on "
                + ("another tester's results" if record.reported else "the raw readings")
                + ("" if evaluation.master_runout is None else ", less the master's runout")
                + f". Record {record.id}, gearqc {record.software}.",
                "small",
            ),
        ]

    return render(
        "Gear inspection report", heading, story, units=units, simulated=record.simulated, one_page=True
    )
