"""The certificate of conformance, for a lot or a shipment. It is for the customer, so it holds no internal notes."""

from dataclasses import dataclass
from typing import Any

from reports.lots import INSTRUMENT_HEADINGS, LotSummary
from reports.pdf.blocks import facts, section, table, text, two_columns
from reports.pdf.document import Heading, render
from reports.pdf.lot import METHOD, specification
from reports.wording import Facts, drawing_text, given, part_facts

_OF_THE_LOT = (
    "Revision",
    "Supplier",
    "Press",
    "Mold",
    "Resin lot",
    "Molded",
    "Resubmits",
    "Not the control plan",
)
_OF_THE_INSPECTION = ("Inspected", "Operators", "Conditions", "Entered by hand", "Coverage", "Decision rule")


@dataclass(frozen=True)
class CertifiedLot:
    number: str
    quantity: int
    summary: LotSummary
    instruments: list[tuple[str, ...]]
    released: str
    look_backs: list[str]  # that were decided, though not as of no effect


@dataclass(frozen=True)
class Certificate:
    head: Facts  # the customer, the order and any shipment
    lots: list[CertifiedLot]


def _pledge(certificate: Certificate, issuer: str) -> str:
    lots = certificate.lots
    drawings = " and ".join(dict.fromkeys(drawing_text(lot.summary.part) for lot in lots))
    pledge = (
        f"{issuer or 'The issuer'} certifies that these {sum(lot.quantity for lot in lots):,} parts conform to drawing "
        f"{drawings}, as shown by the inspection below, and that they were released."
    )
    if failed := sum(lot.summary.tally.failed for lot in lots):
        pledge += (
            f" Nonconforming pieces in the sample: {failed}, which the plan allows. They are not among these."
        )
    return pledge


def _remarks(lot: LotSummary) -> list[str]:
    remarks = []
    if count := len(lot.tally.dropped_fails):
        remarks.append(f"Failed rolls that were replaced, voided or not counted: {count}.")
    if lot.excluded or lot.history:
        remarks.append("The lot acceptance report gives the rolls that did not count, and the lot's history.")
    return remarks


def _lot(lot: CertifiedLot) -> list[Any]:
    summary = lot.summary
    known = dict([*summary.item, *summary.order, *summary.conditions])
    made = [("Quantity", f"{lot.quantity:,}"), *((name, known.get(name, "")) for name in _OF_THE_LOT)]
    inspected = [(name, known.get(name, "")) for name in _OF_THE_INSPECTION]
    return [
        section(f"Lot {lot.number}", 200),
        two_columns(given([*made, *summary.plan_facts]), given([("Method", METHOD), *inspected]), 78),
        *specification(summary),
        section("Instruments"),
        table(INSTRUMENT_HEADINGS, lot.instruments, (160, 80, 125, 80, 70)),
        *(text(remark, "warning") for remark in (*lot.look_backs, *_remarks(summary))),
        text(f"Released {lot.released}", "signed"),
    ]


def certificate_pdf(certificate: Certificate, heading: Heading) -> bytes:
    lots = certificate.lots

    def story() -> list[Any]:
        quantities = "; ".join(f"{lot.quantity:,} from lot {lot.number}" for lot in lots)
        about = dict.fromkeys(fact for lot in lots for fact in part_facts(lot.summary.part))
        return [
            text(_pledge(certificate, heading.issuer), "large"),
            facts([*certificate.head, *about, ("Quantity", quantities)]),
            *(block for lot in lots for block in _lot(lot)),
        ]

    return render(
        "Certificate of conformance", heading, story, simulated=any(lot.summary.simulated for lot in lots)
    )
