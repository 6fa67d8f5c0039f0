"""Why an issued report no longer says what is so."""

from uuid import UUID

from inspect_svc.features.documents.models import CERTIFICATES, Report
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.first_articles.queries import first_shot_id
from inspect_svc.features.lots.look_backs import doubted_equipment
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot, lot_of
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.nonconformances.queries import nonconformances_of
from inspect_svc.features.runs.evidence import (
    Grounds,
    any_added,
    any_voided,
    before,
    of_revision,
    of_run,
    of_shot,
)
from inspect_svc.features.runs.models import Run
from inspect_svc.features.shipments.actions import why_no_certificate
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.ledger.entries import Entry, Reader
from reports.lots import fallen_text

_CHANGED = "Its records have changed since this was issued."


def _of_records(view: Reader, report: Entry[Report], among: Grounds) -> str | None:
    """Of the inspections that it rests on."""
    among = before(among, report.seq)
    if names := doubted_equipment(view, among, report.seq):
        return f"The calibration of {', '.join(names)} was put in doubt after this was issued."
    return "A record that it rests on has been voided." if any_voided(view, among, report.seq) else None


def _lot_changed(view: Reader, report: Entry[Report], lot: Entry[Lot]) -> bool:
    """A sort that finds bad parts changes how many it has."""
    sorts = [each.seq for each in nonconformances_of(view, lot.id) if each.doc.found_bad]
    is_certificate = report.doc.kind in CERTIFICATES
    return max([last_change(view, lot), *(sorts if is_certificate else [])]) > report.seq


def _of_a_lot(view: Reader, report: Entry[Report], lot: Entry[Lot]) -> str | None:
    standing = standing_of_lot(view, lot)
    if report.doc.kind == "certificate" and standing.why_no_certificate:
        return f"This certificate no longer holds. {standing.why_no_certificate}"
    if not _lot_changed(view, report, lot):
        return None
    fallen = f"{fallen_text(standing)} " if standing.holds is False else ""
    corrected = issued(view, lot.id, report.doc.kind)[-1].id != report.id
    remedy = "" if corrected else " Issue a correction."
    return f"{fallen}The lot's records have changed since this was issued.{remedy}"


def _of_a_nonconformance(view: Reader, report: Entry[Report], entry: Entry[Nonconformance]) -> str | None:
    lot = find_lot(view, UUID(entry.doc.of))
    if entry.seq > report.seq or (lot and _lot_changed(view, report, lot)):
        return _CHANGED
    return None if lot else _of_records(view, report, of_run(UUID(entry.doc.of)))


def report_doubt(view: Reader, report: Entry[Report]) -> str | None:
    subject = report.subject
    if shipment := view.find(Shipment, subject):
        if why := why_no_certificate(view, shipment):
            return f"This certificate no longer holds. {why}"
        lots = (lot_of(view, each) for each in shipment.doc.lots)
        return _CHANGED if any(_lot_changed(view, report, lot) for lot in lots) else None
    if nonconformance := view.last(Nonconformance, subject):
        return _of_a_nonconformance(view, report, nonconformance)
    if lot := find_lot(view, subject):
        return _of_a_lot(view, report, lot)
    if report.doc.kind == "capability":
        return _of_records(view, report, of_revision(subject))
    if view.find(Run, subject):
        first = first_shot_id(view, subject)
        if any_added(view, of_shot(first), report.seq):
            return _CHANGED
        # A void may have made a later shot the first.
        return _of_records(view, report, of_run(subject, first))
    return None
