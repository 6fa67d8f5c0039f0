"""All that a fault reaches, as a workbook."""

from collections.abc import Sequence
from typing import IO
from uuid import UUID

from inspect_svc.features.claims.reach import Reach, reach_of_look_back
from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.documents.standing import standing_of_report
from inspect_svc.features.lots.decisions import look_back_of
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Reader
from reports.exports.tables import Cell, write_xlsx
from reports.lots import state_words
from reports.wording import moment

_HEADINGS = ("What", "Number", "Part", "Lot", "Customer", "Order", "Quantity", "Date", "Stands")


def _rows(view: Reader, reach: Reach) -> list[Sequence[Cell]]:
    """List all that is reached, under `_HEADINGS`."""
    zone = zone_of(view)
    rows: list[Sequence[Cell]] = []
    for lot in reach.lots:
        doc = lot.doc
        standing = standing_of_lot(view, lot)
        stands = state_words(standing.state, standing.holds)[0]
        opened = str(lot.at.astimezone(zone).date())
        rows.append(
            (
                "Lot",
                doc.number,
                doc.part,
                doc.number,
                doc.customer,
                doc.order,
                doc.plan.lot_size,
                opened,
                stands,
            )
        )
        rows += [
            (
                "Shipment",
                each.shipment.name,
                doc.part,
                doc.number,
                each.customer,
                each.order,
                each.quantity,
                str(each.on),
                stands,
            )
            for each in reach.shipments[lot.id]
        ]
    for run in reach.runs:
        began = str(run.doc.at.astimezone(zone).date())
        rows.append(("Run", run.doc.number, run.doc.part, "", "", "", None, began, ""))
    for report in reach.reports:
        title = report_kinds()[report.doc.kind].title
        stands = " ".join(standing_of_report(view, report).reasons) or "Valid"
        rows.append(
            (title, report.doc.number, "", "", "", "", None, str(report.at.astimezone(zone).date()), stands)
        )
    return rows


def write_reach(view: Reader, reach: Reach, cause: str, output: IO[bytes]) -> None:
    about = [
        ("Cause", cause),
        ("Customers", ", ".join(reach.all_customers)),
        ("Made", moment(view.now, zone_of(view))),
    ]
    write_xlsx(output, _HEADINGS, _rows(view, reach), "Reached", about)


def write_look_back(view: Reader, calibration_id: UUID, output: IO[bytes]) -> None:
    found = look_back_of(view, calibration_id)
    write_reach(
        view,
        reach_of_look_back(view, found),
        f"Measured with {found.measured_with}.",
        output,
    )
