"""An audit's findings, for its page and its report."""

from uuid import UUID

from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.features.suppliers.models import Audit, AuditFinding, Closure, Supplier
from inspect_svc.ledger.entries import Entry, Reader
from reports.cells import Linked
from reports.wording import Facts, given, moment


def findings_of(view: Reader, audit_id: UUID) -> list[tuple[Entry[AuditFinding], Entry[Closure] | None]]:
    return [(finding, view.last(Closure, finding.id)) for finding in view.about(AuditFinding, audit_id)]


def overdue_actions(view: Reader) -> list[Entry[AuditFinding]]:
    closed = {entry.subject for entry in view.every(Closure)}
    day = today(view)
    return [
        each
        for each in view.every(AuditFinding)
        if each.doc.due and each.doc.due < day and each.id not in closed
    ]


def audit_facts(view: Reader, audit: Entry[Audit]) -> Facts:
    supplier = view.latest(Supplier, audit.subject).doc
    return given(
        [
            ("Supplier", Linked(supplier.name, "supplier", audit.subject)),
            ("Contact", supplier.contact),
            ("Audit date", str(audit.doc.on)),
            ("Auditor", audit.doc.auditor),
            ("Scope", audit.doc.scope),
            ("Summary", audit.doc.summary),
        ]
    )


def finding_rows(view: Reader, audit: Entry[Audit]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for finding, closure in findings_of(view, audit.id):
        doc = finding.doc
        evidence = (
            doc.text,
            doc.evidence and f"Evidence: {doc.evidence}",
            doc.attachment.name if doc.attachment else "",
        )
        state = "Open" if doc.action else "–"
        if doc.action and doc.due and doc.due < today(view):
            state = "Open, overdue"
        if closure:
            state = f"Closed by {closure.who}, {moment(closure.at, zone_of(view))}: {closure.why}"
        rows.append(
            (
                doc.grade.capitalize(),
                "\n".join(filter(None, evidence)),
                doc.action,
                doc.owner,
                str(doc.due or ""),
                state,
            )
        )
    return rows
