"""Audits and their findings as they now stand, for pages and reports."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TypeVar, cast
from uuid import UUID

from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditCorrection,
    AuditFinding,
    Closure,
    FindingCorrection,
    FindingReopening,
    Supplier,
)
from inspect_svc.ledger.entries import Entry, Reader
from reports.cells import Linked
from reports.suppliers import FindingCounts
from reports.wording import Facts, given, moment

Correctable = TypeVar("Correctable", Audit, AuditFinding)


def version_of(view: Reader, entry: Entry[Correctable]) -> Entry[Correctable]:
    """Give the entry that holds what an audit or a finding now says: its last correction, or else itself."""
    kind = AuditCorrection if entry.model is Audit else FindingCorrection
    return cast(Entry[Correctable], view.last(kind, entry.id) or entry)


def _corrected(view: Reader, entry: Entry[Correctable]) -> Entry[Correctable]:
    return replace(entry, body=version_of(view, entry).body)


def audit_of(view: Reader, audit_id: UUID) -> Entry[Audit]:
    """Make the entry that recorded the audit, holding what its last correction says."""
    return _corrected(view, view.get(Audit, audit_id))


def audits_of(view: Reader, supplier_id: UUID) -> list[Entry[Audit]]:
    """List a supplier's audits as they now stand, by the day of the audit."""
    audits = (audit_of(view, each.id) for each in view.about(Audit, supplier_id))
    return sorted(audits, key=lambda each: each.doc.on)


def finding_of(view: Reader, finding_id: UUID) -> Entry[AuditFinding]:
    """Make the entry that recorded the finding, holding what its last correction says."""
    return _corrected(view, view.get(AuditFinding, finding_id))


def closure_of(view: Reader, finding_id: UUID) -> Entry[Closure] | None:
    """Give the finding's closure, unless it has been reopened since."""
    closure = view.last(Closure, finding_id)
    reopening = view.last(FindingReopening, finding_id)
    return None if closure and reopening and reopening.seq > closure.seq else closure


def findings_of(view: Reader, audit_id: UUID) -> list[tuple[Entry[AuditFinding], Entry[Closure] | None]]:
    return [
        (_corrected(view, each), closure_of(view, each.id)) for each in view.about(AuditFinding, audit_id)
    ]


def last_change_of_audit(view: Reader, audit_id: UUID) -> int:
    """Give the seq of the latest entry that bears on what the audit's report says of it and its findings."""
    findings = view.about(AuditFinding, audit_id)
    seqs = [
        each.seq for each in (view.get(Audit, audit_id), *view.about(AuditCorrection, audit_id), *findings)
    ]
    for finding in findings:
        for kind in (FindingCorrection, Closure, FindingReopening):
            seqs += (each.seq for each in view.about(kind, finding.id))
    return max(seqs)


def is_overdue(finding: AuditFinding, day: date) -> bool:
    """Tell whether its corrective action is late, given that it is not closed."""
    return bool(finding.action and finding.due and finding.due < day)


def open_actions(view: Reader) -> list[Entry[AuditFinding]]:
    findings = (_corrected(view, each) for each in view.every(AuditFinding))
    return [each for each in findings if each.doc.action and not closure_of(view, each.id)]


def overdue_actions(view: Reader) -> list[Entry[AuditFinding]]:
    day = today(view)
    return [each for each in open_actions(view) if is_overdue(each.doc, day)]


def finding_counts(view: Reader, audits: Iterable[Entry[Audit]]) -> FindingCounts:
    findings = [each for audit in audits for each in findings_of(view, audit.id)]
    grades = Counter(finding.doc.grade for finding, _ in findings)
    still_open = [finding.doc for finding, closure in findings if finding.doc.action and not closure]
    day = today(view)
    return FindingCounts(
        major=grades["major"],
        minor=grades["minor"],
        observations=grades["observation"],
        open=len(still_open),
        overdue=sum(is_overdue(each, day) for each in still_open),
    )


def audit_facts(view: Reader, audit: Entry[Audit]) -> Facts:
    supplier = view.latest(Supplier, audit.subject).doc
    doc = audit_of(view, audit.id).doc
    return given(
        [
            (supplier.kind_title, Linked(supplier.name, "supplier", audit.subject)),
            ("Contact", supplier.contact),
            ("Audit date", str(doc.on)),
            ("Auditor", doc.auditor),
            ("Scope", doc.scope),
            ("Summary", doc.summary),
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
        if is_overdue(doc, today(view)):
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
