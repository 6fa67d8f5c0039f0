"""The control charts and the capability of one characteristic, from a selection of pieces."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID, uuid5

from pydantic import Field

from inspect_svc.features.claims.examining import examine
from inspect_svc.features.documents.basis import Basis, Examined
from inspect_svc.features.parts.queries import PartRevision
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.indices import capability_of, count_outside, subgroups_of, values_of
from inspect_svc.features.process.models import ControlLimits
from inspect_svc.features.process.pieces import comparable, imports_among, molds_among, own_seqs, pieces_of
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.values import PieceValues, Values, value_of
from inspect_svc.features.selections.events import events_of
from inspect_svc.features.selections.origins import Origins, names_for
from inspect_svc.features.selections.queries import Selected, select
from inspect_svc.ledger.entries import Entry, Reader
from reports.process import Mark, Point, Process
from reports.wording import moment
from tolerances.characteristics import Characteristic
from tolerances.model import Line, Model, Name
from tolerances.names import print_key
from tolerances.part import Part
from tolerances.quality.capability import Distribution
from tolerances.quality.control import BASELINE, compare, control_charts
from tolerances.quality.selection import Selection

LATEST = 125  # pieces on a chart
MOST_PIECES = 600  # of a run, a lot or a period
_OF_A_CAVITY = 30  # pieces that a chart has room for, where the mold has many cavities
_CHARTS = UUID(int=3)


class ChartChoices(Model):
    feature: Line = ""
    characteristic: Name = "total_composite"
    subgroup: Annotated[int, Field(ge=1, le=25)] = Field(
        1, description="1 gives an individuals chart; more, X̄-R."
    )
    distribution: Distribution | None = None
    pieces: Literal["cold", "hot"] = Field(
        "cold", description="Hot ones came before the wait after molding was over."
    )
    event: UUID | None = Field(None, title="Before and after", description="An event of a run or a mold.")


class ProcessQuery(Selection, ChartChoices):
    """One characteristic of a selection of pieces."""


@dataclass(frozen=True)
class Charted:
    """The pieces of one chart. Every count, index and table that goes with it is of these."""

    query: ProcessQuery
    characteristic: Characteristic
    selected: Selected
    pieces: Values
    is_cut: bool  # the selection has earlier ones too


def charted_pieces(
    view: Reader, revision: PartRevision, query: ProcessQuery, most: int | None = None
) -> Charted:
    part = revision.part
    each = revision.characteristic(query.characteristic, query.feature or part.features[0].name)
    selected = select(view, query, part.number)
    usual = max(LATEST, 0 if query.cavity else _OF_A_CAVITY * part.mold.cavities)
    most = most or min(
        MOST_PIECES, MOST_PIECES if query.since or query.after or query.run or query.lot else usual
    )
    # A roll that did not judge size has no radius.
    found = pieces_of(
        view, revision, each, selected, 2 * most if each.has_two_ends else most + 1, hot=query.pieces == "hot"
    )
    found = [piece for piece in found if each.is_attribute or value_of(piece, each) is not None]
    return Charted(query, each, selected, found[-most:], len(found) > most)


def examine_pieces(view: Reader, pieces: Values) -> Examined:
    return examine(view, Basis(records=at_seqs(own_seqs(pieces)), imports=lambda: imports_among(pieces)))


def chart_id(part: Part, charted: Characteristic, query: ProcessQuery, mold: str = "") -> UUID:
    shape = comparable(part, charted.feature)
    key = (part.number.casefold(), charted.feature, charted.name, query.cavity, query.pieces, shape)
    return uuid5(_CHARTS, repr((*key, print_key(mold)) if mold else key))


def _fixed_limits(
    view: Reader, part: Part, charted: Charted, molds: list[str]
) -> Entry[ControlLimits] | None:
    """Limits belong to a mold. Those that name none, as 1.1.0 stored them, hold while the part has no second."""
    if len(molds) > 1:
        return None
    own = view.last(ControlLimits, chart_id(part, charted.characteristic, charted.query, *molds))
    unnamed = view.last(ControlLimits, chart_id(part, charted.characteristic, charted.query))
    return own or (unnamed if unnamed and len(names_for(view, part.number)["mold"]) < 2 else None)


def _point(origins: Origins, piece: PieceValues) -> Point:
    lot = origins.of(piece.lot_id, None).lot or piece.imported_lot or ""
    return Point(piece.id, datetime.fromisoformat(piece.at), lot, piece.cavity, piece.is_imported)


def _marks(view: Reader, part: Part, origins: Origins, pieces: Values, molds: list[str]) -> list[Mark]:
    """List what was done to these pieces' molds and runs while they were made."""
    if not pieces:
        return []
    first, last = (datetime.fromisoformat(pieces[end].at) for end in (0, -1))
    keys, runs = set(map(print_key, molds)), {origins.of(each.lot_id, each.shot_id).run_id for each in pieces}
    return [
        Mark(each.id, each.at, f"{each.what}. {each.why}".strip())
        for each in events_of(view, part.number)
        if first <= each.at <= last
        and (each.run_id in runs if each.run_id else print_key(each.mold) in keys or not keys)
    ]


