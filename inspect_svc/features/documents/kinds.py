"""The kinds of report. A feature declares each of its own in its `reports.py`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.discovery import modules_named
from inspect_svc.features.documents.basis import Basis
from inspect_svc.ledger.entries import Reader
from reports.exports.tables import Cell
from reports.pdf.document import Heading
from reports.wording import Facts
from tolerances.errors import InputError
from tolerances.quality.selection import Selection


@dataclass(frozen=True)
class Workbook:
    """A report's figures, for a spreadsheet."""

    about: Facts
    headings: tuple[str, ...]
    rows: Iterable[Sequence[Cell]]
    simulated: bool


@dataclass(frozen=True)
class ReportKind:
    """One kind of report. Each function is given the id of what the report is about: its subject."""

    name: str  # in addresses and in the ledger, so it never changes
    title: str
    prefix: str  # of its numbers
    make: Callable[[Reader, UUID, Heading], bytes]
    page: str | Callable[[Reader, UUID], str]  # the endpoint that shows its subject
    rests_on: Callable[[Reader, UUID], Basis]
    # A certificate has no draft, and is refused where another would be marked as in doubt.
    is_certificate: bool = False
    # For a subject that never changes, whose unnumbered PDF is no mere draft. It is also given the site's address.
    own_heading: Callable[[Reader, UUID, str], Heading] | None = None
    # It is also told whether the report is in doubt.
    workbook: Callable[[Reader, UUID, bool], Workbook] | None = None
    # For a report on a selection of pieces: the same kind, on that selection.
    selecting: Callable[[Selection], "ReportKind"] | None = None


EVERYTHING = Selection()
_KINDS: dict[str, ReportKind] = {}


def declare_report(kind: ReportKind) -> None:
    if _KINDS.setdefault(kind.name, kind) is not kind:
        raise ValueError(f"The report {kind.name} is declared twice.")


def report_kinds() -> dict[str, ReportKind]:
    modules_named("reports")
    return dict(sorted(_KINDS.items()))


def report_kind(name: str, asked: Selection = EVERYTHING) -> ReportKind:
    kind = report_kinds()[name]
    if asked.asked and not kind.selecting:
        raise InputError(f"This report takes no selection of pieces. Leave out {next(iter(asked.asked))}.")
    return kind.selecting(asked) if kind.selecting else kind
