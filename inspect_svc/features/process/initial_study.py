"""The initial process study of a run: its checks and its lots, judged against the customer's Ppk target."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.queries import confirmation, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.indices import subgroups_of
from inspect_svc.features.process.queries import charted_pieces, judged_queries, process_from
from inspect_svc.features.records.evidence import fails_among, seqs_of
from inspect_svc.features.records.values import PieceValues, Values
from inspect_svc.features.records.yields import TRUE_TRIES
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.queries import is_trial, run_with_number
from inspect_svc.features.selections.queries import select
from inspect_svc.ledger.entries import Entry, Reader
from reports.process import Process
from reports.process_study import ProcessStudy, StudyLine
from reports.wording import given, moment, part_facts, runs_text
from tolerances.errors import InputError
from tolerances.quality import initial_study as rules
from tolerances.quality.capability import LEAST_VALUES
from tolerances.quality.control import LARGEST_SUBGROUP
from tolerances.quality.selection import Selection

MOST_STUDIED = 5000  # pieces
_USUAL_SUBGROUP = 4  # so that the fewest pieces make the fewest subgroups


def of_its_run(view: Reader, run: Entry[Run], asked: Selection) -> Selection:
    """A study may be narrowed, as to the pieces since an adjustment, but never to a cavity or widened."""
    if other := [name for name in asked.asked if name not in ("since", "until", "after", "lot", "station")]:
        raise InputError(f"A process study is of its run, with every cavity. Leave out {other[0]}.")
    if (same := run_with_number(view, run.doc.number)) and same.id != run.id:
        raise Conflict(
            f"A later run is numbered {run.doc.number} too, so this one's pieces cannot be told apart."
        )
    asked = asked.model_copy(update={"run": run.doc.number})
    select(view, asked, run.doc.part).require_known()
    return asked


def _lines(process: Process, pieces: Values, size: int, cavities: int, target: float) -> Iterator[StudyLine]:
    each = process.characteristic
    for cavity in (None, *range(1, cavities + 1 if cavities > 1 else 0)):
        own = [piece for piece in pieces if cavity in (None, piece.cavity)]
        if cavity:
            groups = subgroups_of(process.cavity_values.get(cavity, []), 1)
            found, outside = process.by_cavity.get(cavity, ""), process.cavity_outside.get(cavity, 0)
            enough = len(own) >= rules.LEAST_OF_A_CAVITY
        else:
            groups = subgroups_of(process.values, size)
            found, outside = process.capability, process.outside
            enough = len(own) >= rules.LEAST_PIECES and (
                each.is_attribute or len(groups) >= rules.LEAST_SUBGROUPS
            )
        indices = None if isinstance(found, str) else found
        stability = (
            rules.stability(groups, [piece.cavity for piece in own]) if len(groups) >= LEAST_VALUES else None
        )
        stable = stability is None or stability.is_stable
        verdict = rules.study_verdict(indices, outside, enough=enough, stable=stable, target=target)
        # An attribute has no index: enough pieces, and none bad, is all that can be shown.
        verdict = "capable" if each.is_attribute and verdict == "no_index" else verdict
        yield StudyLine(each.full_title, cavity, len(own), outside, indices, stability, verdict)


def process_study(view: Reader, run_id: UUID, asked: Selection) -> ProcessStudy:
    run = view.get(Run, run_id)
    asked, revision = of_its_run(view, run, asked), revision_of(view, run.doc.revision_id)
    part = revision.part
    plan, mold = plan_in_force(view, part), mold_of(view, part, run.doc.mold)
    cavities = mold.cavities
    target = plan.ppk or rules.USUAL_TARGET
    # A shot, where that leaves enough subgroups among the pieces that are charted.
    size = cavities if 3 <= cavities < LARGEST_SUBGROUP else _USUAL_SUBGROUP
    processes, lines, pieces = [], list[StudyLine](), list[PieceValues]()
    obstacles = []
    for query in judged_queries(revision, asked, size):
        charted = charted_pieces(view, revision, query, MOST_STUDIED)
        processes.append(process_from(view, part, charted, is_a_study=True))
        pieces += charted.pieces
        if charted.is_cut:
            obstacles = [
                f"It has more than the {MOST_STUDIED:,} pieces that a study takes. Narrow it to a period."
            ]
        lines += _lines(processes[-1], charted.pieces, size, cavities, target)
    first = min((datetime.fromisoformat(piece.at) for piece in pieces), default=view.now)
    if repairs := [each.doc.at for each in mold.events if each.doc.kind == "repair" and each.doc.at > first]:
        obstacles.append(
            f"The mold was repaired at {moment(repairs[-1], zone_of(view))}. Study the pieces molded since then."
        )
    whole_run = select(view, Selection(run=run.doc.number)).evidence
    others = {*seqs_of(view, fails_among(whole_run & TRUE_TRIES))} - {piece.seq for piece in pieces}
    remarks = [
        f"Fails of this run that are not among these pieces: {len(others)}. They were measured again, were hot, or "
        "are outside the selection."
        if others
        else "",
        f"Cavity {runs_text(sorted(mold.blocked))} is blocked." if mold.blocked else "",
        f"{part.title} has been replaced by another revision." if revision.superseded else "",
    ]
    wait = part.mold.wait_hours
    item = [
        *part_facts(part),
        ("Customer", plan.customer),
        ("Run", f"{run.doc.number}{', a mold trial' if is_trial(view, run_id) else ''}, on {run.doc.press}"),
        ("Mold", f"{run.doc.mold}; cavities: {cavities}"),
        ("Pieces", f"{select(view, asked).text}, from its checks and its lots"),
        ("Left out", f"Pieces that were measured within {wait:g} h of molding" if wait else ""),
        ("Subgroups", f"{size} pieces in a row"),
        (
            "Ppk target",
            f"{target:g}, {'from the control plan' if plan.ppk else 'as PPAP asks; the control plan sets none'}",
        ),
        ("Limits confirmed", confirmation(revision, zone_of(view))),
    ]
    return ProcessStudy(given(item), target, processes, lines, obstacles, list(filter(None, remarks)))
