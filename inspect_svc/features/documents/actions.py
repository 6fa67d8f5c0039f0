"""Make reports, and issue them: an issued report is kept byte for byte under its number."""

from collections.abc import Callable
from dataclasses import replace
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.headings import heading_of, with_role
from inspect_svc.features.documents.keys import require_document_key, sign_document
from inspect_svc.features.documents.models import CERTIFICATES, Report, ReportKind
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.first_articles.reports import make_first_article_report
from inspect_svc.features.inspections.reports import make_inspection_report
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.lots.reports import make_certificate_report, make_lot_report, require_certifiable
from inspect_svc.features.lots.standing import last_change
from inspect_svc.features.nonconformances.reports import make_nonconformance_report
from inspect_svc.features.process.reports import (
    make_capability_report,
    make_toolroom_report,
)
from inspect_svc.features.reviews.reports import make_review_report
from inspect_svc.features.scorecards.reports import make_audit_report
from inspect_svc.features.shipments.reports import (
    make_shipment_report,
    require_shippable,
)
from inspect_svc.features.studies.reports import make_study_report, make_wear_report
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.models import Restore
from inspect_svc.ledger.store import Store
from reports.pdf.document import Heading
from tolerances.errors import InputError
from tolerances.model import Model, Note
from tolerances.record import Record


class IssueForm(Model):
    reason: Note = Field("", description="Needed when this corrects an earlier report.")


# The title, the prefix of its numbers, and what makes it.
REPORTS: dict[ReportKind, tuple[str, str, Callable[[Reader, UUID, Heading], bytes]]] = {
    "inspection": ("Inspection report", "INS", make_inspection_report),
    "lot": ("Lot acceptance report", "LOT", make_lot_report),
    "certificate": ("Certificate of conformance", "COC", make_certificate_report),
    "toolroom": ("Toolroom sheet", "TRS", make_toolroom_report),
    "study": ("Gauge study report", "MSA", make_study_report),
    "audit": ("Supplier audit report", "AUD", make_audit_report),
    "review": ("Fitness review", "FIT", make_review_report),
    "wear": ("Wear study report", "WEAR", make_wear_report),
    "shipment": ("Certificate for the shipment", "COC", make_shipment_report),
    "first_article": ("First-article and PPAP results", "FAI", make_first_article_report),
    "capability": ("Capability report", "CAP", make_capability_report),
    "nonconformance": ("Nonconformance report", "NCR", make_nonconformance_report),
}


def draft(view: Reader, kind: ReportKind, subject: UUID, base_url: str) -> bytes:
    """The report as it would be now, without a number. An inspection's needs none: its record never changes."""
    if kind in CERTIFICATES:
        raise Conflict("A certificate has no draft. Issue it.")
    heading = heading_of(view, "DRAFT, not issued", "")
    if kind == "inspection":
        entry = view.get(Record, subject)
        url = f"{base_url}/inspections/{subject}"
        heading = replace(
            heading, number=f"Record {subject}", at=entry.at, checkpoint=str(entry.checkpoint), url=url
        )
    return REPORTS[kind][2](view, subject, heading)


def issue(
    store: Store, actor: Actor, form: IssueForm, kind: ReportKind, subject: UUID, base_url: str
) -> Entry[Report]:
    """A second report of one kind on one subject is a correction, and cites the first."""
    _, prefix, make = REPORTS[kind]
    require_document_key(store)
    # The PDF is made outside the writers' lock, which stations wait on. Its number is its checkpoint's.
    with store.read() as view:
        head, earlier = view.head(), issued(view, subject, kind)
        number = f"{prefix}-{head.seq if head else 0:06}"
        # The entries that a restore lost may have had these numbers.
        if restores := view.signed(Restore):
            number += f"-{restores[-1].id.hex[:6].upper()}"
        corrects = earlier[-1].doc.number if earlier else None
        if corrects and not form.reason:
            raise InputError(f"This would correct report {corrects}. Give the reason.")
        heading = replace(
            heading_of(view, number, f"{base_url}/reports/{number}"),
            authorized_by=with_role(actor.name, actor.role),
            corrects=f"This corrects and replaces report {corrects}: {form.reason}" if corrects else "",
        )
        content = sign_document(store, view, make(view, subject, heading), actor)
    with store.write(actor) as tx:
        lot = find_lot(tx, subject)
        outdated = lot and head and last_change(tx, lot) > head.seq
        if outdated or tx.labeled(Report, number) or len(issued(tx, subject, kind)) != len(earlier):
            raise Conflict("The records changed while this report was made. Issue it again.")
        if kind == "certificate":
            require_certifiable(tx, subject)
        if kind == "shipment":
            require_shippable(tx, subject)
        report = Report(number=number, kind=kind, file=tx.attach(f"{number}.pdf", content), corrects=corrects)
        return tx.append(report, subject, form.reason)
