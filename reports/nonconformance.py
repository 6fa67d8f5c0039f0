"""A nonconformance report, as its page and its PDF show it."""

from dataclasses import dataclass
from datetime import tzinfo

from reports.cells import verdict_cell
from reports.wording import Facts, moment, sentence
from tolerances.measurement import Measurement
from tolerances.record import PieceRecord, Record

FAIL_HEADINGS = ("When", "Piece", "Cavity", "What was found")
RETURNED_HEADINGS = ("When", "Serial", "Cavity", "Result", "What was found")
TONES = {"open": "fail", "closed": "pass", "withdrawn": "invalid"}


@dataclass(frozen=True)
class NonconformanceReport:
    state: str
    item: Facts
    handling: Facts
    fails: list[tuple[str, ...]]
    more_fails: int
    supplier_rows: list[tuple[str, ...]]
    returned: list[tuple[str, ...]]
    simulated: bool


def fail_row(record: PieceRecord, zone: tzinfo) -> tuple[str, ...]:
    found = record.reason if isinstance(record, Measurement) else ""
    if isinstance(record, Record):
        found = " ".join(sentence(reason.message) for reason in record.evaluation.reasons)
        found = f"{record.feature}: {found}" if record.feature else found
    return moment(record.at, zone), str(record.piece or "–"), str(record.cavity or "–"), found


def returned_row(record: PieceRecord, zone: tzinfo) -> tuple[str, ...]:
    when, _, cavity, found = fail_row(record, zone)
    return when, record.serial or "–", cavity, verdict_cell(record.verdict), found or "Within its limits."
