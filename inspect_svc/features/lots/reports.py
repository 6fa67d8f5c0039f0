"""A lot's report and its certificate."""

from uuid import UUID

from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.lots.certificates import lot_certificate
from inspect_svc.features.lots.customers import why_not_certified_whole
from inspect_svc.features.lots.models import SupplierValues
from inspect_svc.features.lots.queries import decision_in_force, lot_of
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import review_facts, stress_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.certificate import certificate_pdf
from reports.pdf.document import Heading
from reports.pdf.lot import MOST_FAILED_TRACES, lot_report_pdf
from tolerances.record import Record


def _make_lot(view: Reader, subject: UUID, heading: Heading) -> bytes:
    summary = summarize(view, lot_of(view, subject))
    decision = decision_in_force(view, subject)
    failed = [
        record
        for record in (*summary.extra_fails, *summary.counted)
        if isinstance(record, Record) and record.verdict == "fail" and record.readings
    ]
    traces = ((record, view.trace(view.get(Record, record.id).seq)) for record in failed[:MOST_FAILED_TRACES])
    review = view.get(FitnessReview, decision.doc.review_id) if decision and decision.doc.review_id else None
    attached = None
    if review:
        doc = review.doc
        attached = review_facts(view, review)[0], doc.review, doc.application, stress_of(view, review.id)
    return lot_report_pdf(summary, [(record, trace) for record, trace in traces if trace], attached, heading)


def _make_certificate(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return certificate_pdf(lot_certificate(view, signed_lot(view, subject)), heading)


def _lot_basis(view: Reader, lot_id: UUID) -> Basis:
    sheet = view.last(SupplierValues, lot_id)
    return Basis(lots=[lot_id], entries=[sheet.seq] if sheet else [])


def _certificate_basis(view: Reader, lot_id: UUID) -> Basis:
    return Basis(releases=[lot_id], own_faults=lambda: why_not_certified_whole(view, lot_of(view, lot_id)))


declare_report(ReportKind("lot", "Lot acceptance report", "LOT", _make_lot, "lots.show", _lot_basis))
declare_report(
    ReportKind(
        "certificate",
        "Certificate of conformance",
        "COC",
        _make_certificate,
        page="lots.show",
        rests_on=_certificate_basis,
        is_certificate=True,
    )
)
