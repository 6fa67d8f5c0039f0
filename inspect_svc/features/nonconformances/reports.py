"""A nonconformance, put together for its page and its report."""

from uuid import UUID

from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.nonconformances.queries import returned_gears, supplier_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.evidence import at_seqs, fails_among, seqs_of
from inspect_svc.features.runs.shots import of_run
from inspect_svc.features.runs.summary import fails_of, summarize_run
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Reader
from reports.lots import found_text
from reports.nonconformance import NonconformanceReport, fail_row, returned_row
from reports.pdf.document import Heading
from reports.pdf.nonconformance import nonconformance_pdf
from reports.wording import given, moment, part_facts
from tolerances.record import PieceRecord

_MOST_FAILS = 40  # that are listed


def nonconformance_report(view: Reader, report_id: UUID) -> NonconformanceReport:
    versions = view.about(Nonconformance, report_id)
    zone = zone_of(view)
    entry = view.latest(Nonconformance, report_id)
    doc = entry.doc
    comparison = []
    if lot := find_lot(view, UUID(doc.of)):
        summary = summarize(view, lot)
        part = summary.part
        comparison = summary.supplier_rows
        fails = [record for record in (*summary.counted, *summary.extra_fails) if record.verdict == "fail"]
        item = [("Lot", lot.doc.number), ("Lot size", f"{lot.doc.plan.lot_size:,}"), ("Order", lot.doc.order)]
        item += [("Found", found_text(summary.tally)), ("The lot's state", summary.state)]
    else:
        run = summarize_run(view, UUID(doc.of))
        part = run.part
        fails = [record for check in run.checks[::-1] for record in fails_of(view, check)]
        item = [("Run", run.run.doc.number), ("Mold", run.mold.name), ("Resin lot", run.resin_lot)]
        item += [("Put on hold", moment(hold.failed_at, zone)) for hold in run.standing.holds[-5:]]
    returned = [each.doc for each in returned_gears(view, report_id)]
    share = f" ({100 * (doc.found_bad or 0) / doc.sorted:.3g} %)" if doc.sorted else ""
    handling = [
        ("What is wrong", doc.problem),
        ("Complaint", doc.complaint),
        ("Containment", doc.containment or ("not recorded" if doc.escaped else "")),
        (
            "Sort",
            "not recorded"
            if doc.sorted is None
            else f"{doc.found_bad:,} bad in {doc.sorted:,} sorted{share}",
        ),
        ("Bad pieces by lot", doc.bad_by_lot),
        ("Root cause", doc.cause or "not yet known"),
        ("Corrective action", doc.action or "not yet agreed"),
        ("Owner", doc.owner),
        ("Due", str(doc.due or "")),
        ("Check that it worked", doc.verification or ("not yet made" if doc.escaped else "")),
        ("Raised", f"by {versions[0].who}, {moment(versions[0].at, zone)}"),
        (
            "Last changed",
            f"by {entry.who}, {moment(entry.at, zone)}. {entry.why}".strip() if len(versions) > 1 else "",
        ),
    ]
    maker = view.latest(Supplier, supplier_of(view, doc)).doc
    return NonconformanceReport(
        state=doc.state,
        item=given([(maker.kind_title, maker.name), *part_facts(part), *item]),
        handling=given(handling),
        fails=[fail_row(record, zone) for record in fails[:_MOST_FAILS]],
        more_fails=max(0, len(fails) - _MOST_FAILS),
        supplier_rows=comparison,
        returned=[returned_row(record, zone) for record in returned],
        simulated=any(record.simulated for record in (*fails, *returned)),
    )


def _make_nonconformance(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return nonconformance_pdf(nonconformance_report(view, subject), heading)


def _basis(view: Reader, subject: UUID) -> Basis:
    entry = view.latest(Nonconformance, subject)
    of = UUID(entry.doc.of)
    if view.find(Lot, of):
        returned = [each.seq for each in view.about(PieceRecord, subject) if each.doc.verdict != "invalid"]
        return Basis(records=at_seqs(returned), lots=[of], entries=[entry.seq, *returned])
    return Basis(records=of_run(of), entries=[entry.seq, *seqs_of(view, fails_among(of_run(of)))])


declare_report(
    ReportKind(
        "nonconformance",
        "Nonconformance report",
        "NCR",
        _make_nonconformance,
        page="nonconformances.show",
        rests_on=_basis,
    )
)
