"""Find nonconformance reports."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot, listed_lot, lot_of
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.records.models import Void
from inspect_svc.features.runs.models import Run
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.record import PieceRecord


def nonconformances_of(view: Reader, subject: UUID) -> list[Entry[Nonconformance]]:
    """List the reports on a lot or a run, each in its latest version."""
    return list({entry.subject: entry for entry in view.labeled(Nonconformance, str(subject))}.values())


def supplier_of(view: Reader, report: Nonconformance) -> UUID:
    """Give the supplier that the report counts against. A lot's supplier may have been amended since."""
    lot = find_lot(view, UUID(report.of))
    return lot.doc.supplier.id if lot else report.supplier_id


def nonconformances_against(view: Reader, supplier_id: UUID) -> list[Entry[Nonconformance]]:
    found = (each for each in view.current(Nonconformance) if supplier_of(view, each.doc) == supplier_id)
    return [each for each in found if each.doc.state != "withdrawn"]


def lot_returned_from(view: Reader, report_id: UUID) -> Entry[Lot]:
    """Give the lot of a report that returned gears can be inspected against."""
    report = view.latest(Nonconformance, report_id).doc
    lot = find_lot(view, UUID(report.of))
    if lot is None or report.state != "open":
        raise Conflict(
            "Returned gears go with a lot's open report. Reopen this one, or raise one on their lot."
        )
    return lot


def awaiting_returns(view: Reader) -> dict[UUID, str]:
    """Name the open reports on lots that were let go, by their ids."""
    names = {}
    for report in view.current(Nonconformance):
        row = listed_lot(view, UUID(report.doc.of)) if report.doc.state == "open" else None
        if row and row.holds is not None:
            lot = lot_of(view, row.id).doc
            names[report.subject] = f"{lot.number}  {lot.part}"
    return names


def returned_gears(view: Reader, report_id: UUID) -> list[Entry[PieceRecord]]:
    """List what was measured of the gears that came back."""
    found = view.about(PieceRecord, report_id)
    return [each for each in found if each.doc.verdict != "invalid" and not view.last(Void, each.id)]


def listed_nonconformances(view: Reader, most: int) -> list[tuple[Entry[Nonconformance], str]]:
    """List every open report and then the latest others, each with the lot or the run that it is on."""
    newest_first = view.current(Nonconformance)[::-1]
    found = [each for each in newest_first if each.doc.state == "open"]
    found += [each for each in newest_first if each.doc.state != "open"][:most]

    def subject(of: UUID) -> str:
        lot = find_lot(view, of)
        doc = lot.doc if lot else view.get(Run, of).doc
        return f"{'Lot' if lot else 'Run'} {doc.number}, {doc.part}"

    return [(each, subject(UUID(each.doc.of))) for each in found]
