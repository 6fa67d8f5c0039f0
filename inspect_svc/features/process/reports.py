"""A part's capability report, its toolroom sheet, and its charts on paper."""

from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from uuid import UUID

from inspect_svc.features.documents.basis import Basis, Evidence
from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.documents.kinds import EVERYTHING, ReportKind, Workbook, declare_report
from inspect_svc.features.parts.control_plans import plan_versions
from inspect_svc.features.parts.queries import PartRevision, confirmation, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.advice import cavities_of, one_mold
from inspect_svc.features.process.initial_study import MOST_STUDIED, of_its_run, process_study
from inspect_svc.features.process.pieces import imports_among, own_seqs, same_gear
from inspect_svc.features.process.queries import (
    ProcessQuery,
    charted_pieces,
    examine_pieces,
    judged_queries,
    process_from,
    process_of,
)
from inspect_svc.features.records.evidence import fails_among, of_revisions, seqs_of
from inspect_svc.features.records.values import Values
from inspect_svc.features.records.yields import TRUE_TRIES
from inspect_svc.features.runs.models import MoldEvent, Run, RunPurpose
from inspect_svc.features.runs.molds import mold_events, mold_id
from inspect_svc.features.selections.queries import select
from inspect_svc.ledger.entries import Reader
from reports.first_article import CAPABILITY_SHEET_HEADINGS, capability_sheet_rows
from reports.pdf.document import Heading
from reports.pdf.first_article import capability_pdf
from reports.pdf.process import process_pdf
from reports.pdf.process_study import process_study_pdf
from reports.pdf.toolroom import toolroom_pdf
from reports.process import Process
from reports.wording import Facts, given, moment, part_facts
from tolerances.names import print_key
from tolerances.quality.selection import Selection


def capability_study(view: Reader, revision_id: UUID, asked: Selection) -> tuple[Facts, list[Process]]:
    """List every characteristic that has a limit, from the selection's latest values."""
    revision = revision_of(view, revision_id)
    zone = zone_of(view)
    processes = [process_of(view, revision, query) for query in judged_queries(revision, asked)]
    times = sorted(point.at for process in processes for point in process.points)
    period = " to ".join(dict.fromkeys(moment(at, zone) for at in (*times[:1], *times[-1:])))
    item = [
        *part_facts(revision.part),
        ("Pieces", select(view, asked).text),
        ("Period", period),
        ("Limits confirmed", confirmation(revision, zone)),
    ]
    return given(item), processes


def _make_capability(asked: Selection, view: Reader, subject: UUID, heading: Heading) -> bytes:
    return capability_pdf(*capability_study(view, subject, asked), heading)


def _make_toolroom(asked: Selection, view: Reader, subject: UUID, heading: Heading) -> bytes:
    revision = revision_of(view, subject)
    part = revision.part
    mold = one_mold(view, revision, asked)
    found = [(feature, *cavities_of(view, revision, feature, mold)) for feature in revision.features]
    item = [("Part", ", ".join(filter(None, (part.title, part.name)))), ("Material", part.material.name)]
    gates = f", {part.mold.gates} gates each" if part.mold.gates else ""
    item += [*mold.facts, ("Layout", f"{part.mold.cavities} cavities{gates}")]
    return toolroom_pdf(given(item), [each[:2] for each in found], heading, any(each[2] for each in found))


def process_report(view: Reader, revision_id: UUID, query: ProcessQuery) -> bytes:
    """Give what the process page shows. It is a view of the records, and gets no number."""
    revision = revision_of(view, revision_id)
    charted = charted_pieces(view, revision, query)
    examined = examine_pieces(view, charted.pieces)
    heading = replace(
        heading_of(view, "Not an issued report", ""), doubts=examined.faults, notes=examined.notes
    )
    found = process_from(view, revision.part, charted)
    part = revision.part
    ends = (found.points[0], found.points[-1]) if found.points else ()
    item = [
        ("Part", ", ".join(filter(None, (part.title, part.name)))),
        ("Characteristic", found.characteristic.full_title),
        ("Period", " to ".join(moment(point.at, heading.zone) for point in ends)),
    ]
    return process_pdf(given(item), found, heading, part.units)


