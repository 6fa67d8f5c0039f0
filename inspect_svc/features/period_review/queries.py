"""Gather a period's review."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Annotated
from uuid import UUID

from pydantic import Field

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, all_revisions, revision_of
from inspect_svc.features.plant.queries import shifts_of, today, zone_of
from inspect_svc.features.process.indices import capability_of
from inspect_svc.features.process.pieces import molds_among
from inspect_svc.features.process.queries import charted_pieces, judged_queries
from inspect_svc.features.records.yields import FirstTry, first_tries, yield_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.plans import intervals_of
from inspect_svc.features.runs.queries import happenings_of, is_trial
from inspect_svc.features.runs.shots import checks_of
from inspect_svc.features.selections.origins import Origins
from inspect_svc.features.selections.queries import Selected, select
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.features.suppliers.queries import audit_of, is_overdue, open_actions
from inspect_svc.ledger.entries import Reader
from reports.period_review import LateCheck, MoldIndex, OpenAction, PeriodReview, Yield
from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.names import print_key
from tolerances.quality.run_standing import late_checks
from tolerances.quality.runs import ended_at
from tolerances.quality.selection import Selection
from tolerances.quality.shifts import shift_at


class _Month(Model):
    month: Annotated[str, Field(pattern=r"^(20\d\d-(0[1-9]|1[0-2]))?$")] = Field(
        "", description="Such as 2026-03. With no month and no period, it is this month."
    )


class ReviewQuery(Selection, _Month):
    """A month, or else a selection's period."""


def _with_its_period(view: Reader, query: ReviewQuery) -> Selection:
    if query.month and (query.since or query.until):
        raise InputError("Give a month or a period, not both.")
    if query.since or query.until:
        return query
    first = date.fromisoformat(f"{query.month}-01") if query.month else today(view).replace(day=1)
    return query.model_copy(
        update={"since": first, "until": (first + timedelta(31)).replace(day=1) - timedelta(1)}
    )


def _yield(name: str, pieces: list[FirstTry]) -> Yield:
    found = yield_of(pieces)
    return Yield(name, found.pieces, found.passed, found.causes)


def _yields(
    view: Reader, origins: Origins, pieces: list[FirstTry], parts: dict[str, PartRevision]
) -> dict[str, list[Yield]]:
    shifts, zone = shifts_of(view).shifts, zone_of(view)
    groups: dict[str, dict[str, tuple[str, list[FirstTry]]]] = {
        kind: {} for kind in ("part", "press", "mold", "shift", "supplier")
    }
    for piece in pieces:
        origin = origins.of(piece.lot_id, piece.shot_id)
        part = parts[piece.part].part.number if piece.part in parts else piece.part
        # Our shifts say nothing of a supplier's gears.
        shift = (
            ""
            if origin.supplier or not shifts
            else shift_at(shifts, datetime.fromisoformat(piece.at).astimezone(zone).time())
        )
        names = (
            part,
            "" if origin.supplier else origin.press,
            origin.mold and f"{part}, {origin.mold}",
            shift,
            origin.supplier,
        )
        for own, name in zip(groups.values(), names, strict=True):
            if name:
                own.setdefault(print_key(name), (name, []))[1].append(piece)
    return {
        kind: sorted((_yield(*each) for each in own.values()), key=lambda each: (each.percent, each.name))
        for kind, own in groups.items()
    }


def _index(
    view: Reader, origins: Origins, revision: PartRevision, asked: Selection, failed: int
) -> MoldIndex:
    found = []
    for query in judged_queries(revision, asked):
        charted = charted_pieces(view, revision, query)
        # Pieces that name neither a mold nor a supplier cannot be asked for by name.
        pieces = [
            each
            for each in charted.pieces
            if (asked.mold or not molds_among(origins, [each]))
            and (asked.supplier or not origins.of(each.lot_id, each.shot_id).supplier)
        ]
        if not isinstance(indices := capability_of(view, charted.characteristic, pieces), str):
            found.append((charted.characteristic.full_title, indices))
    title, lowest = min(found, key=lambda each: each[1].ppk or 0) if found else ("", None)
    source = ", ".join(filter(None, (asked.supplier, asked.mold)))
    return MoldIndex(
        revision.part.title, source, title, lowest, plan_in_force(view, revision.part).ppk, failed
    )


