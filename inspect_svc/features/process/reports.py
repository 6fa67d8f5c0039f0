"""A part's capability report, its toolroom sheet, and its charts on paper."""

from dataclasses import replace
from functools import cache
from uuid import UUID

from inspect_svc.features.documents.basis import Basis, Evidence
from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.documents.kinds import ReportKind, Workbook, declare_report
from inspect_svc.features.parts.queries import PartRevision, confirmation, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.queries import (
    ProcessQuery,
    cavities_of,
    cavity_rolls,
    examine_process,
    imports_among,
    own_seqs,
    process_of,
    process_rolls,
    same_gear,
)
from inspect_svc.features.records.evidence import of_revisions
from inspect_svc.features.records.values import Values
from inspect_svc.ledger.entries import Reader
from reports.first_article import CAPABILITY_SHEET_HEADINGS, capability_sheet_rows
from reports.pdf.document import Heading
from reports.pdf.first_article import capability_pdf
from reports.pdf.process import process_pdf
from reports.pdf.toolroom import toolroom_pdf
from reports.process import Process
from reports.wording import Facts, given, moment, part_facts


def _studied(revision: PartRevision) -> list[ProcessQuery]:
    return [
        ProcessQuery(characteristic=each.name, feature=each.feature if each.rolled else "")
        for each in revision.characteristics
        if each.is_judged and (each.distribution or each.is_attribute)
    ]


def capability_study(view: Reader, revision_id: UUID) -> tuple[Facts, list[Process]]:
    """List every characteristic that has a limit, from the part's latest values."""
    revision = revision_of(view, revision_id)
    zone = zone_of(view)
    processes = [process_of(view, revision, query) for query in _studied(revision)]
    times = sorted(point.at for process in processes for point in process.points)
    period = " to ".join(dict.fromkeys(moment(at, zone) for at in (*times[:1], *times[-1:])))
    item = [
        *part_facts(revision.part),
        ("Period", period),
        ("Limits confirmed", confirmation(revision, zone)),
    ]
    return given(item), processes


def _make_capability(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return capability_pdf(*capability_study(view, subject), heading)


def _make_toolroom(view: Reader, subject: UUID, heading: Heading) -> bytes:
    revision = revision_of(view, subject)
    part = revision.part
    found = [(feature, *cavities_of(view, revision, feature)) for feature in revision.features]
    item = [("Part", ", ".join(filter(None, (part.title, part.name)))), ("Material", part.material.name)]
    gates = f", {part.mold.gates} gates each" if part.mold.gates else ""
    item.append(("Mold", f"{part.mold.cavities} cavities{gates}"))
    return toolroom_pdf(given(item), [each[:2] for each in found], heading, any(each[2] for each in found))


def process_report(view: Reader, revision_id: UUID, query: ProcessQuery) -> bytes:
    """Give what the process page shows. It is a view of the records, and gets no number."""
    revision = revision_of(view, revision_id)
    examined = examine_process(view, revision, query)
    heading = replace(
        heading_of(view, "Not an issued report", ""), doubts=examined.faults, notes=examined.notes
    )
    found = process_of(view, revision, query)
    part = revision.part
    ends = (found.points[0], found.points[-1]) if found.points else ()
    item = [
        ("Part", ", ".join(filter(None, (part.title, part.name)))),
        ("Characteristic", found.characteristic.full_title),
        ("Cavity", str(query.cavity or "all")),
        ("Pieces", "hot: before the wait after molding was over" if query.pieces == "hot" else ""),
        ("Period", " to ".join(moment(point.at, heading.zone) for point in ends)),
    ]
    return process_pdf(given(item), found, heading, part.units)


def _capability_workbook(view: Reader, subject: UUID, in_doubt: bool) -> Workbook:
    item, processes = capability_study(view, subject)
    simulated = any(each.simulated for each in processes)
    return Workbook(item, CAPABILITY_SHEET_HEADINGS, capability_sheet_rows(processes), simulated)


def _of_the_gear(view: Reader, revision: PartRevision) -> Evidence:
    names = {each.feature for each in revision.characteristics}
    return of_revisions({each for name in names for each in same_gear(view, revision.id, name)})


def _capability_basis(view: Reader, subject: UUID) -> Basis:
    revision = revision_of(view, subject)

    @cache
    def used() -> Values:
        return [roll for query in _studied(revision) for roll in process_rolls(view, revision, query)]

    return Basis(
        records=_of_the_gear(view, revision),
        chosen=lambda: own_seqs(used()),
        imports=lambda: imports_among(used()),
    )


def _toolroom_basis(view: Reader, subject: UUID) -> Basis:
    revision = revision_of(view, subject)

    def chosen() -> list[int]:
        return [seq for feature in revision.features for seq in cavity_rolls(view, revision, feature)]

    return Basis(records=_of_the_gear(view, revision), chosen=chosen)


declare_report(
    ReportKind("toolroom", "Toolroom sheet", "TRS", _make_toolroom, "process.cavities", _toolroom_basis)
)


declare_report(
    ReportKind(
        "capability",
        "Capability report",
        "CAP",
        _make_capability,
        page="parts.show",
        rests_on=_capability_basis,
        workbook=_capability_workbook,
    )
)