def _capability_workbook(asked: Selection, view: Reader, subject: UUID, in_doubt: bool) -> Workbook:
    item, processes = capability_study(view, subject, asked)
    simulated = any(each.simulated for each in processes)
    return Workbook(item, CAPABILITY_SHEET_HEADINGS, capability_sheet_rows(processes), simulated)


def _of_the_gear(view: Reader, revision: PartRevision) -> Evidence:
    names = {each.feature for each in revision.characteristics}
    return of_revisions({each for name in names for each in same_gear(view, revision.id, name)})


def _basis_of_indices(asked: Selection, view: Reader, subject: UUID, most: int | None = None) -> Basis:
    revision = revision_of(view, subject)
    # A run that is later called a trial, or no trial, changes which pieces are production.
    runs = (
        set()
        if asked.run or asked.lot or asked.trials
        else {each.id for each in view.labeled(Run, revision.part.number)}
    )

    @cache
    def used() -> Values:
        return [
            each
            for query in judged_queries(revision, asked)
            for each in charted_pieces(view, revision, query, most).pieces
        ]

    return Basis(
        records=_of_the_gear(view, revision),
        chosen=lambda: own_seqs(used()),
        imports=lambda: imports_among(used()),
        entries=[each.seq for each in view.every(RunPurpose) if each.why and each.subject in runs],
    )


def _toolroom_basis(asked: Selection, view: Reader, subject: UUID) -> Basis:
    revision = revision_of(view, subject)
    mold = cache(lambda: one_mold(view, revision, asked))
    # Advice on steel that has since been worked on is out of date.
    events = view.labeled(MoldEvent, revision.part.number)
    repairs = [each for each in events if each.doc.kind == "repair"]
    return Basis(
        records=_of_the_gear(view, revision),
        chosen=lambda: [seq for own in mold().seqs.values() for seq in own],
        entries=[each.seq for each in repairs if print_key(asked.mold) in ("", print_key(each.doc.mold))],
    )


def _toolroom(asked: Selection) -> ReportKind:
    return ReportKind(
        "toolroom",
        "Toolroom sheet",
        "TRS",
        partial(_make_toolroom, asked),
        page="process.cavities",
        rests_on=partial(_toolroom_basis, asked),
        selecting=_toolroom,
    )


def _capability(asked: Selection) -> ReportKind:
    return ReportKind(
        "capability",
        "Capability report",
        "CAP",
        partial(_make_capability, asked),
        page="process.page" if asked.asked else "parts.show",
        rests_on=partial(_basis_of_indices, asked),
        workbook=partial(_capability_workbook, asked),
        selecting=_capability,
    )


def _study(asked: Selection) -> ReportKind:
    def make(view: Reader, subject: UUID, heading: Heading) -> bytes:
        return process_study_pdf(process_study(view, subject, asked), heading)

    def basis(view: Reader, subject: UUID) -> Basis:
        run = view.get(Run, subject)
        pieces = of_its_run(view, run, asked)
        found = _basis_of_indices(pieces, view, run.doc.revision_id, MOST_STUDIED)
        # It speaks of the whole run, so a later fail outdates it; and so do a repair and a new target.
        fails = seqs_of(view, fails_among(select(view, Selection(run=pieces.run)).evidence & TRUE_TRIES))
        repairs = [
            each.seq
            for each in mold_events(view, mold_id(run.doc.part, run.doc.mold))
            if each.doc.kind == "repair"
        ]
        plans = plan_versions(view, run.doc.part)
        targets = [new.seq for old, new in pairwise(plans) if old.doc.plan.ppk != new.doc.plan.ppk]
        return replace(
            found,
            entries=[*fails, *repairs, *targets, *(each.seq for each in plans[:1] if each.doc.plan.ppk)],
        )

    return ReportKind(
        "process_study", "Initial process study", "IPS", make, "process_studies.show", basis, selecting=_study
    )


declare_report(_study(EVERYTHING))
declare_report(_toolroom(EVERYTHING))
declare_report(_capability(EVERYTHING))