def _indices(view: Reader, origins: Origins, pieces: list[FirstTry], asked: Selection) -> Iterator[MoldIndex]:
    """Each mold and each supplier is its own process. It is judged by the drawing of its last piece in the period."""
    latest: dict[tuple[str, str, str], tuple[UUID, dict[str, str]]] = {}
    failed = Counter[tuple[str, str, str]]()
    for piece in pieces:
        origin = origins.of(piece.lot_id, piece.shot_id)
        key = piece.part, origin.supplier, print_key(origin.mold)
        failed[key] += bool(piece.cause)
        if key not in latest and piece.revision_id and view.last(Revision, piece.revision_id):
            latest[key] = piece.revision_id, {"mold": origin.mold, "supplier": origin.supplier}
    for key, (revision_id, source) in sorted(latest.items()):
        yield _index(
            view, origins, revision_of(view, revision_id), asked.model_copy(update=source), failed[key]
        )


def _late_checks(view: Reader, selected: Selected) -> Iterator[LateCheck]:
    asked, (since, until) = selected.asked, selected.period
    for run in view.every(Run) if not (asked.supplier or asked.lot) else ():
        doc = run.doc
        names = zip((asked.run, selected.mold, asked.press), (doc.number, doc.mold, doc.press), strict=True)
        if any(print_key(wanted) not in ("", print_key(own)) for wanted, own in names) or (
            until and doc.at >= until
        ):
            continue
        ended = ended_at(events := happenings_of(view, run))
        if (ended and since and ended < since) or (
            is_trial(view, run.id) and not (asked.trials or asked.run)
        ):
            continue
        for due, done in late_checks(
            intervals_of(view, run, ended), checks_of(view, run.id), events, view.now
        ):
            if (since or due) <= due and not (until and due >= until):
                yield LateCheck(doc.number, doc.press, due, done)


def _open_actions(view: Reader) -> Iterator[OpenAction]:
    day = today(view)
    for report in (each.doc for each in view.current(Nonconformance) if each.doc.state == "open"):
        lot, run = find_lot(view, UUID(report.of)), view.find(Run, UUID(report.of))
        source = f"Lot {lot.doc.number}" if lot else f"Run {run.doc.number}" if run else ""
        yield OpenAction(
            source, report.problem[:200], report.owner, report.due, bool(report.due and report.due < day)
        )
    for each in open_actions(view):
        supplier = view.latest(Supplier, audit_of(view, each.subject).subject).doc.name
        yield OpenAction(
            f"Audit of {supplier}",
            each.doc.action[:200],
            each.doc.owner,
            each.doc.due,
            is_overdue(each.doc, day),
        )


def review_of(view: Reader, query: ReviewQuery) -> PeriodReview:
    selected, origins = select(view, _with_its_period(view, query)), Origins(view)
    selected.require_known()
    pieces, _ = first_tries(view, selected.conditions)
    parts = {each.part.number.casefold(): each for each in all_revisions(view) if each.state == "approved"}
    return PeriodReview(
        selection=selected.text,
        total=_yield("all", pieces) if pieces else None,
        yields=_yields(view, origins, pieces, parts),
        indices=list(_indices(view, origins, pieces, selected.asked)),
        late_checks=sorted(_late_checks(view, selected), key=lambda each: each.due),
        actions=sorted(_open_actions(view), key=lambda each: each.due or date.max),
        simulated=any(each.simulated for each in pieces),
        doubts=faults_of(view, Basis(records=selected.evidence)),
    )
