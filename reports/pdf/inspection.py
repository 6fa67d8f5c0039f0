"""The inspection report: one roll on one page."""

from typing import Any

from reports import wording
from reports.charts.traces import polar_chart, trace_chart
from reports.pdf.blocks import banner, facts, section, side_by_side, table, text, two_columns
from reports.pdf.document import Heading, render
from tolerances.record import Record
from tolerances.rolling.profile import profile_of
from tolerances.rolling.trace import Trace
from tolerances.units import format_length


def inspection_pdf(
    record: Record, trace: Trace | None, heading: Heading | None = None, voided: str = ""
) -> bytes:
    """The report as a PDF. `voided` says who voided the record and why."""
    evaluation, units = record.evaluation, record.part.units
    heading = heading or Heading(number=f"Record {record.id}", at=record.at)
    profile = profile_of(record, trace) if trace is not None and len(trace) > 1 else None
    word, summary = wording.VERDICTS[evaluation.verdict], wording.summary(evaluation)

    def story() -> list[Any]:
        results = wording.result_rows(evaluation, record.limits, units)
        found = [
            (wording.finding_title(finding), format_length(finding.amount, units), finding.cause)
            for finding in evaluation.findings[:6]
        ]
        details = [facts(wording.derived_facts(record), 355)]
        if found:
            details += [
                section("What the trace says"),
                table(("Finding", "Amount", "Likely cause"), found, (88, 52, 215)),
            ]
        polar = polar_chart(profile, units) if profile and profile.by_angle else None
        return [
            banner("VOID", "invalid", [voided, f"It was {word}."])
            if voided
            else banner(word, evaluation.verdict, summary),
            two_columns(wording.item_facts(record), wording.roll_facts(record, heading.zone)),
            section("Results"),
            table(wording.RESULT_HEADINGS, results, (92, 92, 82, 62, 187)),
            *(text(remark, "warning") for remark in wording.remarks(record)),
            *([section("Trace"), trace_chart(record, profile, (515, 150))] if profile else []),
            side_by_side([details, polar], (365, 150)),
            text(
                "Method: double-flank composite test, in tight mesh with a master gear; judged on the raw readings. "
                f"Record {record.id}, gearqc {record.software}.",
                "small",
            ),
        ]

    return render(
        "Gear inspection report", heading, story, units=units, simulated=record.simulated, one_page=True
    )
