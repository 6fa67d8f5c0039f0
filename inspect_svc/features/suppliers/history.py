"""What was corrected, closed and reopened in an audit, in sentences."""

from collections.abc import Iterator
from itertools import pairwise
from textwrap import shorten
from typing import Any
from uuid import UUID

from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditCorrection,
    AuditFinding,
    Closure,
    FindingCorrection,
    FindingReopening,
)
from inspect_svc.features.suppliers.queries import findings_of
from inspect_svc.fields import labeled_values
from inspect_svc.ledger.entries import Entry, Reader
from reports.wording import moment

_NAMED_BY = 50  # letters of a finding's text: enough to tell it from its audit's others


def _described(doc: Audit | AuditFinding) -> dict[str, str]:
    values = labeled_values(doc, type(doc))
    if isinstance(doc, AuditFinding):
        values["Attachment"] = doc.attachment.name if doc.attachment else ""
    return {label.lower(): f"“{value}”" if value else "none" for label, value in values.items()}


def _corrections(what: str, versions: list[Entry[Any]]) -> Iterator[tuple[Entry[Any], str]]:
    for old, new in pairwise(versions):
        was, now = _described(old.doc), _described(new.doc)
        changes = "; ".join(
            f"{name} from {was[name]} to {now[name]}" for name in now if now[name] != was[name]
        )
        # Only a new file under the old name changes nothing that shows.
        yield new, f"{what} was corrected ({changes or 'attachment replaced'})"


def audit_history(view: Reader, audit_id: UUID) -> list[str]:
    """List the corrections, closures and reopenings, oldest first."""
    events = list(
        _corrections("The audit", [view.get(Audit, audit_id), *view.about(AuditCorrection, audit_id)])
    )
    for finding, _ in findings_of(view, audit_id):
        what = f"The finding “{shorten(finding.doc.text, _NAMED_BY, placeholder='…')}”"
        events += _corrections(
            what, [view.get(AuditFinding, finding.id), *view.about(FindingCorrection, finding.id)]
        )
        events += ((each, f"{what} was closed") for each in view.about(Closure, finding.id))
        events += ((each, f"{what} was reopened") for each in view.about(FindingReopening, finding.id))
    zone = zone_of(view)
    events.sort(key=lambda event: event[0].seq)
    return [f"{what} by {entry.who}, {moment(entry.at, zone)}. {entry.why}" for entry, what in events]
