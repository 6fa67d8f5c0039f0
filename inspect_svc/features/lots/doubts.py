"""Why an issued report no longer says what is so."""

from uuid import UUID

from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.lots.hooks import SORTS
from inspect_svc.features.lots.look_backs import doubted_equipment
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot, lot_of
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.runs.evidence import (
    Evidence,
    any_voided,
    before,
)
from inspect_svc.ledger.entries import Entry, Reader
from reports.lots import fallen_text

CHANGED = "Its records have changed since this was issued."


def doubt_of_records(view: Reader, report: Entry[Report], among: Evidence) -> str | None:
    """Say what has become of the inspections that the report rests on, if that puts it in doubt."""
    among = before(among, report.seq)
    if names := doubted_equipment(view, among, report.seq):
        return f"The calibration of {', '.join(names)} was put in doubt after this was issued."
    return "A record that it rests on has been voided." if any_voided(view, among, report.seq) else None


def lot_changed_since(view: Reader, report: Entry[Report], lot: Entry[Lot]) -> bool:
    """Tell whether the lot has changed since the report was issued.

    A sort that finds bad parts changes a certificate too, since that says how many pieces the lot has.
    """
    sorts = [each.seq for each in SORTS(view, lot.id)]
    is_certificate = report_kinds()[report.doc.kind].is_certificate
    return max([last_change(view, lot), *(sorts if is_certificate else [])]) > report.seq


def doubt_of_lot(view: Reader, report: Entry[Report]) -> str | None:
    lot = lot_of(view, report.subject)
    standing = standing_of_lot(view, lot)
    if report.doc.kind == "certificate" and standing.why_no_certificate:
        return f"This certificate no longer holds. {standing.why_no_certificate}"
    if not lot_changed_since(view, report, lot):
        return None
    fallen = f"{fallen_text(standing)} " if standing.holds is False else ""
    corrected = issued(view, lot.id, report.doc.kind)[-1].id != report.id
    remedy = "" if corrected else " Issue a correction."
    return f"{fallen}The lot's records have changed since this was issued.{remedy}"


def last_change_of_lot(view: Reader, subject: UUID) -> int:
    lot = find_lot(view, subject)
    return last_change(view, lot) if lot else 0