def process_from(view: Reader, part: Part, charted: Charted, *, is_a_study: bool = False) -> Process:
    """A study's control limits come from all of its own pieces."""
    query, each, pieces, origins = charted.query, charted.characteristic, charted.pieces, Origins(view)
    by_cavity = {
        cavity: [piece for piece in pieces if piece.cavity == cavity]
        for cavity in sorted({piece.cavity for piece in pieces if piece.cavity})
    }
    values, molds = values_of(pieces, each), molds_among(origins, pieces)
    subgroups = subgroups_of(values, query.subgroup)
    marks = _marks(view, part, origins, pieces, molds)
    limits = None if is_a_study else _fixed_limits(view, part, charted, molds)
    fixed = (limits.doc.center or 0.0, limits.doc.sigma) if limits and limits.doc.sigma else None
    comparison = charts = None
    if event := next((mark for mark in marks if mark.id == query.event), None):
        before = sum(datetime.fromisoformat(piece.at) < event.at for piece in pieces)
        comparison = compare(values[:before], values[before:])
    if len(subgroups) >= 3:
        baseline = len(subgroups) if is_a_study else BASELINE
        charts = control_charts(
            subgroups, baseline, floor=0.0 if each.has_natural_zero else None, fixed=fixed
        )
    hot = ", measured before the wait after molding was over" if query.pieces == "hot" else ""
    return Process(
        characteristic=each,
        selection=f"{charted.selected.text}{hot}: {'the latest ' if charted.is_cut else ''}{len(pieces)} pieces",
        molds=molds,
        outside=count_outside(view, each, pieces),
        values=values,
        points=[
            _point(origins, group[-1]) for group in subgroups_of(pieces if values else [], query.subgroup)
        ],
        marks=marks,
        fixed=fixed is not None,
        limits_set=f"by {limits.who}, {moment(limits.at, zone_of(view))}: {limits.why}" if limits else "",
        event=event,
        comparison=comparison,
        cavity_values={cavity: values_of(own, each) for cavity, own in by_cavity.items()},
        cavity_outside={cavity: count_outside(view, each, own) for cavity, own in by_cavity.items()},
        charts=charts,
        capability=capability_of(view, each, pieces, query.subgroup, query.distribution),
        by_cavity={
            cavity: capability_of(view, each, own, 1, query.distribution) for cavity, own in by_cavity.items()
        },
        simulated=any(piece.simulated for piece in pieces),
    )


def process_of(view: Reader, revision: PartRevision, query: ProcessQuery) -> Process:
    return process_from(view, revision.part, charted_pieces(view, revision, query))


def judged_queries(revision: PartRevision, asked: Selection, subgroup: int = 1) -> list[ProcessQuery]:
    """Give a query for each characteristic that has a limit."""
    return [
        ProcessQuery(
            characteristic=each.name,
            feature=each.feature if each.rolled else "",
            subgroup=subgroup,
            **asked.asked,
        )
        for each in revision.characteristics
        if each.is_judged and (each.distribution or each.is_attribute)
    ]
